import type { JobFilter } from "../../api/job.js";
import { Heap, type HeapItem } from "../../runtime/heap.js";
import { messageOf, ScheduleError } from "../../time/errors.js";
import { digestOf } from "../durable/digest.js";
import { type Filing, filingOf } from "./filing.js";
import type { Store } from "./store.js";
import type { QueueHead, Row, RowRange, Table, Written } from "./table.js";

interface Item extends Filing, HeapItem {
  readonly name: string;
  readonly digest: string;
  readonly revision: number;
}

function guarded<Result>(work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof ScheduleError) throw cause;
    throw new ScheduleError("STORE_FAILED", `The store has failed: ${messageOf(cause)}`, { cause });
  }
}

/** A {@link Table} for a store that has only the three basic members. The index is in memory, and the records are not. */
export class IndexedStore implements Table {
  readonly isAtomic = false;
  readonly #store: Store;
  /** In the order of their revisions. */
  readonly #items = new Map<string, Item>();
  readonly #queues = new Map<string, Heap<Item>>();
  readonly #declared = new Map<string, Item>();
  /** All names in order, until one is added. */
  #names: string[] | undefined;
  #storeRevision = 0;
  #revision = 0;

  constructor(store: Store) {
    this.#store = {
      read: (name) => guarded(() => store.read(name)),
      update: (name, change) => guarded(() => store.update(name, change)),
      changesSince: (revision) => guarded(() => store.changesSince(revision)),
    };
  }

  read(name: string): string | undefined {
    const record = this.#store.read(name);
    // A removal is not among a store's changes, so it shows only here.
    if (record === undefined) this.#remove(name);
    return record;
  }

  update(name: string, change: (text: string | undefined) => Written | undefined): void {
    let after: Written | undefined;
    this.#store.update(name, (before) => {
      after = change(before);
      return after?.text;
    });
    if (after) this.#add(name, after);
    else this.#remove(name);
  }

  transaction(work: () => void): void {
    work();
  }

  revision(): number {
    const { revision, records } = this.#store.changesSince(this.#storeRevision);
    for (const { name, record } of records) this.#add(name, { text: record });
    this.#storeRevision = revision;
    return this.#revision;
  }

  queues(): QueueHead[] {
    this.revision();
    return [...this.#queues.keys()].flatMap((queue) =>
      this.rowsIn(queue, { limit: 1 }).map(({ due }) => ({ queue, due })),
    );
  }

  rowsIn(queue: string, { limit, offset = 0, after, maxDue = Infinity, maxRevision = Infinity }: RowRange): Row[] {
    const heap = this.#queues.get(queue);
    const seen: Item[] = [];
    const rows: Row[] = [];
    try {
      for (
        let item = heap?.first;
        heap && item && item.due <= maxDue && rows.length < offset + limit;
        item = heap.first
      ) {
        heap.delete(item);
        seen.push(item);
        const isPast = after && (item.due < after.due || (item.due === after.due && item.revision <= after.revision));
        if (!isPast && item.revision <= maxRevision) rows.push(...this.#rowsOf([item], 1));
      }
    } finally {
      for (const item of seen) if (this.#items.get(item.name) === item) heap?.add(item, item.due);
    }
    if (!heap?.first) this.#queues.delete(queue);
    return rows.slice(offset);
  }

  declared(afterRevision: number, limit: number): Row[] {
    if (this.revision() <= afterRevision) return [];
    return this.#rowsOf(
      [...this.#declared.values()].filter(({ revision }) => revision > afterRevision),
      limit,
    );
  }

  page({ tag, task }: JobFilter, afterName: string, limit: number): Row[] {
    this.revision();
    this.#names ??= [...this.#items.keys()].sort();
    const names = this.#names;
    const rows: Row[] = [];
    const first = names.findIndex((name) => name > afterName);
    for (let index = first; first >= 0 && index < names.length && rows.length < limit; index++) {
      const item = this.#items.get(names[index] as string);
      if (item && (tag === undefined || item.tags?.includes(tag)) && (task ?? item.task) === item.task)
        rows.push(...this.#rowsOf([item], 1));
    }
    return rows;
  }

  #rowsOf(items: readonly Item[], limit: number): Row[] {
    const rows: Row[] = [];
    for (const { name, revision, due } of items) {
      if (this.read(name) !== undefined && rows.push({ name, revision, due }) === limit) break;
    }
    return rows;
  }

  #add(name: string, written: Written): void {
    const digest = digestOf(written.text);
    // A store gives this table's own writes back among its changes.
    if (this.#items.get(name)?.digest === digest) return;
    if (!this.#remove(name)) this.#names = undefined;
    const item: Item = { name, digest, revision: ++this.#revision, ...filingOf(written), heapIndex: -1, heapKey: 0 };
    this.#items.set(name, item);
    if (item.isDeclared) this.#declared.set(name, item);
    if (item.queue === undefined) return;
    const heap = this.#queues.get(item.queue) ?? new Heap<Item>((a, b) => a.revision < b.revision);
    this.#queues.set(item.queue, heap);
    heap.add(item, item.due);
  }

  #remove(name: string): boolean {
    const item = this.#items.get(name);
    if (item?.queue !== undefined) this.#queues.get(item.queue)?.delete(item);
    this.#declared.delete(name);
    return this.#items.delete(name);
  }
}
