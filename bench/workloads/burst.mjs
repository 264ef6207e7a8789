import assert from "node:assert/strict";
import { cronLibraries } from "../cron-libraries.mjs";
import { quantile, sleep, ZONES } from "../support.mjs";

export const title = "2,000 zoned cron jobs due in one second";
export const contenders = Object.keys(cronLibraries);

export const repeats = 3;

const JOBS = 2000;
const BURSTS = 5;
const GAP = 5000;

export async function measure(name) {
  const { add } = await cronLibraries[name]();
  const first = Math.ceil(Date.now() / 1000) * 1000 + 4000;
  const dues = Array.from({ length: BURSTS }, (_, index) => first + index * GAP);
  const line = `${dues.map((due) => new Date(due).getUTCSeconds())} * * * * *`;
  const starts = [];
  const work = () => void starts.push(Date.now());
  for (let index = 0; index < JOBS; index++) add(line, ZONES[index % ZONES.length], work);
  assert.ok(Date.now() < first, "registration took too long");
  while (starts.length < BURSTS * JOBS && Date.now() < dues.at(-1) + 2 * GAP) await sleep(200);
  assert.equal(starts.length, BURSTS * JOBS);
  const late = dues.map((due, index) => quantile(starts.slice(index * JOBS, (index + 1) * JOBS), 0.99) - due);
  return { "ms late at p99, a process's first burst": late[0], "ms late at p99, its fifth": late[4] };
}
