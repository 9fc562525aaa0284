import { Observable, Subject } from 'rxjs';
import { ClosingFuture, ConcurrencyLimiter, SettableFuture, submit } from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { deferred, ledger, throwing } from './ledger.js';

const boom = new Error('boom');

describe('Cancelling a pipeline', () => {
  const WAYS = {
    'cancel() on its result': ({ result }) => result.cancel(),
    'cancel() on its last step': ({ last }) => last.cancel(),
    'cancel() on the running step': ({ running }) => running.cancel(),
    'the loss of its only subscriber': ({ result }) => result.subscribe({}).unsubscribe(),
  };
  for (const [way, cancel] of Object.entries(WAYS)) {
    it(`by ${way} stops the running step, starts no other and closes`, () => {
      const { log, opened, opening } = ledger();
      const running = opened('connection')
        .transform(opening('cursor'))
        .transform(() => new Observable(() => () => log.push('unsubscribed')));
      const last = running.transform(opening('never'));
      const result = last.finishToFuture();
      cancel({ running, last, result });
      expect(result.state).toBe('cancelled');
      expect(log).toEqual(['unsubscribed', 'close cursor', 'close connection']);
    });
  }

  it('gives the reason to the result', async () => {
    const step = ClosingFuture.submit(() => new Subject());
    const result = step.finishToFuture();
    expect([step.cancel(true, 'why'), step.cancel()]).toEqual([true, false]);
    expect((await result.settled()).error.cause).toBe('why');
  });

  const LINGERING = {
    'a promise': (work) => (closer) => work(closer),
    'a promise behind a future': (work) => (closer) => submit(() => work(closer)).map((value) => value),
    'a promise behind a limiter': (work) => (closer) =>
      new ConcurrencyLimiter({ maxConcurrency: 1 }).submit(() => work(closer)),
    'a finished pipeline of its own': (work) => () => ClosingFuture.submit(work).finishToFuture(),
  };
  for (const [what, wrap] of Object.entries(LINGERING)) {
    it(`keeps the inputs open while a step runs on in ${what}, and closes what that then hands over`, async () => {
      const { log, opened, opening } = ledger();
      const gate = deferred();
      const step = opened('input').transform(
        wrap((closer) => gate.promise.then(() => opening('late')(closer))),
      );
      const result = step.finishToFuture();
      result.cancel();
      await hostTurn();
      expect([result.state, step.closed.state, log]).toEqual(['cancelled', 'pending', []]);
      gate.resolve();
      await step.closed;
      expect(log).toEqual(['close late', 'close input']);
    });
  }

  it('suppresses the failure of a step that ran on, but not its answer to the abort', async () => {
    const failing = ClosingFuture.submit(() => Promise.reject(boom));
    const aborting = ClosingFuture.submit(async ({ signal }) => (await null, signal.throwIfAborted()));
    for (const step of [failing, aborting]) step.cancel();
    await Promise.all([failing.closed, aborting.closed]);
    expect((await takeReports()).suppressed).toEqual([boom]);
  });

  it('without interruption lets the running step end, and only then closes', () => {
    const { log, opened, opening } = ledger();
    const work = new Subject();
    let signal;
    const result = opened('a')
      .transform((closer) => ((signal = closer.signal), work))
      .transform(opening('never'))
      .finishToFuture();
    result.cancel(false);
    expect([result.state, signal.aborted, work.observed, log]).toEqual(['cancelled', false, true, []]);
    work.next(1);
    work.complete();
    expect(log).toEqual(['close a']);
  });

  it('from inside a step closes only when that step has returned', () => {
    const { log, opening } = ledger();
    const start = new SettableFuture();
    const result = ClosingFuture.from(start)
      .transform(opening('a'))
      .transform((closer) => {
        result.cancel();
        log.push('still running');
        opening('b')(closer);
      })
      .finishToFuture();
    start.set(0);
    expect(log).toEqual(['still running', 'close b', 'close a']);
  });

  it('from inside a step also cancels and closes the pipeline that the step then returns', () => {
    const { log, opened, opening } = ledger();
    const [start, work] = [new SettableFuture(), new Subject()];
    const result = ClosingFuture.from(start)
      .transform(opening('outer'))
      .transformAsync(() => (result.cancel(), opened('inner').transform(() => work)))
      .finishToFuture();
    start.set(0);
    expect(work.observed).toBe(false);
    expect(log).toEqual(['close inner', 'close outer']);
  });

  it('takes a step that waits for its turn off its scheduler', () => {
    const { scheduler } = virtualTime();
    const { log, opened, opening } = ledger();
    opened('a').transform(opening('never'), scheduler).cancel(false);
    expect([scheduler.pending, log]).toEqual([0, ['close a']]);
  });

  it('does not stop the closing once that has begun', () => {
    const { log, opened, opening } = ledger();
    const slow = new SettableFuture();
    const step = opened('a').transform(opening('b', () => slow));
    const result = step.finishToFuture();
    expect([step.cancel(), step.closed.cancel(), result.cancel()]).toEqual([false, false, true]);
    expect([slow.state, step.closed.state]).toEqual(['pending', 'pending']);
    slow.set(0);
    expect([step.closed.state, log]).toEqual(['succeeded', ['close b', 'close a']]);
  });

  it('while it closes after a failure suppresses that failure', async () => {
    const slow = new SettableFuture();
    const step = ledger().opened('a', () => slow);
    step.transform(throwing(boom)).finishToFuture().cancel();
    slow.set(0);
    expect((await takeReports()).suppressed).toEqual([boom]);
  });

  it("keeps a limiter's slot until all is closed", () => {
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
    const slow = new SettableFuture();
    const step = ledger().opened('a', () => slow);
    limiter.submit(() => step.transform(() => new Subject()).finishToFuture()).cancel();
    expect(limiter.numActive).toBe(1);
    slow.set(0);
    expect(limiter.numActive).toBe(0);
  });

  it('at a step that is done and derived from comes too late', () => {
    const { log, opened } = ledger();
    const work = new SettableFuture();
    const first = opened('a');
    const result = first.transform(() => work).finishToFuture();
    expect([first.cancel(), log]).toEqual([false, []]);
    work.set(7);
    expect(result.resultNow()).toBe(7);
  });
});

