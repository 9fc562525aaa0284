import { of, Subject } from 'rxjs';
import {
  CancellationError,
  CapacityReachedError,
  ConcurrencyLimiter,
  mergeMapLimited,
} from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';
import { countsOf, manualWork, record } from './manual-work.js';
import { expectDiagram } from './operator-marbles.js';

describe('mergeMapLimited', () => {
  let work, limiter;
  const project = (name) => work.observable(name);
  const full = { error: jasmine.any(CapacityReachedError) };

  beforeEach(() => {
    work = manualWork();
    limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
  });

  it('gives each subscription a numeric limit of its own', () => {
    const limited = of('a', 'b').pipe(mergeMapLimited(project, 1));
    record(limited);
    record(limited);
    expect(work.started).toEqual(['a', 'a']);
  });

  it('with ordered, lets a finished result keep its place in the limit', () => {
    expectDiagram((inner) => mergeMapLimited(inner, 2, { ordered: true }), {
      source: '            abc|',
      sourceSubscription: '^--!',
      inners: {
        a: ['-----1|', '   ^-----!'],
        b: ['2|', '        -^!'],
        c: ['-3|', '       ------^-!'],
      },
      output: '            -----123|',
    });
  });

  it('with a number for ordered, works ahead of a slow value by no more than that', () => {
    const { events } = record(of(...'abcde').pipe(mergeMapLimited(project, 2, { ordered: 4 })));
    expect(work.running()).toEqual(['a', 'b']);
    for (const name of 'bcd') work.finish(name);
    expect([work.running(), events]).toEqual([['a'], []]);
    work.finish('a');
    expect([work.running(), events]).toEqual([['e'], [...'abcd']]);
  });

  describe('with a shared limiter', () => {
    it('takes turns with other streams in order of arrival', () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const inner = cold('---x|');
        const limited = (source) => cold(source).pipe(mergeMapLimited(() => inner, limiter));
        expectObservable(limited('a-b|')).toBe('---x-------x|');
        expectObservable(limited('-c|')).toBe(' -------x|');
        expectSubscriptions(inner.subscriptions).toBe(['^---!', '----^---!', '--------^---!']);
      });
    });

    it('takes only its own values out of the queue when it is unsubscribed', () => {
      const { subscription } = record(of('a', 'b').pipe(mergeMapLimited(project, limiter)));
      limiter.submit(work.task('direct'));
      subscription.unsubscribe();
      expect([work.started, countsOf(limiter)]).toEqual([
        ['a', 'direct'],
        [1, 0],
      ]);
    });

    it('leaves the slot taken until an abandoned promise has settled', async () => {
      const stream = of('a').pipe(mergeMapLimited((name, context) => work.stubborn(name)(context), limiter));
      record(stream).subscription.unsubscribe();
      expect(countsOf(limiter)).toEqual([1, 0]);
      await work.finish('a');
      expect(countsOf(limiter)).toEqual([0, 0]);
    });

    it('holds no slot for a result that only waits for its turn to be emitted', () => {
      limiter.maxConcurrency = 2;
      record(of(...'abc').pipe(mergeMapLimited(project, limiter, { ordered: 2 })));
      work.finish('b');
      expect([work.running(), countsOf(limiter)]).toEqual([['a'], [1, 0]]);
    });

    it('follows its pause and its new size', () => {
      limiter.pause();
      record(of(...'abc').pipe(mergeMapLimited(project, limiter)));
      limiter.maxConcurrency = 2;
      expect(work.started).toEqual([]);
      limiter.resume();
      expect(work.started).toEqual(['a', 'b']);
    });

    it('errors when its queue is cleared', () => {
      const { events } = record(of('a', 'b').pipe(mergeMapLimited(project, limiter)));
      limiter.cancelQueued();
      expect([events, countsOf(limiter)]).toEqual([[{ error: jasmine.any(CancellationError) }], [0, 0]]);
    });

    it('errors when its queue is full', () => {
      limiter = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 1 });
      const { events } = record(of(...'abc').pipe(mergeMapLimited(project, limiter)));
      expect([events, work.started, countsOf(limiter)]).toEqual([[full], ['a'], [0, 0]]);
    });

    it('errors when it throws', () => {
      spyOn(limiter, 'submit').and.throwError('broken');
      const { events } = record(of('a').pipe(mergeMapLimited(project, limiter)));
      expect(events).toEqual([{ error: new Error('broken') }]);
    });
  });

  const forms = {
    'a number': (options) => mergeMapLimited(project, 1, options),
    'a limiter': (options) => mergeMapLimited(project, limiter, options),
    ordered: (options) => mergeMapLimited(project, 1, { ordered: true, ...options }),
    'a window': (options) => mergeMapLimited(project, limiter, { ordered: 2, ...options }),
  };
  for (const [form, create] of Object.entries(forms)) {
    for (const maxQueueSize of [0, 2]) {
      it(`with ${form}, lets ${maxQueueSize} values wait, and errors with the next`, () => {
        const source = new Subject();
        const { events } = record(source.pipe(create({ maxQueueSize })));
        for (let value = 0; value <= maxQueueSize; value++) source.next(value);
        work.finish(0);
        source.next('fits');
        expect(events).toEqual([0]);
        source.next('too many');
        expect(events).toEqual([0, full]);
        expect([work.running(), source.observed, countsOf(limiter)]).toEqual([[], false, [0, 0]]);
      });
    }

    it(`with ${form}, does not count synchronous inners as waiting`, () => {
      spyOn(work, 'observable').and.callFake((value) => of(value));
      expect(record(of(1, 2, 3).pipe(create({ maxQueueSize: 0 }))).events).toEqual([1, 2, 3, 'complete']);
    });
  }
});
