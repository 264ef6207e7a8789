import { fileURLToPath } from "node:url";
import { openDatabase, type SqliteDatabase, transactor } from "./drivers/store/sqlite/database.js";
import { isAlive, nameProcess } from "./drivers/store/sqlite/liveness.js";
import { prepareSchema } from "./drivers/store/sqlite/schema.js";
import type { Store } from "./drivers/store/store.js";
import { cannotRead, messageOf, ScheduleError } from "./time/errors.js";

/** A {@link Store} in a SQLite database. */
export interface SqliteStore extends Store {
  /** Closes the file, if the store opened it. Stop the scheduler first. */
  close(): void;
}

const PLAIN_CAUSES: readonly (readonly [RegExp, string])[] = [
  [/not a database/, "it is not a SQLite database, or it is corrupt"],
  [/malformed/, "it is corrupt; restore it from a backup"],
  [/locked/, "it is locked by another connection"],
  [/readonly/, "it is read-only"],
];

function guarded<Result>(where: string, work: () => Result): Result {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof ScheduleError) throw cause;
    const detail = messageOf(cause);
    const plain = PLAIN_CAUSES.find(([pattern]) => pattern.test(detail))?.[1];
    throw new ScheduleError(
      "STORE_FAILED",
      `Cannot use ${where} as a job store: ${plain ? `${plain} (${detail})` : detail}.`,
      { cause },
    );
  }
}

function storeIn(database: SqliteDatabase, where: string, isShared: boolean): SqliteStore {
  prepareSchema(database, isShared);
  const read = database.prepare("SELECT record FROM everydo_jobs WHERE name = ?");
  const write = database.prepare("REPLACE INTO everydo_jobs (name, record) VALUES (?, ?)");
  const remove = database.prepare("DELETE FROM everydo_jobs WHERE name = ?");
  const changes = database.prepare(
    "SELECT revision, name, record FROM everydo_jobs WHERE revision > ? ORDER BY revision",
  );
  const recordOf = (name: string) => (read.all(name) as { record: string }[])[0]?.record;
  const transact = transactor(database);
  const own = nameProcess();
  let isOpen = !isShared;

  return {
    process: own,
    isAlive: (other) => isAlive(other, own),
    read: (name) => guarded(where, () => recordOf(name)),
    update: (name, change) =>
      guarded(where, () =>
        transact(() => {
          const before = recordOf(name);
          const after = change(before);
          if (after === undefined) remove.run(name);
          else if (after !== before) write.run(name, after);
        }),
      ),
    changesSince(revision) {
      const records = guarded(where, () => changes.all(revision)) as {
        revision: number;
        name: string;
        record: string;
      }[];
      return { revision: Number(records.at(-1)?.revision ?? revision), records };
    },
    close() {
      if (isOpen) database.close();
      isOpen = false;
    },
  };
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
