/*
 * The locks `rx-futures:<slot>:<name>` and `rx-futures:queue:<name>` are shared with tabs on other versions, so
 * their names and meanings are fixed: a running task holds a slot's, and the head of the queue holds the queue's.
 *
 * A browser grants a lock also to a tab that cannot run, because it is frozen or shows a dialog. So nobody waits
 * on a slot's lock. The head looks for a free one, when it hears of one and on a timer, and says that it is
 * looking. Once it has been silent for too long, the other tabs look for themselves.
 */
import type { Subscription } from 'rxjs';
import type { Cell } from '../engine/index.js';
import { append, type Linked, remove } from '../runtime/linked-list.js';
import { hostPromise, runOutsideAngular } from '../runtime/zone.js';
import { chronometerScheduler } from '../scheduler/chronometer-scheduler.js';
import { setDelay } from '../scheduler/set-delay.js';

/** The pause between looks doubles from the one to the other. A closed tab, or an older one, frees slots in silence. */
const SHORTEST_PAUSE = 16;
const LONGEST_PAUSE = 250;
/** How long the head may be silent. A hidden tab's timers fire only once a second. */
const PATIENCE = 2000;

/** A task that wants a slot. */
export interface Applicant {
  readonly cell: Cell;
  readonly maxConcurrency: number;
  /** Runs the task, which now has a slot until it calls `release`. */
  start(release: () => void): void;
  /** Hears that the browser has refused a lock. */
  refuse(error: unknown): void;
}

interface Place extends Linked<Place> {
  readonly applicant: Applicant;
  /** Aborted when it leaves, which withdraws its request for the queue's lock. */
  readonly request: AbortController;
  /** Set while it is the head. */
  releaseQueue?: () => void;
}

/** The lines in which something waits, by name. Like the locks, they belong to the tab and not to one limiter. */
const lines = new Map<string, TabLine>();

/** The tasks of this tab that wait for the slots of one name. */
export class TabLine {
  private first: Place | undefined = undefined;
  private readonly places = new Map<Cell, Place>();
  private channel: BroadcastChannel | undefined = undefined;
  /** Outlasts the waiters, so that a silent head is waited for only once. */
  private isHeadSilent = false;
  private isWaking = false;
  private isLooking = false;
  private pause = SHORTEST_PAUSE;
  private lookTimer: Subscription | undefined = undefined;
  private patienceTimer: Subscription | undefined = undefined;

  constructor(private readonly name: string) {}

  /** The line to join: the one of this name in which something waits already, or else this one. */
  current(): TabLine {
    return lines.get(this.name) ?? this;
  }

  has(cell: Cell): boolean {
    return this.places.has(cell);
  }

  join(applicant: Applicant): void {
    const place: Place = {
      applicant,
      request: new AbortController(),
      _next: undefined,
      _previous: undefined,
    };
    const { signal } = place.request;
    this.places.set(applicant.cell, place);
    this.first = append(this.first, place);
    if (this.first === place) this.open();
    const becomeHead = (release: () => void): void => {
      if (signal.aborted) return release();
      place.releaseQueue = release;
      this.lookAfresh();
    };
    navigator.locks
      .request(this.lockName('queue'), { signal }, () => holdLock(becomeHead))
      .catch((error) => signal.aborted || applicant.refuse(error));
  }

  leave(cell: Cell): void {
    const place = this.places.get(cell);
    if (!place) return;
    this.places.delete(cell);
    this.first = remove(this.first!, place);
    place.request.abort();
    place.releaseQueue?.();
    if (!this.first) this.close();
  }

  private open(): void {
    lines.set(this.name, this);
    runOutsideAngular(() => {
      this.channel = this.connect();
      this.channel?.addEventListener('message', ({ data }) =>
        data === 'looking' ? this.hearHead() : this.hearOfFreeSlot(),
      );
    });
    if (this.isHeadSilent) this.lookIn(0);
    else this.hearHead();
  }

