import { Subject } from 'rxjs';
import { ClosingFuture, SettableFuture } from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { deferred, ledger, throwing } from './ledger.js';

const [boom, other] = [new Error('boom'), new Error('other')];

describe('finishToValueAndCloser', () => {
  it('gives the value with all open, and closeAsync closes once, newest first', () => {
    const { log, opened, opening } = ledger();
    const slow = new SettableFuture();
    const step = opened('a').transform(opening('b', () => slow));
    const held = step.finishToValueAndCloser().resultNow();
    expect([held.get().name, step.cancel(), step.closed.state, log]).toEqual(['b', false, 'pending', []]);
    const closing = held.closeAsync();
    expect(held.closeAsync()).toBe(closing);
    expect([closing.cancel(), closing.state, log]).toEqual([false, 'pending', ['close b']]);
    slow.set('ignored');
    expect(closing.resultNow()).toBeUndefined();
    expect([held.get().name, step.closed.state, log]).toEqual(['b', 'succeeded', ['close b', 'close a']]);
  });

  it('fails closeAsync with the first error of closing, and suppresses the others', async () => {
    const { opened, opening } = ledger();
    const step = opened('a', throwing(other)).transform(opening('b', throwing(boom)));
    expect(step.finishToValueAndCloser().resultNow().closeAsync().exceptionNow()).toBe(boom);
    expect((await takeReports()).suppressed).toEqual([other]);
  });

  it('closes by itself, and then fails, when a step fails', () => {
    const { log, opened } = ledger();
    const slow = new SettableFuture();
    const result = opened('a', () => slow)
      .transform(throwing(boom))
      .finishToValueAndCloser();
    expect([result.state, log]).toEqual(['pending', ['close a']]);
    slow.set(0);
    expect(result.exceptionNow()).toBe(boom);
  });

  it('closes by itself when it is cancelled', () => {
    const { log, opened } = ledger();
    const step = opened('a').transform(() => new Subject());
    step.finishToValueAndCloser().cancel();
    expect(log).toEqual(['close a']);
  });

  it('waits in closeAsync for a branch that lost and still runs', async () => {
    const { log, opened } = ledger();
    const gate = deferred();
    const slow = opened('a').transform(() => gate.promise);
    const held = ClosingFuture.whenAllSucceed(slow, ClosingFuture.submit(throwing(boom)))
      .call(() => 0)
      .catching(Error, () => 'recovered')
      .finishToValueAndCloser()
      .resultNow();
    const closing = held.closeAsync();
    expect(log).toEqual([]);
    gate.resolve();
    await closing;
    expect(log).toEqual(['close a']);
  });

  it('closes at the end of an `await using` block, which waits for that', async () => {
    const { log, opened } = ledger();
    const step = opened('a', () => hostTurn().then(() => log.push('closed a')));
    {
      await using held = await step.finishToValueAndCloser();
      log.push(`use ${held.get().name}`);
    }
    expect(log).toEqual(['use a', 'close a', 'closed a']);
  });

  it('throws the error of a close out of an `await using` block', async () => {
    const use = async () => {
      await using held = await ledger().opened('a', throwing(boom)).finishToValueAndCloser();
      return held.get();
    };
    await expectAsync(use()).toBeRejectedWith(boom);
  });

  it('gives a resource that another pipeline can take', async () => {
    const { log, opened } = ledger();
    const held = opened('inner').finishToValueAndCloser().resultNow();
    await opened('outer')
      .transform((closer) => closer.eventuallyClose(held))
      .finishToFuture();
    expect(log).toEqual(['close inner', 'close outer']);
  });
});

describe('statusFuture', () => {
  it('succeeds with its step, without the value, and neither finishes the pipeline nor closes it', () => {
    const { log, opened } = ledger();
    const work = new SettableFuture();
    const step = opened('a').transform(() => work);
    const status = step.statusFuture();
    expect(status.state).toBe('pending');
    work.set(7);
    expect([status.resultNow(), log]).toEqual([undefined, []]);
    expect(step.finishToFuture().resultNow()).toBe(7);
  });

  it('fails or is cancelled with its step', () => {
    expect(ClosingFuture.submit(throwing(boom)).statusFuture().exceptionNow()).toBe(boom);
    const step = ClosingFuture.submit(() => new Subject());
    const status = step.statusFuture();
    step.cancel();
    expect(status.state).toBe('cancelled');
  });

  it('can be cancelled or let go without touching its step', () => {
    const work = new Subject();
    const step = ClosingFuture.submit(() => work);
    step.statusFuture().cancel();
    step.statusFuture().subscribe({}).unsubscribe();
    expect(work.observed).toBe(true);
    step.cancel();
  });

  it('does not report a failure that the pipeline goes on to handle', async () => {
    const work = new SettableFuture();
    const step = ClosingFuture.from(work);
    step.statusFuture();
    step.catching(Error, () => 0).finishToFuture();
    step.statusFuture();
    work.setException(boom);
    expect((await takeReports()).unobserved).toEqual([]);
  });

  it('does not hide a failure that nobody handles', async () => {
    ClosingFuture.submit(throwing(boom)).statusFuture();
    expect((await takeReports()).unobserved).toEqual([boom]);
  });
});

describe('closed', () => {
  it('succeeds for every step when the whole pipeline has closed, even badly, and before the result', () => {
    const { log, opened, opening } = ledger();
    const first = opened('a');
    const last = first.transform(opening('b', throwing(boom)));
    for (const step of [first, last]) step.closed.onSuccess((value) => log.push(`closed: ${value}`));
    last.finishToFuture().onFailure(() => log.push('failed'));
    expect(log).toEqual(['close b', 'close a', 'closed: undefined', 'closed: undefined', 'failed']);
  });

  it('outlives a subscriber that leaves', () => {
    const step = ledger().opened('a');
    step.closed.subscribe({}).unsubscribe();
    step.finishToFuture();
    expect(step.closed.state).toBe('succeeded');
  });
});

describe("A ClosingFuture's toString", () => {
  it('gives the state of the step', () => {
    const step = ledger().opened('a');
    expect(String(step)).toBe('ClosingFuture[succeeded]');
    step.cancel();
    expect(String(step)).toBe('ClosingFuture[cancelled]');
  });

  it('names the function that is running', () => {
    const step = ClosingFuture.submit(function connect() {
      return new Promise(() => {});
    });
    expect(String(step)).toBe('ClosingFuture[pending: task connect]');
  });

  it('has its counterpart in a result that says when it waits for the closing', () => {
    const step = ledger().opened('a', () => new SettableFuture());
    expect(String(step.finishToFuture())).toBe('ListenableFuture[pending: closing]');
  });
});
