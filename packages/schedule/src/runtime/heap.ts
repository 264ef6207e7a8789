/** An item that knows its place in a {@link Heap}, so that it can leave without a search. */
export interface HeapItem {
  /** Its index, or -1 if it is outside or queues behind another item. */
  heapIndex: number;
  ahead: HeapItem | undefined;
  behind: HeapItem | undefined;
}

/**
 * A min-heap with four children to a node, which halves the items that a sift moves. Items that arrive in order with
 * one key queue behind the first of them and take no place of their own, so thousands of jobs that are due together
 * cost O(1) each.
 */
export class Heap<Item extends HeapItem> {
  // Keys have an array of their own, so that sifting reads no item unless keys are equal.
  readonly #keys: number[] = [];
  readonly #items: (Item | undefined)[] = [];
  readonly #winsTie: (a: Item, b: Item) => boolean;
  #size = 0;
  #newest: Item | undefined;
  #newestKey = Infinity;

  constructor(winsTie: (a: Item, b: Item) => boolean) {
    this.#winsTie = winsTie;
  }

  get first(): Item | undefined {
    return this.#size > 0 ? this.#items[0] : undefined;
  }

  /** `Infinity` when the heap is empty. */
  get firstKey(): number {
    return this.#size > 0 ? (this.#keys[0] as number) : Infinity;
  }

  /** The key of an item that has a place of its own, or else `Infinity`. */
  keyOf({ heapIndex }: Item): number {
    return heapIndex < 0 ? Infinity : (this.#keys[heapIndex] as number);
  }

  /** Adds an item that is in no heap. */
  add(item: Item, key: number): void {
    const newest = this.#newest;
    if (newest && key === this.#newestKey && this.#winsTie(newest, item)) {
      newest.behind = item;
      item.ahead = newest;
    } else this.#sift(item, key, this.#size++);
    this.#newest = item;
    this.#newestKey = key;
  }

  /** Removes an item that is in this heap, or in none. */
  delete(item: Item): void {
    const { heapIndex, ahead, behind } = item;
    if (heapIndex < 0 && !ahead) return;
    if (item === this.#newest) this.#newest = ahead as Item | undefined;
    if (behind) behind.ahead = ahead;
    if (ahead) ahead.behind = behind;
    else if (behind) this.#sift(behind as Item, this.#keys[heapIndex] as number, heapIndex);
    else this.#close(heapIndex);
    item.heapIndex = -1;
    item.ahead = item.behind = undefined;
  }

  #close(hole: number): void {
    const size = --this.#size;
    const last = this.#items[size] as Item;
    this.#items[size] = undefined;
    if (hole < size) this.#sift(last, this.#keys[size] as number, hole);
    if (this.#items.length > 4 * size + 64) this.#items.length = this.#keys.length = size;
  }

  #precedes(item: Item, key: number, index: number): boolean {
    const other = this.#keys[index] as number;
    return key < other || (key === other && this.#winsTie(item, this.#items[index] as Item));
  }

  #put(item: Item, key: number, index: number): void {
    this.#items[index] = item;
    this.#keys[index] = key;
    item.heapIndex = index;
  }

  #sift(item: Item, key: number, start: number): void {
    const items = this.#items;
    const keys = this.#keys;
    let hole = start;
    while (hole > 0 && this.#precedes(item, key, (hole - 1) >> 2)) {
      const parent = (hole - 1) >> 2;
      this.#put(items[parent] as Item, keys[parent] as number, hole);
      hole = parent;
    }
    for (let child = 4 * hole + 1; hole >= start && child < this.#size; child = 4 * hole + 1) {
      for (let other = child + 1, end = Math.min(child + 4, this.#size); other < end; other++)
        if (this.#precedes(items[other] as Item, keys[other] as number, child)) child = other;
      if (this.#precedes(item, key, child)) break;
      this.#put(items[child] as Item, keys[child] as number, hole);
      hole = child;
    }
    this.#put(item, key, hole);
  }
}
