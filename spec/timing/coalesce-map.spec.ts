import { map, of, Subject } from 'rxjs';
import { CancellationError, coalesceMap, SettableFuture, waitFor } from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { marbles } from '../support/virtual-time.js';
import { stubbornWork, useStage } from './stage.js';

describe('coalesceMap', () => {
  const cases = {
    'runs on the latest value, a delay after the first of a burst': {
      source: '  -abc----d------|',
      work: '    -(x|)',
      expected: '-----c------d--|',
      runs: ['   ----^!', '-----------^!'],
      held: '    ^--------------!',
    },
    'is not put off by values that keep coming': {
      source: '  a-b-c--d-e-fg|',
      work: '    --(x|)',
      expected: '-----b----d----(g|)',
      runs: ['   ---^-!', '--------^-!', '-------------^-!'],
      held: '    ^------------!',
    },
    'runs once more, a delay after a run during which values came': {
      source: '  a---bc--------------|',
      work: '    ----(x|)',
      expected: '-------a------c-----|',
      runs: ['   ---^---!', '----------^---!'],
      held: '    ^-------------------!',
    },
    'runs for the last value although the source has completed': {
      source: '  ab|',
      work: '    -x|',
      expected: '----b|',
      runs: ['   ---^-!'],
      held: '    ^-!',
    },
    'lets a run end after the source has completed': {
      source: '  a---|',
      work: '    ---x|',
      expected: '------a|',
      runs: ['   ---^---!'],
      held: '    ^---!',
    },
    'passes on every value of a run': {
      source: '  a--------|',
      work: '    x-x|',
      expected: '---a-a---|',
      runs: ['   ---^--!'],
      held: '    ^--------!',
    },
    'goes on after a run that completes empty': {
      source: '  a----b----|',
      work: '    -|',
      expected: '----------|',
      runs: ['   ---^!', '--------^!'],
      held: '    ^---------!',
    },
    'completes with a source that was empty': {
      source: '-|',
      work: '|',
      expected: '-|',
      runs: [],
      held: '^!',
    },
    'ends with the error of a run': {
      source: '  a---b-----|',
      work: '    --#',
      expected: '-----#',
      runs: ['   ---^-!'],
      held: '    ^----!',
    },
    'drops a scheduled run when the source errors': {
      source: 'a-#',
      work: 'x|',
      expected: '--#',
      runs: [],
      held: '^-!',
    },
    'ends a run when the source errors': {
      source: '  a---#',
      work: '    ---x|',
      expected: '----#',
      runs: ['   ---^!'],
      held: '    ^---!',
    },
    'drops a scheduled run when it is unsubscribed': {
      source: 'a',
      work: 'x|',
      leave: '--!',
      expected: '',
      runs: [],
      held: '^-!',
    },
    'ends a run, and drops the next, when it is unsubscribed': {
      source: '  a---b',
      work: '    ----x|',
      leave: '   -----!',
      expected: '',
      runs: ['   ---^-!'],
      held: '    ^----!',
    },
  };
  for (const [behaviour, { source, work, leave, expected, runs, held }] of Object.entries(cases)) {
    it(behaviour, () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const [values, run] = [cold(source), cold(work)];
        const project = (value) => run.pipe(map(() => value));
        expectObservable(values.pipe(coalesceMap(project, 3)), leave).toBe(expected);
        expectSubscriptions(run.subscriptions).toBe(runs);
        expectSubscriptions(values.subscriptions).toBe(held);
      });
    });
  }

  it('keeps the bursts of two subscribers apart', () => {
    marbles(({ hot, expectObservable }) => {
      const coalesced = hot('-a-b-c-----|').pipe(coalesceMap((value) => value, 3));
      expectObservable(coalesced).toBe('       ----b---c--|');
      expectObservable(coalesced, '--^').toBe('------c----|');
    });
  });
});

describe("coalesceMap's project", () => {
  let clock, scheduler, values, log;
  useStage((stage) => ({ clock, scheduler } = stage));

  function subscribe(project) {
    [values, log] = [new Subject(), []];
    return values.pipe(coalesceMap(project, 10, { scheduler })).subscribe({
      next: (value) => log.push(value),
      error: (error) => log.push({ error }),
      complete: () => log.push('complete'),
    });
  }

  for (const [kind, project, expected] of [
    ['an array', (value) => [value, value], [['a', 'a'], 'complete']],
    ['undefined', () => {}, [undefined, 'complete']],
    ['a promise', async (value) => value, ['a', 'complete']],
    ['a future', (value) => waitFor(5, () => value, { scheduler }), ['a', 'complete']],
    ['a promise of an Observable', async (value) => of(value, 'b'), ['a', 'b', 'complete']],
    ['a rejection', () => Promise.reject(undefined), [{ error: undefined }]],
    [
      'a cancellation',
      () => Promise.reject(new CancellationError()),
      [{ error: jasmine.any(CancellationError) }],
    ],
  ]) {
    it(`is a task, and may give ${kind}`, async () => {
      subscribe(project);
      values.next('a');
      values.complete();
      await clock.advanceAsync(20);
      expect(log).toEqual(expected);
    });
  }

  it("is told the value's place in the source", () => {
    subscribe((value, { index }) => `${index}${value}`);
    for (const burst of ['a', 'bcd']) {
      for (const value of burst) values.next(value);
      clock.advance(10);
    }
    expect(log).toEqual(['0a', '3d']);
  });

  it('may feed the source, which causes one more run', () => {
    subscribe((value) => (value < 2 && values.next(value + 1), `${value} at ${clock.now()}`));
    values.next(0);
    clock.advance(100);
    expect(log).toEqual(['0 at 10', '1 at 20', '2 at 30']);
  });

  it('is aborted on unsubscribing, and a failure after that is suppressed', async () => {
    const work = stubbornWork();
    let signal;
    const subscription = subscribe((_value, context) => (({ signal } = context), work.promise));
    values.next('a');
    clock.advance(10);
    expect(signal.aborted).toBeFalse();
    subscription.unsubscribe();
    expect(signal.aborted).toBeTrue();
    work.reject('late');
    expect(await takeReports()).toEqual({ unobserved: [], suppressed: ['late'], thrown: [] });
    expect(log).toEqual([]);
  });

  it('leaves a future that has an owner alone on unsubscribing', () => {
    const owned = new SettableFuture();
    const subscription = subscribe(() => owned);
    values.next('a');
    clock.advance(10);
    subscription.unsubscribe();
    expect(owned.state).toBe('pending');
  });
});