describe('Cancelling a pipeline that was never finished', () => {
  it('closes it, even when its last step has its value', () => {
    const { log, opened, opening } = ledger();
    const step = opened('a').transform(opening('b'));
    expect([step.cancel(), step.cancel()]).toEqual([true, false]);
    expect([step.closed.state, step.finishToFuture().state]).toEqual(['succeeded', 'cancelled']);
    expect(log).toEqual(['close b', 'close a']);
  });

  it('keeps the reason, even when its last step has its value', async () => {
    const step = ledger().opened('a');
    step.cancel(true, 'why');
    expect((await step.finishToFuture().settled()).error.cause).toBe('why');
  });

  it('closes it when its last step has failed, and the failure is still reported', async () => {
    const { log, opened } = ledger();
    expect(opened('a').transform(throwing(boom)).cancel()).toBe(false);
    expect(log).toEqual(['close a']);
    expect((await takeReports()).unobserved).toEqual([boom]);
  });

  it('closes it when the cancellation comes from upstream', () => {
    const { log, opened } = ledger();
    const source = new SettableFuture();
    opened('a')
      .transform(() => source)
      .transform(() => 1);
    source.cancel();
    expect(log).toEqual(['close a']);
  });

  it('makes a pipeline that takes it over wait for its closing', () => {
    const { log, opened } = ledger();
    const slow = new SettableFuture();
    const outer = opened('outer').transformAsync(() => {
      const inner = opened('inner', () => slow);
      inner.cancel();
      return inner;
    });
    expect(log).toEqual(['close inner']);
    slow.set(0);
    expect([outer.closed.state, log]).toEqual(['succeeded', ['close inner', 'close outer']]);
  });
});