  private close(): void {
    lines.delete(this.name);
    this.lookTimer?.unsubscribe();
    this.patienceTimer?.unsubscribe();
    this.channel?.close();
    this.channel = undefined;
  }

  /** Without a channel the timers do all the work. */
  private connect(): BroadcastChannel | undefined {
    return typeof BroadcastChannel === 'function'
      ? new BroadcastChannel(`rx-futures:${this.name}`)
      : undefined;
  }

  private hearHead(): void {
    this.isHeadSilent = false;
    this.patienceTimer?.unsubscribe();
    this.patienceTimer = after(PATIENCE, () => {
      this.isHeadSilent = true;
      this.lookAfresh();
    });
  }

  /**
   * A frozen tab still gets messages, but no answers about locks, so it would be left holding the slot. It first
   * asks for a lock that it cannot get, being in that lock's queue already.
   */
  private hearOfFreeSlot(): void {
    if (this.isWaking || !this.mayLook()) return;
    this.isWaking = true;
    const wake = (): void => {
      this.isWaking = false;
      this.lookAfresh();
    };
    navigator.locks.request(this.lockName('queue'), { ifAvailable: true }, () => {}).then(wake, wake);
  }

  private lockName(lock: number | 'queue'): string {
    return `rx-futures:${lock}:${this.name}`;
  }

  private mayLook(): boolean {
    return this.first !== undefined && (this.isHeadSilent || this.first.releaseQueue !== undefined);
  }

  private lookIn(delay: number): void {
    this.lookTimer?.unsubscribe();
    if (this.first) this.lookTimer = after(delay, () => void this.look());
  }

  private lookAfresh(): void {
    this.pause = SHORTEST_PAUSE;
    void this.look();
  }

  /** Tries the slots one at a time, so that a tab which stops in the middle is left with one at most. */
  private async look(): Promise<void> {
    if (this.isLooking || !this.mayLook()) return;
    const place = this.first!;
    if (place.releaseQueue) {
      this.hearHead();
      this.channel?.postMessage('looking');
    }
    this.isLooking = true;
    for (let slot = 0; slot < place.applicant.maxConcurrency && this.first === place; slot++) {
      await this.trySlot(slot, place);
    }
    this.isLooking = false;
    if (this.first !== place) return this.lookAfresh();
    this.lookIn(this.pause);
    this.pause = Math.min(2 * this.pause, LONGEST_PAUSE);
  }

  /** Resolves once the browser has answered, which is long before a slot that it granted is given back. */
  private trySlot(slot: number, place: Place): Promise<void> {
    const { applicant } = place;
    return new Promise((answered) => {
      let wasHeld = false;
      const use = (lock: Lock | null): unknown => {
        answered();
        wasHeld = lock !== null;
        if (!wasHeld || this.first !== place) return undefined;
        this.leave(applicant.cell);
        return holdLock((release) => applicant.start(release));
      };
      navigator.locks.request(this.lockName(slot), { ifAvailable: true }, use).then(
        () => wasHeld && this.current().tellOfFreeSlot(),
        (error) => (answered(), this.has(applicant.cell) && applicant.refuse(error)),
      );
    });
  }

  private tellOfFreeSlot(): void {
    const channel = this.channel ?? this.connect();
    channel?.postMessage('freed');
    if (channel !== this.channel) channel?.close();
    // With no head to keep the order, a tab that took its own slot again at once would starve the others.
    if (this.isHeadSilent && this.first && !this.first.releaseQueue) this.lookIn(SHORTEST_PAUSE);
    else this.lookAfresh();
  }
}

/** What a lock's callback returns, to keep the lock until `release`. Node waits only for a promise of its own. */
function holdLock(use: (release: () => void) => void): Promise<void> {
  return new (hostPromise())<void>((release) => use(release));
}

function after(delay: number, callback: () => void): Subscription {
  return runOutsideAngular(() => setDelay(chronometerScheduler, delay, callback));
}
