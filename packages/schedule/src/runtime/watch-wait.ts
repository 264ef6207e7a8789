import type { Clock } from "../time/clock.js";

/** Shows a test clock the promise of a public call that waits for runs, so that it can tell who awaits them. */
export function watchWait<Value>(clock: Clock, wait: Promise<Value>, kind: "runs" | "stop" = "runs"): Promise<Value> {
  return clock.watchWait ? clock.watchWait(wait, kind) : wait;
}
