import { exposeTasks, WorkerPool } from '../../src/worker/index.js';

describe('The worker entry point', () => {
  let createWorker;
  beforeEach(() => (createWorker = jasmine.createSpy('createWorker')));

  const poolWith = (options) => () => new WorkerPool(createWorker, options);
  const submitWith = (options) => () => new WorkerPool(createWorker).submit('task', 1, options);
  function submitAfterShutdown() {
    const pool = new WorkerPool(createWorker);
    pool.shutdown();
    pool.submit('task', 1, { signal: 1 });
  }

  for (const [name, errorClass, call] of [
    ['createWorker', TypeError, () => new WorkerPool('tasks.js')],
    ['options', TypeError, poolWith(4)],
    ['size', RangeError, poolWith({ size: 0 })],
    ['size', TypeError, poolWith({ size: '2' })],
    ['minSize', RangeError, poolWith({ size: 2, minSize: 3 })],
    ['minSize', RangeError, poolWith({ minSize: -1 })],
    ['minSize', RangeError, poolWith({ minSize: 0.5 })],
    ['minSize', RangeError, poolWith({ size: Infinity, minSize: Infinity })],
    ['minSize', TypeError, poolWith({ minSize: '1' })],
    ['idleTimeout', RangeError, poolWith({ minSize: 1, idleTimeout: -1 })],
    ['idleTimeout', TypeError, poolWith({ idleTimeout: true })],
    ['maxQueueSize', RangeError, poolWith({ maxQueueSize: -1 })],
    ['killAfter', RangeError, poolWith({ killAfter: -1 })],
    ['loadTimeout', RangeError, poolWith({ loadTimeout: 0 })],
    ['onError', TypeError, poolWith({ onError: 1 })],
    ['scheduler', TypeError, poolWith({ scheduler: {} })],
    ['name', TypeError, () => new WorkerPool(createWorker).submit(() => 1)],
    ['options', TypeError, submitWith(5)],
    ['transfer', TypeError, submitWith({ transfer: new ArrayBuffer(1) })],
    ['onProgress', TypeError, submitWith({ onProgress: 1 })],
    ['priority', TypeError, submitWith({ priority: 'high' })],
    ['timeout', RangeError, submitWith({ timeout: -1 })],
    ['signal', TypeError, submitWith({ signal: 1 })],
    ['signal', TypeError, submitAfterShutdown],
    ['timeout', TypeError, () => new WorkerPool(createWorker).awaitTermination('1s')],
    ['tasks', TypeError, () => exposeTasks(() => 1)],
    ['tasks.limit', TypeError, () => exposeTasks({ limit: 5 })],
  ]) {
    it(`refuses a bad ${name} with a ${errorClass.name}, and starts no worker`, () => {
      expect(call).toThrowError(errorClass, new RegExp(`^Expected ${name} to be `));
      expect(createWorker).not.toHaveBeenCalled();
    });
  }

  it('lets a module that exposes tasks be imported outside a worker', () => {
    const tasks = { square: (n) => n * n };
    expect(exposeTasks(tasks)).toBe(tasks);
    expect(exposeTasks(tasks)).toBe(tasks);
  });
});
