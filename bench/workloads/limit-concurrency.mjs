import assert from "node:assert/strict";
import { BACKENDS } from "../backends.mjs";
import { drain } from "../limited-workers.mjs";

export const title = "A backlog of 100 ms jobs of a task with a concurrency (memory always has one worker)";
export const contenders = BACKENDS;
export const variants = ["4 places, 1 worker", "4 places, 3 workers", "20 places, 1 worker", "20 places, 3 workers"];
export const repeats = 1;

const JOB_TIME = 100;

/** It counts from the first start. */
function percentBusy({ runs, until }, places) {
  if (runs.length === 0) return 0;
  const busy = runs.reduce((total, { start, end }) => total + Math.min(end, until) - start, 0);
  return (100 * busy) / (places * (until - runs[0].start));
}

export async function measure(backend, variant) {
  const [concurrency, workers] = variant.match(/\d+/g).map(Number);
  const { runs, started, resumed, cpuPerRun } = await drain(backend, {
    limits: { concurrency },
    workers,
    jobTime: JOB_TIME,
    perSecond: (concurrency * 1000) / JOB_TIME,
  });
  const runningAt = (time) => runs.filter(({ start, end }) => start <= time && time < end).length;
  assert.ok(Math.max(...runs.map(({ start }) => runningAt(start))) <= concurrency, "The concurrency was exceeded.");
  return {
    "% busy after the start": percentBusy(started, concurrency),
    "% busy after a pause": percentBusy(resumed, concurrency),
    "ms of worker CPU a run": cpuPerRun,
  };
}
