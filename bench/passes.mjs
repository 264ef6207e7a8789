import assert from "node:assert/strict";
import { quantile, timed } from "./support.mjs";

/** How many runs each walk takes. */
export const RUNS = 100;
/** So many passes after the first are timed together. V8 is still compiling during them. */
const EARLY_PASSES = 5;
/** The passes after those go on for this many milliseconds, so that a fast library gets warm too. */
const LATER_PASSES = 1000;

/** The last of the runs that follow `start`, by a function from one run to the next. */
export function walk(step, start) {
  let run = start;
  for (let count = 0; count < RUNS; count++) run = step(run);
  return run;
}

/** Times passes over these walks. Each walk gives its last run, and all libraries must agree on the `sum` of those. */
export async function timePasses(walks, sum) {
  const pass = async () => {
    let total = 0;
    const duration = await timed(() => {
      for (const each of walks) total += each();
    });
    assert.equal(total, sum);
    return (duration * 1000) / (walks.length * RUNS);
  };
  const first = await pass();
  let early = 0;
  for (let count = 0; count < EARLY_PASSES; count++) early += (await pass()) / EARLY_PASSES;
  const later = [];
  for (const end = performance.now() + LATER_PASSES; performance.now() < end; ) later.push(await pass());
  return {
    "µs a run, first pass": first,
    "µs a run, mean of the next five passes": early,
    "µs a run, median of later passes": quantile(later, 0.5),
  };
}
