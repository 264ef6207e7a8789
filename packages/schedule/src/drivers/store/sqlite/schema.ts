import { FORMAT } from "../../durable/record.js";
import { hasOpenTransaction, inTransaction, prepare, type SqliteDatabase, selectValue } from "./database.js";

const LOCK_WAIT = 3000;

// Each write gives a row a higher revision, so that other processes can ask what has changed.
const TABLES = `
  CREATE TABLE everydo_meta (format INTEGER NOT NULL);
  INSERT INTO everydo_meta VALUES (${FORMAT});
  CREATE TABLE everydo_jobs (revision INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, record TEXT NOT NULL);
`;

/** The queue of a row that has been written by a release without the index. */
export const UNFILED = "unfiled";

// A release that does not know these can still use the file: its rows get the defaults, and are filed when they are found.
// Only an earlier release writes to the inbox.
const INDEX = `
  ALTER TABLE everydo_jobs ADD COLUMN queue TEXT DEFAULT '${UNFILED}';
  ALTER TABLE everydo_jobs ADD COLUMN due NUMERIC DEFAULT 0;
  ALTER TABLE everydo_jobs ADD COLUMN declared INTEGER DEFAULT 0;
  CREATE INDEX everydo_jobs_due ON everydo_jobs (queue, due) WHERE queue IS NOT NULL;
  CREATE INDEX everydo_jobs_declared ON everydo_jobs (declared) WHERE declared;
  CREATE TABLE everydo_tags (tag TEXT NOT NULL, name TEXT NOT NULL, PRIMARY KEY (tag, name)) WITHOUT ROWID;
  CREATE TABLE everydo_inbox (name TEXT NOT NULL, record TEXT NOT NULL, queue TEXT, due NUMERIC, tagged INTEGER);
`;

/** A file up to this size is checked whole when it is opened. In a larger one, damage shows when it is read. */
const LARGEST_CHECKED = 2 ** 20;

/** Whether the tables exist. It throws if the database is not one to write to. */
function inspect(database: SqliteDatabase, isShared: boolean): boolean {
  const tables = prepare(database, "SELECT name FROM sqlite_master WHERE type = 'table'").all() as { name: string }[];
  if (!tables.some(({ name }) => name === "everydo_meta")) {
    if (isShared || tables.length === 0) return false;
    throw new Error("it is another application's database; to share one, open it yourself and pass it in");
  }
  const format = Number(selectValue(database, "SELECT format FROM everydo_meta"));
  if (format > FORMAT)
    throw new Error(`it has the newer format version ${format}, and this release reads ${FORMAT}; upgrade everydo`);
  if (format !== FORMAT || !tables.some(({ name }) => name === "everydo_jobs"))
    throw new Error("it is corrupt: its tables are incomplete");
  return true;
}

function useWriteAheadLog(database: SqliteDatabase): void {
  // This switch does not wait for a lock. If it loses to a process that opens the file too, that one makes it.
  for (let tries = 1; selectValue(database, "PRAGMA journal_mode") === "delete"; tries++) {
    try {
      database.exec("PRAGMA journal_mode = WAL");
      break;
    } catch (error) {
      if (tries === 20) throw error;
      inTransaction(database, () => {});
    }
  }
  database.exec("PRAGMA synchronous = NORMAL");
}

/** Checks a database without changing it, and then makes it ready. A shared one keeps its owner's settings. */
export function prepareSchema(database: SqliteDatabase, isShared: boolean): void {
  if (hasOpenTransaction(database)) throw new Error("a transaction is open on it; make the store first");
  if (!isShared || Number(selectValue(database, "PRAGMA busy_timeout")) === 0)
    database.exec(`PRAGMA busy_timeout = ${LOCK_WAIT}`);
  inspect(database, isShared);
  const size = Number(selectValue(database, "PRAGMA page_count")) * Number(selectValue(database, "PRAGMA page_size"));
  const verdict = isShared || size > LARGEST_CHECKED ? "ok" : selectValue(database, "PRAGMA quick_check(1)");
  if (verdict !== "ok")
    throw new Error(`it is corrupt (${String(verdict).replace(/\s+/g, " ")}); restore it from a backup`);
  inTransaction(database, () => {
    // The delete changes nothing, but fails on a read-only file.
    database.exec(inspect(database, isShared) ? "DELETE FROM everydo_meta WHERE 0" : TABLES);
    if (!selectValue(database, "SELECT 1 FROM sqlite_master WHERE name = 'everydo_jobs_due'")) database.exec(INDEX);
  });
  if (!isShared) useWriteAheadLog(database);
}
