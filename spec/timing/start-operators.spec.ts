import { startAfter, startAt } from '../../src/index.js';
import { marbles } from '../support/virtual-time.js';
import { DAY, HOUR } from './stage.js';

for (const [name, atFrameThree] of [
  ['startAfter', startAfter(3)],
  ['startAt', startAt(new Date(3))],
]) {
  describe(name, () => {
    for (const [behaviour, diagram, unsubscription, expected, subscriptions] of [
      ['subscribes once, when it is time', '-a-b|', undefined, '----a-b|', '---^---!'],
      ['passes on an error', '-a#', undefined, '----a#', '---^-!'],
      ['never subscribes if it is unsubscribed first', 'a|', '--!', '', []],
      ['unsubscribes from the source', '-a-b|', '-----!', '----a', '---^-!'],
    ]) {
      it(behaviour, () => {
        marbles(({ cold, expectObservable, expectSubscriptions }) => {
          const source = cold(diagram);
          expectObservable(source.pipe(atFrameThree), unsubscription).toBe(expected);
          expectSubscriptions(source.subscriptions).toBe(subscriptions);
        });
      });
    }
  });
}

/** Expects a subscriber who comes at frame `from` to start the source at frame `start`. */
function expectStart(operator, from, start) {
  marbles(({ cold, expectObservable, expectSubscriptions }) => {
    const source = cold('a|');
    expectObservable(source.pipe(operator), `${from}ms ^`).toBe(`${start}ms a|`);
    expectSubscriptions(source.subscriptions).toBe(`${start}ms ^!`);
  });
}

describe('startAfter', () => {
  it('counts from the subscription', () => expectStart(startAfter({ seconds: 1 }), 20, 1020));

  it('waits longer than a host timer can', () => expectStart(startAfter({ days: 30 }), 0, 30 * DAY));

  it('never starts after Infinity', () => {
    marbles(({ cold, expectObservable, expectSubscriptions }) => {
      const source = cold('a|');
      expectObservable(source.pipe(startAfter(Infinity))).toBe('');
      expectSubscriptions(source.subscriptions).toBe([]);
    });
  });
});

describe('startAt', () => {
  it('starts at once if the moment is past', () => expectStart(startAt(new Date(3)), 8, 8));

  it('takes epoch milliseconds', () => expectStart(startAt({ epochMilliseconds: 40 }), 8, 40));

  it('reads a date and time in the zone given', () => {
    expectStart(startAt('1970-01-02 10:00', { timeZone: 'Asia/Tokyo' }), 0, DAY + HOUR);
  });

  it('takes a time of day as its next occurrence after each subscription', () => {
    const atNine = startAt('9:00', { timeZone: 'UTC' });
    expectStart(atNine, 8 * HOUR, 9 * HOUR);
    expectStart(atNine, 9 * HOUR, DAY + 9 * HOUR);
  });

  it('takes no notice of a later change to its Date', () => {
    const date = new Date(5);
    const operator = startAt(date);
    date.setTime(50);
    expectStart(operator, 0, 5);
  });
});
