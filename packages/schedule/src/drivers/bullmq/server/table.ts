import type { IQueueBackend } from "bullmq";
import type { Call } from "./calls.js";
import type { Catalog, Filing, Page } from "./catalog.js";

// BullMQ times, delivers, locks and recovers jobs, but has no way to change one only if nobody else has. A table adds
// that, and so has to know BullMQ's keys or columns. It knows nothing of schedules.

/** How many characters a revision has. They follow the first 4 of a job's data. */
export const REVISION_LENGTH = 8;

/** The revision in a job's data, or nothing if that is no text. */
export function revisionIn(data: unknown): string {
  return typeof data === "string" ? data.slice(4, 4 + REVISION_LENGTH) : "";
}

/** A read ends after the job with which it has passed this many bytes. */
export const MOST_BYTES: number = 8 * 2 ** 20;

/** A BullMQ job. */
export interface Row {
  readonly id: string;
  /** JSON, as text or parsed. */
  readonly data: unknown;
  /** When a worker took it, unless it has been put back since. It tells one delivery from another. */
  readonly takenAt: number | undefined;
}

/** A job that a worker has taken. */
export interface Taken {
  readonly row: Row;
  /** The last worker to take it never gave it back. */
  readonly isStalled: boolean;
}

/** The jobs of one take. */
export interface Batch {
  readonly jobs: readonly Taken[];
  /** If there were fewer than asked for: when the next job is due, or `Infinity`. */
  readonly nextDue: number;
}

/** Renews locks, and frees the jobs whose lock has lapsed. */
export type LockKeeper = Pick<IQueueBackend, "extendLocks" | "moveStalledJobsToWait">;

/** The BullMQ state that a write leaves a job in. */
export type Move =
  | { readonly state: "delayed"; readonly until: number }
  | { readonly state: "active"; readonly token: string; readonly takenAt: number; readonly lockDuration: number }
  | { readonly state: "removed" }
  | { readonly state: "same" };

/** A compare-and-set. A job that is due and not yet taken may stay where it is, since its delivery will move it. */
export interface Write {
  readonly id: string;
  /** What the job must be like, or `undefined` if there must be none. */
  readonly expected: { readonly revision: string; readonly takenAt: number | undefined } | undefined;
  readonly text: string;
  readonly move: Move;
  readonly filing: Filing;
  /** The indexes that it joins, and those that it leaves. */
  readonly joins: readonly string[];
  readonly leaves: readonly string[];
  /** What the listeners are told. */
  readonly notice: string | undefined;
  /** Once this has failed, the write must not go out. What it gives then means nothing. */
  readonly call?: Pick<Call, "error" | "onFail">;
}

/** What the server says to a heartbeat. */
export interface Leases {
  /** It had no lease for this replica. */
  readonly isNew: boolean;
  /** When each replica's lease ends, by token. */
  readonly ends: ReadonlyMap<string, number>;
}

/** The two BullMQ jobs that format 1 has for one job. Their data is JSON text. */
export interface OldRows {
  readonly id: string;
  readonly name: string;
  readonly definition: string | undefined;
  readonly progress: string | undefined;
  /** An old replica is running the job. */
  readonly isLocked: boolean;
}

/** The queues of format 1. */
export interface OldTable {
  /** Up to `limit` ids of each kind of job that has not been retired. */
  list(limit: number): Promise<string[]>;
  read(id: string): Promise<OldRows | undefined>;
  /** Keeps the old workers from taking any more jobs. */
  pause(): Promise<void>;
  /** In one step, if `rows` still hold and are not locked: makes the write, marks the definition, and removes the progress. */
  retire(rows: OldRows, mark: string, write: Write | undefined): Promise<boolean>;
}

/** The jobs of one queue. */
export interface Table {
  readonly old: OldTable;
  readonly catalog: Catalog;
  /** For a server on which BullMQ's own could deadlock. */
  readonly lockKeeper?: LockKeeper;
  /** The jobs for the first of these ids, at least one, with `undefined` where there is none. */
  read(ids: readonly string[]): Promise<(Row | undefined)[]>;
  /** About `size` ids of an index, or of all jobs. An id that is there throughout comes at least once. */
  page(index: string | undefined, from: string | undefined, size: number): Promise<Page>;
  /** Gives `false`, and changes nothing, if the job is not as expected. */
  write(write: Write): Promise<boolean>;
  /** Takes the jobs that have been due longest. Gives `undefined` if somebody has paused or limited the BullMQ queue. */
  take(count: number, token: string): Promise<Batch | undefined>;
  /** Sets a replica's lease, and forgets those that ended before `forgetBefore`. */
  lease(token: string, end: number, forgetBefore: number, notice?: string): Promise<Leases>;
  /** Tells the listeners. */
  notify(notices: readonly string[]): Promise<void>;
  /** Has another replica's worker look at the queue. */
  wakeWorker(): Promise<void>;
  /** Passes on the notices until its connection fails. `undefined` says that some may have been missed, as at the start. */
  listen(hear: (notice: string | undefined) => void): Promise<never>;
}
