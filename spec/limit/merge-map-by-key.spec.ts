import { of, Subject } from 'rxjs';
import { CapacityReachedError, KeyedExecutorLimiter, mergeMapByKey } from '../../src/index.js';
import { manualWork, record } from './manual-work.js';
import { expectDiagram } from './operator-marbles.js';

describe('mergeMapByKey', () => {
  let work;
  const byLetter = (limit) =>
    mergeMapByKey(
      ([letter]) => letter,
      (name) => work.observable(name),
      limit,
    );
  beforeEach(() => (work = manualWork()));

  it('works on the values of a key in order, and lets no key hold up another', () => {
    expectDiagram((project) => mergeMapByKey((name) => name.toLowerCase(), project, 1), {
      source: '            aAbB|',
      sourceSubscription: '^---!',
      inners: {
        a: ['-------1|', ' ^-------!'],
        A: ['-2|', '       --------^-!'],
        b: ['-3|', '       --^-!'],
        B: ['-4|', '       ----^-!'],
      },
      output: '            ---3-4-1-2|',
    });
  });

  it('gives each value its index in the source, though it starts out of turn', () => {
    const project = (name, { index }) => work.observable(name + index);
    record(of(...'aab').pipe(mergeMapByKey(String, project, 1)));
    work.finish('a0');
    expect(work.started).toEqual(['a0', 'b2', 'a1']);
  });

  it('errors when keyOf throws, and stops the work of every key', () => {
    const { events } = record(of('a1', 'a2', 'b1', null, 'c1').pipe(byLetter(1)));
    expect(events).toEqual([{ error: jasmine.any(TypeError) }]);
    expect([work.started, work.running()]).toEqual([['a1', 'b1'], []]);
  });

  it('gives each subscription a numeric limit of its own', () => {
    const operator = byLetter(1);
    for (const name of ['a1', 'a2']) record(of(name).pipe(operator));
    expect(work.running()).toEqual(['a1', 'a2']);
  });

  it('shares the limit of a key with other streams and with direct calls', () => {
    const limiter = new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1 });
    limiter.submit('a', work.task('a1'));
    const { subscription } = record(of('a2', 'b1').pipe(byLetter(limiter)));
    record(of('a3', 'b2').pipe(byLetter(limiter)));
    expect(work.running()).toEqual(['a1', 'b1']);
    subscription.unsubscribe();
    for (const name of ['a1', 'a3', 'b2']) work.finish(name);
    expect([work.started, limiter.trackedKeyCount]).toEqual([['a1', 'b1', 'b2', 'a3'], 0]);
  });

  it('errors when the queue of one key is full', () => {
    const limiter = new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1, maxQueueSizePerKey: 0 });
    const { events } = record(of('a1', 'b1', 'a2').pipe(byLetter(limiter)));
    expect([events, limiter.trackedKeyCount]).toEqual([[{ error: jasmine.any(CapacityReachedError) }], 0]);
  });

  it('tracks none of 100,000 one-off keys while the stream goes on', () => {
    const [source, limiter] = [new Subject(), new KeyedExecutorLimiter({ maxConcurrencyPerKey: 1 })];
    const { events } = record(source.pipe(mergeMapByKey(String, (key) => of(key), limiter)));
    for (let key = 0; key < 100_000; key++) source.next(key);
    expect([events.length, limiter.trackedKeyCount, source.observed]).toEqual([100_000, 0, true]);
  }, 60_000);
});
