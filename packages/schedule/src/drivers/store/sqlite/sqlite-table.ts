import type { JobFilter } from "../../../api/job.js";
import { filingOf } from "../filing.js";
import type { Store } from "../store.js";
import type { AppTransactions, QueueHead, Row, RowRange, Table, Written } from "../table.js";
import { guarded, hasOpenTransaction, inTransaction, lockLimiter, prepare, type SqliteDatabase } from "./database.js";
import { UNFILED } from "./schema.js";

const ROW = "name, revision, due";
// A bare `?` as a limit would make SQLite compile the statement again at each use.
const LIMIT = "LIMIT ? + 0";
const QUERIES = {
  read: "SELECT record FROM everydo_jobs WHERE name = ? UNION ALL SELECT record FROM everydo_inbox WHERE name = ? LIMIT 1",
  insert: "INSERT INTO everydo_jobs (record, queue, due, declared, name) VALUES (?, nullif(?, ''), ?, ?, ?)",
  overwrite: "UPDATE everydo_jobs SET record = ?, queue = nullif(?, ''), due = ?, declared = ? WHERE name = ?",
  remove: "DELETE FROM everydo_jobs WHERE name = ?",
  tag: "INSERT OR IGNORE INTO everydo_tags VALUES (?, ?)",
  untag: "DELETE FROM everydo_tags WHERE tag = ? AND name = ?",
  changes: "SELECT name, record, revision FROM everydo_jobs WHERE revision > ? ORDER BY revision",
  revision: "SELECT seq FROM sqlite_sequence WHERE name = 'everydo_jobs'",
  nextQueue: "SELECT queue, due FROM everydo_jobs WHERE queue > ? ORDER BY queue, due LIMIT 1",
  rows: `SELECT ${ROW} FROM everydo_jobs INDEXED BY everydo_jobs_due WHERE queue = ? AND (due, revision) > (?, ?)
    AND due <= ? AND revision <= ? ORDER BY due, revision ${LIMIT} OFFSET ? + 0`,
  declared: `SELECT ${ROW} FROM everydo_jobs INDEXED BY everydo_jobs_declared
    WHERE declared AND declared = 1 AND revision > ? ORDER BY revision ${LIMIT}`,
  page: `SELECT ${ROW} FROM everydo_jobs WHERE name > ? AND instr(record, ?) ORDER BY name ${LIMIT}`,
  tagged: `SELECT ${ROW} FROM everydo_tags CROSS JOIN everydo_jobs USING (name) WHERE tag = ? AND name > ? ORDER BY name ${LIMIT}`,
  fileInbox: "INSERT OR IGNORE INTO everydo_jobs (name, record) SELECT name, record FROM everydo_inbox",
  clearInbox: "DELETE FROM everydo_inbox",
  hasStrays: `SELECT 1 FROM everydo_inbox UNION ALL SELECT 1 FROM everydo_jobs WHERE queue = '${UNFILED}' LIMIT 1`,
  // This table belongs to the connection, which may drop it at any time, and is no part of the file.
  createMarks: "CREATE TEMP TABLE IF NOT EXISTS everydo_marks (owner TEXT, mark INTEGER)",
  mark: "INSERT INTO temp.everydo_marks VALUES (?, ?)",
  takeMarks: "DELETE FROM temp.everydo_marks WHERE owner = ? RETURNING mark",
} as const;

type Query = keyof typeof QUERIES;

const FILED_AT_ONCE = 5000;

/** The {@link Table} of a SQLite database. */
export class SqliteTable implements Table {
  readonly isAtomic = true;
  readonly #database: SqliteDatabase;
  readonly #where: string;
  readonly #isShared: boolean;
  readonly #statements: Partial<Record<Query, ReturnType<SqliteDatabase["prepare"]>>> = {};
  readonly #limitLockWait: ReturnType<typeof lockLimiter>;
  #isInTransaction = false;

  /** `where` is how errors name the database. One that `isShared` is the app's own. */
  constructor(database: SqliteDatabase, where: string, isShared: boolean) {
    this.#database = database;
    this.#where = where;
    this.#isShared = isShared;
    this.#limitLockWait = lockLimiter(database);
    this.#fileStrays();
  }

