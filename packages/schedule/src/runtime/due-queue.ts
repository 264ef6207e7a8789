import type { Caller } from "./caller.js";
import { Heap, type HeapItem } from "./heap.js";

/** Something that falls due: a job, or the jobs of a store that are not in memory. */
export interface DueItem extends HeapItem {
  readonly priority: number;
  /** Its place in the order of registration. */
  readonly age: number;
  /** It has left the queue, and puts itself back if it has a later time. */
  fire(now: number, caller: Caller): void;
}

/** All that will fall due, by due time, then priority, then age. */
export class DueQueue {
  /** Whether a pump is on the stack. */
  isInPass = false;
  /** The time up to which the pass under way takes items, or `-Infinity`. */
  passEnd: number = -Infinity;
  /** How many passes have begun. */
  passes = 0;
  readonly #heap = new Heap<DueItem>((a, b) => (a.priority - b.priority || b.age - a.age) > 0);
  /** What became due during a pass waits here for the next one, so that a pass takes each item once. */
  #held: Map<DueItem, number> | undefined;
  /** The earliest time among those, once it has been asked for. */
  #firstHeld: number | undefined;

  /** `Infinity` when nothing is left. */
  get nextDue(): number {
    if (!this.#held?.size) return this.#heap.firstKey;
    this.#firstHeld ??= [...this.#held.values()].reduce((a, b) => Math.min(a, b));
    return Math.min(this.#heap.firstKey, this.#firstHeld);
  }

  /** The time of the item that the pass under way would take next, or else the pass's end. */
  get nextInPass(): number {
    return Math.min(this.#heap.firstKey, this.passEnd);
  }

  /** Adds or moves an item; `null` removes it. With `isForThisPass`, the pass under way may take it again. */
  set(item: DueItem, due: number | null, isForThisPass = false): void {
    let hasTurn = false;
    if (item.heapIndex >= 0) {
      // An item that the pass has yet to take keeps its turn.
      hasTurn = item.heapKey <= this.passEnd;
      this.#heap.delete(item);
    } else if (this.#held?.delete(item)) this.#firstHeld = undefined;
    if (due === null) return;
    if (due > this.passEnd || hasTurn || isForThisPass) this.#heap.add(item, due);
    else {
      this.#held ??= new Map();
      this.#held.set(item, due);
      if (this.#firstHeld !== undefined) this.#firstHeld = Math.min(this.#firstHeld, due);
    }
  }

  beginPass(now: number): void {
    this.isInPass = true;
    this.passEnd = now;
    this.passes++;
  }

  /** Removes and gives the next item of the pass. */
  take(): DueItem | undefined {
    if (this.#heap.firstKey > this.passEnd) return undefined;
    const item = this.#heap.first as DueItem;
    this.#heap.delete(item);
    return item;
  }

  endPass(): void {
    this.isInPass = false;
    this.passEnd = -Infinity;
    if (!this.#held) return;
    for (const [item, due] of this.#held) this.#heap.add(item, due);
    this.#held = this.#firstHeld = undefined;
  }
}
