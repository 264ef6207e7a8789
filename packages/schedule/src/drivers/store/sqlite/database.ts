import { peerLoader } from "../../../peer.js";
import { messageOf, ScheduleError } from "../../../time/errors.js";
import { requireLiteral } from "./sqlite-peers.cjs";

/** The part of a `better-sqlite3` or `node:sqlite` database that the store uses. */
export interface SqliteDatabase {
  /** Runs statements. */
  exec(sql: string): unknown;
  /** Compiles one statement. */
  prepare(sql: string): {
    run(...values: (string | number)[]): unknown;
    all(...values: (string | number)[]): unknown[];
  };
  /** Closes the file. */
  close(): unknown;
}

type DatabaseClass = new (path: string) => SqliteDatabase;

const loadBetterSqlite = peerLoader<DatabaseClass>(
  { name: "better-sqlite3", entry: "sqlite", install: "better-sqlite3@12", versions: { from: [11, 0], lastMajor: 13 } },
  requireLiteral,
  // Its native part loads on first use. It may have been built for another Node, or left out of a bundle.
  (Database) => new Database(":memory:").close(),
);

/** Opens a file with better-sqlite3, or else with the runtime's own SQLite. */
export function openDatabase(path: string): SqliteDatabase {
  let Database: DatabaseClass;
  try {
    Database = loadBetterSqlite();
  } catch (error) {
    const builtIn = process.getBuiltinModule?.("node:sqlite") as { DatabaseSync: DatabaseClass } | undefined;
    if (!builtIn) throw error;
    Database = builtIn.DatabaseSync;
  }
  return new Database(path);
}

/** Compiles a statement that gives its rows as objects, whatever the options of the app's database. */
export function prepare(database: SqliteDatabase, sql: string): ReturnType<SqliteDatabase["prepare"]> {
  const statement = database.prepare(sql);
  (statement as { setReturnArrays?(isOn: boolean): void }).setReturnArrays?.(false);
  return statement;
}

/** Whether a transaction is open. A database that has been closed has none. */
export function hasOpenTransaction(database: SqliteDatabase): boolean {
  try {
    const { inTransaction, isTransaction } = database as { inTransaction?: unknown; isTransaction?: unknown };
    const isOpen = inTransaction ?? isTransaction;
    if (typeof isOpen === "boolean") return isOpen;
    // An early `node:sqlite` does not say.
    database.exec("BEGIN; COMMIT");
    return false;
  } catch (error) {
    return /within a transaction/.test(messageOf(error));
  }
}

/** The first column of a query's first row. */
export function selectValue(database: SqliteDatabase, sql: string): unknown {
  return Object.values(database.prepare(sql).all()[0] ?? {})[0];
}

/** Runs `work` with the write lock held, or as part of a transaction that is open, and undoes it if it throws. */
export function inTransaction(database: SqliteDatabase, work: () => void): void {
  const [begin, commit, rollBack] = hasOpenTransaction(database)
    ? ["SAVEPOINT everydo", "RELEASE everydo", "ROLLBACK TO everydo; RELEASE everydo"]
    : ["BEGIN IMMEDIATE", "COMMIT", "ROLLBACK"];
  database.exec(begin);
  try {
    work();
    database.exec(commit);
  } catch (error) {
    try {
      database.exec(rollBack);
    } catch {
      // SQLite has rolled back by itself, as it does for a full disk.
    }
    throw error;
  }
}

const BRIEF_LOCK_WAIT = 10;

/** Wraps writes. After one has met a lock, the next hardly waits, so that a long lock blocks the event loop only once. */
export function lockLimiter(database: SqliteDatabase): <Result>(write: () => Result) => Result {
  const lockWait = Number(selectValue(database, "PRAGMA busy_timeout"));
  let wasLocked = false;
  return (write) => {
    const isBrief = wasLocked && lockWait > BRIEF_LOCK_WAIT;
    if (isBrief) database.exec(`PRAGMA busy_timeout = ${BRIEF_LOCK_WAIT}`);
    wasLocked = false;
    try {
      return write();
    } catch (error) {
      wasLocked = /locked/.test(messageOf(error));
      throw error;
    } finally {
      if (isBrief) database.exec(`PRAGMA busy_timeout = ${lockWait}`);
    }
  };
}

const PLAIN_CAUSES: readonly (readonly [RegExp, string])[] = [
  [/not a database/, "it is not a SQLite database, or it is corrupt"],
  [/malformed/, "it is corrupt; restore it from a backup"],
  [/locked/, "it is locked by another connection"],
  [/readonly/, "it is read-only"],
];

/** Runs work on a database, and turns a failure into a `STORE_FAILED` error. `where` is how that names the database. */
export function guarded<Result>(where: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof ScheduleError) throw cause;
    const detail = messageOf(cause);
    const plain = PLAIN_CAUSES.find(([pattern]) => pattern.test(detail))?.[1];
    const message = `Cannot use ${where} as a job store: ${plain ? `${plain} (${detail})` : detail}.`;
    throw new ScheduleError("STORE_FAILED", message, { cause });
  }
}
