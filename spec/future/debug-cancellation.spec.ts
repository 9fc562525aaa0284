import { NEVER } from 'rxjs';
import {
  allAsList,
  CancellationError,
  debugCancellation,
  futureConfig,
  FutureProcessingStack,
  immediateFailedFuture,
  immediateFuture,
  SettableFuture,
  submit,
} from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';

// None of these functions ends in its call, since JavaScriptCore leaves the caller of a tail call off the stack.
function startDownload() {
  const download = submit(function fetchReport() {
    return NEVER;
  });
  return download;
}

function loadDashboard() {
  const dashboard = allAsList([startDownload().map(String), immediateFuture(1)]);
  return dashboard;
}

function leavePage(future, reason?) {
  future.cancel(true, reason);
}

function errorOf(future) {
  let heard;
  future.addCallback({ onFailure: (error) => (heard = error) });
  return heard;
}

describe('debugCancellation', () => {
  it('mirrors a value and a failure, now or later', () => {
    const [boom, source] = [new Error('boom'), new SettableFuture()];
    const debugged = debugCancellation(source);
    expect(debugged.state).toBe('pending');
    source.set(7);
    expect([debugged.resultNow(), debugCancellation(source).resultNow()]).toEqual([7, 7]);
    expect(debugCancellation(immediateFailedFuture(boom)).exceptionNow()).toBe(boom);
  });

  it('passes on an order to cancel, with or without interruption', () => {
    for (const interrupts of [true, false]) {
      const source = new SettableFuture();
      debugCancellation(source).cancel(interrupts);
      expect([source.state, source.signal.aborted]).toEqual(['cancelled', interrupts]);
    }
  });

  it('passes on a loss of interest as no more than that', () => {
    const [unowned, owned] = [startDownload(), new SettableFuture()];
    for (const source of [unowned, owned]) debugCancellation(source).subscribe({}).unsubscribe();
    expect([unowned.state, owned.state]).toEqual(['cancelled', 'pending']);
  });

  it('refuses what is no future', () => {
    expect(() => debugCancellation(Promise.resolve())).toThrowError(TypeError, /^Expected future to be/);
  });
});

describe('The error of a debugged cancellation', () => {
  it('names, when printed, the function that cancelled and the one that started the pending work', () => {
    futureConfig.captureStacks = true;
    const debugged = debugCancellation(loadDashboard());
    leavePage(debugged);
    const [canceller, pending] = errorOf(debugged).stack.split('Caused by FutureProcessingStack');
    expect(canceller).toContain('leavePage');
    expect(pending).toMatch(/allAsList[^]*loadDashboard[^]*\nmap[^]*\ntask fetchReport\n[^]*startDownload/);
    expect(pending).not.toContain('leavePage');
  });

  it('is a CancellationError caused by the steps that were pending, as getRunningStackTrace gave them', () => {
    const dashboard = loadDashboard();
    const steps = dashboard.getRunningStackTrace();
    const debugged = debugCancellation(dashboard);
    leavePage(debugged);
    const error = errorOf(debugged);
    expect(error).toBeInstanceOf(CancellationError);
    expect(error.cause).toBeInstanceOf(FutureProcessingStack);
    expect(String(error.cause)).toBe(`FutureProcessingStack: Still pending:\n${steps}`);
    expect(error.cause.stack).toBe(String(error.cause));
    expect(error.cause.cause).toBeUndefined();
  });

  it('names the canceller and the task without captureStacks, but no place of creation', () => {
    const debugged = debugCancellation(loadDashboard());
    leavePage(debugged);
    expect(errorOf(debugged).stack).toMatch(/leavePage[^]*task fetchReport/);
    expect(errorOf(debugged).stack).not.toContain('startDownload');
  });

  it('keeps the reason', () => {
    const debugged = debugCancellation(startDownload());
    leavePage(debugged, 'navigated');
    expect(errorOf(debugged).message).toContain('navigated');
    expect(errorOf(debugged).cause.reason).toBe('navigated');
  });

  it('reaches the futures that are derived from it, whichever is cancelled', () => {
    for (const pick of [0, 1]) {
      const debugged = debugCancellation(startDownload());
      const chain = [debugged, debugged.map(String)];
      leavePage(chain[pick]);
      for (const future of chain) expect(errorOf(future).stack).toMatch(/leavePage[^]*task fetchReport/);
    }
  });

  it('names a canceller at the far end of a chain of any length', () => {
    for (let length = 1; length <= 150; length++) {
      const debugged = debugCancellation(startDownload());
      let last = debugged;
      for (let count = 0; count < length; count++) last = last.map(String);
      leavePage(last);
      expect(errorOf(debugged).stack).withContext(`${length} links`).toContain('leavePage');
    }
  });

  it('names the function that unsubscribed', () => {
    const debugged = debugCancellation(startDownload());
    (function destroyComponent() {
      debugged.subscribe({}).unsubscribe();
    })();
    expect(errorOf(debugged).stack).toMatch(/destroyComponent[^]*task fetchReport/);
  });

  it('says what a timeout found pending', () => {
    const { clock, scheduler } = virtualTime();
    const debugged = debugCancellation(startDownload());
    const limited = debugged.withTimeout(5, { scheduler });
    clock.advance(5);
    expect(errorOf(debugged).cause.reason).toBe(limited.exceptionNow());
    expect(errorOf(debugged).cause.message).toBe('Still pending:\ntask fetchReport');
  });

  it('names a canceller upstream, and says that nothing was pending', () => {
    const download = startDownload();
    const debugged = debugCancellation(download.map(String));
    leavePage(download);
    expect(errorOf(debugged).stack).toContain('leavePage');
    expect(errorOf(debugged).cause.message).toMatch(/^Nothing was pending/);
  });

  it('names a task that cancelled itself by throwing', async () => {
    function giveUp() {
      throw new CancellationError();
    }
    const debugged = debugCancellation(submit(() => Promise.resolve().then(giveUp)));
    expect((await debugged.settled()).error.stack).toContain('giveUp');
  });

  it('leaves alone the error of a future that was cancelled before', () => {
    const download = startDownload();
    leavePage(download, 'navigated');
    expect(errorOf(debugCancellation(download))).toBeInstanceOf(CancellationError);
    expect(errorOf(download).cause).toBe('navigated');
  });

  it("leaves the host's limit on stack traces as it was", () => {
    const limit = Error.stackTraceLimit;
    futureConfig.captureStacks = true;
    leavePage(debugCancellation(startDownload()));
    expect(Error.stackTraceLimit).toBe(limit);
  });
});
