/** What a {@link Heap} holds. */
export interface HeapEntry {
  /** Lower comes first. */
  readonly _key: number;
  /** Breaks ties, lower first. */
  readonly _order: number;
  /** The entry's place in the heap, or -1 outside it. Kept by the heap. */
  _index: number;
}

/** A binary min-heap whose entries know their place, so that any of them can leave in O(log n). */
export class Heap<Entry extends HeapEntry> {
  private readonly entries: Entry[] = [];

  get first(): Entry | undefined {
    return this.entries[0];
  }

  add(entry: Entry): void {
    this.raise(entry, this.entries.length);
  }

  remove(entry: Entry): void {
    const { entries } = this;
    const last = entries.pop()!;
    let hole = entry._index;
    entry._index = -1;
    if (last === entry) return;
    // The last entry nearly always belongs at the bottom: sinking the hole first halves the comparisons.
    for (let child = 2 * hole + 1; child < entries.length; child = 2 * hole + 1) {
      if (child + 1 < entries.length && precedes(entries[child + 1], entries[child])) child++;
      this.place(entries[child], hole);
      hole = child;
    }
    this.raise(last, hole);
  }

  private raise(entry: Entry, hole: number): void {
    while (hole > 0) {
      const parent = (hole - 1) >> 1;
      if (!precedes(entry, this.entries[parent])) break;
      this.place(this.entries[parent], hole);
      hole = parent;
    }
    this.place(entry, hole);
  }

  private place(entry: Entry, index: number): void {
    this.entries[index] = entry;
    entry._index = index;
  }
}

function precedes(a: HeapEntry, b: HeapEntry): boolean {
  return a._key < b._key || (a._key === b._key && a._order < b._order);
}
