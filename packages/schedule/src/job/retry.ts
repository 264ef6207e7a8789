import { NonRetryableError, RetryAfterError } from "../api/errors.js";
import type { RetryPolicy } from "../dsl/policy.js";
import { isOneOff } from "../dsl/timing.js";
import { ScheduleError } from "../time/errors.js";
import { DAY, LAST_INSTANT, MINUTE } from "../time/units.js";
import { nextOf } from "../triggers/trigger.js";
import type { Cursor, Defaults } from "./cursor.js";
import type { Outcome } from "./effects.js";
import type { PendingRun } from "./state.js";

// Whether, and when, a failed run is tried again.

/** How often `RetryAfterError` can have one run tried again. */
const MOST_DEFERRALS = 1000;
/** A longer wait is a mistake, such as a timestamp taken for a duration, and would put the run out of sight. */
const LONGEST_DEFERRAL = 366 * DAY;

/** The next attempt of a run. */
export type Retry = Pick<PendingRun, "at" | "deferrals">;

/** The time that an error asks for: `Infinity` for never, and `undefined` if it leaves that to `.retry`. */
function askedTime(error: unknown, now: number): number | undefined {
  try {
    if (error instanceof NonRetryableError) return Infinity;
    if (!(error instanceof RetryAfterError)) return undefined;
    const { wait } = error;
    const time = typeof wait === "number" ? now + wait : wait.getTime();
    return Number.isFinite(time) ? Math.max(now, time) : undefined;
  } catch {
    // Anything can be thrown, even a proxy that cannot be looked at.
    return undefined;
  }
}

/** Turns a `RetryAfterError` that asks for too long a wait into an ordinary failure that says so. */
export function refuseLongWait(outcome: Outcome, now: number): Outcome {
  const time = outcome.kind === "failed" ? askedTime(outcome.value, now) : undefined;
  if (time === undefined || time === Infinity || time - now <= LONGEST_DEFERRAL) return outcome;
  const days = Math.ceil((time - now) / DAY);
  const message = `A RetryAfterError asked for a wait of ${days} days, and the most is a year. Pass a timestamp as a Date.`;
  return { ...outcome, value: new ScheduleError("LIMIT_EXCEEDED", message, { cause: outcome.value }) };
}

/** What follows an attempt that has failed at `now`, or `undefined` if it was the last. */
export function planRetry(
  cursor: Cursor,
  run: PendingRun,
  error: unknown,
  now: number,
  { clock }: Defaults,
): Retry | undefined {
  const { attempt, crashes = 0, deferrals = 0 } = run;
  const asked = askedTime(error, now);
  if (asked !== undefined) {
    if (asked === Infinity || deferrals >= MOST_DEFERRALS) return undefined;
    return { at: Math.min(asked, LAST_INSTANT), deferrals: deferrals + 1 };
  }
  const { retry } = cursor.spec.policy;
  const failures = attempt - crashes - deferrals;
  if (!retry || failures > retry.retries) return undefined;
  const share = retry.jitter ? 1 - retry.jitter * clock.random() : 1;
  const wait = share * backoff(retry, failures, cursor, now);
  return { at: Math.min(now + Math.round(wait), LAST_INSTANT), deferrals: run.deferrals };
}

/** The wait after so many failures. A job's runs are skipped meanwhile, so by default it does not outgrow their period. */
function backoff({ delay, factor, maxDelay }: RetryPolicy, failures: number, cursor: Cursor, now: number): number {
  const wait = delay && delay * factor ** (failures - 1);
  if (maxDelay !== undefined) return Math.min(wait, maxDelay);
  const leastCap = Math.max(delay, MINUTE);
  return wait <= leastCap ? wait : Math.min(wait, Math.max(leastCap, timeBetweenRuns(cursor, now)));
}

/** The time between a job's next two runs, or until its last. It is `Infinity` for a schedule with no further run. */
function timeBetweenRuns({ spec, trigger }: Cursor, now: number): number {
  if (isOneOff(spec)) return Infinity;
  if (spec.steps.continuous) return 0;
  if (spec.steps.afterCompletion) return spec.drawPeriod(() => 0);
  try {
    const first = nextOf(trigger, now);
    if (first === null) return Infinity;
    const second = nextOf(trigger, first);
    return second === null ? first - now : second - first;
  } catch {
    // A trigger that fails further on must not cost this retry. It fails again when the job gets there.
    return 0;
  }
}
