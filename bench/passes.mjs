import assert from "node:assert/strict";
import { quantile, timed } from "./support.mjs";

/** How many runs each walk takes. */
export const RUNS = 100;
const WARM_PASSES = 9;

/**
 * Times passes over these walks. Each walk gives its last run, and all libraries must agree on the
 * `sum` of those. The later passes give their median.
 */
export async function timePasses(walks, sum) {
  const costs = [];
  for (let pass = 0; pass <= WARM_PASSES; pass++) {
    let total = 0;
    const duration = await timed(() => {
      for (const walk of walks) total += walk();
    });
    assert.equal(total, sum);
    costs.push((duration * 1000) / (walks.length * RUNS));
  }
  const [first, ...later] = costs;
  return { "µs a run, later passes": quantile(later, 0.5), "µs a run, first pass": first };
}
