import type { Core } from "./core.js";

/**
 * Resolves when a started loop has stopped and its runs have ended. It stops the loop itself after `length`
 * milliseconds, or when the process has nothing left to do, so that the code after the wait still runs.
 */
export function untilStopped(core: Core, length: number | undefined): Promise<unknown> {
  const stop = (): void => {
    // A run that is due at the very end belongs to the loop, whichever timer fires first.
    core.pump(core.now(), undefined, Infinity);
    void core.stop(undefined, false);
  };
  const cancel = length === undefined ? undefined : core.clock.setTimer(stop, length, { sleeping: true });
  globalThis.process?.once?.("beforeExit", stop);
  return new Promise((resolve) => {
    core.loop.onStop((stopped) => {
      cancel?.();
      globalThis.process?.off?.("beforeExit", stop);
      resolve(stopped);
    });
  });
}
