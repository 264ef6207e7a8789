import { Scheduler } from "../scheduler.js";
import type { SchedulerOptions } from "../scheduler-options.js";
import { cannotRead } from "../time/errors.js";
import { type Duration, readDuration } from "../time/read/duration.js";

/** The options of `SchedulerModule.forRoot()`: the scheduler's, and one more. */
export interface SchedulerModuleOptions extends SchedulerOptions {
  /** How long a shutdown waits for the runs under way before it aborts them. Default: no limit. */
  shutdownTimeout?: Duration;
}

/**
 * The injection token of the module's options, for a test to replace.
 *
 * @example builder.overrideProvider(SCHEDULER_OPTIONS).useValue({ clock: new TestClock() })
 */
export const SCHEDULER_OPTIONS: unique symbol = Symbol.for("everydo.SCHEDULER_OPTIONS");

/** Checks all of the module's options, and makes its scheduler. */
export function createScheduler(options: SchedulerModuleOptions): Scheduler {
  if (typeof options !== "object" || options === null || options instanceof Promise)
    throw cannotRead("INVALID_ARGUMENT", "the options of SchedulerModule", options, "give an object, such as { zone }");
  const { shutdownTimeout, ...rest } = options;
  if (shutdownTimeout !== undefined) readDuration(shutdownTimeout);
  return new Scheduler(rest);
}
