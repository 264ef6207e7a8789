import { listed } from "../triggers/listed.js";
import { nextOf } from "../triggers/trigger.js";
import type { CompileContext } from "./context.js";
import type { JobSpec } from "./job-spec.js";

/** The first runs of a job that is registered in this context, if they take no time: at most `count` of them. */
export function previewRuns(spec: JobSpec, context: CompileContext, count: number, random: () => number): number[] {
  const trigger = spec.compileSlots(context);
  const first = spec.firstSlots(trigger, context);
  const slots = listed(first, trigger);
  const wanted = Math.min(count, spec.steps.times ?? Infinity);
  const runs: number[] = [];
  for (let run = first[0] ?? null; run !== null && runs.length < wanted; ) {
    runs.push(run);
    run = nextOf(slots, spec.steps.afterCompletion ? run + spec.drawPeriod(random) - 1 : run);
  }
  return runs;
}
