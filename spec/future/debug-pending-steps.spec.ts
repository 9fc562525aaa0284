import { NEVER } from 'rxjs';
import {
  allAsList,
  ConcurrencyLimiter,
  createFuture,
  debugCancellation,
  firstSuccessful,
  futureConfig,
  FutureTask,
  immediateCancelledFuture,
  immediateFailedFuture,
  immediateFuture,
  ListenableFuture,
  SettableFuture,
  submit,
  toFuture,
} from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';

const download = () => NEVER;
const upload = () => NEVER;

class Described extends ListenableFuture {
  constructor(describe) {
    super();
    this.pendingToString = describe;
  }
}

function chainOf(length) {
  let last = submit(download);
  for (let count = 1; count < length; count++) last = last.map(String);
  return last;
}

function cycle() {
  const first = new SettableFuture();
  first.setFuture(first.map(String));
  return first;
}

describe("A future's toString", () => {
  it('gives only the state once it is done', () => {
    const failed = immediateFailedFuture('secret');
    expect([immediateFuture('secret'), failed, immediateCancelledFuture()].map(String)).toEqual([
      'ListenableFuture[succeeded]',
      'ListenableFuture[failed]',
      'ListenableFuture[cancelled]',
    ]);
    failed.exceptionNow();
  });

  const PENDING = [
    ['not yet set', () => new SettableFuture()],
    ['not yet run', () => new FutureTask(download)],
    ['task download', () => submit(download)],
    ['task', () => submit(() => NEVER)],
    ['promise', () => toFuture(new Promise(() => {}))],
    ['createFuture', () => createFuture(() => {})],
    ['scheduler', () => submit(download, { executor: virtualTime().scheduler })],
    ['recover <- flatMap <- map <- task download', () => chainOf(2).flatMap(upload).recover(String)],
    ['task upload', () => immediateFuture(1).flatMap(upload)],
    ['delegated <- task download', () => submit(() => submit(download))],
    ['withTimeout <- task download', () => chainOf(1).withTimeout(1, virtualTimeOption())],
    ['debugCancellation <- task download', () => debugCancellation(chainOf(1))],
    ['allAsList of 2 <- task upload', () => allAsList([immediateFuture(1), upload])],
    ['the printer', () => new Described(() => 'the printer')],
  ];
  const virtualTimeOption = () => ({ scheduler: virtualTime().scheduler });
  for (const [text, create] of PENDING) {
    it(`says "${text}" while it waits for that`, () => {
      expect(String(create())).toBe(`ListenableFuture[pending: ${text}]`);
    });
  }

  it('names the limiter that a task runs or waits in', () => {
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1, name: 'images' });
    expect(String(limiter.submit(download))).toMatch(/pending: task download in .*images/);
    expect(String(limiter.submit(upload))).toMatch(/pending: queued in .*images/);
  });

  it('shows six steps whole, and only the ends of more', () => {
    expect(String(chainOf(6))).toBe(`ListenableFuture[pending: ${'map <- '.repeat(5)}task download]`);
    expect(String(chainOf(7))).toContain('map <- (1 more) <- map');
  });

  it('stays short on a huge chain, and on a huge combinator', () => {
    expect(String(chainOf(200_000))).toBe(
      'ListenableFuture[pending: map <- map <- map <- (199994 more) <- map <- map <- task download]',
    );
    const inputs = Array.from({ length: 200_000 }, () => new SettableFuture());
    expect(String(allAsList(inputs)).length).toBeLessThan(150);
  }, 60_000);

  it('goes round a cycle once', () => {
    expect(String(cycle())).toBe('ListenableFuture[pending: delegated <- map]');
  });

  it('visits a shared step once, however many paths lead to it', () => {
    let last = submit(download);
    for (let count = 0; count < 100; count++) last = allAsList([last, last]);
    expect(String(last)).toContain('(95 more)');
  });

  it('says what a pendingToString threw', () => {
    const future = new Described(() => {
      throw new RangeError('no parts');
    });
    expect(String(future)).toBe('ListenableFuture[pending: pendingToString threw RangeError: no parts]');
  });

  it('names a zip, a shield and a timeout', () => {
    const { scheduler } = virtualTime();
    const future = submit(download).zip(upload).nonCancellationPropagating().withTimeout(1, { scheduler });
    expect(String(future)).toBe(
      'ListenableFuture[pending: withTimeout <- nonCancellationPropagating <- zip of 2 <- task download <- task upload]',
    );
  });

  it('survives a pendingToString that throws, or that prints a cycle of its own', () => {
    const throwing = new Described(() => JSON.parse('{'));
    const circular = new Described(() => `waiting for ${circular}`);
    for (const future of [throwing, circular]) {
      expect(String(future)).toMatch(/^ListenableFuture\[pending.{0,200}$/);
      expect(future.getRunningStackTrace().length).toBeLessThan(200);
    }
  });

  it('neither waits nor changes the outcome', () => {
    const source = new SettableFuture();
    const result = submit(() => submit(() => submit(() => source)));
    expect(String(result)).toMatch(/not yet set]$/);
    source.set(7);
    expect(result.resultNow()).toBe(7);
  });
});

