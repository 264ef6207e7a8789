import assert from "node:assert/strict";
import { after, test } from "node:test";
import { Scheduler } from "@everydo/schedule";
import { createServer } from "vite";
import { eventually, startRedis } from "./serve.mjs";

const vite = await createServer({
  configFile: false,
  appType: "custom",
  server: { middlewareMode: true, ws: false, watch: null },
  optimizeDeps: { noDiscovery: true },
  ssr: { noExternal: process.env.NO_EXTERNAL ? [/^@everydo\//] : [] },
});
after(() => vite.close());
const app = await vite.ssrLoadModule("/app.js");

test("Vite, and not Node, has evaluated the package", () => assert.notEqual(app.Scheduler, Scheduler));

test("a zoned cron job runs in a SQLite store, on the test clock", async () => {
  const clock = new app.TestClock("2027-03-27 12:00", { zone: "Europe/Berlin" });
  const scheduler = new app.Scheduler({ clock, store: app.sqliteStore(":memory:") });
  const job = scheduler
    .cron("5/15 * * * *")
    .named("poll")
    .do(() => {});
  scheduler.start();
  await clock.advance("PT1H");
  await scheduler.stop();
  assert.equal(job.stats.runs, 4);
});

test("a job runs on the engine", async (t) => {
  const scheduler = new app.Scheduler({ engine: app.bullmq({ queue: "jobs", connection: await startRedis(t) }) });
  let runs = 0;
  await scheduler.after(0).seconds.enqueue(scheduler.task("count", () => void runs++));
  scheduler.start();
  await eventually(() => assert.equal(runs, 1)).finally(() => scheduler.stop());
});

test("a worker answers", async () => {
  const pool = app.workerPool("tasks.cjs");
  assert.equal(await pool.call("double", 21).finally(() => pool.close()), 42);
});
