import type { Filing } from "./filing.js";
import type { Store } from "./store.js";

/** A record with its place in the table. */
export interface Row {
  readonly name: string;
  readonly record: string;
  /** Rises with each write, but for those that only take or renew the lease of a job made at run time. */
  readonly revision: number;
  readonly due: number;
}

/** A queue, with the `due` of its first row. */
export interface QueueHead {
  readonly queue: string;
  readonly due: number;
}

/** Which rows of a queue to read. */
export interface RowRange {
  readonly limit: number;
  readonly offset?: number;
  readonly after?: Row;
  readonly maxDue?: number;
  readonly maxRevision?: number;
}

/** A store with an index, so that only the records which matter are read. */
export interface Table extends Pick<Store, "read"> {
  /** As a store's. `row` has been read in the same transaction, so that a table need not read it again. */
  update(name: string, change: (record: string | undefined) => string | undefined, row?: Row): void;
  /** Runs updates as one, if the store can. With `mayJoin`, they become part of a transaction that the app has open. */
  transaction(work: () => void, mayJoin: boolean): void;
  /** Whether the last transaction was part of one that the app has open. */
  readonly hasJoined?: boolean;
  /**
   * Adds a job made at run time unless its name has one, and gives whether it did. It joins a transaction that the app
   * has open. With `isNameUnique`, the name has just been generated, and need not be looked for.
   */
  insert(name: string, record: string, filing: Filing, isNameUnique: boolean): boolean;
  /** The latest revision. */
  revision(): number;
  /** The queues that have rows. */
  queues(): QueueHead[];
  rowsIn(queue: string, range: RowRange): Row[];
  /** The jobs that were declared in code, by revision. */
  declared(afterRevision: number, limit: number): Row[];
  /** All jobs by name, or at least all that have a tag. */
  page(tag: string | undefined, afterName: string, limit: number): Row[];
}

/** The key under which a store offers its own {@link Table}, with the methods that this stands in for. */
export const TABLE: unique symbol = Symbol.for("everydo.table");

/** A store's own table. A wrapper that has other methods has none, since the table would bypass them. */
export function tableOf(store: Store): Table | undefined {
  const offer = (store as { [TABLE]?: Store & { table: Table } })[TABLE];
  const isPlain =
    offer?.read === store.read && offer.update === store.update && offer.changesSince === store.changesSince;
  return isPlain ? offer.table : undefined;
}

/** All the rows of a paged query. */
export function* allRows(readPage: (last: Row | undefined) => Row[]): Generator<Row, void, undefined> {
  for (let rows = readPage(undefined); rows.length > 0; rows = readPage(rows.at(-1))) yield* rows;
}
