import { ChronometerScheduler, repeatEvery } from '../../src/index.js';
import { disposeKey } from '../../src/runtime/dispose-keys.js';
import { workerClock } from '../../src/worker/index.js';
import { useLongTimeout } from '../support/long-timeout.js';
import { nextMessage } from './pools.js';

describe('workerClock', () => {
  const RealWorker = Worker;
  const HOUR = 3_600_000;
  let clock, worker, warn;

  useLongTimeout();
  beforeEach(() => void (warn = spyOn(console, 'warn')));
  afterEach(() => clock[disposeKey]());

  function start(create = (url) => new RealWorker(url)) {
    spyOn(globalThis, 'Worker').and.callFake(function (url) {
      return (worker = create(url));
    });
    clock = workerClock();
  }

  const elapse = (delay) => new Promise((resolve) => clock.setTimer(resolve, delay));

  /** Makes the worker's timers fire long before the page's, as they do in a hidden tab. */
  function hurryWorker() {
    const post = worker.postMessage.bind(worker);
    worker.postMessage = ([id, delay]) => post([id, delay && Math.ceil(delay / HOUR)]);
  }

  it('tells the time of the page', () => {
    start();
    const readings = [Date.now(), clock.now(), Date.now()];
    const monotonic = [performance.now(), clock.monotonic(), performance.now()];
    for (const each of [readings, monotonic]) expect(each).toEqual([...each].sort((a, b) => a - b));
  });

  it("fires on the worker's tick when the page's timer is held back", async () => {
    start();
    hurryWorker();
    await expectAsync(elapse(HOUR)).toBeResolved();
    expect(warn).not.toHaveBeenCalled();
  });

  it('fires once, though both the page and the worker tick', async () => {
    start();
    const callback = jasmine.createSpy('callback');
    // The worker never hears that the page was first.
    const post = worker.postMessage.bind(worker);
    worker.postMessage = ([id, delay]) => delay && post([id, delay]);
    clock.setTimer(callback, 1);
    await nextMessage(worker, () => true);
    await elapse(5);
    expect(callback).toHaveBeenCalledTimes(1);
  });

  it('clears a cancelled timer, in the page and in the worker', async () => {
    start();
    const callback = jasmine.createSpy('callback');
    clock.setTimer(callback, 1)();
    const post = spyOn(worker, 'postMessage').and.callThrough();
    clock.setTimer(callback, HOUR)();
    expect(post.calls.allArgs()).toEqual([[[2, HOUR]], [[2]]]);
    await elapse(5);
    expect(callback).not.toHaveBeenCalled();
  });

  it('runs a timer with no delay asynchronously, without the worker', async () => {
    start();
    const post = spyOn(worker, 'postMessage');
    const elapsed = elapse(0);
    await expectAsync(elapsed).toBePending();
    await elapsed;
    expect(post).not.toHaveBeenCalled();
  });

  it('drives a scheduler, on one worker', async () => {
    start();
    const scheduler = new ChronometerScheduler({ clock });
    let runs = 0;
    expect(await repeatEvery(5, () => ++runs, { count: 4, scheduler })).toBe(4);
    expect([Worker.calls.count(), scheduler.pending]).toEqual([1, 0]);
  });

  it("when disposed of frees its worker and its script once, and goes on with the page's timers", async () => {
    start();
    const terminate = spyOn(worker, 'terminate').and.callThrough();
    const revoke = spyOn(URL, 'revokeObjectURL').and.callThrough();
    const earlier = elapse(5);
    clock[disposeKey]();
    clock[disposeKey]();
    expect(terminate).toHaveBeenCalledTimes(1);
    expect(revoke.calls.allArgs()).toEqual(Worker.calls.allArgs());
    await Promise.all([earlier, elapse(5)]);
    expect(warn).not.toHaveBeenCalled();
  });

  it('under a content security policy that forbids its worker loses no timer, and warns once', async () => {
    // A policy cannot be lifted, so it is a frame's, and the worker is started there.
    const frame = document.createElement('iframe');
    frame.srcdoc = `<meta http-equiv="Content-Security-Policy" content="worker-src 'none'">`;
    await new Promise((resolve) => ((frame.onload = resolve), document.body.append(frame)));
    const warned = new Promise((resolve) => warn.and.callFake(resolve));
    start((url) => new frame.contentWindow.Worker(url));
    await Promise.all([elapse(5), warned]);
    await elapse(5);
    expect(warn).toHaveBeenCalledOnceWith(
      jasmine.stringMatching(/workerClock could not start.*page's timers/),
    );
    frame.remove();
  });

  it('names the error of a Worker constructor that throws, as under Trusted Types', async () => {
    start(() => {
      throw new TypeError('A TrustedScriptURL is required');
    });
    await elapse(5);
    expect(warn).toHaveBeenCalledOnceWith(jasmine.stringContaining('A TrustedScriptURL is required'));
  });
});
