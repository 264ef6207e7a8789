import { randomUUID } from "node:crypto";
import type { SchedulerContext } from "../../runtime/context.js";
import { messageOf } from "../../time/errors.js";
import { systemClock } from "../../time/system-clock.js";
import { filingOf } from "./filing.js";
import { formatNotice, REMOVED } from "./notice.js";
import { type EngineRecord, pack, type Stored, unpack } from "./packing.js";
import { indexesOf, isObsolete, isTagIndex, LISTED, moveOf } from "./placement.js";
import type { Call } from "./server/calls.js";
import type { Connection, Requests } from "./server/connection.js";
import { type Move, REVISION_LENGTH, type Row, type Write } from "./server/table.js";
import { asTaken } from "./taken.js";

/** How many jobs one request lists or reads. */
export const PAGE = 200;

/** Gives the record that is to take the place of a stored one, or `undefined` to write nothing. */
export type Rewrite = (stored: Stored | undefined) => EngineRecord | undefined;

/** A worker's hold on a job. */
export interface Hold {
  readonly takenAt: number;
  /** The write gives the job back. */
  readonly isEnding: boolean;
}

/** An index, some sections of the catalog, or all jobs. */
export type List = string | readonly string[] | undefined;

/** What a read has found for some ids. An unreadable job is left out. */
export type Found = Map<string, Stored | undefined>;

/** The records on the server. Every change is a compare-and-set that is repeated until it holds. */
export class Records {
  readonly #connection: Connection;
  readonly #context: SchedulerContext;
  requests: Requests;
  #reported = new Set<string>();

  constructor(connection: Connection, context: SchedulerContext) {
    this.#connection = connection;
    this.#context = context;
    this.requests = connection;
  }

