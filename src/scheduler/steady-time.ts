import type { TimestampProvider } from 'rxjs';
import { fakeAsyncTest } from './fake-async.js';
import { fakedSource, isFakeInstalled, tickAhead } from './faked-time.js';
import { currentHost, isKnownFake } from './host.js';

const DAY = 86_400_000;

/** One of the host's two clocks. */
export type HostClock = 'monotonic' | 'wall';

/** A stretch of time on one fake, as of its last reading. */
interface Stretch {
  readonly source: TimestampProvider;
  /** All `fakeAsync` tests share one source. */
  readonly test: unknown;
  /** What the source told. */
  told: number;
  /** The steady time. */
  time: number;
  /** The host's monotonic time in whole milliseconds, where that can be read. */
  realTime: number | undefined;
  hasMoved: boolean;
}

/**
 * A real clock's time, continued through every fake that a test installs and removes. It is not set back, and does
 * not leap to a new fake's date, so readings that were kept from one clock still make sense on the next.
 */
export class SteadyTime {
  /** How far the fakes that have gone have put this time ahead of the real clock. */
  gainedOnFakes = 0;
  private stretch: Stretch | undefined = undefined;

  constructor(private readonly clock: HostClock) {}

  read(): number {
    const source = fakedSource();
    if (source) return this.follow(source).time - tickAhead;
    // Real work that runs beside a fake does not end that fake's stretch.
    if (this.stretch && !isFakeInstalled()) {
      const time = finalTime(this.stretch) + between(this.stretch.realTime, readRealTime());
      this.gainedOnFakes = Math.ceil(time - this.readRealClock());
      this.stretch = undefined;
    }
    return this.readRealClock() + this.gainedOnFakes;
  }

  /** Wraps the callback of a timer on a fake. When it fires, its delay has passed, whatever the fake's date says. */
  believing(delay: number, callback: () => void): () => void {
    if (!fakedSource()) return callback;
    const due = this.read() + delay;
    const { stretch } = this;
    return () => {
      const shortfall = due - this.read();
      if (stretch && shortfall > 0) stretch.time += shortfall;
      callback();
    };
  }

  private readRealClock(): number {
    return this.clock === 'wall' ? currentHost().Date.now() : currentHost().monotonic();
  }

  private follow(source: TimestampProvider): Stretch {
    const told = source.now();
    const last = this.stretch;
    // A fake that counts from zero goes back only when it starts afresh.
    const goesOn =
      last?.source === source && last.test === fakeAsyncTest() && (source === Date || told >= last.told);
    const stretch = goesOn ? last : this.begin(source, told);
    stretch.hasMoved ||= told > stretch.told;
    // A date that stands still beside real timers is not the test's clock.
    const isFrozen = !stretch.hasMoved && source === Date && hasRealTimers();
    const realTime = readRealTime();
    stretch.time += isFrozen ? between(stretch.realTime, realTime) : between(stretch.told, told);
    stretch.told = told;
    stretch.realTime = realTime;
    return (this.stretch = stretch);
  }

  private begin(source: TimestampProvider, told: number): Stretch {
    const last = this.stretch;
    const start = last ? finalTime(last) : this.readRealClock() + this.gainedOnFakes;
    // A whole number keeps the differences between readings exact.
    const time = Math.ceil(start) + (source === Date ? timeTicked(told, last) : told);
    return { source, test: fakeAsyncTest(), told, time, realTime: readRealTime(), hasMoved: false };
  }
}

/**
 * How far a fake date was moved before its first reading. Only `fakeAsync` says so, but the others
 * usually start at the epoch, at the present, or where the last one did.
 */
function timeTicked(told: number, last: Stretch | undefined): number {
  const starts = [0, currentHost().Date.now(), last?.told ?? 0];
  const guesses = starts.map((start) => told - start).filter((ticked) => ticked < DAY);
  return Math.max(fakeAsyncTest()?.getCurrentTickTime() ?? 0, ...guesses);
}

/** The steady time at which a stretch ended. Only Sinon's clock can still be read once it is uninstalled. */
function finalTime({ source, told, time }: Stretch): number {
  return 'clock' in source ? time + between(told, source.now()) : time;
}

/** How far a clock went forward. */
function between(earlier: number | undefined, later: number | undefined): number {
  return earlier === undefined || later === undefined ? 0 : Math.max(later - earlier, 0);
}

function hasRealTimers(): boolean {
  return setTimeout === currentHost().setTimeout && !isKnownFake(setTimeout) && !fakeAsyncTest();
}

function readRealTime(): number | undefined {
  const host = currentHost();
  return host.isFake && isKnownFake(performance) ? undefined : Math.floor(host.monotonic());
}
