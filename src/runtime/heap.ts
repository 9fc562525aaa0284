/** What a {@link Heap} holds. */
export interface HeapEntry {
  /** Lower comes first. */
  readonly _key: number;
  /** Breaks ties, lower first. */
  readonly _order: number;
  /** The entry's place in the heap, or -1 outside it. Kept by the heap. */
  _index: number;
}

const BRANCHES = 4;

/** A min-heap whose entries know their place, so that any of them can leave in O(log n). */
export class Heap<Entry extends HeapEntry> {
  private readonly entries: Entry[] = [];
  /** The entries' keys, side by side: in a large heap, fetching each entry to compare it is the main cost. */
  private readonly keys: number[] = [];

  get first(): Entry | undefined {
    return this.entries[0];
  }

  add(entry: Entry): void {
    this.raise(entry, entry._key, this.entries.length);
  }

  remove(entry: Entry): void {
    const { entries, keys } = this;
    const last = entries.pop()!;
    const lastKey = keys.pop()!;
    let hole = entry._index;
    entry._index = -1;
    if (last === entry) return;
    // The last entry nearly always belongs at the bottom, so the hole sinks all the way first.
    for (let least = BRANCHES * hole + 1; least < keys.length; least = BRANCHES * hole + 1) {
      const end = Math.min(least + BRANCHES, keys.length);
      for (let child = least + 1; child < end; child++) {
        if (this.precedes(entries[child], keys[child], least)) least = child;
      }
      this.place(entries[least], keys[least], hole);
      hole = least;
    }
    this.raise(last, lastKey, hole);
  }

  private raise(entry: Entry, key: number, hole: number): void {
    while (hole > 0) {
      const parent = Math.floor((hole - 1) / BRANCHES);
      if (!this.precedes(entry, key, parent)) break;
      this.place(this.entries[parent], this.keys[parent], hole);
      hole = parent;
    }
    this.place(entry, key, hole);
  }

  private precedes(entry: Entry, key: number, index: number): boolean {
    const other = this.keys[index];
    return key < other || (key === other && entry._order < this.entries[index]._order);
  }

  private place(entry: Entry, key: number, index: number): void {
    this.entries[index] = entry;
    this.keys[index] = key;
    entry._index = index;
  }
}
