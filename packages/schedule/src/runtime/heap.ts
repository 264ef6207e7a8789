/** An item that knows its node in a {@link Heap}, so that it can leave without a search. */
export interface HeapItem {
  /** -1 while it is in no heap. */
  node: number;
  /** Its neighbours among the items that share its node. */
  ahead: HeapItem | undefined;
  behind: HeapItem | undefined;
}

const SMALLEST = 8;

function resized<Numbers extends Float64Array | Int32Array>(old: Numbers, fresh: Numbers): Numbers {
  fresh.set(old);
  return fresh;
}

/**
 * A min-heap with four children to a node, which halves the nodes that a sift moves. Items that arrive in order with
 * one key share a node, so thousands of jobs that are due together cost O(1) each.
 * A node is a number that stays with its items. Its place is where it stands in the tree now, with 0 as the root.
 */
export class Heap<Item extends HeapItem> {
  first: Item | undefined = undefined;
  /** `Infinity` when the heap is empty. */
  firstKey: number = Infinity;
  // A sift moves only numbers. To touch the items, which lie all over memory, would take most of its time.
  /** By place. The nodes from `#size` on are free. */
  #nodes = new Int32Array(0);
  #keys = new Float64Array(0);
  /** By node. */
  #places = new Int32Array(0);
  #heads: (Item | undefined)[] = [];
  readonly #winsTie: (a: Item, b: Item) => boolean;
  #size = 0;
  #newest: Item | undefined;
  #newestKey = Infinity;

  constructor(winsTie: (a: Item, b: Item) => boolean) {
    this.#winsTie = winsTie;
  }

  /** The key of an item that is in this heap. */
  keyOf({ node }: Item): number {
    return this.#keys[this.#places[node] as number] as number;
  }

  /** Adds an item that is in no heap. */
  add(item: Item, key: number): void {
    const newest = this.#newest;
    this.#newest = item;
    if (newest && key === this.#newestKey && this.#winsTie(newest, item)) {
      newest.behind = item;
      item.ahead = newest;
      item.node = newest.node;
      return;
    }
    const place = this.#size++;
    if (place === this.#nodes.length) this.#grow();
    item.node = place < this.#heads.length ? (this.#nodes[place] as number) : place;
    this.#heads[item.node] = item;
    this.#newestKey = key;
    this.#sift(item.node, key, place);
  }

  /** Removes an item that is in this heap, or in none. */
  delete(item: Item): void {
    const { node, ahead, behind } = item;
    if (node < 0) return;
    item.node = -1;
    item.ahead = item.behind = undefined;
    if (item === this.#newest) this.#newest = ahead as Item | undefined;
    if (behind) behind.ahead = ahead;
    if (ahead) {
      ahead.behind = behind;
      return;
    }
    const place = this.#places[node] as number;
    this.#heads[node] = behind as Item | undefined;
    if (behind) this.#sift(node, this.#keys[place] as number, place);
    else this.#free(node, place);
  }

  #grow(): void {
    const length = Math.max(SMALLEST, Math.ceil(1.25 * this.#nodes.length));
    this.#nodes = resized(this.#nodes, new Int32Array(length));
    this.#keys = resized(this.#keys, new Float64Array(length));
    this.#places = resized(this.#places, new Int32Array(length));
  }

  #free(node: number, place: number): void {
    const size = --this.#size;
    if (place < size) this.#sift(this.#nodes[size] as number, this.#keys[size] as number, place);
    this.#nodes[size] = node;
    if (size === 0) {
      this.first = undefined;
      this.firstKey = Infinity;
    }
    if (this.#heads.length > 16 * size + 1024) this.#shrink();
  }

  /** Numbers the nodes by their places, and lets go of the free ones. */
  #shrink(): void {
    const nodes = this.#nodes.slice(0, this.#size);
    this.#heads = Array.from(nodes, (node, place) => {
      for (let item: HeapItem | undefined = this.#heads[node]; item; item = item.behind) item.node = place;
      return this.#heads[node];
    });
    this.#keys = this.#keys.slice(0, this.#size);
    this.#nodes = nodes.map((_, place) => place);
    this.#places = this.#nodes.slice();
  }

  #winsTieAt(node: number, place: number): boolean {
    return this.#winsTie(this.#heads[node] as Item, this.#heads[this.#nodes[place] as number] as Item);
  }

  /** Puts a node where it belongs, starting from a place that is empty. */
  #sift(node: number, key: number, start: number): void {
    const nodes = this.#nodes;
    const keys = this.#keys;
    const places = this.#places;
    const size = this.#size;
    let hole = start;
    while (hole > 0) {
      const parent = (hole - 1) >> 2;
      const above = keys[parent] as number;
      if (key > above || (key === above && !this.#winsTieAt(node, parent))) break;
      nodes[hole] = nodes[parent] as number;
      keys[hole] = above;
      places[nodes[hole] as number] = hole;
      hole = parent;
    }
    for (let child = 4 * hole + 1; hole >= start && child < size; child = 4 * hole + 1) {
      let least = keys[child] as number;
      for (let other = child + 1, end = Math.min(child + 4, size); other < end; other++) {
        const rival = keys[other] as number;
        if (rival > least || (rival === least && !this.#winsTieAt(nodes[other] as number, child))) continue;
        child = other;
        least = rival;
      }
      if (key < least || (key === least && this.#winsTieAt(node, child))) break;
      nodes[hole] = nodes[child] as number;
      keys[hole] = least;
      places[nodes[hole] as number] = hole;
      hole = child;
    }
    nodes[hole] = node;
    keys[hole] = key;
    places[node] = hole;
    if (start > 0 && hole > 0) return;
    this.first = this.#heads[nodes[0] as number];
    this.firstKey = keys[0] as number;
  }
}
