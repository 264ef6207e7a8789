import type { Clock } from "./clock.js";

/** Waits on a clock. An abort rejects with its reason, and leaves neither timer nor listener behind. */
export function sleep(clock: Clock, duration: number, signal?: AbortSignal): Promise<void> {
  return new Promise((resolve, reject) => {
    signal?.throwIfAborted();
    const abort = (): void => {
      cancel();
      reject(signal?.reason);
    };
    const wake = (): void => {
      signal?.removeEventListener("abort", abort);
      resolve();
    };
    const cancel = clock.setTimer(wake, duration, { sleeping: true });
    signal?.addEventListener("abort", abort, { once: true });
  });
}
