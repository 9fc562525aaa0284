import { NEVER, of } from 'rxjs';
import {
  allAsList,
  createFuture,
  firstSettled,
  FutureTask,
  immediateFuture,
  Poller,
  SettableFuture,
  submit,
  toPromise,
} from '../../src/index.js';
import { bytesPerStep, collectGarbage, NO_GROWTH } from '../support/heap-growth.js';
import { virtualTime } from '../support/virtual-time.js';

const ignore = () => {};

/** Whether what `use` returns, or anything else, still holds the object that it was given. */
async function isRetained(use) {
  const reference = new WeakRef({});
  const kept = [use(reference.deref())];
  await collectGarbage();
  // `kept` is read last, so that it is alive during the collection.
  return reference.deref() !== undefined && kept.length > 0;
}

/** A function that holds `object`, and gives `result`. */
const holding = (object, result) => () => (object ? result : undefined);

function after(future, end) {
  end(future);
  return future;
}

const cancelled = (future) => after(future, () => future.cancel());

function settledLater(derive, value) {
  const source = new SettableFuture();
  return after(derive(source), () => source.set(value));
}

describe('a finished future', () => {
  it('holds its value, and a pending one its callback', async () => {
    expect(await isRetained((object) => immediateFuture(object))).toBeTrue();
    expect(await isRetained((object) => new SettableFuture().map(holding(object)))).toBeTrue();
  });

  for (const [what, use] of [
    ['its task', (object) => submit(holding(object, 1))],
    ['its async task', (object) => submit(holding(object, Promise.resolve(1)))],
    ['a task that was cancelled', (object) => cancelled(submit(holding(object, NEVER)))],
    ['a task that never ran', (object) => cancelled(new FutureTask(holding(object)))],
    [
      'a task that never left its scheduler',
      (object) => cancelled(submit(holding(object), { executor: virtualTime().scheduler })),
    ],
    ['the earlier values of its Observable', (object) => submit(() => of(object, 1))],
    ['its teardown', (object) => cancelled(createFuture(() => holding(object)))],
    ['its listeners', (object) => cancelled(new SettableFuture().onSuccess(holding(object)))],
    ['the futures derived from it', (object) => settledLater((source) => (source.map(() => object), source))],
    ['the callback of map', (object) => settledLater((source) => source.map(holding(object)))],
    ['the callback of a cancelled map', (object) => cancelled(new SettableFuture().map(holding(object)))],
    ['the callback of recover', (object) => settledLater((source) => source.recover(holding(object)))],
    [
      'an unused fallback',
      (object) => settledLater((source) => source.withTimeout(1000, { fallback: holding(object) })),
    ],
    ['the input of map', (object) => settledLater((source) => source.map(ignore), object)],
    [
      'the input of flatMap',
      (object) => settledLater((source) => source.flatMap(immediateFuture.bind(null, 1)), object),
    ],
    ['the inputs of zip', (object) => settledLater((source) => source.zip(source, ignore), object)],
    [
      'the value of an input, once cancelled',
      (object) => cancelled(immediateFuture(object).zip(new SettableFuture())),
    ],
    [
      'a value that was cleared',
      (object) =>
        after(
          settledLater((source) => source, object),
          (future) => future.clearResult(),
        ),
    ],
  ]) {
    it(`drops ${what}`, async () => {
      expect(await isRetained(use)).toBeFalse();
    });
  }
});

describe('a recursive loop', () => {
  for (const [what, repeat, end] of [
    ['of flatMap', (tick, again) => tick.flatMap(again), (tick) => tick.set(1)],
    ['of map', (tick, again) => tick.map(again), (tick) => tick.set(1)],
    ['of recoverWith', (tick, again) => tick.recoverWith(again), (tick) => tick.setException('bad')],
    ['of flatMap inside submit', (tick, again) => submit(() => tick.flatMap(again)), (tick) => tick.set(1)],
    [
      'of flatMap on a scheduler',
      (tick, again, scheduler) => tick.flatMap(again, scheduler),
      (tick) => tick.set(1),
    ],
  ]) {
    it(`${what} runs in constant memory, and can still be cancelled`, async () => {
      const { clock, scheduler } = virtualTime();
      let tick;
      const loop = () => repeat((tick = new SettableFuture()), loop, scheduler);
      const future = loop();
      expect(await bytesPerStep(() => (end(tick), clock.advance(0)))).toBeLessThan(NO_GROWTH);
      expect([future.cancel(), tick.signal.aborted]).toEqual([true, true]);
    }, 120_000);
  }

  it('keeps each signal that a round has read, and aborts them all when it is cancelled', async () => {
    let tick;
    let aborts = 0;
    const loop = () =>
      (tick = new SettableFuture()).flatMap((_, { signal }) => {
        signal.addEventListener('abort', () => aborts++);
        return loop();
      });
    const future = loop();
    for (let round = 0; round < 5; round++) tick.set(1);
    await collectGarbage();
    future.cancel();
    expect(aborts).toBe(5);
  });
});

describe('a long-lived future', () => {
  const { clock, scheduler } = virtualTime();

  function abortWait(wait) {
    const controller = new AbortController();
    wait(controller.signal).catch(ignore);
    controller.abort('why');
  }

  for (const [what, comeAndGo] of [
    ['subscribers that left', (future) => future.subscribe().unsubscribe()],
    ['listeners that were removed', (future) => future.addListener(ignore, scheduler).unsubscribe()],
    ['derived futures that were let go', (future) => future.map(String).subscribe().unsubscribe()],
    ['shields that were cancelled', (future) => future.nonCancellationPropagating().cancel()],
    [
      'waits that timed out',
      (future) => (future.get({ timeout: 1, scheduler }).catch(ignore), clock.advance(1)),
    ],
    ['waits that were aborted', (future) => abortWait((signal) => future.settled({ signal }))],
    ['promises that were aborted', (future) => abortWait((signal) => toPromise(future, { signal }))],
    ['watches that were cancelled', (future) => new Poller(10, { scheduler }).watch(future).cancel()],
    ['races that it lost', (future) => firstSettled([future, immediateFuture(1)])],
    ['lists that were let go', (future) => allAsList([future]).subscribe().unsubscribe()],
  ]) {
    it(`keeps nothing of ${what}`, async () => {
      const future = new SettableFuture();
      expect(await bytesPerStep(() => comeAndGo(future))).toBeLessThan(NO_GROWTH);
      expect(future.state).toBe('pending');
    }, 120_000);
  }
});
