import { queueScheduler, VirtualTimeScheduler } from 'rxjs';
import { ConcurrencyLimiter, directExecutor, submit } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { manualExecutor, manualWork, only, outcomeNow, throwing } from './fixtures.js';

const boom = new Error('boom');

describe('submit', () => {
  it('starts the task before it returns', () => {
    const work = manualWork();
    submit(work.task, {});
    expect([work.runs, work.isSubscribed]).toEqual([1, true]);
  });

  it('leaves the start to an executor', () => {
    const executor = manualExecutor();
    const future = submit(() => 1, { executor });
    expect(future.state).toBe('pending');
    executor.runAll();
    expect(future.resultNow()).toBe(1);
  });

  it('leaves the start to any scheduler', () => {
    const scheduler = new VirtualTimeScheduler();
    const future = submit(() => 1, { executor: scheduler });
    expect(future.state).toBe('pending');
    scheduler.flush();
    expect([future.resultNow(), submit(() => 2, { executor: queueScheduler }).resultNow()]).toEqual([1, 2]);
  });

  for (const interrupts of [true, false]) {
    it(`takes the task off a scheduler on cancel(${interrupts})`, () => {
      const [work, { clock, scheduler }] = [manualWork(), virtualTime()];
      submit(work.task, { executor: scheduler }).cancel(interrupts);
      expect(scheduler.pending).toBe(0);
      clock.advance(1);
      expect(work.runs).toBe(0);
    });
  }
});

for (const [name, run] of [
  ['submit', (task, options) => submit(task, options)],
  ['directExecutor', (task, options) => directExecutor.submit(task, options)],
  ['submit with a scheduler', (task, options) => submit(task, { ...options, executor: queueScheduler })],
  [
    'submit with an executor',
    (task, options) => submit(task, { ...options, executor: new ConcurrencyLimiter({ maxConcurrency: 1 }) }),
  ],
]) {
  describe(`the options of ${name}`, () => {
    let work, controller, onError;

    beforeEach(() => {
      [work, controller, onError] = [manualWork(), new AbortController(), jasmine.createSpy('onError')];
    });

    it('cancel the future with the reason of an aborted signal, whoever is waiting', () => {
      const future = run(work.task, { signal: controller.signal, onError }).keepAlive();
      future.subscribe();
      controller.abort('why');
      expect([future.state, outcomeNow(future).error.cause, work.signal.aborted]).toEqual([
        'cancelled',
        'why',
        true,
      ]);
      expect(onError).not.toHaveBeenCalled();
    });

    it('keep the task from starting if the signal is aborted already', () => {
      controller.abort('why');
      const future = run(work.task, { signal: controller.signal });
      expect([future.state, outcomeNow(future).error.cause, work.runs]).toEqual(['cancelled', 'why', 0]);
    });

    it('let a task abort the signal that it was submitted with', () => {
      expect(run(() => controller.abort(), { signal: controller.signal }).state).toBe('cancelled');
    });

    it('give a failure to onError, which handles it without hiding it', async () => {
      const future = run(throwing(boom), { onError });
      expect(await takeReports()).toEqual(only({}));
      expect([onError.calls.allArgs(), future.exceptionNow()]).toEqual([[[boom]], boom]);
    });

    it('have an error of onError itself reported', async () => {
      run(throwing(boom), { onError: throwing('worse') });
      expect(await takeReports()).toEqual(only({ thrown: ['worse'] }));
    });
  });
}
