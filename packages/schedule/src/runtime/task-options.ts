import type { TaskOptions } from "../api/job.js";
import type { Limits } from "../job/limits.js";
import { cannotRead } from "../time/errors.js";
import { readPositiveDuration } from "../time/read/duration.js";
import { readWholeNumber } from "../time/read/number.js";
import { readOptions } from "../time/read/options.js";

function readRate(rate: NonNullable<TaskOptions["rate"]>): Limits["rate"] {
  const { max, per } = typeof rate === "object" && rate ? readOptions(rate, "a task's rate", ["max", "per"]) : {};
  if (max === undefined || per === undefined)
    throw cannotRead("INVALID_ARGUMENT", "a task's rate", rate, 'pass both numbers, as in { max: 5, per: "1s" }');
  return { max: readWholeNumber(max, "the max of a rate", 1), per: readPositiveDuration(per, "the span of a rate") };
}

/** Reads the options of `task()`. Gives `undefined` if they set no limit. */
export function readLimits(options: TaskOptions | undefined): Limits | undefined {
  const { concurrency = Infinity, rate } = readOptions(options, "task()", ["concurrency", "rate"]);
  if (concurrency === Infinity && rate === undefined) return undefined;
  return {
    concurrency: concurrency === Infinity ? undefined : readWholeNumber(concurrency, "a task's concurrency", 1),
    rate: rate === undefined ? undefined : readRate(rate),
  };
}
