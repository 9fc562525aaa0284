import { from } from 'rxjs';
import {
  allAsList,
  immediateFailedFuture,
  immediateFuture,
  SettableFuture,
  submit,
} from '../../src/index.js';
import { takeReports } from '../support/reports.js';
import { only, runningWork, throwing } from './fixtures.js';

const LONG = 300_000;
const boom = new Error('boom');
const increment = (value) => value + 1;

function chain(source, length, link) {
  let end = source;
  for (let index = 0; index < length; index++) end = link(end);
  return end;
}

function settableAfter(connect) {
  return (source) => {
    const next = new SettableFuture();
    connect(source, next);
    return next;
  };
}

for (const [what, length, link, result] of [
  ['maps', 1_000_000, (future) => future.map(increment), 1_000_000],
  ['flatMaps', 50_000, (future) => future.flatMap((value) => immediateFuture(value + 1)), 50_000],
  ['recovers', 50_000, (future) => future.recover(RangeError, String), 0],
  ['tasks that return the one before', 50_000, (future) => submit(() => future), 0],
  ['futures set to the one before', 50_000, settableAfter((source, next) => next.setFuture(source)), 0],
  ['combinators', 20_000, (future) => allAsList([future]).map(([value]) => value + 1), 20_000],
  ['timeouts', 20_000, (future) => future.withTimeout({ days: 1 }), 0],
]) {
  describe(`a chain of ${length.toLocaleString('en-US')} ${what}`, () => {
    let work, end;

    beforeEach(() => {
      work = runningWork();
      end = chain(work.future, length, link);
    }, LONG);

    for (const [does, act, read, expected] of [
      ['completes', () => work.succeed(0), () => end.resultNow(), result],
      ['fails', () => work.fail(boom), () => end.exceptionNow(), boom],
      ['is cancelled from its start', () => work.future.cancel(), () => end.state, 'cancelled'],
      ['is cancelled from its end', () => end.cancel(), () => work.signal.aborted, true],
    ]) {
      it(
        `${does} before the call returns`,
        () => {
          act();
          expect(read()).toBe(expected);
        },
        LONG,
      );
    }
  });
}

describe('a deep cascade', () => {
  it(
    'carries a loss of interest all the way up',
    () => {
      const work = runningWork();
      chain(work.future, 100_000, (future) => future.map(increment))
        .subscribe()
        .unsubscribe();
      expect(work.signal.aborted).toBeTrue();
    },
    LONG,
  );

  for (const [how, connect] of [
    ['listeners', (source, next) => source.onSuccess((value) => next.set(value + 1))],
    ['RxJS subscribers', (source, next) => from(source).subscribe((value) => next.set(value + 1))],
  ]) {
    it(
      `of ${how} that each set the next future does not overflow the stack`,
      () => {
        const start = new SettableFuture();
        const end = chain(start, 50_000, settableAfter(connect));
        start.set(0);
        expect(end.resultNow()).toBe(50_000);
      },
      LONG,
    );
  }

  it(
    'of abort listeners that each cancel the next future does not overflow the stack',
    () => {
      const start = new SettableFuture();
      const connect = (source, next) => source.signal.addEventListener('abort', () => next.cancel());
      const end = chain(start, 10_000, settableAfter(connect));
      start.cancel();
      expect(end.state).toBe('cancelled');
    },
    LONG,
  );

  it(
    'of a recursive flatMap over finished futures ends before the outermost call returns',
    () => {
      const countTo = (limit, count) =>
        immediateFuture(count + 1).flatMap((next) => (next < limit ? countTo(limit, next) : next));
      expect(countTo(1_000_000, 0).resultNow()).toBe(1_000_000);
    },
    LONG,
  );

  it(
    'of a recursive retry over failed futures ends in the last failure',
    () => {
      const attempt = (left) =>
        immediateFailedFuture(left).recoverWith(left > 0 ? () => attempt(left - 1) : throwing(boom));
      expect(attempt(20_000).exceptionNow()).toBe(boom);
    },
    LONG,
  );

  it('is depth first for at least 64 levels', () => {
    const log = [];
    const start = new SettableFuture();
    chain(start, 63, (future) => future.map(increment)).onSuccess((depth) => log.push(depth));
    start.onSuccess(() => log.push('sibling'));
    start.set(0);
    expect(log).toEqual([63, 'sibling']);
  });

  it('is depth first for at least 64 levels of a cancellation that travels up', () => {
    const start = new SettableFuture();
    const end = chain(start, 63, (future) => future.map(increment));
    let stateSeen;
    end.addListener(() => (stateSeen = start.state));
    end.cancel();
    expect(stateSeen).toBe('cancelled');
  });

  it("keeps the order of each future's listeners at every depth, and runs each once", () => {
    const logs = [];
    const start = new SettableFuture();
    chain(start, 500, (future) => {
      const log = [];
      logs.push(log);
      future.onSuccess(() => log.push('first'));
      const next = future.map(() => log.push('second'));
      future.onSuccess(() => log.push('third') && future.onSuccess(() => log.push('added')));
      return next;
    });
    start.set(0);
    expect(logs).toEqual(Array(500).fill(['first', 'second', 'third', 'added']));
  });

  it('goes on past listeners that throw, and leaves the next one synchronous', async () => {
    const start = new SettableFuture();
    const end = chain(start, 300, (future) => future.onSuccess(throwing(boom)).map(increment));
    start.set(0);
    expect([end.resultNow(), immediateFuture(1).map(increment).resultNow()]).toEqual([300, 2]);
    expect(await takeReports()).toEqual(only({ thrown: Array(300).fill(boom) }));
  });
});
