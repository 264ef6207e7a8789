import { assertPeer, requirePeer } from "../../../peer.js";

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

/** Opens a file with better-sqlite3, or else with the runtime's own SQLite. */
export function openDatabase(path: string): SqliteDatabase {
  let Database: new (path: string) => SqliteDatabase;
  try {
    assertPeer("better-sqlite3", "sqlite", "better-sqlite3@12");
    Database = requirePeer("better-sqlite3");
    // Its native part loads on first use, and may have been built for another Node.
    new Database(":memory:").close();
  } catch (error) {
    const builtIn = process.getBuiltinModule?.("node:sqlite") as { DatabaseSync: typeof Database } | undefined;
    if (!builtIn) throw error;
    Database = builtIn.DatabaseSync;
  }
  return new Database(path);
}

/** The first column of a query's first row. */
export function selectValue(database: SqliteDatabase, sql: string): unknown {
  return Object.values(database.prepare(sql).all()[0] ?? {})[0];
}

/** Runs `work` with the write lock held, and undoes it if it throws. */
export function inTransaction(database: SqliteDatabase, work: () => void): void {
  database.exec("BEGIN IMMEDIATE");
  try {
    work();
    database.exec("COMMIT");
  } catch (error) {
    try {
      database.exec("ROLLBACK");
    } catch {
      // SQLite has rolled back by itself, as it does for a full disk.
    }
    throw error;
  }
}

const BRIEF_LOCK_WAIT = 10;

/** Like {@link inTransaction}. After a failure it hardly waits for the lock, so that a long lock blocks the event loop only once. */
export function transactor(database: SqliteDatabase): (work: () => void) => void {
  const lockWait = Number(selectValue(database, "PRAGMA busy_timeout"));
  let hasFailed = false;
  return (work) => {
    const isBrief = hasFailed && lockWait > BRIEF_LOCK_WAIT;
    if (isBrief) database.exec(`PRAGMA busy_timeout = ${BRIEF_LOCK_WAIT}`);
    hasFailed = true;
    try {
      inTransaction(database, () => {
        hasFailed = false;
        work();
      });
    } finally {
      if (isBrief) database.exec(`PRAGMA busy_timeout = ${lockWait}`);
    }
  };
}
