import { setRealTimer } from "./real.js";
import { type Runs, STUCK_AFTER } from "./runs.js";

/** `guarded` follows `stopped`. After `arm()`, it rejects if runs sleep for 4 real seconds on a clock that nobody moves. */
export function guardStop<Value>(
  stopped: Promise<Value>,
  runs: Runs,
  isMoving: () => boolean,
): { guarded: Promise<Value>; arm(): void } {
  let cancel: (() => void) | undefined;
  let forget: (() => void) | undefined;
  let fail: (error: Error) => void;
  let isOver = false;

  const end = (): void => {
    isOver = true;
    cancel?.();
    forget?.();
  };
  const check = (): void => {
    const jobs = isMoving() ? undefined : runs.blockedJobs;
    if (jobs === undefined) return;
    end();
    fail(
      new Error(
        `stop() is stuck: a run is asleep on the test clock, which has not moved in 4 real seconds. ${jobs}. ` +
          "Advance the clock before you await the stop, or pass { abort: true }.",
      ),
    );
  };
  const restart = (): void => {
    cancel?.();
    cancel = setRealTimer(check, STUCK_AFTER);
  };
  const guarded = new Promise<Value>((resolve, reject) => {
    fail = reject;
    stopped.then(resolve, reject);
    stopped.then(end, end);
  });
  const arm = (): void => {
    if (isOver || forget) return;
    forget = runs.onChange(restart);
    restart();
  };
  return { guarded, arm };
}
