import { from, Subject, switchMap, takeUntil } from 'rxjs';
import { allAsList, CancellationError, immediateFuture, SettableFuture, submit } from '../../src/index.js';
import { outcomeNow, runningWork } from './fixtures.js';

const ignore = () => {};

function followerOf(future) {
  const follower = new SettableFuture();
  follower.setFuture(future);
}

describe('unsubscribing from a future', () => {
  let work;

  beforeEach(() => {
    work = runningWork();
  });

  for (const [who, join] of [
    ['another subscriber', (future) => future.subscribe()],
    ['a then', (future) => future.then(ignore)],
    ['a catch', (future) => future.catch(ignore)],
    ['a finally', (future) => future.finally(ignore)],
    ['a get', (future) => future.get()],
    ['a settled', (future) => future.settled()],
    ['a derived future', (future) => future.map(String)],
    ['a shielded future', (future) => future.nonCancellationPropagating()],
    ['a combinator', (future) => allAsList([future])],
    ['a task that returned it', (future) => submit(() => future)],
    ['a future that was set to it', followerOf],
  ]) {
    it(`leaves it running while ${who} waits`, () => {
      join(work.future);
      work.future.subscribe().unsubscribe();
      work.succeed(1);
      expect([work.future.resultNow(), work.signal.aborted]).toEqual([1, false]);
    });
  }

  for (const [method, callback] of [
    ['addListener', ignore],
    ['addCallback', { onSuccess: ignore, onFailure: ignore }],
    ['onSuccess', ignore],
    ['onFailure', ignore],
    ['onComplete', ignore],
  ]) {
    it(`cancels it though ${method} watches`, () => {
      work.future[method](callback);
      work.future.subscribe().unsubscribe();
      expect([work.future.state, work.signal.aborted, work.isSubscribed]).toEqual(['cancelled', true, false]);
      expect(outcomeNow(work.future).error).toBeInstanceOf(CancellationError);
    });
  }

  it('is not what removing a listener does', () => {
    work.future.addListener(ignore).unsubscribe();
    work.future.addCallback({ onSuccess: ignore }).unsubscribe();
    expect(work.future.state).toBe('pending');
  });

  it('counts once, however often it is repeated', () => {
    const [first, second] = [work.future.subscribe(), work.future.subscribe()];
    first.unsubscribe();
    first.unsubscribe();
    expect(work.future.state).toBe('pending');
    second.unsubscribe();
    expect(work.future.state).toBe('cancelled');
  });

  for (const [what, derive] of [
    ['map', (future) => future.map(String)],
    ['recover of a cancellation', (future) => future.recover(CancellationError, ignore)],
    ['withTimeout', (future) => future.withTimeout({ hours: 1 })],
    ['zip', (future) => future.zip(future)],
    ['the result of flatMap', (future) => immediateFuture().flatMap(() => future)],
    ['nested tasks', (future) => submit(() => submit(() => submit(() => future)))],
  ]) {
    it(`is tested again above ${what}, so the work stops only when the last branch is left`, () => {
      const branches = [derive(work.future), derive(work.future)];
      branches[0].subscribe().unsubscribe();
      expect([...branches, work.future].map((future) => future.state)).toEqual([
        'cancelled',
        'pending',
        'pending',
      ]);
      branches[1].subscribe().unsubscribe();
      expect([work.future.state, work.signal.aborted]).toEqual(['cancelled', true]);
    });

    it(`stops at an owned future above ${what}`, () => {
      const owned = [new SettableFuture(), work.future.keepAlive()];
      for (const future of owned) derive(future).subscribe().unsubscribe();
      expect(owned.map((future) => future.state)).toEqual(['pending', 'pending']);
    });
  }

  it('stops at a step that is kept alive, which keeps all above it going', () => {
    const cached = work.future.map(String).keepAlive();
    cached.map(String).subscribe().unsubscribe();
    work.future.subscribe().unsubscribe();
    work.succeed(1);
    expect(cached.resultNow()).toBe('1');
  });

  it('does not kill a shared result for the others', async () => {
    const [log, destroyed] = [[], new Subject()];
    from(work.future)
      .pipe(takeUntil(destroyed))
      .subscribe((value) => log.push(`left ${value}`));
    from(work.future).subscribe((value) => log.push(`stayed ${value}`));
    destroyed.next();
    work.succeed('user');
    expect(log).toEqual(['stayed user']);
  });

  it('does not kill a cached result for those who come later', async () => {
    const [log, visits] = [[], new Subject()];
    const cached = work.future.keepAlive();
    visits
      .pipe(switchMap((page) => cached.map((user) => `${user} on page ${page}`)))
      .subscribe((text) => log.push(text));
    visits.next(1);
    visits.next(2);
    work.succeed('user');
    visits.next(3);
    expect([log, work.runs]).toEqual([['user on page 2', 'user on page 3'], 1]);
  });
});