describe('getRunningStackTrace', () => {
  it('lists the pending steps, a line each, down to every running task', () => {
    const both = firstSuccessful([submit(download).map(String), upload]).flatMap(upload);
    expect(both.getRunningStackTrace().split('\n')).toEqual([
      'flatMap',
      'firstSuccessful of 2',
      'map',
      'task download',
      'task upload',
    ]);
  });

  it('follows the work as it moves on, and is undefined once the future is done', () => {
    const first = new SettableFuture();
    const last = first.flatMap(upload).map(String);
    expect(last.getRunningStackTrace()).toBe('map\nflatMap\nnot yet set');
    first.set(1);
    expect(last.getRunningStackTrace()).toBe('map\ntask upload');
    last.cancel();
    expect(last.getRunningStackTrace()).toBeUndefined();
  });

  it('names a running callback that was given a `where`', () => {
    const { clock, scheduler } = virtualTime();
    const last = immediateFuture(1).flatMap(upload, scheduler);
    clock.advance(0);
    expect(last.getRunningStackTrace()).toMatch(/task upload$/);
  });

  it('keeps ten steps at each end of a long chain, and ends on a cycle', () => {
    const lines = chainOf(1000).getRunningStackTrace().split('\n');
    expect([lines.length, lines[10], lines[20]]).toEqual([21, '(980 more)', 'task download']);
    expect(cycle().getRunningStackTrace()).toBe('delegated\nmap');
  });
});

describe('futureConfig.captureStacks', () => {
  // Neither ends in its call, since JavaScriptCore leaves the caller of a tail call off the stack.
  function startWork(executor?) {
    const work = submit(download, { executor });
    return work;
  }
  function addStep(future) {
    const step = future.map(String);
    return step;
  }

  it('puts under each step the place where it was created', () => {
    futureConfig.captureStacks = true;
    const trace = addStep(startWork()).getRunningStackTrace();
    const [mapSite, taskSite] = trace.split('\ntask download\n');
    expect(mapSite).toMatch(/^map\n {4}\S[^]*addStep/);
    expect(mapSite).not.toContain('startWork');
    expect(taskSite).toMatch(/^ {4}\S[^]*startWork/);
    expect(taskSite).not.toContain('addStep');
  });

  it('shows who submitted a task that a limiter started later', () => {
    futureConfig.captureStacks = true;
    const limiter = new ConcurrencyLimiter({ maxConcurrency: 1 });
    const blocker = limiter.submit(upload);
    const work = startWork(limiter);
    blocker.cancel();
    expect(work.getRunningStackTrace()).toMatch(/^task download[^]*startWork/);
  });

  it('counts at the moment when a future is created', () => {
    const work = startWork();
    futureConfig.captureStacks = true;
    const step = addStep(work);
    futureConfig.captureStacks = false;
    expect(step.getRunningStackTrace()).toMatch(/addStep[^]*\ntask download$/);
  });

  it('leaves toString on one line', () => {
    futureConfig.captureStacks = true;
    expect(String(addStep(startWork()))).toBe('ListenableFuture[pending: map <- task download]');
  });

  it('makes no Error at all while it is off', () => {
    const NativeError = Error;
    let made = 0;
    const count = () => {
      globalThis.Error = new Proxy(NativeError, { construct: () => (made++, new NativeError()) });
      try {
        addStep(startWork()).cancel();
      } finally {
        globalThis.Error = NativeError;
      }
      return made;
    };
    expect(count()).toBe(0);
    futureConfig.captureStacks = true;
    expect(count()).toBeGreaterThan(0);
  });
});
