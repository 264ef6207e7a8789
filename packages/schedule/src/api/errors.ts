import { brand } from "../time/brand.js";
import { messageOf, ScheduleError } from "../time/errors.js";
import { formatDuration, formatInstant } from "../time/format.js";
import { type Duration, readSignedDuration } from "../time/read/duration.js";
import { readWhen } from "../time/read/moment.js";

/** Throw it from a job to fail the run for good, whatever `.retry` says. A repeating job goes on with its next run. */
export class NonRetryableError extends Error {
  override name = "NonRetryableError";

  constructor(message: string, options?: { cause?: unknown }) {
    super(message, options);
  }

  static {
    brand(NonRetryableError, "NonRetryableError");
  }
}

function readWait(wait: Duration | Date, options: { cause?: unknown } | undefined): number | Date {
  try {
    // Not `instanceof`: fake timers and test sandboxes have their own `Date`.
    if ("getTime" in Object(wait)) return new Date(readWhen(wait).value);
    // `resetAt - Date.now()` is negative once that time has passed.
    return Math.max(0, Math.ceil(readSignedDuration(wait as Duration)));
  } catch (error) {
    if (!(error instanceof ScheduleError)) throw error;
    throw new ScheduleError(error.code, `A RetryAfterError needs a duration or a Date. ${messageOf(error)}`, options);
  }
}

/**
 * Throw it from a job to have the same run tried again after a duration, or at a date. It needs no `.retry`, and uses
 * up none. A run is tried again at most 1,000 times in this way, each within a year.
 *
 * @example throw new RetryAfterError({ seconds: 30 });
 */
export class RetryAfterError extends Error {
  override name = "RetryAfterError";
  /** Milliseconds from the end of the attempt, or the date. */
  readonly wait: number | Date;

  /** It throws a `ScheduleError` with the same `cause` if it cannot read `wait`. */
  constructor(wait: Duration | Date, options?: { cause?: unknown }) {
    const read = readWait(wait, options);
    const when = typeof read === "number" ? `after ${formatDuration(read)}` : `at ${formatInstant(read.getTime())}`;
    super(`The run asked to be tried again ${when}.`, options);
    this.wait = read;
  }

  static {
    brand(RetryAfterError, "RetryAfterError");
  }
}
