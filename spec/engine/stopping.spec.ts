import { defer, NEVER } from 'rxjs';
import {
  allAsList,
  Chronometer,
  ClosingFuture,
  ConcurrencyLimiter,
  firstSettled,
  FutureAction,
  immediateFailedFuture,
  Poller,
  repeatEvery,
  ScheduledExecutor,
  submit,
  waitFor,
} from '../../src/index.js';
import { manualWork } from '../future/fixtures.js';
import { KINDS } from '../future/kinds.js';
import { everyLimiter } from '../limit/every-limiter.js';
import { virtualTime } from '../support/virtual-time.js';
import { DERIVATIONS } from './derivations.js';
import { pass } from './turns.js';

const ignore = () => {};
const limiter = () => new ConcurrencyLimiter({ maxConcurrency: 5 });
const leaving = (future) => allAsList([future, immediateFailedFuture(new Error('boom'))]).recover(ignore);
let clock, scheduler;

const repeatingOn = (stop, options) => () => {
  const executor = new ScheduledExecutor({ scheduler, ...options?.() });
  return { start: (task) => executor.scheduleAtFixedRate(task, 0, 50), stop: () => executor[stop]() };
};

function withSignal(start) {
  return () => {
    const controller = new AbortController();
    return { start: (task) => start(task, controller.signal), stop: () => controller.abort() };
  };
}

/** Each makes something that stops many series at once. */
const OWNERS = {
  "a Chronometer's stop"() {
    const chronometer = new Chronometer({ scheduler });
    return {
      start: (task) => chronometer.execute(FutureAction.every(50, task).after(0)),
      stop: () => chronometer.stop(),
    };
  },
  shutdownNow: repeatingOn('shutdownNow'),
  'shutdownNow on a limiter': repeatingOn('shutdownNow', () => ({ executor: limiter() })),
  'a signal': withSignal((task, signal) => repeatEvery(50, task, { scheduler, signal })),
};

describe('Stopping', () => {
  const reset = () => ({ clock, scheduler } = virtualTime());
  beforeEach(reset);

  for (const [name, create] of Object.entries(OWNERS)) {
    it(`by ${name} cancels series that wait for one future, and fails none`, () => {
      for (const [how, derive] of DERIVATIONS.filter(([how]) => how !== 'firstSuccessful')) {
        const shared = submit(() => NEVER).keepAlive();
        const { start, stop } = create();
        const all = [1, 2, 3].map(() => start(() => derive(shared, scheduler)));
        clock.advance(1);
        stop();
        expect([...all.map(({ state }) => state), scheduler.pending])
          .withContext(how)
          .toEqual(['cancelled', 'cancelled', 'cancelled', 0]);
      }
    });

    it(`by ${name} marks every series before it tells any listener or signal`, () => {
      const { start, stop } = create();
      const seen = [];
      const look = () => seen.push(all.every((series) => series.isCancelled()));
      const task = ({ signal }) => (signal.addEventListener('abort', look), NEVER);
      const all = [start(task), start(task)];
      for (const series of all) series.addListener(look);
      clock.advance(1);
      stop();
      expect(seen).toEqual([true, true, true, true]);
    });

    it(`by ${name} ends the schedule of a series whose leftover ends with another`, () => {
      const { start, stop } = create();
      let shared;
      start(() => waitFor(1, () => shared, { scheduler }));
      start(() => leaving((shared = submit(() => NEVER))));
      clock.advance(2);
      stop();
      expect([shared.state, scheduler.pending]).toEqual(['cancelled', 0]);
    });
  }

  for (const [name, create] of Object.entries({
    shutdown: repeatingOn('shutdown'),
    'shutdown on a limiter': repeatingOn('shutdown', () => ({ executor: limiter() })),
    'cancel(false)'() {
      let series;
      return {
        start: (task) => (series = repeatEvery(50, task, { scheduler })),
        stop: () => series.cancel(false),
      };
    },
  })) {
    it(`by ${name} leaves a run in flight whole, whatever it is made of`, async () => {
      for (const [kind, createKind] of [
        ...KINDS,
        ...DERIVATIONS.map(([how, derive]) => [how, (task, time) => derive(submit(task), time)]),
        ['a batch', (task) => allAsList([() => waitFor(5, { scheduler }), task], { concurrency: 1 })],
        [
          'an async task that returns an Observable',
          async (task) => (await waitFor(5, { scheduler }), defer(() => submit(task))),
        ],
      ]) {
        reset();
        const [first, second] = [manualWork(), manualWork()];
        const { start, stop } = create();
        const series = start(() =>
          submit(() => createKind(first.task, scheduler)).flatMap(() => submit(second.task)),
        );
        clock.advance(0);
        stop();
        await pass(clock, 10);
        first.succeed('value');
        await pass(clock, 1);
        expect([series.state, second.isSubscribed, second.signal?.aborted, scheduler.pending])
          .withContext(kind)
          .toEqual(['cancelled', true, false, 0]);
      }
    });
  }

  for (const [when, start] of Object.entries({
    'a task that is done': (executor, leave) => executor.submit(leave),
    'a task that goes on': (executor, leave) => executor.submit(() => leave().flatMap(() => NEVER)),
    'the latest run': (executor, leave) => executor.scheduleAtFixedRate(leave, 0, 1000),
    'an earlier run': (executor, leave, runs = [leave]) =>
      executor.scheduleAtFixedRate(() => runs.pop()?.(), 0, 2),
  })) {
    it(`by shutdownNow aborts what ${when} has left running`, () => {
      const executor = new ScheduledExecutor({ scheduler });
      const work = manualWork();
      start(executor, () => leaving(submit(work.task)));
      clock.advance(5);
      executor.shutdownNow();
      expect([work.signal.aborted, executor.isTerminated()]).toEqual([true, true]);
    });
  }
});

describe('A timeout cancels its source before it tells its listeners,', () => {
  for (const [name, limit] of Object.entries({
    withTimeout: (task) => submit(task).withTimeout(20, { scheduler }),
    submit: (task) => submit(task, { timeout: 20, scheduler }),
    'submit on a limiter': (task) => submit(task, { timeout: 20, scheduler, executor: limiter() }),
    'a Poller': (task) => new Poller(100, { maxWait: 20, scheduler }).watch(task),
    'a waitFor': (task) => waitFor(0, task, { scheduler }).withTimeout(20, { scheduler }),
    'a race with waitFor': (task) => firstSettled([task, waitFor(20, { scheduler })]),
    'a pipeline': (task) => ClosingFuture.submit(task).finishToFuture().withTimeout(20, { scheduler }),
    ...Object.fromEntries(
      Object.entries(everyLimiter).map(([which, create]) => [
        which,
        (task) => create({ scheduler }).submit(task, { timeout: 20 }),
      ]),
    ),
  })) {
    it(`so a retry after that of ${name} cannot join doomed work`, () => {
      for (const [kind, create, { isShielded, isOwned } = {}] of KINDS) {
        if (isShielded || (isOwned && name.includes('race'))) continue;
        ({ clock, scheduler } = virtualTime());
        const work = manualWork();
        const source = create(work.task, scheduler);
        let seen;
        limit(() => source).onComplete(() => (seen = source.state));
        clock.advance(20);
        expect(seen).withContext(kind).toBe('cancelled');
      }
    });
  }
});
