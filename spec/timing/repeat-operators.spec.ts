import { catchError, defer, EMPTY, map, of, take } from 'rxjs';
import { repeatAtFixedRate, repeatOn, repeatWithFixedDelay } from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';
import { multiplesOf, scheduleOf } from './stage.js';

/** Each run subscribes to the next of `sources`, and the last of them serves from then on. */
function inTurn(...sources) {
  let run = 0;
  return defer(() => sources[Math.min(run++, sources.length - 1)]);
}

// Both have slots at frames 4, 8, 12 and so on.
const withSlots = {
  repeatAtFixedRate: (options) => repeatAtFixedRate(4, { initialDelay: 4, ...options }),
  repeatOn: (options) => repeatOn(multiplesOf(4), options),
};

for (const [name, repeatInSlots] of Object.entries(withSlots)) {
  describe(`${name}, when slots pass during a run,`, () => {
    const slow = '      ----^--------!';
    const modes = {
      'runs once more straight away by default': [
        undefined,
        '               -------------aa--a---a---(a|)',
        ['              -------------^!', '16ms ^!', '20ms ^!', '24ms ^!'],
      ],
      "runs once more straight away with 'once'": [
        'once',
        '               -------------aa--a---a---(a|)',
        ['              -------------^!', '16ms ^!', '20ms ^!', '24ms ^!'],
      ],
      "waits for the next slot with 'skip'": [
        'skip',
        '               -------------a---a---a---a---(a|)',
        ['              ----------------^!', '20ms ^!', '24ms ^!', '28ms ^!'],
      ],
      "runs once for each of them with 'all'": [
        'all',
        '               -------------aaa-a---(a|)',
        ['              -------------^!', '14ms ^!', '16ms ^!', '20ms ^!'],
      ],
    };
    for (const [behaviour, [missed, expected, later]] of Object.entries(modes)) {
      it(behaviour, () => {
        marbles(({ cold, expectObservable, expectSubscriptions }) => {
          const [first, rest] = [cold('---------(a|)'), cold('-(a|)')];
          expectObservable(inTurn(first, rest).pipe(repeatInSlots({ missed, count: 5 }))).toBe(expected);
          expectSubscriptions(first.subscriptions).toBe(slow);
          expectSubscriptions(rest.subscriptions).toBe(later);
        });
      });
    }

    for (const missed of ['once', 'skip', 'all']) {
      it(`takes a slot at the very end of a run as not missed, with '${missed}'`, () => {
        marbles(({ cold, expectObservable, expectSubscriptions }) => {
          const source = cold('-a--|');
          expectObservable(source.pipe(repeatInSlots({ missed, count: 3 }))).toBe('-----a---a---a--|');
          expectSubscriptions(source.subscriptions).toBe(['4ms ^---!', '8ms ^---!', '12ms ^---!']);
        });
      });
    }

    it("takes the slot at the end of a run that missed another, with 'skip'", () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold('a-------|');
        expectObservable(source.pipe(repeatInSlots({ missed: 'skip', count: 2 }))).toBe('4ms a 7ms a 7ms |');
        expectSubscriptions(source.subscriptions).toBe(['4ms ^-------!', '12ms ^-------!']);
      });
    });
  });
}

// For a source that lasts two frames, all three start runs at frames 4, 8, 12 and so on.
const operators = {
  ...withSlots,
  repeatWithFixedDelay: (options) => repeatWithFixedDelay(2, { initialDelay: 4, ...options }),
};

for (const [name, repeating] of Object.entries(operators)) {
  describe(name, () => {
    it('passes on every value of every run, and completes as the last run does', () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold('ab|');
        expectObservable(source.pipe(repeating({ count: 2 }))).toBe('----ab--ab|');
        expectSubscriptions(source.subscriptions).toBe(['        ----^-!', '--------^-!']);
      });
    });

    it('ends the series with the first error', () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const [good, bad] = [cold('-a|'), cold('--#')];
        expectObservable(inTurn(good, bad).pipe(repeating())).toBe('-----a----#');
        expectSubscriptions(bad.subscriptions).toBe('               --------^-!');
      });
    });

    it('goes on after a run that completes empty', () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const [bad, good] = [cold('--#'), cold('-a|')];
        const forgiving = inTurn(bad, good).pipe(catchError(() => EMPTY));
        expectObservable(forgiving.pipe(repeating({ count: 2 }))).toBe('---------a|');
        expectSubscriptions(good.subscriptions).toBe('                  --------^-!');
      });
    });

    it('starts no other run beside one that never ends', () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold('a');
        expectObservable(source.pipe(repeating()), '1s !').toBe('----a');
        expectSubscriptions(source.subscriptions).toBe('4ms ^ 995ms !');
      });
    });

    for (const [when, unsubscription, expected, subscriptions] of [
      ['before the first run', '--!', '', []],
      ['between runs', '-------!', '----a', ['----^-!']],
      ['during a run', '---------!', '----a---a', ['----^-!', '--------^!']],
    ]) {
      it(`stops when it is unsubscribed ${when}`, () => {
        marbles(({ cold, expectObservable, expectSubscriptions }) => {
          const source = cold('a-|');
          expectObservable(source.pipe(repeating()), unsubscription).toBe(expected);
          expectSubscriptions(source.subscriptions).toBe(subscriptions);
        });
      });
    }

    it('stops a synchronous source as soon as nothing more is wanted', () => {
      const produced = [];
      const source = of('a', 'b', 'c').pipe(map((value) => (produced.push(value), value)));
      marbles(({ expectObservable }) => expectObservable(source.pipe(repeating(), take(1))).toBe('----(a|)'));
      expect(produced).toEqual(['a']);
    });

    it('gives each subscriber a count of its own', () => {
      marbles(({ cold, expectObservable }) => {
        const series = cold('a-|').pipe(repeating({ count: 2 }));
        expectObservable(series).toBe('             ----a---a-|');
        expectObservable(series, '----^').toBe('    --------a---a-|');
      });
    });
  });
}

