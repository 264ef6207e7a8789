import { runsUpTo } from "../triggers/trigger.js";
import type { CompileContext } from "./context.js";
import type { JobSpec } from "./job-spec.js";

/** The first runs of a job that is registered in this context, at most `count` of them. */
export function previewRuns(spec: JobSpec, context: CompileContext, count: number): number[] {
  const trigger = spec.compile(context);
  return runsUpTo(trigger, spec.firstRun(trigger, context), Infinity, Math.min(count, spec.steps.times ?? Infinity));
}
