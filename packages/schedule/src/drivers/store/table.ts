import type { JobFilter } from "../../api/job.js";
import type { JobRecord } from "../durable/record.js";
import type { Store } from "./store.js";

/** A record's entry in the table. It lacks the text, which may be large. */
export interface Row {
  readonly name: string;
  /** Rises with each write but a claim. */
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

/** A record's text, with the record if that is at hand. */
export interface Written {
  readonly text: string;
  readonly record?: JobRecord;
}

/** The transactions of an app that shares its database with the table. */
export interface AppTransactions {
  /** Whether one is open. The table's writes then become part of it. */
  isOpen(): boolean;
  /** Writes a mark, which is committed or rolled back with the writes beside it. */
  mark(): number;
  /** Removes the marks that have been committed, and gives them. */
  takeMarks(): Set<number>;
}

/** A store with an index, so that only the records which matter are read. */
export interface Table extends Pick<Store, "read"> {
  /** Gives one scheduler its view of the app's transactions, if it can have any. */
  watchApp?(): AppTransactions | undefined;
  /** Whether a transaction that fails undoes its updates. */
  readonly isAtomic: boolean;
  /** Runs updates as one, if the store can. */
  transaction(work: () => void): void;
  /** As a store's. Nobody follows a claim of a job that is made from data, so that needs no new revision. */
  update(name: string, change: (text: string | undefined) => Written | undefined, isClaim?: boolean): void;
  /** The latest revision. */
  revision(): number;
  /** The queues that have rows. */
  queues(): QueueHead[];
  rowsIn(queue: string, range: RowRange): Row[];
  /** The jobs that were declared in code, by revision. */
  declared(afterRevision: number, limit: number): Row[];
  /** All jobs by name, or at least all that have a filter's tag and task. */
  page(filter: JobFilter, afterName: string, limit: number): Row[];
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
