import assert from "node:assert/strict";
import { BACKENDS } from "../backends.mjs";
import { drain } from "../limited-workers.mjs";

export const title = "A backlog of empty jobs of a task with a rate (memory always has one worker)";
export const contenders = BACKENDS;
export const variants = ["50 a second, 1 worker", "500 a second, 1 worker", "500 a second, 3 workers"];
export const repeats = 1;

/** Starts come in bursts, so this counts those in whole seconds from the first. */
function percentOfRate({ runs, until }, max) {
  if (runs.length === 0) return 0;
  const from = runs[0].start;
  const seconds = Math.max(1, Math.floor((until - from) / 1000));
  return (100 * runs.filter(({ start }) => start < from + seconds * 1000).length) / (max * seconds);
}

export async function measure(backend, variant) {
  const [max, workers] = variant.match(/\d+/g).map(Number);
  const limits = { rate: { max, per: "1s" } };
  const { runs, started, resumed, cpuPerRun } = await drain(backend, { limits, workers, perSecond: max });
  const isWithinRate = runs.slice(max).every(({ start }, index) => start - runs[index].start >= 1000);
  assert.ok(isWithinRate, "The rate was exceeded.");
  return {
    "% of the rate after the start": percentOfRate(started, max),
    "% of the rate after a pause": percentOfRate(resumed, max),
    "ms of worker CPU a run": cpuPerRun,
  };
}
