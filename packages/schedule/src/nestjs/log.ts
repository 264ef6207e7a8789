import { Logger } from "@nestjs/common";
import type { Scheduler } from "../scheduler.js";
import { messageOf, ScheduleError, show } from "../time/errors.js";

/**
 * The stack of an error and those of its causes, without which "fetch failed" says nothing.
 * Its other properties are left out, since they may hold a request's credentials.
 */
function stackOf(error: unknown): string | undefined {
  if (typeof Object(error).stack !== "string") return undefined;
  // A set also visits what is added to it on the way, and ends a circle of causes.
  const all = new Set([error]);
  for (const each of all) {
    const { cause, errors } = Object(each);
    if (cause !== undefined) all.add(cause);
    if (each instanceof AggregateError) for (const inner of errors) all.add(inner);
  }
  return [...all].map((each) => Object(each).stack ?? messageOf(each)).join("\nCaused by: ");
}

/** Sends a scheduler's errors and warnings to Nest's logger. */
export function logToNest(scheduler: Scheduler): void {
  const logger = new Logger("Scheduler");
  scheduler.on("warning", ({ message }) => logger.warn(message));
  scheduler.on("error", ({ job, run, error, willRetry }) => {
    // Whoever aborted a run knows that it will fail.
    const { reason } = run.signal;
    const wasAborted = error === reason || Object(error).cause === reason;
    if (wasAborted && reason instanceof ScheduleError && reason.code !== "TIMEOUT") return;
    const label = job.name === undefined ? `(${job.toJSON().schedule})` : show(job.name);
    const outlook = willRetry ? ", and will be retried" : "";
    logger.error(`Job ${label} failed${outlook}: ${messageOf(error)}`, stackOf(error));
  });
}
