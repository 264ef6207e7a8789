import type { Batch } from "./batch.js";
import { Heap, type HeapItem } from "./heap.js";

/** Something that falls due: a job's next run, or a retry. */
export interface Entry extends HeapItem {
  readonly priority: number;
  /** Its job's place in the order of registration. */
  readonly age: number;
  fire(now: number, batch: Batch | undefined): void;
}

/** All that will fall due, by due time, then priority, then age. */
export class Agenda {
  readonly #heap = new Heap<Entry>((a, b) => (a.priority === b.priority ? a.age < b.age : a.priority > b.priority));
  /** What became due during a pass waits here for the next one, so that a pass takes each entry once. */
  readonly #held = new Map<Entry, number>();
  #passEnd = -Infinity;
  readonly #onChange: () => void;

  /** `onChange` is called after each change, or once after a pass. */
  constructor(onChange: () => void) {
    this.#onChange = onChange;
  }

  /** `Infinity` when nothing is left. */
  get nextDue(): number {
    let due = this.#heap.firstKey;
    if (this.#held.size > 0) for (const held of this.#held.values()) due = Math.min(due, held);
    return due;
  }

  /** Adds or moves an entry; `null` removes it. */
  set(entry: Entry, due: number | null): void {
    if (this.#held.size > 0) this.#held.delete(entry);
    this.#heap.delete(entry);
    if (due !== null && due > this.#passEnd) this.#heap.add(entry, due);
    else if (due !== null) this.#held.set(entry, due);
    if (this.#passEnd === -Infinity) this.#onChange();
  }

  /** Removes and visits each entry that is due at `now`, until `visit` gives `false`. It may be re-entered. */
  pass(now: number, visit: (entry: Entry) => boolean): void {
    const outerEnd = this.#passEnd;
    this.#passEnd = Math.max(now, outerEnd);
    try {
      while (this.#heap.firstKey <= now) {
        const entry = this.#heap.first as Entry;
        this.#heap.delete(entry);
        if (!visit(entry)) break;
      }
    } finally {
      this.#passEnd = outerEnd;
      if (outerEnd === -Infinity) this.#release();
    }
  }

  #release(): void {
    if (this.#held.size > 0) {
      for (const [entry, due] of this.#held) this.#heap.add(entry, due);
      this.#held.clear();
    }
    this.#onChange();
  }
}
