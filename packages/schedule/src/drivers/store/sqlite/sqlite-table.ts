import { systemClock } from "../../../time/system-clock.js";
import { type Filing, filingOf } from "../filing.js";
import type { Store } from "../store.js";
import type { QueueHead, Row, RowRange, Table } from "../table.js";
import { guarded, inTransaction, lockLimiter, type SqliteDatabase } from "./database.js";
import { UNFILED } from "./schema.js";

const ROW = "name, record, revision, due";
// A bare `?` as a limit would make SQLite compile the statement again at each use.
const LIMIT = "LIMIT ? + 0";
const QUERIES = {
  read: "SELECT record FROM everydo_jobs WHERE name = ?",
  readAnywhere:
    "SELECT record FROM everydo_jobs WHERE name = ? UNION ALL SELECT record FROM everydo_inbox WHERE name = ? LIMIT 1",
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
  page: `SELECT ${ROW} FROM everydo_jobs WHERE name > ? ORDER BY name ${LIMIT}`,
  tagged: `SELECT ${ROW} FROM everydo_tags CROSS JOIN everydo_jobs USING (name) WHERE tag = ? AND name > ? ORDER BY name ${LIMIT}`,
  addToInbox: "INSERT INTO everydo_inbox VALUES (?, ?, nullif(?, ''), ?, ?)",
  // A name that is taken becomes NULL, and its row is ignored.
  addToInboxIfNew: `INSERT OR IGNORE INTO everydo_inbox VALUES (
    nullif(?, coalesce((SELECT name FROM everydo_jobs WHERE name = ?), (SELECT name FROM everydo_inbox WHERE name = ?), '')),
    ?, nullif(?, ''), ?, ?)`,
  fileInbox:
    "INSERT OR IGNORE INTO everydo_jobs (name, record, queue, due) SELECT name, record, queue, due FROM everydo_inbox",
  taggedInInbox: "SELECT name, record FROM everydo_inbox WHERE tagged",
  clearInbox: "DELETE FROM everydo_inbox",
  hasStrays: `SELECT 1 FROM everydo_inbox UNION ALL SELECT 1 FROM everydo_jobs WHERE queue = '${UNFILED}' LIMIT 1`,
} as const;

type Query = keyof typeof QUERIES;

// A commit costs by the pages that it writes: four for a row with its indexes, and one for a row in a bare table.
// So after its first few jobs, a burst goes to the inbox, which is filed in batches, and before anything looks for a job.
const BURST = 16;
const BURST_PAUSE = 20;
const INBOX_SIZE = 512;
/** A name that may be taken is looked for in the whole inbox, so that must be shorter. */
const SEARCHED_INBOX_SIZE = 64;
const FILED_AT_ONCE = 5000;

