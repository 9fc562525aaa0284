import { Subscription } from 'rxjs';
import {
  FutureTimeoutError,
  immediateFailedFuture,
  immediateFuture,
  SettableFuture,
} from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { boom } from './fixtures.js';

describe("Coming from Netty's Future", () => {
  it('isSuccess is state, cause is exceptionNow, and getNow takes its fallback', () => {
    const futures = [immediateFuture(1), immediateFailedFuture(boom), new SettableFuture()];
    expect(futures.map(({ state }) => state)).toEqual(['succeeded', 'failed', 'pending']);
    expect(futures.map((future) => future.getNow(null))).toEqual([1, null, null]);
    expect(futures[1].exceptionNow()).toBe(boom);
  });

  it('isCancellable is the opposite of isDone', () => {
    const [pending, done] = [new SettableFuture(), immediateFuture(1)];
    expect([pending.isDone(), pending.cancel()]).toEqual([false, true]);
    expect([done.isDone(), done.cancel()]).toEqual([true, false]);
  });

  it('listeners get the future, and are removed by unsubscribing, alone or together', () => {
    const [future, heard, group] = [new SettableFuture(), [], new Subscription()];
    const listen = (name) => future.addListener((done) => heard.push([name, done.resultNow()]));
    listen('removed').unsubscribe();
    listen('kept');
    for (const name of ['first of a group', 'second of a group']) group.add(listen(name));
    group.unsubscribe();
    future.set(1);
    expect(heard).toEqual([['kept', 1]]);
  });

  it('sync is await, which throws the cause itself', async () => {
    expect(await immediateFuture(1)).toBe(1);
    await expectAsync((async () => await immediateFailedFuture(boom))()).toBeRejectedWith(boom);
  });

  it('await is settled, which rejects only at its timeout', async () => {
    const { clock, scheduler } = virtualTime();
    const future = new SettableFuture();
    const [brief, long] = [5, 50].map((timeout) => future.settled({ timeout, scheduler }));
    clock.advance(5);
    future.setException(boom);
    await expectAsync(brief).toBeRejectedWithError(FutureTimeoutError);
    expect([await long, scheduler.pending]).toEqual([{ state: 'failed', error: boom }, 0]);
  });
});
