import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { test } from "node:test";
import { eventually, serve, startRedis } from "./serve.mjs";

const NEXT = [process.execPath, "node_modules/next/dist/bin/next", "start", "--hostname", "127.0.0.1"];

test("the build has not opened the store", () => assert.equal(existsSync("jobs.db"), false));

test("jobs run, routes make more, and both outlive a crash", async (t) => {
  const first = await serve(t, NEXT);
  const remind = (body) => first.json("/reminders", { method: "POST", body: JSON.stringify(body) });
  const { name } = await remind({ text: "later", seconds: 3600 });
  await remind({ text: "now", seconds: 0 });
  assert.match((await remind({ text: "never", seconds: -1 })).error, /-1/);
  await eventually(() => assert.match(first.output, /^(?=.*Reminder: now)(?=.*Heartbeat)/s));
  await first.stop("SIGKILL");

  const second = await serve(t, NEXT);
  assert.deepEqual((await second.json("/jobs")).map((job) => job.name).sort(), ["heartbeat", name].sort());
  await eventually(() => assert.match(second.output, /Heartbeat/));
  assert.match(await second.json("/pool"), /cannot be bundled.*serverExternalPackages/);
});

test("a bundled engine runs a job", async (t) => {
  const app = await serve(t, NEXT, { env: { REDIS_URL: await startRedis(t) } });
  assert.equal(await app.json("/engine"), "through Redis");
});
