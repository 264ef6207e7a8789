// The optional entries, from ESM and CommonJS: node peers.mjs missing|installed
import assert from "node:assert/strict";
import { createRequire } from "node:module";

for (const load of [(id) => import(id), createRequire(import.meta.url)]) {
  const { workerPool } = await load("@everydo/schedule/workers");
  const { sqliteStore } = await load("@everydo/schedule/sqlite");
  const { bullmq } = await load("@everydo/schedule/bullmq");
  const engine = () => bullmq({ queue: "jobs", connection: "redis://127.0.0.1:1" });
  if (process.argv[2] === "missing") {
    assert.throws(() => workerPool("tasks.cjs"), /npm install tinypool/);
    assert.throws(engine, /npm install bullmq/);
    if (!process.getBuiltinModule("node:sqlite"))
      assert.throws(() => sqliteStore(":memory:"), /npm install better-sqlite3/);
    continue;
  }
  for (const isolation of ["thread", "process"]) {
    const pool = workerPool("tasks.cjs", { isolation });
    assert.equal(await pool.call("double", 21), 42);
    await pool.close();
  }
  const { Scheduler } = await load("@everydo/schedule");
  const scheduler = new Scheduler({ store: sqliteStore(":memory:") });
  scheduler.after(0).seconds.do(scheduler.task("task", () => {}));
  assert.deepEqual([await scheduler.runPending(), engine().name], [1, "bullmq"]);
}
