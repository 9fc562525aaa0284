import { AsyncLocalStorage } from 'node:async_hooks';
import { VirtualTimeScheduler } from 'rxjs';
import {
  ConcurrencyLimiter,
  directExecutor,
  immediateFuture,
  SettableFuture,
  submit,
} from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { manualExecutor } from './fixtures.js';

/** Each makes a where that holds work back, and the function that lets it run. */
const WHERES = {
  "a user's executor"() {
    const executor = manualExecutor();
    return [executor, () => executor.runAll()];
  },
  'a busy limiter'() {
    const [limiter, blocker] = [new ConcurrencyLimiter({ maxConcurrency: 1 }), new SettableFuture()];
    limiter.submit(() => blocker);
    return [limiter, () => blocker.set()];
  },
  'a ChronometerScheduler'() {
    const { clock, scheduler } = virtualTime();
    return [scheduler, () => clock.advance(0)];
  },
  'an RxJS scheduler'() {
    const scheduler = new VirtualTimeScheduler();
    return [scheduler, () => scheduler.flush()];
  },
  directExecutor: () => [directExecutor, () => {}],
};

describe('the AsyncLocalStorage store', () => {
  let storage, stores;
  const noteStore = () => void stores.push(storage.getStore());

  beforeEach(() => {
    [storage, stores] = [new AsyncLocalStorage(), []];
  });

  afterEach(() => storage.disable());

  /** Adds a callback in every way, as the caller, and settles the futures as the settler. */
  function addCallbacksAndSettle(where) {
    const [good, bad] = [new SettableFuture(), new SettableFuture()];
    storage.run('caller', () => {
      for (const method of ['addListener', 'onSuccess', 'onComplete', 'map', 'flatMap'])
        good[method](noteStore, where);
      for (const method of ['onFailure', 'recover', 'recoverWith']) bad[method](noteStore, where);
      good.addCallback({ onSuccess: noteStore }, where);
      bad.mapError(noteStore, where).onFailure(() => {});
    });
    storage.run('settler', () => [good.set(1), bad.setException('bad')]);
  }

  it("of a callback without a where is the settler's", () => {
    addCallbacksAndSettle(undefined);
    expect(stores).toEqual(Array(10).fill('settler'));
  });

  for (const [name, createWhere] of Object.entries(WHERES)) {
    it(`of a callback on ${name} is the caller's`, () => {
      const [where, release] = storage.run('creator', createWhere);
      addCallbacksAndSettle(where);
      storage.run('releaser', release);
      expect(stores).toEqual(Array(10).fill('caller'));
    });

    it(`of a task submitted to ${name} is the caller's`, () => {
      const [executor, release] = storage.run('creator', createWhere);
      storage.run('caller', () => submit(noteStore, { executor }));
      storage.run('releaser', release);
      expect(stores).toEqual(['caller']);
    });
  }

  it("after an await is the awaiter's", async () => {
    const future = new SettableFuture();
    const waits = storage.run('caller', () => [future.then(noteStore), future.get().then(noteStore)]);
    storage.run('settler', () => future.set(1));
    await Promise.all(waits);
    expect(stores).toEqual(['caller', 'caller']);
  });

  it("of a timeout's fallback is the caller's", () => {
    const { clock, scheduler } = virtualTime();
    storage.run('caller', () => new SettableFuture().withTimeout(5, { scheduler, fallback: noteStore }));
    storage.run('releaser', () => clock.advance(5));
    expect(stores).toEqual(['caller']);
  });

  it("is the settler's at any depth of a chain", () => {
    const start = new SettableFuture();
    let end = start;
    for (let index = 0; index < 300; index++) end = end.map(noteStore);
    storage.run('outer', () => immediateFuture().onSuccess(() => storage.run('settler', () => start.set(1))));
    expect([stores.length, new Set(stores)]).toEqual([300, new Set(['settler'])]);
  });
});
