import { EMPTY, EmptyError, of } from 'rxjs';
import {
  CancellationError,
  CapacityReachedError,
  ClosingFuture,
  ConcurrencyLimiter,
  ExecutionError,
  immediateFailedFuture,
  immediateFuture,
  SettableFuture,
} from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { virtualTime } from '../support/virtual-time.js';
import { ledger, throwing } from './ledger.js';

const boom = new RangeError('boom');
const one = () => ClosingFuture.submit(() => 1);
const failed = () => ClosingFuture.submit(throwing(boom));
const nested = (fn) => (closer) => ClosingFuture.submit(() => fn(closer));

/** Every way to make a step that runs `fn`. */
const WAYS = {
  submit: (fn, where?) => ClosingFuture.submit(fn, where),
  submitAsync: (fn, where?) => ClosingFuture.submitAsync(nested(fn), where),
  transform: (fn, where?) => one().transform(fn, where),
  transformAsync: (fn, where?) => one().transformAsync(nested(fn), where),
  catching: (fn, where?) => failed().catching(RangeError, fn, where),
  catchingAsync: (fn, where?) => failed().catchingAsync(RangeError, nested(fn), where),
  call: (fn, where?) => ClosingFuture.whenAllSucceed(one(), one()).call(fn, where),
  callAsync: (fn, where?) => ClosingFuture.whenAllComplete([one()]).callAsync(nested(fn), where),
};

for (const [name, makeStep] of Object.entries(WAYS)) {
  describe(`A step made by ClosingFuture's ${name}`, () => {
    it('runs at once, and what it opens stays open until the pipeline is finished', () => {
      const { log, opening } = ledger();
      const step = makeStep(opening('a'));
      expect(log).toEqual([]);
      expect(step.finishToFuture().resultNow().name).toBe('a');
      expect(log).toEqual(['close a']);
    });

    it('is a task, whose promise, future or Observable gives the value', async () => {
      const results = [Promise.resolve(7), immediateFuture(7), of(6, 7), Promise.resolve(of(7))];
      for (const result of results) expect(await makeStep(() => result).finishToFuture()).toBe(7);
      await expectAsync(makeStep(() => EMPTY).finishToFuture()).toBeRejectedWithError(EmptyError);
    });

    it('fails with what it throws, undefined included, and closes what it had opened', () => {
      const { log, opening } = ledger();
      const result = makeStep((closer) => (opening('a')(closer), throwing(undefined)())).finishToFuture();
      expect(result.exceptionNow()).toBeUndefined();
      expect(log).toEqual(['close a']);
    });

    it('unwraps an ExecutionError that it throws, also after an await', async () => {
      const cause = new Error('cause');
      const thrown = makeStep(throwing(new ExecutionError(cause))).finishToFuture();
      expect(thrown.exceptionNow()).toBe(cause);
      const awaited = makeStep(async () => await immediateFailedFuture(cause).get()).finishToFuture();
      expect((await awaited.settled()).error).toBe(cause);
    });

    it('cancels the pipeline by throwing a CancellationError', () => {
      const { log, opening } = ledger();
      const step = makeStep((closer) => (opening('a')(closer), throwing(new CancellationError())()));
      expect(step.finishToFuture().state).toBe('cancelled');
      expect(log).toEqual(['close a']);
    });

    it('waits for its turn on a scheduler', () => {
      const { clock, scheduler } = virtualTime();
      const result = makeStep(() => 7, scheduler).finishToFuture();
      expect(result.state).toBe('pending');
      clock.advance(0);
      expect(result.resultNow()).toBe(7);
    });

    it('waits for a slot of an executor, and frees it before the pipeline is finished', () => {
      const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
      const blocker = new SettableFuture();
      limiter.submit(() => blocker);
      const step = makeStep(() => 7, limiter);
      expect(limiter.numQueued).toBe(1);
      blocker.set(0);
      expect(limiter.numActive).toBe(0);
      expect(step.finishToFuture().resultNow()).toBe(7);
    });

    it('has a signal that is aborted when the pipeline is cancelled', () => {
      let signal;
      const step = makeStep((closer) => ((signal = closer.signal), new SettableFuture()));
      expect(signal.aborted).toBe(false);
      step.finishToFuture().cancel();
      expect(signal.aborted).toBe(true);
    });
  });
}