describe('repeatAtFixedRate', () => {
  it('repeats from the moment of each subscription, however long a run takes', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('---(a|)');
      expectObservable(source.pipe(repeatAtFixedRate(5, { count: 3 })), '--^').toBe('-----a----a----(a|)');
      expectSubscriptions(source.subscriptions).toBe(['--^--!', '7ms ^--!', '12ms ^--!']);
    });
  });

  it('runs once and stays open if the period is Infinity', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('a|');
      expectObservable(source.pipe(repeatAtFixedRate(Infinity))).toBe('a');
      expectSubscriptions(source.subscriptions).toBe('^!');
    });
  });
});

describe('repeatWithFixedDelay', () => {
  it('runs now, and then a delay after each run ends', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const [slow, quick] = [cold('-------(a|)'), cold('-(b|)')];
      const series = inTurn(slow, quick).pipe(repeatWithFixedDelay(3, { count: 3 }));
      expectObservable(series).toBe('               -------a---b---(b|)');
      expectSubscriptions(slow.subscriptions).toBe('^------!');
      expectSubscriptions(quick.subscriptions).toBe(['10ms ^!', '14ms ^!']);
    });
  });

  for (const missed of ['once', 'skip', 'all']) {
    it(`has no slots to miss, so '${missed}' changes nothing`, () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold('-----(a|)');
        expectObservable(source.pipe(repeatWithFixedDelay(2, { missed, count: 2 }))).toBe('-----a------(a|)');
        expectSubscriptions(source.subscriptions).toBe(['^----!', '7ms ^----!']);
      });
    });
  }
});

describe('repeatOn', () => {
  for (const [behaviour, times, options, expected, subscriptions] of [
    ['completes when the schedule has no time left', [2, 7], {}, '--a----a|', ['--^!', '7ms ^!']],
    ['does not run for a time that is the present', [0, 3], {}, '---a|', ['---^!']],
    ['completes at once if the schedule is over', [], {}, '|', []],
    ['leaves out the times within an initial delay', [2, 7], { initialDelay: 3 }, '7ms a|', ['7ms ^!']],
    ['completes if the initial delay outlasts the schedule', [2], { initialDelay: 3 }, '|', []],
    ['never runs if the initial delay is Infinity', [2], { initialDelay: Infinity }, '', []],
  ]) {
    it(behaviour, () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold('a|');
        expectObservable(source.pipe(repeatOn(scheduleOf(...times), options))).toBe(expected);
        expectSubscriptions(source.subscriptions).toBe(subscriptions);
      });
    });
  }

  it("completes if the last time passes during a run, with 'skip'", () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('a---|');
      expectObservable(source.pipe(repeatOn(scheduleOf(1, 3), { missed: 'skip' }))).toBe('-a---|');
      expectSubscriptions(source.subscriptions).toBe('-^---!');
    });
  });

  const name = 'the result of schedule.nextRun';
  const broken = new Error('broken');
  for (const [fault, answer, error] of [
    [
      'throws',
      () => {
        throw broken;
      },
      broken,
    ],
    ['gives no Date', () => undefined, new TypeError(`Expected ${name} to be a Date, got undefined`)],
    [
      'gives an invalid Date',
      () => new Date(NaN),
      new RangeError(`Expected ${name} to be a valid date, got NaN`),
    ],
    ['gives the same time again', () => new Date(2), jasmine.any(RangeError)],
  ]) {
    it(`errors if the schedule ${fault}`, () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold('a|');
        const schedule = { nextRun: (after) => (after < 2 ? new Date(2) : answer()) };
        expectObservable(source.pipe(repeatOn(schedule))).toBe('--a#', undefined, error);
        expectSubscriptions(source.subscriptions).toBe('--^!');
      });
    });
  }
});
