import type { Clock } from "../time/clock.js";
import { cannotRead, ScheduleError } from "../time/errors.js";
import { formatDuration } from "../time/format.js";
import { type Duration, readDuration, readPositiveDuration } from "../time/read/duration.js";
import { readOptions } from "../time/read/options.js";
import { sleep } from "../time/sleep.js";

/** How `waitUntil` polls. */
export interface WaitOptions {
  /** The pause between two polls. Default: 100 ms. */
  every?: Duration;
  /** When to give up with a `TIMEOUT` error, even if the predicate hangs. Default: never. */
  timeout?: Duration;
  /** Aborting it rejects the wait with its reason. */
  signal?: AbortSignal;
}

/** A value without its falsy forms. */
export type Truthy<Value> = Exclude<Value, false | 0 | "" | null | undefined>;

/** Polls until the predicate gives a truthy value. */
export async function poll<Value>(
  clock: Clock,
  predicate: () => Value | PromiseLike<Value>,
  options: WaitOptions | undefined,
): Promise<Truthy<Value>> {
  if (typeof predicate !== "function")
    throw cannotRead("INVALID_ARGUMENT", "a predicate", predicate, "pass a function");
  const { every = 100, timeout, signal } = readOptions(options, "waitUntil()", ["every", "timeout", "signal"]);
  const pause = readPositiveDuration(every, "the pause between polls");
  const limit = timeout === undefined ? undefined : readDuration(timeout);
  signal?.throwIfAborted();

  const ending = new AbortController();
  const ended = new Promise<never>((_, reject) =>
    ending.signal.addEventListener("abort", () => reject(ending.signal.reason)),
  );
  const abort = () => ending.abort(signal?.reason);
  const expire = (after: number) => () =>
    ending.abort(new ScheduleError("TIMEOUT", `waitUntil() timed out: its timeout is ${formatDuration(after)}.`));
  const cancelTimer = limit === undefined ? undefined : clock.setTimer(expire(limit), limit);
  signal?.addEventListener("abort", abort);

  const askAgain = async (): Promise<Truthy<Value>> => {
    for (;;) {
      const value = await predicate();
      if (value) return value as Truthy<Value>;
      await sleep(clock, pause, ending.signal);
    }
  };
  try {
    return await Promise.race([askAgain(), ended]);
  } finally {
    cancelTimer?.();
    signal?.removeEventListener("abort", abort);
  }
}
