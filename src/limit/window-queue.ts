import { JobQueue, type QueueOwner } from './job-queue.js';

/**
 * A queue whose slots come free a fixed time after their task has really started. Until then they are reserved.
 * Its `active` counts tasks.
 */
export class WindowQueue extends JobQueue {
  /** When each start leaves the window, in order, and its weight. Those before `oldest` have left. */
  private readonly expiries: number[] = [];
  private readonly weights: number[] = [];
  private oldest = 0;
  private inWindow = 0;
  private reserved = 0;

  constructor(
    limit: number,
    maxQueueSize: number,
    owner: QueueOwner,
    private readonly interval: number,
    onChange: () => void,
    private readonly onStart?: () => void,
  ) {
    super(limit, maxQueueSize, owner, onChange);
  }

  override get freeSlots(): number {
    return Math.max(this.limit - this.used, 0);
  }

  /** From when on it is as good as a new one, if nothing more happens. */
  get forgettableAt(): number {
    if (this.queued + this.reserved > 0) return Infinity;
    return Math.max(this.expiries.at(-1) ?? -Infinity, this.pausedUntil ?? -Infinity);
  }

  override noteStart(weight: number): void {
    this.reserved -= weight;
    this.inWindow += weight;
    this.expiries.push(this.now() + this.interval);
    this.weights.push(weight);
    if (!this.canAdmit()) this.updateTimer();
    this.onStart?.();
  }

  override noteNoStart(weight: number): void {
    this.reserved -= weight;
  }

  protected override get used(): number {
    const { expiries, weights } = this;
    const now = this.now();
    while (this.oldest < expiries.length && expiries[this.oldest] <= now)
      this.inWindow -= weights[this.oldest++];
    // Trimmed in halves, which keeps the cost of each start constant.
    if (this.oldest * 2 > expiries.length) {
      expiries.splice(0, this.oldest);
      weights.splice(0, this.oldest);
      this.oldest = 0;
    }
    return this.inWindow + this.reserved;
  }

  protected override take(weight: number): void {
    this.active++;
    this.reserved += weight;
  }

  protected override giveBack(): void {
    this.active--;
  }

  protected override nextChance(): number {
    return this.pausedUntil ?? (this.canAdmit() ? this.now() : (this.expiries[this.oldest] ?? Infinity));
  }
}
