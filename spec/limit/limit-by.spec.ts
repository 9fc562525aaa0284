import { forkJoin, groupBy, merge, mergeMap, of, range, repeat, retry, Subject, take, tap } from 'rxjs';
import { CapacityReachedError, ConcurrencyLimiter, limitBy } from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';
import { countsOf, manualWork, promisesSettled, record } from './manual-work.js';

describe('limitBy', () => {
  let limiter;
  beforeEach(() => (limiter = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 2 })));
  afterEach(() => expect(countsOf(limiter)).toEqual([0, 0]));

  for (const [ending, first, subscription, output] of [
    ['completes', '-a-b|', '^', '-a-b|'],
    ['errors', '-a--#', '^', '-a--#'],
    ['is unsubscribed', '-a---b|', '^---!', '-a'],
  ]) {
    it(`holds the slot until the source ${ending}`, () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const [holder, waiter] = [cold(first), cold('-x|')];
        expectObservable(holder.pipe(limitBy(limiter)), subscription).toBe(output);
        expectObservable(waiter.pipe(limitBy(limiter))).toBe('-----x|');
        expectSubscriptions(holder.subscriptions).toBe('      ^---!');
        expectSubscriptions(waiter.subscriptions).toBe('      ----^-!');
      });
    });
  }

  it('never subscribes for a subscriber who left while it waited, and takes a slot for each of the others', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('---x|');
      const limited = source.pipe(limitBy(limiter));
      expectObservable(limited, '^').toBe('  ---x|');
      expectObservable(limited, '-^!').toBe('');
      expectObservable(limited, '--^').toBe('-------x|');
      expectSubscriptions(source.subscriptions).toBe(['^---!', '----^---!']);
    });
  });

  it('gives the slot to another between the tries of a retry that comes after it', () => {
    const work = manualWork();
    const { events } = record(work.observable('a').pipe(limitBy(limiter), retry(1)));
    limiter.submit(work.task('other'));
    work.fail('a', 'first try');
    for (const name of ['other', 'a']) work.finish(name);
    expect([work.started, events]).toEqual([
      ['a', 'other', 'a'],
      ['a', 'complete'],
    ]);
  });

  it('has freed the slot by the time it completes, so a repeat needs no queue', () => {
    limiter = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 0 });
    expect(record(of(1).pipe(limitBy(limiter), repeat(3))).events).toEqual([1, 1, 1, 'complete']);
  });

  for (const [name, join] of Object.entries({ forkJoin, merge: (sources) => merge(...sources) })) {
    it(`starts no waiting source of a ${name} that is being unsubscribed`, async () => {
      const work = manualWork();
      record(
        join([...'abc'].map((each) => work.observable(each).pipe(limitBy(limiter)))),
      ).subscription.unsubscribe();
      await promisesSettled();
      expect(work.started).toEqual(['a']);
    });
  }

  it('still starts for a group of a groupBy that outlives its own subscriber', async () => {
    const work = manualWork();
    const [source, values] = [new Subject(), []];
    const limited = mergeMap((name) => work.observable(name).pipe(limitBy(limiter)));
    source
      .pipe(
        limited,
        groupBy(() => 'one group'),
        take(1),
      )
      .subscribe((group) => group.subscribe((value) => values.push(value)));
    for (const name of 'ab') source.next(name);
    for (const name of 'ab') await work.finish(name);
    expect(values).toEqual(['a', 'b']);
  });

  it('stops a synchronous source when its subscriber has had enough', () => {
    const produced = jasmine.createSpy();
    record(range(100).pipe(tap(produced), limitBy(limiter), take(2)));
    expect(produced).toHaveBeenCalledTimes(2);
  });

  it('errors, without subscribing, when the queue is full', () => {
    const work = manualWork();
    limiter.pause();
    const streams = [...'abc'].map((name) => record(work.observable(name).pipe(limitBy(limiter))));
    expect(streams.map(({ events }) => events)).toEqual([
      [],
      [],
      [{ error: jasmine.any(CapacityReachedError) }],
    ]);
    for (const { subscription } of streams) subscription.unsubscribe();
    expect(work.started).toEqual([]);
  });
});
