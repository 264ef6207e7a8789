import type { SchedulerContext } from "./context.js";
import { pumpOnce, stop } from "./control.js";

/**
 * Resolves when a started loop has stopped and its runs have ended. It stops the loop itself after `length`
 * milliseconds, or when the process has nothing left to do, so that the code after the wait still runs.
 */
export function untilStopped(context: SchedulerContext, length: number | undefined): Promise<unknown> {
  const end = (): void => {
    // A run that is due at the very end belongs to the loop, whichever timer fires first.
    void pumpOnce(context);
    void stop(context, undefined, false);
  };
  const cancel = length === undefined ? undefined : context.clock.setTimer(end, length, { sleeping: true });
  globalThis.process?.once?.("beforeExit", end);
  return new Promise((resolve) => {
    context.loop.onStop((stopped) => {
      cancel?.();
      globalThis.process?.off?.("beforeExit", end);
      resolve(stopped);
    });
  });
}