/** The {@link Table} of a SQLite database. */
export class SqliteTable implements Table {
  hasJoined = false;
  readonly #database: SqliteDatabase;
  readonly #where: string;
  readonly #statements: Partial<Record<Query, ReturnType<SqliteDatabase["prepare"]>>> = {};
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
    this.#fileStrays();
  }

  read(name: string): string | undefined {
    const rows = this.#isInTransaction ? this.#all<Row>("read", name) : this.#all<Row>("readAnywhere", name, name);
    return rows[0]?.record;
  }

  update(name: string, change: (record: string | undefined) => string | undefined, row?: Row): void {
    this.transaction(() => {
      const before = row?.record ?? this.read(name);
      const after = change(before);
      if (after === before) return;
      if (before?.includes('"tags":')) for (const tag of filingOf(before).tags ?? []) this.#run("untag", tag, name);
      const filing = after === undefined ? undefined : filingOf(after);
      // Nobody follows the lease of a job that is made at run time, so a claim needs no new revision.
      const isClaim = row !== undefined && filing?.queue?.startsWith("held:") && !filing.isDeclared;
      if (before !== undefined && !isClaim) this.#run("remove", name);
      if (after !== undefined) this.#write(isClaim ? "overwrite" : "insert", name, after, filing);
    }, false);
  }

  transaction(work: () => void, mayJoin: boolean): void {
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
      this.hasJoined = guarded(this.#where, () =>
        this.#limitLockWait(() => inTransaction(this.#database, fileAndWork, mayJoin)),
      );
    } finally {
      this.#isInTransaction = false;
    }
  }

  insert(name: string, record: string, filing: Filing, isNameUnique: boolean): boolean {
    if (this.#inserts++ === 0) this.#watchBurst();
    if (this.#inserts > BURST) {
      // Releases without the inbox look only at the table.
      if (this.#inserts === BURST + 1) process.once("exit", this.endBurst);
      if (this.#inserts % (isNameUnique ? INBOX_SIZE : SEARCHED_INBOX_SIZE) === 0) this.transaction(() => {}, true);
      const { queue = "", due, tags } = filing;
      const tagged = tags ? 1 : 0;
      const add = (): number =>
        isNameUnique
          ? this.#run("addToInbox", name, record, queue, due, tagged)
          : this.#run("addToInboxIfNew", name, name, name, record, queue, due, tagged);
      return this.#limitLockWait(add) > 0;
    }
    let isNew = false;
    this.transaction(() => {
      isNew = this.read(name) === undefined;
      if (isNew) this.#write("insert", name, record, filing);
    }, true);
    return isNew;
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

  page(tag: string | undefined, afterName: string, limit: number): Row[] {
    this.#fileStrays();
    return tag === undefined ? this.#rows("page", afterName, limit) : this.#rows("tagged", tag, afterName, limit);
  }

  changesSince(revision: number): ReturnType<Store["changesSince"]> {
    this.#fileStrays();
    const records = this.#all<Row>("changes", revision);
    return { revision: Number(records.at(-1)?.revision ?? revision), records };
  }

  /** Files what the present burst has left in the inbox. */
  readonly endBurst = (): void => {
    this.#cancelBurstEnd?.();
    process.off("exit", this.endBurst);
    if (this.#inserts > BURST) this.#tryToFileStrays();
    this.#inserts = 0;
  };

  /** A burst lasts while jobs keep coming. */
  #watchBurst(): void {
    const before = this.#inserts;
    this.#cancelBurstEnd = systemClock.setTimer(
      () => (this.#inserts > before + BURST ? this.#watchBurst() : this.endBurst()),
      BURST_PAUSE,
    );
  }

  #write(query: "insert" | "overwrite", name: string, record: string, filing: Filing = filingOf(record)): void {
    this.#run(query, record, filing.queue ?? "", filing.due, Number(filing.isDeclared), name);
    for (const tag of filing.tags ?? []) this.#run("tag", tag, name);
  }

  /** Files the inbox and the unfiled rows, in transactions of bounded size, so that a kill undoes little of it. */
  #fileStrays(): void {
    while (!this.#isInTransaction && this.#all("hasStrays").length > 0) this.transaction(() => {}, true);
  }

  #tryToFileStrays(): void {
    try {
      this.#fileStrays();
    } catch {
      // The jobs are safe where they are, until the next try by any process.
    }
  }

  #fileSome(): void {
    for (const { name, record } of this.#all<Row>("taggedInInbox"))
      for (const tag of filingOf(record).tags ?? []) this.#run("tag", tag, name);
    this.#run("fileInbox");
    this.#run("clearInbox");
    for (const { name, record } of this.rowsIn(UNFILED, { limit: FILED_AT_ONCE }))
      this.#write("overwrite", name, record);
  }

  #statement(query: Query): ReturnType<SqliteDatabase["prepare"]> {
    this.#statements[query] ??= this.#database.prepare(QUERIES[query]);
    return this.#statements[query];
  }

  #all<Result>(query: Query, ...values: (string | number)[]): Result[] {
    return guarded(this.#where, () => this.#statement(query).all(...values) as Result[]);
  }

  /** An app's database may give its integers as bigints. */
  #rows(query: Query, ...values: (string | number)[]): Row[] {
    const rows = this.#all<Row>(query, ...values);
    return rows.map(({ name, record, revision, due }) => ({
      name,
      record,
      revision: Number(revision),
      due: Number(due),
    }));
  }

  /** Gives how many rows it has changed. */
  #run(query: Query, ...values: (string | number)[]): number {
    return guarded(this.#where, () => Number((this.#statement(query).run(...values) as { changes: number }).changes));
  }
}
