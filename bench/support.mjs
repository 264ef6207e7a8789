import assert from "node:assert/strict";

export const ZONES = ["Europe/Berlin", "America/New_York", "Asia/Kolkata", "Australia/Sydney"];

export const LINES = ["*/5 * * * *", "0 9 * * 1-5", "30 4 * * *", "0 0 1,15 * *", "15 8-18/2 * * 1,3,5"];

export const noop = () => {};

export const sleep = (duration) => new Promise((resolve) => setTimeout(resolve, duration));

export const quantile = (values, share) => values.toSorted((a, b) => a - b)[Math.floor(share * (values.length - 1))];

/** The heap and the buffers in use after a full collection, in bytes. */
export function memory() {
  globalThis.gc();
  globalThis.gc();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** The milliseconds of CPU that this process has used. */
export function cpuTime() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** Resolves when the process has used under 2% of a core for a second. */
export async function untilIdle() {
  for (let before = -Infinity; cpuTime() - before > 20; await sleep(1000)) before = cpuTime();
}

/** How many milliseconds `work` takes. */
export async function timed(work) {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

/** Time and memory per job for `count` calls of `add`, whose results are kept. `countLive` proves that they worked. */
export async function registration(count, add, countLive) {
  const jobs = Array(count).fill(null);
  const before = memory();
  const duration = await timed(() => {
    for (let index = 0; index < count; index++) jobs[index] = add(index);
  });
  const bytes = memory() - before;
  assert.equal(await countLive(jobs), count);
  return { "µs a job": (duration * 1000) / count, "bytes a job": bytes / count };
}

/** A clock for `runPending()` that costs nothing to read. Set its `time` to move it. */
export function manualClock() {
  const clock = {
    time: 0,
    now: () => clock.time,
    monotonic: () => clock.time,
    zone: () => "UTC",
    random: () => 0,
    setTimer: () => noop,
  };
  return clock;
}
