/** An item that knows its place in a {@link Heap}, so that it leaves in O(log n). The place is -1 outside. */
export interface HeapItem {
  heapIndex: number;
}

/** A binary min-heap. Keys have an array of their own, so that sifting reads no item unless keys are equal. */
export class Heap<Item extends HeapItem> {
  readonly #keys: number[] = [];
  readonly #items: Item[] = [];
  readonly #winsTie: (a: Item, b: Item) => boolean;

  constructor(winsTie: (a: Item, b: Item) => boolean) {
    this.#winsTie = winsTie;
  }

  get first(): Item | undefined {
    return this.#items.length > 0 ? this.#items[0] : undefined;
  }

  /** `Infinity` when the heap is empty. */
  get firstKey(): number {
    return this.#keys.length > 0 ? (this.#keys[0] as number) : Infinity;
  }

  /** Adds an item, or moves it if it is here already. */
  set(item: Item, key: number): void {
    this.#sift(item, key, this.#holds(item) ? item.heapIndex : this.#items.length);
  }

  delete(item: Item): void {
    if (!this.#holds(item)) return;
    const last = this.#items.pop() as Item;
    const key = this.#keys.pop() as number;
    if (last !== item) this.#sift(last, key, item.heapIndex);
    item.heapIndex = -1;
    // Popping alone keeps an array's storage.
    const size = this.#items.length;
    if (size >= 1024 && (size & (size - 1)) === 0) this.#items.length = this.#keys.length = size;
  }

  #holds(item: Item): boolean {
    return item.heapIndex >= 0 && this.#items[item.heapIndex] === item;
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
    while (hole > 0 && this.#precedes(item, key, (hole - 1) >> 1)) {
      const parent = (hole - 1) >> 1;
      this.#put(items[parent] as Item, keys[parent] as number, hole);
      hole = parent;
    }
    for (let child = 2 * hole + 1; hole >= start && child < items.length; child = 2 * hole + 1) {
      const right = child + 1;
      if (right < items.length && this.#precedes(items[right] as Item, keys[right] as number, child)) child = right;
      if (this.#precedes(item, key, child)) break;
      this.#put(items[child] as Item, keys[child] as number, hole);
      hole = child;
    }
    this.#put(item, key, hole);
  }
}
