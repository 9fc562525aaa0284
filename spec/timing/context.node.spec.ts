import { AsyncLocalStorage } from 'node:async_hooks';
import { asapScheduler, defer, Subject } from 'rxjs';
import {
  Chronometer,
  coalesceMap,
  ConcurrencyLimiter,
  FutureAction,
  Poller,
  repeatWithFixedDelay,
  ReschedulingOperation,
  ScheduledExecutor,
  SettableFuture,
  waitFor,
} from '../../src/index.js';
import { createStage, foreignScheduler } from './stage.js';
import { waysToWait } from './ways-to-wait.js';

const storage = new AsyncLocalStorage();

for (const [host, schedulerOn] of [
  ['ChronometerScheduler', undefined],
  ['a scheduler that keeps no context', foreignScheduler],
]) {
  describe(`on ${host}, the AsyncLocalStorage store`, () => {
    let clock, scheduler, stores;
    beforeEach(() => {
      ({ clock, scheduler } = createStage(undefined, schedulerOn));
      stores = [];
    });
    afterAll(() => storage.disable());
    const note = () => void stores.push(storage.getStore());
    const advance = (time) => storage.run('timer', () => clock.advance(time));

    for (const [name, start] of Object.entries(waysToWait)) {
      it(`of the caller of ${name} reaches its work`, () => {
        for (const caller of ['first', 'second']) storage.run(caller, () => start(10, note, scheduler));
        advance(100);
        expect(stores).toEqual(['first', 'second']);
      });
    }

    it('of whoever ends a run does not reach the next', () => {
      const run = new Subject();
      const series = defer(() => (note(), run)).pipe(repeatWithFixedDelay(10, { scheduler, count: 2 }));
      storage.run('subscriber', () => series.subscribe());
      advance(5);
      storage.run('ender', () => run.complete());
      advance(100);
      expect(stores).toEqual(['subscriber', 'subscriber']);
    });

    it('of an action is that of its execution', () => {
      const action = storage.run('maker', () => FutureAction.every(10, note).setCount(2));
      storage.run('executer', () => new Chronometer({ scheduler }).execute(action));
      advance(100);
      expect(stores).toEqual(['executer', 'executer']);
    });

    it('of whoever frees a slot does not reach a scheduled task', () => {
      const [limiter, blocker] = [new ConcurrencyLimiter({ maxConcurrency: 1 }), new SettableFuture()];
      limiter.submit(() => blocker);
      storage.run('caller', () => new ScheduledExecutor({ scheduler, executor: limiter }).schedule(note, 10));
      advance(100);
      storage.run('freer', () => blocker.set(0));
      expect(stores).toEqual(['caller']);
    });

    it("of each watch reaches its checks, although they share a poller's timer", () => {
      const poller = new Poller(10, { scheduler });
      for (const caller of ['first', 'second'])
        storage.run(caller, () => poller.watch(() => (note(), clock.now() > 0)));
      advance(100);
      expect(stores).toEqual(['first', 'second', 'first', 'second']);
    });

    it("of a watch reaches the watched future's get", () => {
      const poller = new Poller(10, { scheduler });
      const job = { isDone: () => clock.now() > 0, get: note };
      for (const caller of ['first', 'second']) storage.run(caller, () => poller.watch(job));
      advance(100);
      expect(stores).toEqual(['first', 'second']);
    });

    it('of the signal that asked for a run of a ReschedulingOperation reaches that run', () => {
      const run = new SettableFuture();
      const operation = new ReschedulingOperation(() => (note(), run), 10, { scheduler });
      for (const caller of ['first', 'ignored']) storage.run(caller, () => operation.signalToRun());
      advance(10);
      storage.run('second', () => operation.signalToRun());
      storage.run('ender', () => run.set(0));
      advance(100);
      expect(stores).toEqual(['first', 'second']);
    });

    it("of the value that opens a burst reaches coalesceMap's project", () => {
      const values = new Subject();
      values
        .pipe(coalesceMap((value) => stores.push([value, storage.getStore()]), 10, { scheduler }))
        .subscribe();
      for (const value of ['first', 'latest']) storage.run(value, () => values.next(value));
      advance(100);
      expect(stores).toEqual([['latest', 'first']]);
    });
  });
}

describe('the AsyncLocalStorage store of each caller', () => {
  afterAll(() => storage.disable());

  for (const [name, scheduler] of Object.entries({ chronometerScheduler: undefined, asapScheduler })) {
    it(`reaches work that the real ${name} runs in one batch`, async () => {
      const start = (caller) =>
        storage.run(caller, () => waitFor(0, () => storage.getStore(), { scheduler }));
      expect(await Promise.all([start('first'), start('second')])).toEqual(['first', 'second']);
    });
  }
});
