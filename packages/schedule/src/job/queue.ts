/** A first-in, first-out list whose `shift` takes constant time at any length. */
export class Queue<Item> {
  size = 0;
  #items: Item[] = [];
  #head = 0;

  at(index: number): Item | undefined {
    return index < 0 ? undefined : this.#items[this.#head + index];
  }

  push(item: Item): void {
    this.#items.push(item);
    this.size++;
  }

  /** Adds an item to a queue that is sorted by `key`, after its equals. */
  insert(item: Item, key: (item: Item) => number): void {
    let low = this.#head;
    for (let high = this.#items.length; low < high; ) {
      const middle = (low + high) >>> 1;
      if (key(this.#items[middle] as Item) > key(item)) high = middle;
      else low = middle + 1;
    }
    this.#items.splice(low, 0, item);
    this.size++;
  }

  shift(): Item | undefined {
    if (this.size === 0) return undefined;
    const item = this.#items[this.#head++];
    this.size--;
    if (2 * this.#head >= this.#items.length) {
      this.#items = this.toArray();
      this.#head = 0;
    }
    return item;
  }

  toArray(): Item[] {
    return this.#items.slice(this.#head);
  }
}
