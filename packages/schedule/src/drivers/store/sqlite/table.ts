import { systemClock } from "../../../time/system-clock.js";
import type { Store } from "../store.js";
import type { QueueHead, Row, RowRange, Table } from "../table.js";
import { guarded, inTransaction, lockLimiter, type SqliteDatabase } from "./database.js";

const ROW = "name, record, revision";
const QUERIES = {
  read: "SELECT record FROM everydo_jobs WHERE name = ? UNION ALL SELECT record FROM everydo_inbox WHERE name = ? LIMIT 1",
  insert: "INSERT INTO everydo_jobs (name, record) VALUES (?, ?)",
  remove: "DELETE FROM everydo_jobs WHERE name = ?",
  changes: `SELECT ${ROW} FROM everydo_jobs WHERE revision > ? ORDER BY revision`,
  revision: "SELECT seq FROM sqlite_sequence WHERE name = 'everydo_jobs'",
  nextQueue: "SELECT queue, due FROM everydo_jobs WHERE queue > ? AND due IS NOT NULL ORDER BY queue, due LIMIT 1",
  rows: `SELECT ${ROW}, due FROM everydo_jobs INDEXED BY everydo_jobs_due
    WHERE queue = ? AND (due, revision) > (?, ?) AND due <= ? AND revision <= ? ORDER BY due, revision LIMIT ? OFFSET ?`,
  declared: `SELECT ${ROW} FROM everydo_jobs INDEXED BY everydo_jobs_declared
    WHERE declared = 1 AND revision > ? ORDER BY revision LIMIT ?`,
  page: `SELECT ${ROW} FROM everydo_jobs WHERE name > ? ORDER BY name LIMIT ?`,
  tagged: `SELECT ${ROW} FROM everydo_tags CROSS JOIN everydo_jobs USING (name) WHERE tag = ? AND name > ? ORDER BY name LIMIT ?`,
  addToInbox: `INSERT INTO everydo_inbox SELECT ?, ?
    WHERE NOT EXISTS (SELECT 1 FROM everydo_jobs WHERE name = ?) AND NOT EXISTS (SELECT 1 FROM everydo_inbox WHERE name = ?)`,
  hasInbox: "SELECT 1 FROM everydo_inbox LIMIT 1",
  fileInbox: "INSERT OR IGNORE INTO everydo_jobs (name, record) SELECT name, record FROM everydo_inbox ORDER BY rowid",
  clearInbox: "DELETE FROM everydo_inbox",
} as const;

// A commit costs by the pages that it writes: four for a row with its indexes, and one for a row in a bare table.
// So after its first few jobs, a burst goes to the inbox, which is filed in batches, and before anything looks for a job.
const BURST = 16;
const BURST_LENGTH = 20;
const INBOX_SIZE = 100;

/** The {@link Table} of a SQLite database. */
export class SqliteTable implements Table {
  readonly #database: SqliteDatabase;
  readonly #where: string;
  readonly #statements: Partial<Record<keyof typeof QUERIES, ReturnType<SqliteDatabase["prepare"]>>> = {};
  readonly #limitLockWait: ReturnType<typeof lockLimiter>;
  #isInTransaction = false;
  /** How many jobs the present burst has had. */
  #inserts = 0;
  #cancelBurstEnd: (() => void) | undefined;

  /** `where` is how errors name the database. */
  constructor(database: SqliteDatabase, where: string) {
    this.#database = database;
    this.#where = where;
    this.#limitLockWait = lockLimiter(database);
  }

  read(name: string): string | undefined {
    return this.#all<{ record: string }>("read", name, name)[0]?.record;
  }

  update(name: string, change: (record: string | undefined) => string | undefined): void {
    this.transaction(() => {
      const before = this.read(name);
      const after = change(before);
      if (after === before) return;
      // Not `REPLACE`, which fires no trigger for the row that it removes.
      if (before !== undefined) this.#run("remove", name);
      if (after !== undefined) this.#run("insert", name, after);
    }, false);
  }

