import { defer, map } from 'rxjs';
import { repeatAtFixedRate, repeatOn, repeatWithFixedDelay } from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';
import { multiplesOf } from './stage.js';

const BOOLEANS = { t: true, f: false };

// Both have slots at frames 4, 8, 12 and so on.
const withSlots = {
  repeatAtFixedRate: (options) => repeatAtFixedRate(4, { initialDelay: 4, ...options }),
  repeatOn: (options) => repeatOn(multiplesOf(4), options),
};

for (const [name, repeatInSlots] of Object.entries(withSlots)) {
  describe(`${name} with activeWhile`, () => {
    function check(active, source, expected, options = {}, watched = undefined) {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const activeWhile = cold(active, BOOLEANS);
        expectObservable(cold(source).pipe(repeatInSlots({ activeWhile, count: 3, ...options }))).toBe(
          expected,
        );
        expectSubscriptions(activeWhile.subscriptions).toBe(
          watched ?? `^ ${expected.trim().search(/\(a\||[|#]/) - 1}ms !`,
        );
      });
    }

    for (const missed of ['once', 'skip', 'all']) {
      it(`runs once for all the slots that it missed, and keeps its phase, with '${missed}'`, () =>
        check('t-----f-----------t', '(a|)', '----a-------------a-(a|)', { missed }));
    }

    it('adds no run if no slot was missed', () => check('t----f-t', '(a|)', '----a---a---(a|)'));

    it('runs once if it turns true on a slot', () => check('f-------t', '(a|)', '--------a---a---(a|)'));

    it('starts nothing before the first value', () => check('------t', '(a|)', '------a-a---(a|)'));

    it('takes no notice of a value that is repeated', () => check('f-f--ftt-t', '(a|)', '------a-a---(a|)'));

    it('starts nothing for a true that is taken back at once', () =>
      check('f----(tf)----t', '(a|)', '-------------a--a---(a|)'));

    it('leaves a run in flight alone', () => check('t----f-------t', '--(a|)', '------a--------a--(a|)'));

    it('goes on if that completes while true', () => check('t|', '(a|)', '----a---a---(a|)', {}, '^!'));

    it('completes if that completes while false', () => check('t----f---|', '(a|)', '----a----|'));

    it('lets a run in flight end before it does so', () =>
      check('t----(f|)', '---(a|)', '-------(a|)', {}, '^----!'));

    it('fails if that fails, whatever onRunError is', () =>
      check('t----#', '--(a|)', '-----#', { onRunError: fail }));

    it('lets go of it when it is unsubscribed while a run is held back', () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const [activeWhile, source] = [cold('f--------t', BOOLEANS), cold('(a|)')];
        expectObservable(source.pipe(repeatInSlots({ activeWhile })), '^-----!').toBe('');
        expectSubscriptions(activeWhile.subscriptions).toBe('^-----!');
        expectSubscriptions(source.subscriptions).toBe([]);
      });
    });
  });

  describe(`${name} with onRunError`, () => {
    it('tells it each error as it was thrown, counts the run, and goes on at the next slot', () => {
      const [heard, error] = [[], { status: 503 }];
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold('a-#', undefined, error);
        const repeated = source.pipe(repeatInSlots({ count: 2, onRunError: (each) => heard.push(each) }));
        expectObservable(repeated).toBe('               ----a---a-|');
        expectSubscriptions(source.subscriptions).toBe(['----^-!', '--------^-!']);
      });
      expect(heard.map((each) => each === error)).toEqual([true, true]);
    });

    it('fails with what that throws', () => {
      marbles(({ cold, expectObservable }) => {
        const errors = ['mild', 'fatal'];
        const source = defer(() => cold('-#', undefined, errors.shift()));
        const onRunError = (error) => {
          if (error === 'fatal') throw error;
        };
        expectObservable(source.pipe(repeatInSlots({ onRunError }))).toBe('---------#', undefined, 'fatal');
      });
    });

    it('does not tell it of errors further down', () => {
      marbles(({ cold, expectObservable }) => {
        const broken = map(() => {
          throw 'error';
        });
        expectObservable(cold('(a|)').pipe(repeatInSlots({ onRunError: fail }), broken)).toBe('----#');
      });
    });
  });
}

describe('repeatWithFixedDelay', () => {
  it('counts its delay from the end of a run that was held back', () => {
    marbles(({ cold, expectObservable }) => {
      const activeWhile = cold('t-f------t', BOOLEANS);
      const repeated = cold('-(a|)').pipe(repeatWithFixedDelay(3, { activeWhile, count: 3 }));
      expectObservable(repeated).toBe('-a--------a---(a|)');
    });
  });

  it('counts its delay from the failure of a run', () => {
    marbles(({ cold, expectObservable }) => {
      const repeated = cold('a-#').pipe(repeatWithFixedDelay(3, { onRunError() {}, count: 2 }));
      expectObservable(repeated).toBe('a----a-|');
    });
  });
});
