import type { Connection } from './connection.js';
import { persist } from './persist.js';
import { now } from './real-time.js';
import { reportScript } from './report-script.js';

/** How long a session tries to say that it has left. Its lease covers the rest. */
const LEAVING_PATIENCE = 2000;

/** The share of a lease that is relied on. The rest is for a late timer, and for tasks to stop. */
const TRUSTED_SHARE = 5 / 6;

/** What one process asks of a shared limit. */
export interface Terms {
  readonly keys: string[];
  readonly limit: number;
  /** How long Redis keeps a silent session's slots, and its place in line. */
  readonly lease: number;
  /** The window of a rate, and 0 for a concurrency. */
  readonly interval: number;
}

/**
 * One limiter's standing in Redis, from its first waiting task until it is idle or its lease is lost.
 * Counts are totals since it began, so replies and messages may come twice, or in any order.
 */
export class Session<Holder> {
  readonly id: string;
  /** The tasks that hold its slots. A rate has none. */
  readonly holders = new Set<Holder>();
  /** Until when Redis is sure to honour its grants. */
  validUntil = -Infinity;
  /** Redis's time when it began, or 0 until that is known. */
  private since = 0;
  private sequence = 0;
  private granted = 0;
  /** Grants that have been used or given up. */
  private spent = 0;
  private started = 0;
  private reported = { returned: 0, wanted: 0 };

  constructor(
    private readonly connection: Connection,
    private readonly terms: Terms,
  ) {
    this.id = connection.newId();
  }

  /** How many tasks may start right now. */
  get spare(): number {
    return this.granted > this.spent && now() < this.validUntil ? this.granted - this.spent : 0;
  }

  /** Whether Redis has been asked for more than it has granted. */
  get isInLine(): boolean {
    return this.reported.wanted > this.granted;
  }

  useGrant(): void {
    this.spent++;
    this.started++;
  }

  giveUpSpare(): void {
    this.spent = this.granted;
  }

  /** Takes a grant that was published. Returns false if it cannot be told to be this session's. */
  accept(since: number, granted: number): boolean {
    if (since !== this.since) return false;
    this.granted = Math.max(this.granted, granted);
    return true;
  }

  /** Whether Redis should hear from it now. A growing backlog is news only each time that it doubles. */
  hasNews(waiting: number): boolean {
    if (this.granted - this.holders.size !== this.reported.returned) return true;
    return waiting === 0 ? this.isInLine : waiting > 2 * Math.max(this.reported.wanted - this.granted, 0);
  }

  /**
   * Gives back what it does not use, asks for `waiting` more, and renews the lease. Resolves with the time
   * until it is worth asking again, or with `undefined` if Redis no longer knows the session.
   * @param grace - How long Redis is to keep a rate that it has granted.
   */
  async report(waiting: number, grace: number): Promise<number | undefined> {
    const sentAt = now();
    const reply = await this.send(this.holders.size, waiting, grace);
    if (reply === '') return undefined;
    const [since, granted, turn] = reply.split(' ').map(Number);
    this.accept((this.since = since), granted);
    this.validUntil = sentAt + TRUSTED_SHARE * (this.terms.interval > 0 ? grace : this.terms.lease);
    return turn;
  }

  /** Gives back everything, even grants that are still on their way. Never rejects. */
  leave(): Promise<void> {
    return persist(() => this.send(0, 0, 0), LEAVING_PATIENCE).catch(() => {});
  }

  private send(running: number, waiting: number, grace: number): Promise<string> {
    this.giveUpSpare();
    const { since, granted, started } = this;
    const { keys, limit, lease, interval } = this.terms;
    this.reported = { returned: granted - running, wanted: granted + waiting };
    const sequence = ++this.sequence;
    const report = { since, sequence, granted, started, running, waiting, limit, lease, interval, grace };
    return reportScript.run(this.connection.driver, keys, [this.id, JSON.stringify(report)]);
  }
}