  transaction(work: () => void, mayJoin: boolean): void {
    if (this.#isInTransaction) {
      work();
      return;
    }
    const fileAndWork = (): void => {
      if (this.#all("hasInbox").length > 0) {
        this.#run("fileInbox");
        this.#run("clearInbox");
      }
      work();
    };
    this.#isInTransaction = true;
    try {
      guarded(this.#where, () => this.#limitLockWait(() => inTransaction(this.#database, fileAndWork, mayJoin)));
    } finally {
      this.#isInTransaction = false;
    }
  }

  insert(name: string, record: string): boolean {
    this.#cancelBurstEnd ??= systemClock.setTimer(() => this.close(), BURST_LENGTH);
    if (++this.#inserts > BURST) {
      if (this.#inserts % INBOX_SIZE === 0) this.#fileInbox();
      return this.#limitLockWait(() => this.#run("addToInbox", name, record, name, name)) > 0;
    }
    let isNew = false;
    this.transaction(() => {
      isNew = this.read(name) === undefined;
      if (isNew) this.#run("insert", name, record);
    }, true);
    return isNew;
  }

  revision(): number {
    this.#tryToFileInbox();
    return Number(this.#all<{ seq: number }>("revision")[0]?.seq ?? 0);
  }

  queues(): QueueHead[] {
    this.#tryToFileInbox();
    const heads: QueueHead[] = [];
    for (
      let next = this.#all<QueueHead>("nextQueue", "")[0];
      next;
      next = this.#all<QueueHead>("nextQueue", next.queue)[0]
    )
      heads.push({ queue: next.queue, due: Number(next.due) });
    return heads;
  }

  rowsIn(queue: string, { limit, offset = 0, after, maxDue = Infinity, maxRevision = Infinity }: RowRange): Row[] {
    return this.#rows("rows", queue, after?.due ?? -Infinity, after?.revision ?? 0, maxDue, maxRevision, limit, offset);
  }

  declared(afterRevision: number, limit: number): Row[] {
    return this.#rows("declared", afterRevision, limit);
  }

  page(tag: string | undefined, afterName: string, limit: number): Row[] {
    this.#fileInbox();
    return tag === undefined ? this.#rows("page", afterName, limit) : this.#rows("tagged", tag, afterName, limit);
  }

  changesSince(revision: number): ReturnType<Store["changesSince"]> {
    this.#fileInbox();
    const records = this.#all<Row>("changes", revision);
    return { revision: Number(records.at(-1)?.revision ?? revision), records };
  }

  /** Ends the present burst. */
  close(): void {
    const wasBurst = this.#inserts > BURST;
    this.#cancelBurstEnd?.();
    this.#cancelBurstEnd = undefined;
    this.#inserts = 0;
    if (wasBurst) this.#tryToFileInbox();
  }

  #fileInbox(): void {
    if (!this.#isInTransaction && this.#all("hasInbox").length > 0) this.transaction(() => {}, true);
  }

  #tryToFileInbox(): void {
    try {
      this.#fileInbox();
    } catch {
      // The jobs are safe where they are, until the next try by any process.
    }
  }

  #statement(query: keyof typeof QUERIES): ReturnType<SqliteDatabase["prepare"]> {
    this.#statements[query] ??= this.#database.prepare(QUERIES[query]);
    return this.#statements[query];
  }

  #all<Result>(query: keyof typeof QUERIES, ...values: (string | number)[]): Result[] {
    return guarded(this.#where, () => this.#statement(query).all(...values) as Result[]);
  }

  /** An app's database may give its integers as bigints. */
  #rows(query: keyof typeof QUERIES, ...values: (string | number)[]): Row[] {
    return this.#all<Row>(query, ...values).map((row) => ({
      ...row,
      revision: Number(row.revision),
      due: Number(row.due),
    }));
  }

  /** Gives how many rows it has changed. */
  #run(query: keyof typeof QUERIES, ...values: (string | number)[]): number {
    return guarded(this.#where, () => Number((this.#statement(query).run(...values) as { changes: number }).changes));
  }
}
