import { interval, take, timer } from 'rxjs';
import { watchedTime } from './watched-time.js';

describe('an action that reschedules itself', () => {
  let clock, host, scheduler, times;
  const tick = () => void times.push(clock.monotonic());

  beforeEach(() => {
    ({ clock, host, scheduler } = watchedTime());
    times = [];
  });

  afterEach(() => expect({ pending: scheduler.pending, held: host.held }).toEqual({ pending: 0, held: 0 }));

  for (const lateness of [0, 1.5]) {
    it(`keeps interval(10) in phase over 300 ticks of 3 ms, on a host whose timers are ${lateness} ms late`, () => {
      ({ clock, host, scheduler } = watchedTime((delay) => delay + lateness));
      interval(10, scheduler)
        .pipe(take(300))
        .subscribe(() => (tick(), clock.stall(3)));
      clock.advance(4000);
      expect(times).toEqual(Array.from({ length: 300 }, (_, index) => (index + 1) * 10 + lateness));
    });
  }

  it('keeps a fractional period without drift on a host whose timers are whole', () => {
    ({ clock, host, scheduler } = watchedTime(Math.ceil));
    interval(1000 / 60, scheduler)
      .pipe(take(6000))
      .subscribe(tick);
    clock.advance(200_000);
    expect(times.length).toBe(6000);
    expect(times.at(-1)).toBeCloseTo(100_000.5, -0.1);
  });

  for (const [stall, expected] of [
    [9, [10, 20, 30, 40]],
    [15, [10, 25, 30, 40]],
    [47, [10, 57, 60, 70]],
    [40, [10, 50, 60, 70]],
  ]) {
    it(`ticks at ${expected.join(', ')} when the host stalls for ${stall} ms after the first tick`, () => {
      interval(10, scheduler).pipe(take(4)).subscribe(tick);
      clock.advance(10);
      clock.stall(stall);
      clock.advance(100);
      expect(times).toEqual(expected);
    });
  }

  it('drops the ticks that its own work overran', () => {
    interval(10, scheduler)
      .pipe(take(3))
      .subscribe(() => (tick(), clock.stall(25)));
    clock.advance(100);
    expect(times).toEqual([10, 40, 70]);
  });

  it('takes a new phase from the end of its work when the delay changes', () => {
    timer(5, 10, scheduler)
      .pipe(take(4))
      .subscribe(() => (tick(), clock.stall(3)));
    clock.advance(100);
    expect(times).toEqual([5, 18, 28, 38]);
  });

  it('has no phase to keep at a delay of zero', () => {
    interval(0, scheduler)
      .pipe(take(3))
      .subscribe(() => (tick(), clock.stall(3)));
    clock.advance(100);
    expect(times).toEqual([0, 3, 6]);
  });

  it('waits the whole delay when it is rescheduled from outside its work', () => {
    const action = scheduler.schedule(tick, 10);
    clock.advance(13);
    action.schedule(undefined, 10);
    clock.advance(4);
    action.schedule(undefined, 10);
    clock.advance(100);
    expect(times).toEqual([10, 27]);
  });

  for (const [does, delay, expected] of [
    ['is not early when its work asks for the same delay twice', 1, [10, 14]],
    ['does not skip to a later tick when its work asks for its own delay twice', 10, [10, 23]],
  ]) {
    it(does, () => {
      scheduler.schedule(function () {
        tick();
        clock.stall(3);
        if (times.length === 1) this.schedule(undefined, delay).schedule(undefined, delay);
      }, 10);
      clock.advance(100);
      expect(times).toEqual(expected);
    });
  }

  it('takes no notice of the wall clock', () => {
    interval(10, scheduler)
      .pipe(take(3))
      .subscribe((index) => (tick(), clock.setWallTime(new Date(index % 2 ? -7777 : 7777))));
    clock.advance(100);
    expect(times).toEqual([10, 20, 30]);
  });
});
