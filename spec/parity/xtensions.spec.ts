import { repeatEvery, ScheduledFuture, waitFor } from '../../src/index.js';
import { virtualTime } from '../support/virtual-time.js';

describe("Coming from Xtensions' SchedulingUtil", () => {
  let clock, scheduler;
  beforeEach(() => void ({ clock, scheduler } = virtualTime()));
  afterEach(() => expect(scheduler.pending).toBe(0));

  it('waitFor waits, and delay is waitFor with a task', () => {
    const pause = waitFor({ seconds: 1 }, { scheduler });
    const delayed = waitFor({ seconds: 2 }, () => clock.now(), { scheduler });
    clock.advance(1000);
    expect([pause.state, delayed.state]).toEqual(['succeeded', 'pending']);
    clock.advance(1000);
    expect(delayed.resultNow()).toBe(2000);
  });

  it('a zero wait is allowed, and is still asynchronous', () => {
    const pause = waitFor(0, { scheduler });
    expect(pause.state).toBe('pending');
    clock.advance(0);
    expect(pause.state).toBe('succeeded');
  });

  it('repeatEvery runs until its task cancels it, and a DelaySpecifier is initialDelay', () => {
    const [prompt, delayed] = [[], []];
    const thrice = (runs) => (context) => runs.push(clock.now()) === 3 && context.cancel();
    repeatEvery(10, thrice(prompt), { scheduler });
    repeatEvery(10, thrice(delayed), { scheduler, initialDelay: 5 });
    clock.advance(100);
    expect(prompt).toEqual([0, 10, 20]);
    expect(delayed).toEqual([5, 15, 25]);
  });

  it('a ScheduledCompletableFuture is a ScheduledFuture, whose schedule ends when it is set', () => {
    const future = repeatEvery(10, () => 'tick', { scheduler });
    clock.advance(14);
    expect(future).toBeInstanceOf(ScheduledFuture);
    expect(future.getDelay()).toBe(6);
    future.set('enough');
    expect(future.resultNow()).toBe('enough');
  });
});
