import type { Store } from "./store.js";

// A table files each record in at most one queue, which is sorted by `due` and then by revision:
//
//   task:<priority>:<task>   a task job that waits; `due` is its next run or retry
//   held:<token>             a job that a scheduler is running; `due` is the end of its lease
//   failed                   a one-off that has failed for good; `due` is when it is forgotten
//   unreadable               a record that is corrupt, or of another format
//
// The priority is the whole part of the job's, from -1000 to 1000, so that the queues stay few.

/** A record with its place in the table. */
export interface Row {
  readonly name: string;
  readonly record: string;
  /** Rises with each write. */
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
export interface Table extends Pick<Store, "read" | "update"> {
  /** Runs updates as one, if the store can. With `mayJoin`, they become part of a transaction that the app has open. */
  transaction(work: () => void, mayJoin: boolean): void;
  /** Adds a record unless its name has one, and gives whether it did. It joins a transaction that the app has open. */
  insert(name: string, record: string): boolean;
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

/** The key under which a store offers its own {@link Table}. It is not enumerable, so a wrapper's methods are never bypassed. */
export const TABLE: unique symbol = Symbol.for("everydo.table");

/** The task and the priority of a queue of task jobs. */
export function readTaskQueue(queue: string): { task: string; priority: number } | undefined {
  if (!queue.startsWith("task:")) return undefined;
  const end = queue.indexOf(":", "task:".length);
  return { task: queue.slice(end + 1), priority: Number(queue.slice("task:".length, end)) };
}

/** All the rows of a paged query. */
export function* allRows(readPage: (last: Row | undefined) => Row[]): Generator<Row, void, undefined> {
  for (let rows = readPage(undefined); rows.length > 0; rows = readPage(rows.at(-1))) yield* rows;
}
