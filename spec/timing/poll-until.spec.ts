import { defer } from 'rxjs';
import { FutureTimeoutError, pollUntil } from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';

const isYes = (answer) => answer === 'y';

describe('pollUntil', () => {
  it('asks again a delay after each answer, and emits only the first match', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const [no, empty, yes] = [cold('-n|'), cold('-|'), cold('-ny-y|')];
      const answers = [no, empty, yes];
      expectObservable(defer(() => answers.shift()).pipe(pollUntil(isYes, 3))).toBe('-----------(y|)');
      expectSubscriptions(no.subscriptions).toBe('   ^-!');
      expectSubscriptions(empty.subscriptions).toBe('-----^!');
      expectSubscriptions(yes.subscriptions).toBe('  ---------^-!');
    });
  });

  const timeout = jasmine.any(FutureTimeoutError);
  for (const [behaviour, diagram, maxWait, expected, error, subscriptions] of [
    ['times out between polls', '-n|', 9, '---------#', timeout, ['^-!', '-----^-!']],
    ['times out during a poll, and ends it', '-n|', 6, '------#', timeout, ['^-!', '-----^!']],
    ['drops its deadline at a match', '-y|', 9, '-(y|)', undefined, ['^!']],
    ['asks once even if it may not wait at all', '|', 0, '#', timeout, ['(^!)']],
    ['ends with an error of the source', '-n#', 9, '--#', 'error', ['^-!']],
  ]) {
    it(behaviour, () => {
      marbles(({ cold, expectObservable, expectSubscriptions }) => {
        const source = cold(diagram);
        expectObservable(source.pipe(pollUntil(isYes, 3, { maxWait }))).toBe(expected, undefined, error);
        expectSubscriptions(source.subscriptions).toBe(subscriptions);
      });
    });
  }

  it('counts maxWait from each subscription, and names it in the error', () => {
    marbles(({ cold, expectObservable }) => {
      const polling = cold('-').pipe(pollUntil(isYes, 3, { maxWait: 4 }));
      const error = jasmine.objectContaining({
        name: 'TimeoutError',
        message: jasmine.stringMatching(/^Polling .* 4 ms/),
      });
      expectObservable(polling, '--^').toBe('------#', undefined, error);
    });
  });

  it('ends with what the predicate throws', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-n-|');
      const predicate = () => {
        throw 'error';
      };
      expectObservable(source.pipe(pollUntil(predicate, 3))).toBe('-#');
      expectSubscriptions(source.subscriptions).toBe('^!');
    });
  });

  it('stops polling and drops its deadline when it is unsubscribed', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('-n|');
      expectObservable(source.pipe(pollUntil(isYes, 3, { maxWait: 20 })), '------!').toBe('');
      expectSubscriptions(source.subscriptions).toBe(['^-!', '-----^!']);
    });
  });
});
