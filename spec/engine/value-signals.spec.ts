// A response's body is still tied to its request, so a value keeps its task's signal while a step works on it.
import { map, NEVER } from 'rxjs';
import {
  allAsList,
  Chronometer,
  ConcurrencyLimiter,
  FutureAction,
  repeatEvery,
  ScheduledExecutor,
  submit,
  waitFor,
  whenAllSucceed,
} from '../../src/index.js';
import { deferred, manualWork } from '../future/fixtures.js';
import { KINDS } from '../future/kinds.js';
import { virtualTime } from '../support/virtual-time.js';
import { DERIVATIONS } from './derivations.js';
import { pass } from './turns.js';

const ignore = () => {};
const limiter = () => new ConcurrencyLimiter({ maxConcurrency: 1 });

/** Each adds a step that reads the value with `read`, which returns a promise. */
const STEPS = {
  map: (source, read) => source.map(read),
  flatMap: (source, read) => source.flatMap(read),
  'flatMap to a future': (source, read) => source.flatMap(() => submit(read)),
  'map on nested limiters': (source, read) =>
    source.map(read, new ConcurrencyLimiter({ maxConcurrency: 1, executor: limiter() })),
  'map on a scheduler': (source, read, scheduler) => source.map(read, scheduler),
  'flatMap on a scheduler': (source, read, scheduler) => source.flatMap(read, scheduler),
  callAsync: (source, read) => whenAllSucceed([source]).callAsync(read),
};

/** Each prepares to interrupt a step, and returns the function that does it. */
const INTERRUPTIONS = {
  cancel: (step) => () => step.cancel(),
  unsubscribing(step) {
    const subscription = step.subscribe();
    return () => subscription.unsubscribe();
  },
  'a timeout'(step) {
    const { clock, scheduler } = virtualTime();
    step.withTimeout(1, { scheduler }).onFailure(ignore);
    return () => clock.advance(1);
  },
};

/** Their values are not their tasks', or have outlived the resources that they came from. */
const KEEP_NO_SIGNAL = /subclass|Poller|ClosingFuture/;

