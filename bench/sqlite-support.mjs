import { mkdtempSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { join } from "node:path";

/** A path in a folder that goes when the process ends. */
export function scratchFile() {
  const folder = mkdtempSync(join(tmpdir(), "everydo-bench-"));
  process.on("exit", () => rmSync(folder, { recursive: true, force: true }));
  return join(folder, "jobs.db");
}

/** Opens a file with the settings that both `sqliteStore` and plainjob choose. */
export function openDatabase(file) {
  const Database = createRequire(import.meta.url)("better-sqlite3");
  const database = new Database(file);
  database.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
  return database;
}

/** Fills a file with `count` named reminders, in transactions of 10,000. `chainOf` gives each one's chain. */
export async function fill(file, count, chainOf) {
  const { Scheduler } = await import("@everydo/schedule");
  const { sqliteStore } = await import("@everydo/schedule/sqlite");
  const database = openDatabase(file);
  const store = sqliteStore(database);
  const scheduler = new Scheduler({ store });
  for (let first = 0; first < count; first += 10_000) {
    let last;
    database.transaction(() => {
      for (let userId = first; userId < Math.min(first + 10_000, count); userId++)
        last = chainOf(scheduler).named(`trial:${userId}`).enqueue("remind", { userId });
    })();
    await last;
  }
  store.close();
  database.close();
}
