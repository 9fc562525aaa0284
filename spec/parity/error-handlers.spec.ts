import { ConcurrencyLimiter, ScheduledExecutor } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { boom, explode } from './fixtures.js';

describe("Coming from an executor's error handlers", () => {
  const executors = {
    ConcurrencyLimiter: (onError) => new ConcurrencyLimiter({ maxConcurrency: 1, onError }),
    ScheduledExecutor: (onError) => new ScheduledExecutor({ onError }),
  };

  for (const [name, create] of Object.entries(executors)) {
    it(`the default handler of a ${name} hears a failure, unless the task has its own`, async () => {
      const [forPool, forTask] = [jasmine.createSpy('pool'), jasmine.createSpy('task')];
      const executor = create(forPool);
      const other = new Error('other');
      executor.submit(explode);
      executor.submit(() => Promise.reject(other), { onError: forTask });
      expect((await takeReports()).unobserved).toEqual([]);
      expect(forPool).toHaveBeenCalledOnceWith(boom);
      expect(forTask).toHaveBeenCalledOnceWith(other);
    });

    it(`a failure in a ${name} with no handler is reported`, async () => {
      create(undefined).submit(explode);
      expect((await takeReports()).unobserved).toEqual([boom]);
    });
  }
});
