/** An item that knows its index in a {@link Heap}, so that it can leave without a search. */
export interface HeapItem {
  /** -1 while it is in no heap. */
  heapIndex: number;
  heapKey: number;
}

/** A binary min-heap. */
export class Heap<Item extends HeapItem> {
  readonly #items: Item[] = [];
  readonly #winsTie: (a: Item, b: Item) => boolean;

  constructor(winsTie: (a: Item, b: Item) => boolean) {
    this.#winsTie = winsTie;
  }

  get first(): Item | undefined {
    return this.#items[0];
  }

  /** `Infinity` when the heap is empty. */
  get firstKey(): number {
    return this.first?.heapKey ?? Infinity;
  }

  /** All items, in no order. */
  get items(): readonly Item[] {
    return this.#items;
  }

  /** Adds an item that is in no heap. */
  add(item: Item, key: number): void {
    item.heapKey = key;
    this.#siftUp(item, this.#items.length);
  }

  /** Removes an item that is in this heap, or in none. */
  delete(item: Item): void {
    const index = item.heapIndex;
    if (index < 0) return;
    item.heapIndex = -1;
    const last = this.#items.pop() as Item;
    if (last !== item) this.#siftUp(last, this.#openLeaf(index));
  }

  /** Fills a gap from below, level by level, and gives the leaf that is empty then. */
  #openLeaf(gap: number): number {
    for (let index = gap; ; ) {
      const left = this.#items[2 * index + 1];
      const right = this.#items[2 * index + 2];
      if (!left) return index;
      const child = right && this.#precedes(right, left) ? right : left;
      const below = child.heapIndex;
      this.#put(child, index);
      index = below;
    }
  }

  #siftUp(item: Item, gap: number): void {
    let index = gap;
    while (index > 0) {
      const parent = this.#items[(index - 1) >> 1] as Item;
      if (!this.#precedes(item, parent)) break;
      const above = parent.heapIndex;
      this.#put(parent, index);
      index = above;
    }
    this.#put(item, index);
  }

  #precedes(a: Item, b: Item): boolean {
    return a.heapKey === b.heapKey ? this.#winsTie(a, b) : a.heapKey < b.heapKey;
  }

  #put(item: Item, index: number): void {
    this.#items[index] = item;
    item.heapIndex = index;
  }
}
