import { FORMAT } from "../../record.js";
import { inTransaction, type SqliteDatabase, selectValue } from "./database.js";

const LOCK_WAIT = 3000;

// Each write gives a row a higher revision, so that other processes can ask what has changed.
const TABLES = `
  CREATE TABLE everydo_meta (format INTEGER NOT NULL);
  INSERT INTO everydo_meta VALUES (${FORMAT});
  CREATE TABLE everydo_jobs (revision INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL UNIQUE, record TEXT NOT NULL);
`;

const field = (path: string): string => `json_extract(record, '$.${path}')`;
const ifReadable = (value: string, otherwise: string): string =>
  `CASE WHEN NOT json_valid(record) THEN ${otherwise} WHEN ${field("format")} IS NOT ${FORMAT} THEN ${otherwise} ELSE ${value} END`;
const tagsOf = (row: string): string =>
  `SELECT value FROM json_each(CASE WHEN json_valid(${row}.record) THEN ${row}.record ELSE '{}' END, '$.policy.tags')`;

const OWED = field("history.pending[0].at");
const SLOT = `${field("cursor.slot")} + ${field("cursor.delay")}`;
const QUEUE = `CASE
  WHEN ${field("holder.token")} IS NOT NULL THEN 'held:' || ${field("holder.token")}
  WHEN ${field("history.failure.keptUntil")} IS NOT NULL THEN 'failed'
  WHEN ${field("portable")} AND NOT ${field("paused")}
    THEN 'task:' || CAST(max(-1000, min(ifnull(${field("policy.priority")}, 0), 1000)) AS INTEGER) || ':' || ${field("task")}
END`;
const DUE = `coalesce(${field("holder.leaseEnd")}, ${field("history.failure.keptUntil")}, CASE
  WHEN ${field("cursor.spent")} THEN ${OWED}
  WHEN ${OWED} IS NULL THEN ${SLOT}
  WHEN ${field("cursor.awaitsEnd")} THEN ${OWED}
  ELSE min(${OWED}, ifnull(${SLOT}, ${OWED}))
END)`;

// SQLite works all of this out from the records, so it stays right when a release that does not know it writes the file.
// The queues are those of ../table.ts. `everydo_tags` may keep a tag that such a release has taken off a job.
const INDEXES = `
  ALTER TABLE everydo_jobs ADD COLUMN queue TEXT AS (${ifReadable(QUEUE, "'unreadable'")});
  ALTER TABLE everydo_jobs ADD COLUMN due AS (${ifReadable(DUE, "0")});
  ALTER TABLE everydo_jobs ADD COLUMN declared AS (${ifReadable(`NOT ${field("transient")}`, "0")});
  CREATE INDEX everydo_jobs_due ON everydo_jobs (queue, due) WHERE queue IS NOT NULL AND due IS NOT NULL;
  CREATE INDEX everydo_jobs_declared ON everydo_jobs (declared) WHERE declared = 1;
  CREATE TABLE everydo_tags (tag TEXT NOT NULL, name TEXT NOT NULL, PRIMARY KEY (tag, name)) WITHOUT ROWID;
  INSERT OR IGNORE INTO everydo_tags
    SELECT value, name FROM everydo_jobs, json_each(CASE WHEN json_valid(record) THEN record ELSE '{}' END, '$.policy.tags')
    WHERE instr(record, '"tags":');
  CREATE TRIGGER everydo_tag AFTER INSERT ON everydo_jobs WHEN instr(new.record, '"tags":') BEGIN
    INSERT OR IGNORE INTO everydo_tags SELECT value, new.name FROM (${tagsOf("new")});
  END;
  CREATE TRIGGER everydo_untag AFTER DELETE ON everydo_jobs WHEN instr(old.record, '"tags":') BEGIN
    DELETE FROM everydo_tags WHERE name = old.name AND tag IN (${tagsOf("old")});
  END;
  CREATE TABLE everydo_inbox (name TEXT NOT NULL, record TEXT NOT NULL);
`;

/** A file up to this size is checked whole when it is opened. In a larger one, damage shows when it is read. */
const LARGEST_CHECKED = 2 ** 20;

/** Whether the tables exist. It throws if the database is not one to write to. */
function inspect(database: SqliteDatabase, isShared: boolean): boolean {
  const tables = database.prepare("SELECT name FROM sqlite_master WHERE type = 'table'").all() as { name: string }[];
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
    if (!selectValue(database, "SELECT 1 FROM sqlite_master WHERE name = 'everydo_jobs_due'")) database.exec(INDEXES);
  });
  if (!isShared) useWriteAheadLog(database);
}
