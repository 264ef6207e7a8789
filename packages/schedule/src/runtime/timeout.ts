import type { Clock } from "../time/clock.js";
import { ScheduleError } from "../time/errors.js";
import { formatDuration } from "../time/format.js";
import type { Attempt } from "./attempt.js";

/** Whether `work` settles before `limit` has passed. */
export function endsWithin(work: Promise<unknown>, clock: Clock, limit: number): Promise<boolean> {
  return new Promise((resolve) => {
    const cancel = clock.setTimer(() => resolve(false), limit);
    const end = (): void => {
      cancel();
      resolve(true);
    };
    work.then(end, end);
  });
}

/** Puts an attempt's work under its job's `.timeout`, which counts from the monotonic time `began`. */
export function limitAttempt(run: Attempt, work: Promise<unknown>, clock: Clock, began: number): Promise<unknown> {
  const { timeout } = run.job.cursor.spec.policy;
  return timeout === undefined ? work : withTimeout(run, work, clock, began, timeout);
}

function withTimeout(
  run: Attempt,
  work: Promise<unknown>,
  clock: Clock,
  began: number,
  timeout: number,
): Promise<unknown> {
  const { job } = run;
  return new Promise((resolve, reject) => {
    const expire = (): void => {
      const error = new ScheduleError(
        "TIMEOUT",
        `Job ${job.label} timed out: its timeout is ${formatDuration(timeout)}.`,
      );
      run.onAbort = undefined;
      run.abort(error);
      reject(error);
    };
    const arm = (unref: boolean) => clock.setTimer(expire, began + timeout - clock.monotonic(), { unref });
    let cancel = arm(false);
    // A run that a stop or a cancel has given up on must not keep the process alive.
    run.onAbort = () => {
      cancel();
      cancel = arm(true);
    };
    work.then(resolve, reject).finally(() => {
      run.onAbort = undefined;
      cancel();
    });
  });
}
