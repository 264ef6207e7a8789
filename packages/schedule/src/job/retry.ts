import type { RetryPolicy } from "../dsl/policy.js";
import { LAST_INSTANT } from "../time/units.js";

/** When to try again after this attempt has failed at `now`, or `undefined` if it was the last. */
export function retryTime(retry: RetryPolicy | undefined, attempt: number, now: number): number | undefined {
  if (!retry || attempt > retry.retries) return undefined;
  const delay = retry.delay && retry.delay * retry.factor ** (attempt - 1);
  return Math.min(now + Math.round(Math.min(delay, retry.maxDelay ?? Infinity)), LAST_INSTANT);
}
