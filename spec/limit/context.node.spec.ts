import { AsyncLocalStorage } from 'node:async_hooks';
import { defer, of, Subject } from 'rxjs';
import { allAsList, ConcurrencyLimiter, limitBy } from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';
import { steerable } from './every-kind.js';
import { everyLimiter } from './every-limiter.js';
import { everyOperator, orderedOperators } from './every-operator.js';
import { manualWork } from './manual-work.js';

describe('The AsyncLocalStorage store', () => {
  const storage = new AsyncLocalStorage();
  const callers = ['first', 'second', undefined, 'fourth'];
  let work, clock, scheduler, stores;

  const noteStore = () => work.observable(stores.push(storage.getStore()));
  function expectEachKeepsItsOwn(call, expected = callers) {
    for (const caller of callers) storage.run(caller, call);
    while (work.running().length > 0) {
      storage.run('freer', () => work.finish(work.running()[0]));
      storage.run('timer', () => clock.advance(1000));
    }
    expect(stores).toEqual(expected);
  }

  beforeEach(() => {
    work = manualWork();
    stores = [];
    ({ clock, scheduler } = virtualTime());
  });
  afterAll(() => storage.disable());

  for (const [kind, create] of Object.entries(everyLimiter)) {
    it(`of a task that waited in ${kind} is that of its own submit`, () => {
      const limiter = create({ scheduler });
      expectEachKeepsItsOwn(() => limiter.submit(noteStore));
    });
  }

  for (const [kind, create] of Object.entries(everyOperator)) {
    it(`of a value that waited in ${kind} is the one in which it arrived`, () => {
      const source = new Subject();
      storage.run('subscriber', () => source.pipe(create(noteStore, 1)).subscribe());
      expectEachKeepsItsOwn(() => source.next(0));
    });
  }

  for (const [kind, create] of Object.entries(orderedOperators)) {
    it(`of a result that ${kind} held back is the one in which it came`, () => {
      of('slow', 'quick')
        .pipe(create(work.observable, 2))
        .subscribe(() => stores.push(storage.getStore()));
      for (const name of ['quick', 'slow']) storage.run(name, () => work.finish(name));
      expect(stores).toEqual(['slow', 'quick']);
    });
  }

  for (const [kind, create] of Object.entries(steerable)) {
    it(`of a task that a ${kind} took back for a pause is that of its own submit`, () => {
      const limiter = create(4, { scheduler, executor: new ConcurrencyLimiter({ maxConcurrency: 1 }) });
      expectEachKeepsItsOwn(() => {
        limiter.submit(noteStore);
        storage.run('pauser', () => (limiter.pause(), limiter.resume()));
      });
    });
  }

  it('of a source that waited in limitBy is that of its subscriber', () => {
    const limited = defer(noteStore).pipe(limitBy(new ConcurrencyLimiter({ maxConcurrency: 1 })));
    expectEachKeepsItsOwn(() => limited.subscribe());
  });

  it('of the tasks of a bounded combinator is that of its caller', () => {
    const call = () => allAsList([noteStore, noteStore], { concurrency: 1 });
    expectEachKeepsItsOwn(call, [...callers, ...callers]);
  });
});
