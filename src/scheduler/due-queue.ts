import { Heap, type HeapEntry } from '../runtime/heap.js';

/** What a {@link DueQueue} holds. Its key is the time at which it is due. */
export interface DueEntry extends HeapEntry {
  /** The delay that it was scheduled with. It must not change inside the queue. */
  readonly _delay: number;
  /** Its neighbours in its line. Kept by the queue. */
  _ahead: this | undefined;
  _behind: this | undefined;
}

/** Picks where a delay's line is remembered. Where two delays meet, a new line starts, which costs only speed. */
const SLOT_MASK = 63;

/**
 * Entries by due time and then by arrival. Work with the same delay mostly arrives in that order already, so it
 * stands in a line, which it joins and leaves in constant time. Only the head of each line is in the heap.
 */
export class DueQueue<Entry extends DueEntry> {
  private readonly heads = new Heap<Entry>();
  private readonly tails: (Entry | undefined)[] = [];

  get first(): Entry | undefined {
    return this.heads.first;
  }

  add(entry: Entry): void {
    const slot = entry._delay & SLOT_MASK;
    const tail = this.tails[slot];
    this.tails[slot] = entry;
    if (tail?._delay === entry._delay && tail._key <= entry._key) {
      tail._behind = entry;
      entry._ahead = tail;
    } else {
      this.heads.add(entry);
    }
  }

  remove(entry: Entry): void {
    const ahead = entry._ahead;
    const behind = entry._behind;
    const slot = entry._delay & SLOT_MASK;
    entry._ahead = entry._behind = undefined;
    if (this.tails[slot] === entry) this.tails[slot] = ahead;
    if (behind) behind._ahead = ahead;
    if (ahead) {
      ahead._behind = behind;
    } else {
      this.heads.remove(entry);
      if (behind) this.heads.add(behind);
    }
  }
}
