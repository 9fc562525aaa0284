import { ConcurrencyLimiter, FutureTimeoutError, submit } from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { failed, manualExecutor, manualWork, outcomeNow, succeeded } from './fixtures.js';

describe("submit's timeout", () => {
  const timedOut = failed(jasmine.any(FutureTimeoutError));
  let clock, scheduler, work;

  beforeEach(() => {
    ({ clock, scheduler } = virtualTime());
    work = manualWork();
  });

  afterEach(() => expect(scheduler.pending).toBe(0));

  for (const [where, executorOf] of Object.entries({
    directly: () => undefined,
    'on a scheduler': () => scheduler,
    'on a limiter': () => new ConcurrencyLimiter({ maxConcurrency: 1 }),
  })) {
    describe(`of a task that runs ${where}`, () => {
      function start(options) {
        const future = submit(work.task, {
          timeout: { seconds: 1 },
          scheduler,
          executor: executorOf(),
          ...options,
        });
        clock.advance(999);
        return future;
      }

      it('fails the future and aborts the task', () => {
        const future = start();
        expect([future.state, work.signal.aborted]).toEqual(['pending', false]);
        clock.advance(1);
        expect([outcomeNow(future), work.signal.aborted]).toEqual([timedOut, true]);
      });

      it('lets a value through that comes in time', () => {
        const future = start();
        work.succeed('value');
        expect([outcomeNow(future), work.signal.aborted]).toEqual([succeeded('value'), false]);
      });

      it("is heard by onError once, as the task's own failure is", () => {
        const heard = [];
        const onError = (error) => heard.push(error);
        start({ onError });
        clock.advance(1);
        start({ onError });
        work.fail('boom');
        expect(heard).toEqual([jasmine.any(FutureTimeoutError), 'boom']);
      });

      it('ends with an abort of the signal', () => {
        const controller = new AbortController();
        const future = start({ signal: controller.signal });
        controller.abort('why');
        expect([outcomeNow(future).error.cause, work.signal.aborted]).toEqual(['why', true]);
      });

      it('starts nothing if the signal is aborted already', () => {
        expect([start({ signal: AbortSignal.abort() }).state, work.runs]).toEqual(['cancelled', 0]);
      });

      it('starts nothing if it is no duration', () => {
        expect(() => start({ timeout: '1s' })).toThrowError(TypeError, /timeout/);
        expect(() => start({ timeout: NaN })).toThrowError(/timeout/);
        expect(() => start({ scheduler: {} })).toThrowError(TypeError, /scheduler/);
        expect(work.runs).toBe(0);
      });
    });
  }

  it('includes the wait in the executor, and the task then never starts', () => {
    const executor = manualExecutor();
    const future = submit(work.task, { timeout: 10, scheduler, executor });
    clock.advance(10);
    executor.runAll();
    expect([outcomeNow(future), work.runs]).toEqual([timedOut, 0]);
  });
});