  /** The same records for a user's call, with which their requests fail. Without one, each request is a call of its own. */
  forCall(call?: Call): Records {
    const records = new Records(this.#connection, this.#context);
    records.requests = this.#connection.forCall(call);
    records.#reported = this.#reported;
    return records;
  }

  /** A row's record. It throws if that is unreadable. */
  decode(row: Row): Stored {
    return this.#withTake(unpack(row));
  }

  /** Reads one job. It rejects if that is unreadable. */
  async read(id: string): Promise<Stored | undefined> {
    const [row] = await this.requests.ask((table) => table.read([id]));
    return row && this.decode(row);
  }

  /** Reads the first of these jobs, as many as one request holds. Gives those not known already, and the ids that are left. */
  async readSome(
    ids: readonly string[],
    isKnown?: (row: Row) => boolean,
  ): Promise<{ found: Found; rest: readonly string[] }> {
    const rows = ids.length > 0 ? await this.requests.ask((table) => table.read(ids.slice(0, PAGE))) : [];
    const found: Found = new Map();
    rows.forEach((row, index) => {
      const id = ids[index] as string;
      if (row && isKnown?.(row)) return;
      this.tolerate(id, () => found.set(id, row && this.decode(row)));
    });
    return { found, rest: ids.slice(rows.length) };
  }

  /** The ids in a list, a page at a time. Each comes once. */
  async *pages(list: List, size: number = PAGE): AsyncGenerator<string[]> {
    const seen = new Set<string>();
    let from: string | undefined;
    do {
      const { ids, next } = await this.requests.ask((table) =>
        typeof list === "object" ? table.catalog.page(list, from, size) : table.page(list, from, size),
      );
      yield ids.filter((id) => !seen.has(id) && seen.add(id));
      from = next;
    } while (from !== undefined);
  }

  /** The jobs in a list. */
  async *scan(list: List, size: number = PAGE): AsyncGenerator<[id: string, stored: Stored][]> {
    for await (let ids of this.pages(list, size) as AsyncIterable<readonly string[]>) {
      while (ids.length > 0) {
        const { found, rest } = await this.readSome(ids);
        if (typeof list === "string" && isTagIndex(list)) await this.#dropStale(list, found);
        yield [...found].filter((entry): entry is [string, Stored] => entry[1] !== undefined);
        ids = rest;
      }
    }
  }

  /** Applies an edit to a job, starting from how it was last `seen`, and gives the job as that leaves it. */
  async update(id: string, seen: Stored | undefined, edit: Rewrite, hold?: Hold): Promise<Stored | undefined> {
    for (let stored = seen; ; ) {
      const record = edit(stored);
      if (!record) return stored;
      // Only the worker that has taken a job moves it.
      const takenAt = stored?.takenAt;
      const mayMove = takenAt === undefined || (takenAt === hold?.takenAt && hold.isEnding);
      const { write, written } = this.prepare(id, stored, record, mayMove ? moveOf(record) : { state: "same" });
      if (await this.requests.write(write, hold !== undefined)) return written;
      stored = await this.read(id);
      // The write has gone through, and was sent again because its answer was lost.
      if (stored?.revision === written.revision) return stored;
    }
  }

  /** Takes a job as a worker would, but out of turn. Gives `undefined` if another replica was first. */
  async take(id: string, waiting: Stored, token: string, lockDuration: number): Promise<Stored | undefined> {
    const move = { state: "active", token, takenAt: systemClock.now(), lockDuration } as const;
    const { write, written } = this.prepare(id, waiting, { ...waiting.record, parked: undefined }, move);
    if (await this.requests.write(write, true)) return written;
    return (await this.read(id))?.revision === written.revision ? written : undefined;
  }

  /** The write that puts a record in the place of a stored one, and the job as it then is. */
  prepare(id: string, stored: Stored | undefined, record: EngineRecord, move: Move): { write: Write; written: Stored } {
    const revision = randomUUID().slice(0, REVISION_LENGTH);
    const filing = filingOf(record);
    const [before, after] = [indexesOf(stored?.record), filing.indexes];
    const joins = after.filter((index) => !before.includes(index));
    const leaves = before.filter((index) => !after.includes(index));
    // Nobody else can have a handle on a job that has just been enqueued.
    const isNews = stored !== undefined || record.value !== undefined || !record.transient || after.includes(LISTED);
    // A notice has no room for all the tags that a job may have.
    const indexes = after.filter((index) => !isTagIndex(index));
    const notice = isNews
      ? formatNotice({ id, revision: isObsolete(record) ? REMOVED : revision, indexes })
      : undefined;
    const takenAt = move.state === "same" ? stored?.takenAt : move.state === "active" ? move.takenAt : undefined;
    // Only a job that is due and not yet taken can outlast its removal.
    const text = move.state === "removed" && stored?.takenAt !== undefined ? "" : pack(revision, record);
    return {
      write: { id, expected: stored, text, move, filing, joins, leaves, notice },
      written: this.#withTake({ revision, takenAt, record }),
    };
  }

  /** Does work on one job among many. If its record is unreadable, that gives one warning and holds up no other. */
  tolerate<Result>(id: string, work: () => Result): Result | undefined {
    try {
      return work();
    } catch (error) {
      this.report(id, error);
      return undefined;
    }
  }

  /** Warns, once, that a job's record is unreadable. */
  report(id: string, error: unknown): void {
    if (this.#reported.has(id) || this.#connection.isClosed) return;
    this.#reported.add(id);
    this.#context.warn(undefined, "STORE_FAILED", messageOf(error));
  }

  /** Whoever does not know of tags leaves a job in their indexes when it loses them, or goes. */
  async #dropStale(index: string, found: Found): Promise<void> {
    const stale = [...found]
      .filter(([, stored]) => !indexesOf(stored?.record).includes(index))
      .map(([id, stored]) => ({ id, revision: stored?.revision ?? "" }));
    if (stale.length > 0) await this.requests.ask((table) => table.catalog.drop(index, stale));
  }

  #withTake(stored: Stored): Stored {
    const { revision, takenAt, record } = stored;
    if (takenAt === undefined) return stored;
    return { revision, takenAt, record: asTaken(record, takenAt, this.#context), untaken: record };
  }
}
