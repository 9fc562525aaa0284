import type { Subscription } from 'rxjs';
import { RejectedExecutionError } from '../index.js';
import { Backlog, type BacklogOptions, type Holder, type Slots } from './backlog.js';
import type { Connection } from './connection.js';
import { LeaseLostError } from './lease-lost-error.js';
import { Outage } from './outage.js';
import { retryDelay, silence } from './persist.js';
import { after, now } from './real-time.js';
import { Session, type Terms } from './session.js';

/** How often a waiter asks, in case a message was lost, and how often while it can get no messages. */
const POLL = 5000;
const DEAF_POLL = 500;

/** The least time for which a granted rate is kept. A dead process holds up the others for so long. */
const LEAST_GRACE = 1000;

/** Keeps Redis and a local backlog in step, with one report on its way at a time. */
export class SharedLimit implements Slots {
  readonly backlog: Backlog;
  private session: Session<Holder> | undefined = undefined;
  /** While a report is on its way, or waits to be sent again. */
  private isAsking = false;
  private mustAsk = false;
  private isReviewQueued = false;
  private nextReport: Subscription | undefined = undefined;
  private leaseTimer: Subscription | undefined = undefined;
  private readonly outage: Outage;
  private grace = LEAST_GRACE;
  private numWithholding = 0;
  /** Sessions that are over here, and have yet to leave Redis. */
  private numEnding = 0;
  private closed: Promise<void> | undefined = undefined;
  private onClosed: (() => void) | undefined = undefined;

  constructor(
    kind: string,
    options: BacklogOptions,
    private readonly connection: Connection,
    private readonly terms: Terms,
  ) {
    this.backlog = new Backlog(kind, options, this);
    this.outage = new Outage(terms.lease, (cause) => this.giveUp(cause));
  }

  get spare(): number {
    return this.numWithholding > 0 ? 0 : (this.session?.spare ?? 0);
  }

  get mayBeFree(): number {
    return this.session?.isInLine && !this.isAsking ? 0 : this.terms.limit - this.numActive;
  }

  get numActive(): number {
    return this.session?.holders.size ?? 0;
  }

  take(holder: Holder): (() => void) | undefined {
    const session = this.session!;
    session.useGrant();
    if (this.terms.interval > 0) return undefined;
    session.holders.add(holder);
    this.watchLease(session);
    return () => {
      session.holders.delete(holder);
      if (session === this.session) this.changed();
      else if (session.holders.size === 0) this.leave(session);
    };
  }

  /** Looks at the counts a little later, so that one report tells of many changes. */
  changed(): void {
    if (this.isReviewQueued) return;
    this.isReviewQueued = true;
    // Other tasks may end in this turn of the event loop. With none running, a microtask is enough.
    if (this.numActive > 0) after(0, () => this.review());
    else Promise.resolve().then(() => this.review());
  }

  /** Starts nothing until `work` has settled, nor on what was granted before that. */
  withholdDuring(work: Promise<void>): Promise<void> {
    this.numWithholding++;
    return work.finally(() => {
      this.numWithholding--;
      this.session?.giveUpSpare();
      this.changed();
    });
  }

  close(): Promise<void> {
    if (this.closed) return this.closed;
    this.closed = new Promise((resolve) => (this.onClosed = resolve));
    this.backlog.close();
    this.connection.release(this);
    this.changed();
    return this.closed;
  }

  private review(): void {
    this.isReviewQueued = false;
    const { queued } = this.backlog;
    if (queued + this.numActive === 0) {
      // A report on its way could overtake the leaving, so only a close does not wait for it.
      if (!this.isAsking || this.closed) this.endSession();
      if (this.numEnding === 0) this.onClosed?.();
    } else if (!this.isAsking) {
      const session = this.session ?? this.beginSession();
      if (this.mustAsk || (this.numWithholding === 0 && session.hasNews(queued))) this.ask(session);
    }
  }

  private beginSession(): Session<Holder> {
    const session = (this.session = new Session(this.connection, this.terms));
    this.connection.listeners.set(session.id, (since, granted) => {
      if (since !== undefined && session.accept(since, granted!)) this.backlog.drain();
      else if (session.isInLine) this.askSoon();
    });
    this.mustAsk = true;
    return session;
  }

  private askSoon(): void {
    this.mustAsk = true;
    this.changed();
  }

  private ask(session: Session<Holder>): void {
    this.isAsking = true;
    this.mustAsk = false;
    this.nextReport?.unsubscribe();
    this.outage.begin();
    const sentAt = now();
    session.report(this.backlog.queued, this.grace).then(
      (turn) => {
        if (session === this.session) this.hear(session, turn, now() - sentAt);
        // It may have reached Redis after the leaving did.
        else if (turn !== undefined && session.holders.size === 0 && !this.closed) session.leave();
      },
      (error) => {
        if (session !== this.session) return;
        this.outage.note(error);
        this.nextReport = after(Math.min(retryDelay(this.outage.failures), this.terms.lease / 10), () => {
          this.isAsking = false;
          this.askSoon();
        });
      },
    );
  }

  private hear(session: Session<Holder>, turn: number | undefined, roundTrip: number): void {
    this.isAsking = false;
    // A slow link or a busy process needs longer, or each grant would be stale when it came.
    this.grace = Math.min(Math.max(LEAST_GRACE, 4 * roundTrip, 0.9 * this.grace), this.terms.lease);
    if (turn === undefined) return this.loseLease('Redis no longer knows of it');

    let delay = this.terms.lease / 3 - roundTrip;
    if (session.isInLine && !this.closed) {
      this.connection.listenFor(this);
      delay = Math.min(delay, turn, this.connection.isListening ? POLL : DEAF_POLL);
    }
    this.nextReport = after(delay, () => this.askSoon());
    if (now() < session.validUntil) this.outage.end();
    const isFull = session.isInLine;
    this.backlog.drain();
    if (isFull) this.backlog.refuseExcess();
  }

  private watchLease(session: Session<Holder>): void {
    this.leaseTimer ??= after(session.validUntil - now(), () => {
      this.leaseTimer = undefined;
      if (session.holders.size === 0) return;
      if (now() < session.validUntil) this.watchLease(session);
      else this.loseLease('it was not renewed in time', this.outage.lastError);
    });
  }

  private loseLease(reason: string, cause?: unknown): void {
    const holders = [...(this.session?.holders ?? [])];
    this.endSession();
    if (holders.length === 0) return;
    const message = `${this.backlog.label} lost its lease: ${reason}`;
    this.backlog.abort(holders, new LeaseLostError(message, cause === undefined ? {} : { cause }));
  }

  private giveUp(cause: unknown = silence()): void {
    const { backlog, terms } = this;
    this.loseLease('it was not renewed in time', cause);
    const message = `${backlog.label} has had no use of Redis for ${terms.lease} ms`;
    backlog.failWaiting(new RejectedExecutionError(message, { cause }));
  }

  /** Its slots stay taken until their work has ended, or the lease has. */
  private endSession(): void {
    const { session } = this;
    if (this.backlog.queued === 0) this.outage.end();
    if (!session) return;
    this.nextReport?.unsubscribe();
    this.leaseTimer?.unsubscribe();
    this.session = this.nextReport = this.leaseTimer = undefined;
    this.isAsking = false;
    this.connection.listeners.delete(session.id);
    this.numEnding++;
    if (session.holders.size === 0) this.leave(session);
    this.changed();
  }

  private leave(session: Session<Holder>): void {
    session.leave().then(() => {
      this.numEnding--;
      if (this.closed) this.changed();
    });
  }
}