describe("A task's signal", () => {
  let clock, scheduler, work, body;
  const read = () => body.promise;

  function reset() {
    ({ clock, scheduler } = virtualTime());
    work = manualWork();
    body = deferred();
  }

  async function giveValue() {
    clock.advance(10);
    work.succeed({ name: 'response' });
    await pass(clock, 1);
  }

  beforeEach(reset);

  const sources = [
    ...KINDS.filter(([name, , traits]) => traits?.hasSignal !== false && !KEEP_NO_SIGNAL.test(name)),
    ...DERIVATIONS.map(([name, derive]) => [
      `a task and ${name}`,
      (task, time) => derive(submit(task), time),
    ]),
  ];

  for (const [name, create, { isOwned, isShielded, sharesValue } = {}] of sources) {
    const isAborted = !isOwned && !isShielded && !sharesValue;

    it(`behind ${name} is ${isAborted ? 'aborted' : 'left alone'} when a step on its value is interrupted`, async () => {
      for (const [stepName, addStep] of Object.entries(STEPS)) {
        for (const [how, prepare] of Object.entries(INTERRUPTIONS)) {
          reset();
          const interrupt = prepare(addStep(create(work.task, scheduler), read, scheduler));
          await giveValue();
          const seen = [work.signal.aborted, (interrupt(), work.signal.aborted)];
          expect(seen).withContext(`${stepName}, ${how}`).toEqual([false, isAborted]);
        }
      }
    });

    it(`behind ${name} is not aborted by success, a gentle cancel, a late step or one of two takers`, async () => {
      for (const [how, use] of Object.entries({
        success: (source) => (source.map(read), () => body.resolve('body')),
        'a gentle cancel':
          (source, step = source.map(read)) =>
          () =>
            step.cancel(false),
        'a late step': (source) => () => source.map(read).cancel(),
        'an earlier taker':
          (source, _ = source.onSuccess(ignore), step = source.map(read)) =>
          () =>
            step.cancel(),
        'a later taker':
          (source, step = source.map(read), _ = source.onSuccess(ignore)) =>
          () =>
            step.cancel(),
        'another step':
          (source, step = source.map(read), _ = source.map(read)) =>
          () =>
            step.cancel(),
        'an await':
          (source, step = source.map(read), _ = Promise.resolve(source)) =>
          () =>
            step.cancel(),
      })) {
        reset();
        const act = use(create(work.task, scheduler));
        await giveValue();
        act();
        await pass(clock, 1);
        expect(work.signal.aborted).withContext(how).toBeFalse();
      }
    });
  }

  for (const [name, start] of Object.entries({
    submit: (task, signal) => submit(task, { signal }),
    'submit with a timeout': (task, signal) => submit(task, { signal, timeout: 1000, scheduler }),
    'submit on a scheduler': (task, signal) => submit(task, { signal, executor: scheduler }),
    'submit on a limiter': (task, signal) => submit(task, { signal, executor: limiter() }),
    'nested limiters': (task, signal) =>
      new ConcurrencyLimiter({ maxConcurrency: 1, executor: limiter() }).submit(task, { signal }),
    'a ScheduledExecutor': (task, signal) => new ScheduledExecutor({ scheduler }).submit(task, { signal }),
    allAsList: (task, signal) => allAsList([task], { signal }),
    waitFor: (task, signal) => waitFor(1, task, { signal, scheduler }),
    repeatEvery: (task, signal) => repeatEvery(1, task, { signal, scheduler, count: 1 }),
  })) {
    it(`is aborted by the signal given to ${name}, while a step works on the value`, async () => {
      const controller = new AbortController();
      start(work.task, controller.signal).map(read);
      await giveValue();
      controller.abort('why');
      expect(work.signal.reason.cause).toBe('why');
    });

    it(`is let go by the signal given to ${name}, once the step has ended`, async () => {
      const controller = new AbortController();
      const removal = spyOn(controller.signal, 'removeEventListener').and.callThrough();
      start(work.task, controller.signal).map(read);
      await giveValue();
      body.resolve('body');
      await pass(clock, 1);
      controller.abort();
      expect([work.signal.aborted, removal.calls.count()]).toEqual([false, 1]);
    });
  }

  it('is not aborted through a value that a later step has done with', async () => {
    const last = submit(work.task)
      .map(async () => 'body')
      .flatMap(() => NEVER);
    await giveValue();
    last.cancel();
    expect(work.signal.aborted).toBeFalse();
  });

  const execute = (action) => new Chronometer({ scheduler }).execute(action);

  for (const [name, start] of Object.entries({
    waitFor: (run) => waitFor(5, run, { scheduler }),
    repeatEvery: (run) => repeatEvery(5, run, { scheduler }),
    'a ScheduledExecutor': (run) => new ScheduledExecutor({ scheduler }).scheduleWithFixedDelay(run, 0, 5),
    'a ScheduledExecutor on a limiter': (run) =>
      new ScheduledExecutor({ scheduler, executor: limiter() }).scheduleAtFixedRate(run, 0, 5),
    'a FutureAction': (run) => execute(FutureAction.every(5, run)),
    'a FutureAction on a limiter': (run) => execute(FutureAction.every(5, run).executedBy(limiter())),
    'a FutureAction on a scheduler': (run) => execute(FutureAction.every(5, run).executedBy(scheduler)),
  })) {
    for (const [style, runOf] of Object.entries({
      'an Observable': (use) => (context) => work.task(context).pipe(use.operator(context)),
      'a chain': (use) => (context) => submit(work.task).map(() => use.set(context)),
    })) {
      const runSetting = (valueOf) => {
        const set = (context) => context.set(valueOf());
        const operator = (context) => map(() => set(context));
        return runOf({ set, operator });
      };

      it(`in ${style} that is run by ${name} outlives a value that it sets`, async () => {
        for (const valueOf of [() => 'body', read]) {
          reset();
          const series = start(runSetting(valueOf));
          await giveValue();
          body.resolve('body');
          await pass(clock, 20);
          expect([series.resultNow(), work.signal.aborted, work.runs]).toEqual(['body', false, 1]);
        }
      });

      it(`in ${style} that is run by ${name} is aborted if the promise that it set is given up`, async () => {
        const series = start(runSetting(read));
        await giveValue();
        series.cancel();
        expect([work.signal.aborted, scheduler.pending]).toEqual([true, 0]);
      });
    }
  }
});
