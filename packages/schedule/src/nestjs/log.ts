import { Logger } from "@nestjs/common";
import type { Scheduler } from "../scheduler.js";
import { messageOf, ScheduleError, show } from "../time/errors.js";

/** Sends a scheduler's errors and warnings to Nest's logger. */
export function logToNest(scheduler: Scheduler): void {
  const logger = new Logger("Scheduler");
  scheduler.on("warning", ({ message }) => logger.warn(message));
  scheduler.on("error", ({ job, run, error, willRetry }) => {
    // Whoever aborted a run knows that it will fail.
    const { reason } = run.signal;
    const { cause, stack } = Object(error);
    if (reason instanceof ScheduleError && reason.code !== "TIMEOUT" && (error === reason || cause === reason)) return;
    const outlook = willRetry ? ", and will be retried" : "";
    logger.error(`Job ${show(job.name ?? String(job))} failed${outlook}: ${messageOf(error)}`, stack);
  });
}
