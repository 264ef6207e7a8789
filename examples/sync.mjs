// Three workers on one SQLite file sync 200 users with a service that allows 5 requests a second. With `rate` they are
// never refused. With only `RetryAfterError` they often are, and still lose no job. Both run side by side, for a minute.
import assert from "node:assert/strict";
import { fork } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { startService } from "./sync-service.mjs";

const USERS = 200;
const WORKER = new URL("sync-worker.mjs", import.meta.url);
const folder = mkdtempSync(join(tmpdir(), "everydo-sync-"));
const deadline = Date.now() + 5 * 60_000;

async function syncAll(mode) {
  const service = await startService();
  const file = join(folder, `${mode}.db`);
  const store = sqliteStore(file);
  const scheduler = new Scheduler({ store });
  // These have no `.retry`, since a RetryAfterError needs none.
  for (let userId = 1; userId <= USERS; userId++) await scheduler.after(0).seconds.enqueue("sync", { userId });
  store.close();

  const workers = Array.from({ length: 3 }, () => fork(WORKER, [file, service.url, mode]));
  const exits = workers.map((worker) => once(worker, "exit"));
  while (service.synced.size < USERS && Date.now() < deadline) await sleep(200);
  for (const worker of workers) worker.disconnect();
  await Promise.all(exits);

  console.log(`With ${mode}: ${service.synced.size} of ${USERS} users synced, ${service.refusals} answers of 429.`);
  return service;
}

const [limited, retried] = await Promise.all([syncAll("rate"), syncAll("RetryAfterError")]);
rmSync(folder, { recursive: true });

assert.equal(limited.synced.size, USERS, "With rate, a job was lost.");
assert.equal(limited.refusals, 0, "With rate, the service refused a request.");
assert.equal(retried.synced.size, USERS, "With RetryAfterError, a job was lost.");
assert.ok(retried.refusals > 0, "Without rate, the service should have refused some requests.");
