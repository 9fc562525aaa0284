import { repeatEvery, waitFor } from '../../src/index.js';
import { manualWork, outcomeNow } from '../future/fixtures.js';
import { virtualTime } from '../support/virtual-time.js';

for (const [name, start] of Object.entries({
  'waitFor without a task': (task, options) => waitFor(10, options).flatMap((_, context) => task(context)),
  waitFor: (task, options) => waitFor(10, task, options),
  repeatEvery: (task, options) => repeatEvery(10, task, { initialDelay: 10, count: 1, ...options }),
})) {
  describe(`The signal of ${name}`, () => {
    let clock, scheduler, work, controller;
    const started = () => start(work.task, { scheduler, signal: controller.signal });

    beforeEach(() => {
      ({ clock, scheduler } = virtualTime());
      work = manualWork();
      controller = new AbortController();
    });

    afterEach(() => expect(scheduler.pending).toBe(0));

    it('cancels with its reason, and the task never starts', () => {
      const future = started();
      clock.advance(9);
      controller.abort('why');
      expect([future.state, outcomeNow(future).error.cause, work.runs]).toEqual(['cancelled', 'why', 0]);
    });

    it('cancels at once if it is aborted already', () => {
      controller.abort('why');
      expect(outcomeNow(started()).error.cause).toBe('why');
    });

    if (name !== 'waitFor without a task') {
      it('aborts a run in flight', () => {
        const future = started();
        clock.advance(10);
        controller.abort('why');
        expect([future.state, work.signal.reason.cause]).toEqual(['cancelled', 'why']);
      });
    }

    it('is let go once the future is done', () => {
      const removal = spyOn(controller.signal, 'removeEventListener').and.callThrough();
      const future = started();
      clock.advance(10);
      work.succeed('value');
      expect([future.resultNow(), removal.calls.count()]).toEqual(['value', 1]);
    });

    it('must be a signal', () => {
      expect(() => start(work.task, { scheduler, signal: controller })).toThrowError(TypeError, /signal/);
    });
  });
}
