import assert from "node:assert/strict";
import { GCProfiler } from "node:v8";
import { Scheduler } from "@everydo/schedule";
import { manualClock, noop, timed } from "../support.mjs";

export const title = "runPending() with nothing due";
export const contenders = ["10 jobs", "1,000,000 jobs"];

const CALLS = 5_000_000;

/** Nanoseconds and allocated bytes per call, once the code is warm. Collected garbage counts. */
async function costOf(call) {
  const repeat = () => {
    for (let count = 0; count < CALLS; count++) call();
  };
  repeat();
  const profiler = new GCProfiler();
  profiler.start();
  const before = process.memoryUsage().heapUsed;
  const duration = await timed(repeat);
  let bytes = process.memoryUsage().heapUsed - before;
  for (const { beforeGC, afterGC } of profiler.stop().statistics) {
    bytes += beforeGC.heapStatistics.usedHeapSize - afterGC.heapStatistics.usedHeapSize;
  }
  return { time: (duration * 1e6) / CALLS, bytes: Math.round(bytes / CALLS) };
}

async function pumpCost(count, options) {
  const scheduler = new Scheduler(options);
  for (let index = 0; index < count; index++) scheduler.every().hour.do(noop);
  const cost = await costOf(() => scheduler.runPending());
  assert.deepEqual([await scheduler.runPending(), scheduler.getJobs().length], [0, count]);
  return cost;
}

export async function measure(name) {
  const count = Number(name.replace(/\D/g, ""));
  const system = await pumpCost(count, {});
  const readings = await costOf(() => Date.now() - performance.now() > 0);
  const manual = await pumpCost(count, { clock: manualClock() });
  return {
    "ns a call": system.time,
    "bytes a call": system.bytes,
    "bytes that Date.now() and performance.now() allocate alone": readings.bytes,
    "bytes a call, on a clock that allocates nothing": manual.bytes,
  };
}