describe('ClosingFuture.transform', () => {
  it('gets the value before it, with all earlier resources open', () => {
    const { log, opened, opening } = ledger();
    const result = opened('connection')
      .transform(opening('cursor'))
      .transform((_, cursor) => log.push(`read ${cursor.name}`) && 'rows')
      .finishToFuture();
    expect(result.resultNow()).toBe('rows');
    expect(log).toEqual(['read cursor', 'close cursor', 'close connection']);
  });

  it('is skipped after a failure', () => {
    const fn = jasmine.createSpy();
    expect(failed().transform(fn).transformAsync(fn).finishToFuture().exceptionNow()).toBe(boom);
    expect(fn).not.toHaveBeenCalled();
  });

  it('fails and closes when its executor refuses it', () => {
    const { log, opened, opening } = ledger();
    const full = new ConcurrencyLimiter({ maxConcurrency: 1, maxQueueSize: 0 });
    const blocker = full.submit(() => new SettableFuture());
    const result = opened('a').transform(opening('b'), full).finishToFuture();
    expect(result.exceptionNow()).toBeInstanceOf(CapacityReachedError);
    expect(log).toEqual(['close a']);
    blocker.cancel();
  });
});

describe('ClosingFuture.transformAsync', () => {
  it('keeps the resources of the nested pipeline open for later steps, and closes all by age', () => {
    const { log, opened, opening } = ledger();
    opened('outer')
      .transformAsync((closer) => {
        opening('before')(closer);
        const inner = opened('inner 1').transform(opening('inner 2'));
        opening('after')(closer);
        return inner;
      })
      .transform((_, value) => log.push(`use ${value.name}`))
      .finishToFuture();
    expect(log).toEqual([
      'use inner 2',
      'close after',
      'close inner 2',
      'close inner 1',
      'close before',
      'close outer',
    ]);
  });
});

describe('ClosingFuture.catching', () => {
  it('gets the error while the resources of the failed step and of those before it are open', () => {
    const { log, opened, opening } = ledger();
    const result = opened('a')
      .transform((closer) => (opening('b')(closer), throwing(boom)()))
      .catching(Error, (closer, error) => (log.push(`caught ${error.message}`), opening('c')(closer).name))
      .finishToFuture();
    expect(result.resultNow()).toBe('c');
    expect(log).toEqual(['caught boom', 'close c', 'close b', 'close a']);
  });

  it('lets a value, and an error of another class, pass', () => {
    const fn = jasmine.createSpy();
    expect(one().catching(Error, fn).catchingAsync(Error, fn).finishToFuture().resultNow()).toBe(1);
    const other = failed().catching(TypeError, fn).catchingAsync(TypeError, fn);
    expect(other.finishToFuture().exceptionNow()).toBe(boom);
    expect(fn).not.toHaveBeenCalled();
  });

  it('catches a cancellation from upstream only if it names CancellationError', () => {
    const { log, opened } = ledger();
    const source = new SettableFuture();
    const result = opened('a')
      .transform(() => source)
      .catching(Error, () => 'as an Error')
      .catching(CancellationError, (_, error) => (log.push('caught'), error.cause))
      .finishToFuture();
    source.cancel(true, 'why');
    expect(result.resultNow()).toBe('why');
    expect(log).toEqual(['caught', 'close a']);
  });

  it('reports the failure that it never got to see, if it is cancelled while it waits for its turn', async () => {
    const { scheduler } = virtualTime();
    failed()
      .catching(RangeError, () => 0, scheduler)
      .finishToFuture()
      .cancel();
    expect((await takeReports()).suppressed).toEqual([boom]);
  });
});

describe('ClosingFuture.from', () => {
  it('takes a future, a promise or an Observable, and does not close its value', async () => {
    const { log, resource } = ledger();
    const value = resource('borrowed');
    for (const source of [immediateFuture(value), Promise.resolve(value), of(0, value)]) {
      expect(await ClosingFuture.from(source).finishToFuture()).toBe(value);
    }
    expect(log).toEqual([]);
  });

  it('fails as its source does', () => {
    expect(ClosingFuture.from(immediateFailedFuture(boom)).finishToFuture().exceptionNow()).toBe(boom);
  });

  it('passes an order to cancel on to its source, but leaves an owned source alone when let go', () => {
    const source = new SettableFuture();
    ClosingFuture.from(source).finishToFuture().subscribe({}).unsubscribe();
    expect(source.state).toBe('pending');
    ClosingFuture.from(source).cancel();
    expect(source.state).toBe('cancelled');
  });
});