  watchApp(): AppTransactions | undefined {
    if (!this.#isShared) return undefined;
    const owner = crypto.randomUUID();
    let marks = 0;
    return {
      isOpen: () => !this.#isInTransaction && hasOpenTransaction(this.#database),
      mark: () => {
        this.#run("createMarks");
        this.#run("mark", owner, ++marks);
        return marks;
      },
      takeMarks: () => {
        this.#run("createMarks");
        return new Set(this.#all<{ mark: number }>("takeMarks", owner).map(({ mark }) => Number(mark)));
      },
    };
  }

  read(name: string): string | undefined {
    return this.#all<{ record: string }>("read", name, name)[0]?.record;
  }

  update(name: string, change: (text: string | undefined) => Written | undefined, isClaim = false): void {
    this.transaction(() => {
      const before = this.read(name);
      const after = change(before);
      if (after?.text === before) return;
      if (before?.includes('"tags":'))
        for (const tag of filingOf({ text: before }).tags ?? []) this.#run("untag", tag, name);
      const keepsRevision = isClaim && !!after?.record?.holder && after.record.transient;
      if (before !== undefined && !keepsRevision) this.#run("remove", name);
      if (after) this.#write(keepsRevision ? "overwrite" : "insert", name, after);
    });
  }

  transaction(work: () => void): void {
    if (this.#isInTransaction) {
      work();
      return;
    }
    const fileAndWork = (): void => {
      if (this.#all("hasStrays").length > 0) this.#fileSome();
      work();
    };
    this.#isInTransaction = true;
    try {
      guarded(this.#where, () => this.#limitLockWait(() => inTransaction(this.#database, fileAndWork)));
    } finally {
      this.#isInTransaction = false;
    }
  }

  revision(): number {
    this.#tryToFileStrays();
    return Number(this.#all<{ seq: number }>("revision")[0]?.seq ?? 0);
  }

  queues(): QueueHead[] {
    this.#tryToFileStrays();
    const heads: QueueHead[] = [];
    for (
      let [next] = this.#all<QueueHead>("nextQueue", "");
      next;
      [next] = this.#all<QueueHead>("nextQueue", next.queue)
    )
      heads.push({ queue: next.queue, due: Number(next.due) });
    return heads;
  }

  rowsIn(queue: string, { limit, offset = 0, after, maxDue = Infinity, maxRevision = Infinity }: RowRange): Row[] {
    return this.#rows("rows", queue, after?.due ?? -Infinity, after?.revision ?? 0, maxDue, maxRevision, limit, offset);
  }

  declared(afterRevision: number, limit: number): Row[] {
    this.#tryToFileStrays();
    return this.#rows("declared", afterRevision, limit);
  }

  page({ tag, task }: JobFilter, afterName: string, limit: number): Row[] {
    this.#fileStrays();
    if (tag !== undefined) return this.#rows("tagged", tag, afterName, limit);
    return this.#rows("page", afterName, task === undefined ? "" : `"task":${JSON.stringify(task)}`, limit);
  }

  changesSince(revision: number): ReturnType<Store["changesSince"]> {
    this.#fileStrays();
    const records = this.#all<Row & { record: string }>("changes", revision);
    return { revision: Number(records.at(-1)?.revision ?? revision), records };
  }

  #write(query: "insert" | "overwrite", name: string, written: Written): void {
    const { queue = "", due, isDeclared, tags = [] } = filingOf(written);
    this.#run(query, written.text, queue, due, Number(isDeclared), name);
    for (const tag of tags) this.#run("tag", tag, name);
  }

  /** Files the rows that earlier releases have written, in transactions of bounded size, so that a kill undoes little of it. */
  #fileStrays(): void {
    while (!this.#isInTransaction && this.#all("hasStrays").length > 0) this.transaction(() => {});
  }

  #tryToFileStrays(): void {
    try {
      this.#fileStrays();
    } catch {
      // The jobs are safe where they are, until the next try by any process.
    }
  }

  #fileSome(): void {
    this.#run("fileInbox");
    this.#run("clearInbox");
    for (const { name } of this.rowsIn(UNFILED, { limit: FILED_AT_ONCE }))
      this.#write("overwrite", name, { text: this.read(name) as string });
  }

  #statement(query: Query): ReturnType<SqliteDatabase["prepare"]> {
    this.#statements[query] ??= prepare(this.#database, QUERIES[query]);
    return this.#statements[query];
  }

  #all<Result>(query: Query, ...values: (string | number)[]): Result[] {
    return guarded(this.#where, () => this.#statement(query).all(...values) as Result[]);
  }

  /** An app's database may give its integers as bigints. */
  #rows(query: Query, ...values: (string | number)[]): Row[] {
    const rows = this.#all<Row>(query, ...values);
    return rows.map(({ name, revision, due }) => ({ name, revision: Number(revision), due: Number(due) }));
  }

  #run(query: Query, ...values: (string | number)[]): void {
    guarded(this.#where, () => this.#statement(query).run(...values));
  }
}
