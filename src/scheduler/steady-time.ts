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
  /** How far the steady time is ahead of that. Adding up each step instead would add up its rounding. */
  lead: number;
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
    if (source) {
      const { told, lead } = this.follow(source);
      return told + lead - tickAhead;
    }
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
    const start = this.read();
    const { stretch } = this;
    return () => {
      const passed = this.read() - start;
      // Fakes drop the fraction of a delay, which is no sign that their date is wrong.
      if (stretch && (passed === 0 || passed <= delay - 1)) stretch.lead += delay - passed;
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
    const setBack = between(told, stretch.told);
    stretch.lead += setBack + (isFrozen ? between(stretch.realTime, realTime) : 0);
    stretch.told = told;
    stretch.realTime = realTime;
    return (this.stretch = stretch);
  }

  private begin(source: TimestampProvider, told: number): Stretch {
    const last = this.stretch;
    const start = last ? finalTime(last) : this.readRealClock() + this.gainedOnFakes;
    // A whole number keeps the differences between readings exact.
    const lead = Math.ceil(start) + (source === Date ? timeTicked(told, last) - told : 0);
    return { source, test: fakeAsyncTest(), told, lead, realTime: readRealTime(), hasMoved: false };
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
function finalTime({ source, told, lead }: Stretch): number {
  return lead + ('clock' in source ? Math.max(told, source.now()) : told);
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
