import { EMPTY, Subject, Subscription, throwError } from 'rxjs';
import { CancellationError, ClosingFuture, immediateFailedFuture, SettableFuture } from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { deferred, ledger, throwing } from './ledger.js';

const DISPOSE = Symbol.dispose ?? Symbol.for('Symbol.dispose');
const ASYNC_DISPOSE = Symbol.asyncDispose ?? Symbol.for('Symbol.asyncDispose');
const KEYS = [ASYNC_DISPOSE, DISPOSE, 'close', 'unsubscribe'];
const [first, second, third] = ['first', 'second', 'third'].map((message) => new Error(message));

const closeNow = (...parameters) =>
  ClosingFuture.submit((closer) => closer.eventuallyClose(...parameters)).finishToFuture();

describe('eventuallyClose', () => {
  KEYS.forEach((key, index) => {
    it(`calls ${String(key)} as a method, once, and none of the lesser ones`, () => {
      const resource = Object.fromEntries(KEYS.slice(index).map((name) => [name, jasmine.createSpy()]));
      expect(closeNow(resource).resultNow()).toBe(resource);
      expect(resource[key]).toHaveBeenCalledOnceWith();
      expect(resource[key].calls.first().object).toBe(resource);
      for (const lesser of KEYS.slice(index + 1)) expect(resource[lesser]).not.toHaveBeenCalled();
    });
  });

  it('closes an RxJS Subscription', () => {
    expect(closeNow(new Subscription()).resultNow().closed).toBe(true);
  });

  it('prefers a given close function, which takes any value', () => {
    const { log, resource } = ledger();
    for (const value of [resource('a'), 0, '', false]) {
      const close = jasmine.createSpy();
      expect(closeNow(value, close).resultNow()).toBe(value);
      expect(close).toHaveBeenCalledOnceWith(value);
    }
    expect(log).toEqual([]);
  });

  it('ignores null and undefined, and returns them', () => {
    const close = jasmine.createSpy();
    for (const nothing of [null, undefined]) {
      expect(closeNow(nothing).resultNow()).toBe(nothing);
      expect(closeNow(nothing, close).resultNow()).toBe(nothing);
    }
    expect(close).not.toHaveBeenCalled();
  });

  it('refuses what cannot be closed with a TypeError, at the call', () => {
    ClosingFuture.submit(({ eventuallyClose }) => {
      for (const value of [{}, { close: true }, 7, 'file', () => {}, Promise.resolve(new Subscription())]) {
        expect(() => eventuallyClose(value)).toThrowError(TypeError, /^Expected resource to be .*, got /);
      }
      expect(() => eventuallyClose({}, 'end')).toThrowError(TypeError, /^Expected close to be .*"end"/);
    }).finishToFuture();
  });

  it('closes a resource once, in its oldest place, however often it is handed over', () => {
    const { log, opened, opening } = ledger();
    opened('a')
      .transform((closer, a) => (opening('b')(closer), closer.eventuallyClose(closer.eventuallyClose(a))))
      .finishToFuture();
    expect(log).toEqual(['close b', 'close a']);
  });

  it('runs each different close function that one resource is given', () => {
    const { log, opened } = ledger();
    opened('a')
      .transform((closer, a) => closer.eventuallyClose(a, () => log.push('flush a')))
      .finishToFuture();
    expect(log).toEqual(['flush a', 'close a']);
  });

  it('closes at once what it is given after the pipeline has closed, and reports a failure of that', async () => {
    const { log, opening } = ledger();
    const closer = ClosingFuture.submit((closer) => closer)
      .finishToFuture()
      .resultNow();
    opening('late', throwing(first))(closer);
    expect(log).toEqual(['close late']);
    expect((await takeReports()).suppressed).toEqual([first]);
  });

  it('closes next what it is given while another resource is closing', () => {
    const { log, opened, opening } = ledger();
    const slow = new SettableFuture();
    let kept;
    opened('a')
      .transform((closer) => opening('b', () => slow)((kept = closer)))
      .finishToFuture();
    opening('late')(kept);
    expect(log).toEqual(['close b']);
    slow.set(0);
    expect(log).toEqual(['close b', 'close late', 'close a']);
  });
});

describe('Closing a pipeline', () => {
  it('awaits the promise, future or Observable of each close before the next, and before the result', async () => {
    const { log, opened, opening } = ledger();
    const [promised, future, observable] = [deferred(), new SettableFuture(), new Subject()];
    const result = opened('a', () => observable)
      .transform(opening('b', () => future))
      .transform(opening('c', () => promised.promise))
      .finishToFuture();
    await hostTurn();
    expect(log).toEqual(['close c']);
    promised.resolve();
    await hostTurn();
    expect(log).toEqual(['close c', 'close b']);
    future.set(0);
    observable.next(0);
    expect(log).toEqual(['close c', 'close b', 'close a']);
    expect(result.state).toBe('pending');
    observable.complete();
    expect(result.state).toBe('succeeded');
  });

  it('takes an Observable that completes empty for a good close', () => {
    expect(closeNow(1, () => EMPTY).resultNow()).toBe(1);
  });

  it('holds back a failure until all is closed, without reporting it', async () => {
    const slow = new SettableFuture();
    const result = ledger()
      .opened('a', () => slow)
      .transform(throwing(first))
      .finishToFuture();
    await hostTurn();
    expect(result.state).toBe('pending');
    slow.set(0);
    expect(result.exceptionNow()).toBe(first);
  });

  const FAILING_CLOSES = {
    throws: throwing(first),
    rejects: () => Promise.reject(first),
    'returns a failed future': () => immediateFailedFuture(first),
    'returns an Observable that errors': () => throwError(() => first),
  };
  for (const [how, close] of Object.entries(FAILING_CLOSES)) {
    it(`goes on after a close that ${how}, and fails an otherwise successful result`, async () => {
      const { log, opened, opening } = ledger();
      const result = opened('a').transform(opening('b', close)).transform(opening('c')).finishToFuture();
      expect((await result.settled()).error).toBe(first);
      expect(log).toEqual(['close c', 'close b', 'close a']);
    });
  }

  it('fails with the first error of closing, and suppresses each other one once', async () => {
    const { opened, opening } = ledger();
    const result = [second, first, second, first]
      .reduce((step, error) => step.transform(opening('b', throwing(error))), opened('a', throwing(third)))
      .finishToFuture();
    expect(result.exceptionNow()).toBe(first);
    expect((await takeReports()).suppressed).toEqual([second, third]);
  });

  it("keeps a step's failure, and suppresses that of a close", async () => {
    const result = ledger().opened('a', throwing(second)).transform(throwing(first)).finishToFuture();
    expect(result.exceptionNow()).toBe(first);
    expect((await takeReports()).suppressed).toEqual([second]);
  });

  it('stays cancelled, and suppresses the failure of a close', async () => {
    const step = ledger().opened('a', throwing(first));
    const result = step.transform(() => new SettableFuture()).finishToFuture();
    result.cancel();
    expect(result.state).toBe('cancelled');
    expect((await takeReports()).suppressed).toEqual([first]);
  });

  it('does not succeed when a close throws undefined, or is cancelled', async () => {
    for (const error of [undefined, new CancellationError()]) {
      const outcome = await closeNow(1, throwing(error)).settled();
      expect(outcome.state).not.toBe('succeeded');
      expect(outcome.error).toBe(error);
    }
  });

  it('reports a failed result that nobody looks at, once', async () => {
    closeNow(1, throwing(first));
    expect(await takeReports()).toEqual({ unobserved: [first], suppressed: [], thrown: [] });
  });
});
