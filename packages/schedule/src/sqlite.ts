import { fileURLToPath } from "node:url";
import { guarded, openDatabase, type SqliteDatabase } from "./drivers/store/sqlite/database.js";
import { isAlive, nameProcess } from "./drivers/store/sqlite/liveness.js";
import { prepareSchema } from "./drivers/store/sqlite/schema.js";
import { SqliteTable } from "./drivers/store/sqlite/sqlite-table.js";
import type { Store } from "./drivers/store/store.js";
import { TABLE } from "./drivers/store/table.js";
import { cannotRead } from "./time/errors.js";

export type { SqliteDatabase };

/** A {@link Store} in a SQLite database. */
export interface SqliteStore extends Store {
  /** Closes the file, if the store opened it. Stop the scheduler first. */
  close(): void;
}

function storeIn(database: SqliteDatabase, where: string, isShared: boolean): SqliteStore {
  prepareSchema(database, isShared);
  const table = new SqliteTable(database, where, isShared);
  const own = nameProcess();
  let isOpen = !isShared;
  const store: SqliteStore = {
    process: own,
    isAlive: (other) => isAlive(other, own),
    read: (name) => table.read(name),
    update: (name, change) =>
      table.update(name, (before) => {
        const text = change(before);
        return text === undefined ? undefined : { text };
      }),
    changesSince: (revision) => table.changesSince(revision),
    close() {
      if (isOpen) database.close();
      isOpen = false;
    },
  };
  return Object.assign(store, { [TABLE]: { ...store, table } });
}

/**
 * A store in a SQLite file, which is made if it is missing, or in an open `better-sqlite3` or `node:sqlite` database.
 * A file that is newer, foreign, corrupt, locked or read-only gives a `STORE_FAILED` error and is left untouched.
 *
 * @example new Scheduler({ store: sqliteStore("jobs.db") })
 */
export function sqliteStore(source: string | URL | SqliteDatabase): SqliteStore {
  const path = source instanceof URL ? fileURLToPath(source) : source;
  if (typeof path === "object" && typeof path?.prepare === "function")
    return guarded("the database", () => storeIn(path, "the database", true));
  if (typeof path !== "string" || path.trim() === "") {
    throw cannotRead(
      "INVALID_ARGUMENT",
      "a SQLite database",
      source,
      'pass a path such as "jobs.db", or an open database',
    );
  }
  const where = JSON.stringify(path);
  return guarded(where, () => {
    const database = openDatabase(path);
    try {
      return storeIn(database, where, false);
    } catch (error) {
      database.close();
      throw error;
    }
  });
}
