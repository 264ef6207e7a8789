import assert from "node:assert/strict";
import { every, runLoop } from "@everydo/schedule";
import { workerPool } from "@everydo/schedule/workers";
import { crunch } from "../heavy-task.mjs";
import { quantile } from "../support.mjs";

export const title = "A 10 ms ticker beside a job that computes for 200 ms of each 250";
export const contenders = ["inline", "thread pool", "process pool"];

export async function measure(name) {
  const isolation = name.split(" ")[0];
  const pool =
    name === "inline" ? undefined : workerPool(new URL("../heavy-task.mjs", import.meta.url), { size: 1, isolation });
  await pool?.call("crunch", 0);
  const heavy = every(250).milliseconds.do(pool ? pool.task("crunch", 200) : () => crunch(200));
  const lateness = [];
  every(10)
    .milliseconds.missed("all")
    .do(({ scheduledAt }) => lateness.push(Date.now() - scheduledAt));
  await runLoop({ for: "3s" });
  await pool?.close();
  assert.ok(heavy.stats.runs >= 10 && heavy.stats.failures === 0 && lateness.length >= 290);
  return { "ms late, median": quantile(lateness, 0.5), "ms late, p99": quantile(lateness, 0.99) };
}
