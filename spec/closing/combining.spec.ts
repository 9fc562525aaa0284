import { Subject } from 'rxjs';
import {
  CancellationError,
  ClosingFuture,
  ExecutionError,
  IllegalStateError,
  immediateCancelledFuture,
  SettableFuture,
} from '../../src/index.js';
import { hostTurn, takeReports } from '../support/reports.js';
import { deferred, ledger, throwing } from './ledger.js';

const [boom, later] = [new Error('boom'), new Error('later')];
const of = (value) => ClosingFuture.submit(() => value);

describe('ClosingFuture.whenAllSucceed', () => {
  for (const count of [2, 3, 4, 5, 9]) {
    it(`gives ${count} separate steps' values in order`, () => {
      const values = Array.from({ length: count }, (_, index) => [index]);
      const step = ClosingFuture.whenAllSucceed(...values.map(of)).call((_, ...given) => given);
      expect(step.finishToFuture().resultNow()).toEqual(values);
    });
  }

  it('gives a peeker for any iterable of steps, even of one or none', () => {
    for (const values of [[], [1], [1, 2, 3]]) {
      const steps = values.map(of);
      const step = ClosingFuture.whenAllSucceed(steps.values()).call((_, { getDone }) => steps.map(getDone));
      expect(step.finishToFuture().resultNow()).toEqual(values);
    }
  });

  it('waits for all, and closes across the branches by age', () => {
    const { log, opened, opening } = ledger();
    const gate = new SettableFuture();
    const left = opened('left 1')
      .transform(() => gate)
      .transform(opening('left 2'));
    ClosingFuture.whenAllSucceed(left, opened('right'))
      .callAsync((_, a, b) => opened(`${a.name} + ${b.name}`))
      .finishToFuture();
    expect(log).toEqual([]);
    gate.set(0);
    expect(log).toEqual(['close left 2 + right', 'close left 2', 'close right', 'close left 1']);
  });

  it('stops the other inputs when one fails, and fails once they have ended and all is closed', async () => {
    const { log, opened, opening } = ledger();
    const [failing, gate] = [new SettableFuture(), deferred()];
    const slow = ClosingFuture.submit(async (closer) => {
      await gate.promise;
      opening(`late, aborted: ${closer.signal.aborted}`)(closer);
      throw later;
    });
    const combiner = ClosingFuture.whenAllSucceed(opened('a'), ClosingFuture.from(failing), slow);
    const result = combiner.call(opening('never')).finishToFuture();
    failing.setException(boom);
    await hostTurn();
    expect([result.state, log]).toEqual(['pending', []]);
    gate.resolve();
    expect((await result.settled()).error).toBe(boom);
    expect(log).toEqual(['close late, aborted: true', 'close a']);
    expect((await takeReports()).suppressed).toEqual([later]);
  });

  it('suppresses a second failure', async () => {
    const steps = [boom, later].map((error) => ClosingFuture.submit(throwing(error)));
    const step = ClosingFuture.whenAllSucceed(steps).call(() => 0);
    expect(step.finishToFuture().exceptionNow()).toBe(boom);
    expect(await takeReports()).toEqual({ unobserved: [], suppressed: [later], thrown: [] });
  });

  it('is cancelled with any input, and closes all', () => {
    const { log, opened } = ledger();
    const pending = opened('b').transform(() => new Subject());
    const result = ClosingFuture.whenAllSucceed(pending, opened('c'))
      .call(() => 0)
      .finishToFuture();
    pending.cancel();
    expect([result.state, log]).toEqual(['cancelled', ['close c', 'close b']]);
  });
});

describe('ClosingFuture.whenAllComplete', () => {
  it('runs the combiner once all are done, however they ended, with their resources open', () => {
    const { log, opened } = ledger();
    const sources = [new SettableFuture(), new SettableFuture(), new SettableFuture()];
    const steps = sources.map((source, index) => opened(index).transform(() => source));
    ClosingFuture.whenAllComplete(steps)
      .call((_, peeker) => {
        log.push(peeker.getDone(steps[0]));
        expect(() => peeker.getDone(steps[1])).toThrowMatching(
          (error) => error instanceof ExecutionError && error.cause === boom,
        );
        expect(() => peeker.getDone(steps[2])).toThrowError(CancellationError);
      })
      .finishToFuture();
    sources[1].setException(boom);
    sources[2].cancel();
    expect(log).toEqual([]);
    sources[0].set('value');
    expect(log).toEqual(['value', 'close 2', 'close 1', 'close 0']);
  });

  it('gives a peeker for separate steps too', () => {
    const [a, b] = [of(1), of(2)];
    const step = ClosingFuture.whenAllComplete(a, b).call((_, { getDone }) => getDone(a) + getDone(b));
    expect(step.finishToFuture().resultNow()).toBe(3);
  });

  it("ends as an input did, if the combiner lets the peeker's error escape", () => {
    const peekAt = (step) =>
      ClosingFuture.whenAllComplete([step])
        .call((_, peeker) => peeker.getDone(step))
        .finishToFuture();
    expect(peekAt(ClosingFuture.submit(throwing(boom))).exceptionNow()).toBe(boom);
    expect(peekAt(ClosingFuture.from(immediateCancelledFuture())).state).toBe('cancelled');
  });

  it('cancels its inputs when it is cancelled', () => {
    const { log, opened, opening } = ledger();
    const work = new Subject();
    ClosingFuture.whenAllComplete([opened('a'), opened('b').transform(() => work)])
      .call(opening('never'))
      .cancel();
    expect([work.observed, log]).toEqual([false, ['close b', 'close a']]);
  });

  it('reports the failure of an input that the combiner never got to see', async () => {
    ClosingFuture.whenAllComplete([ClosingFuture.submit(throwing(boom)), of(new Subject())])
      .call(() => 0)
      .cancel();
    expect((await takeReports()).suppressed).toEqual([boom]);
  });
});

describe('A peeker', () => {
  const ENDINGS = {
    returned: () => 0,
    thrown: throwing(boom),
    'returned a future': () => new SettableFuture(),
    resolved: async () => 0,
    rejected: () => Promise.reject(boom),
  };
  for (const [ended, end] of Object.entries(ENDINGS)) {
    it(`stops working when its combiner has ${ended}`, async () => {
      const input = of(1);
      let kept;
      const step = ClosingFuture.whenAllSucceed([input])
        .call((_, peeker) => ((kept = peeker), end()))
        .catching(Error, () => 0);
      await hostTurn();
      expect(() => kept.getDone(input)).toThrowError(IllegalStateError, /only during the call/);
      step.cancel();
    });
  }

  it('works after an await in an async combiner', async () => {
    const input = of(1);
    const step = ClosingFuture.whenAllSucceed([input]).call(async (_, peeker) => {
      await hostTurn();
      return peeker.getDone(input);
    });
    expect(await step.finishToFuture()).toBe(1);
  });

  it('refuses any step but its own inputs', () => {
    const ancestor = of(1);
    ClosingFuture.whenAllSucceed([ancestor.transform(() => 2)])
      .call((_, peeker) => {
        for (const step of [ancestor, of(3), undefined]) {
          expect(() => peeker.getDone(step)).toThrowError(TypeError, /^Expected step to be one of/);
        }
      })
      .finishToFuture();
  });
});
