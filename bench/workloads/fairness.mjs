import assert from "node:assert/strict";
import { stat } from "node:fs/promises";
import { once, start } from "@everydo/schedule";

export const title = "A burst of 100,000 due jobs under start(), beside a loop of file reads";
export const contenders = ["everydo"];

const JOBS = 100_000;

export async function measure() {
  const due = Date.now() + 1500;
  let runs = 0;
  const work = () => runs++;
  for (let index = 0; index < JOBS; index++) once(due).do(work);
  start();
  const waits = [];
  while (runs < JOBS) {
    const began = performance.now();
    await stat(import.meta.dirname);
    if (runs > 0) waits.push(performance.now() - began);
  }
  assert.equal(runs, JOBS);
  return {
    "ms for the burst": Date.now() - due,
    "reads that got through": waits.length,
    "ms for the slowest read": Math.max(...waits),
  };
}
