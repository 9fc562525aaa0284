import type { SchedulerLike } from 'rxjs';
import { append, type Linked, remove } from '../runtime/linked-list.js';
import { monotonicTime } from '../scheduler/set-delay.js';

/** A value, as a node of the list by use. */
interface Entry<K, T> extends Linked<Entry<K, T>> {
  readonly value: T;
  readonly expiry: Expiry<K>;
}

/** A node of the list by age. All are kept equally long, so that is the order in which they expire. */
interface Expiry<K> extends Linked<Expiry<K>> {
  readonly key: K;
  readonly time: number;
}

/** The values of a cache. It holds no timer: every use drops those that have expired. */
export class KeptValues<K, T> {
  private readonly entries = new Map<K, Entry<K, T>>();
  private leastRecent: Entry<K, T> | undefined = undefined;
  private oldest: Expiry<K> | undefined = undefined;

  constructor(
    private readonly keepFor: number,
    private readonly maxSize: number,
    private readonly scheduler: SchedulerLike,
  ) {}

  get keepsAny(): boolean {
    return this.keepFor > 0;
  }

  get size(): number {
    this.dropExpired();
    return this.entries.size;
  }

  /** Finds a value, which makes it the most recently used. */
  use(key: K): { readonly value: T } | undefined {
    this.dropExpired();
    const entry = this.entries.get(key);
    if (entry) this.leastRecent = append(remove(this.leastRecent!, entry), entry);
    return entry;
  }

  set(key: K, value: T): void {
    if (!this.keepsAny) return;
    this.delete(key);
    this.dropExpired();
    const expiry: Expiry<K> = {
      key,
      time: this.now() + this.keepFor,
      _next: undefined,
      _previous: undefined,
    };
    const entry: Entry<K, T> = { value, expiry, _next: undefined, _previous: undefined };
    this.entries.set(key, entry);
    this.oldest = append(this.oldest, expiry);
    this.leastRecent = append(this.leastRecent, entry);
    if (this.entries.size > this.maxSize) this.delete(this.leastRecent.expiry.key);
  }

  delete(key: K): void {
    const entry = this.entries.get(key);
    if (entry === undefined) return;
    this.entries.delete(key);
    this.oldest = remove(this.oldest!, entry.expiry);
    this.leastRecent = remove(this.leastRecent!, entry);
  }

  clear(): void {
    this.entries.clear();
    this.leastRecent = this.oldest = undefined;
  }

  private dropExpired(): void {
    const now = this.now();
    while (this.oldest && this.oldest.time <= now) this.delete(this.oldest.key);
  }

  /** Where nothing expires, the clock is not worth reading. */
  private now(): number {
    return this.keepFor === Infinity ? 0 : monotonicTime(this.scheduler);
  }
}
