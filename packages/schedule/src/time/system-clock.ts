import type { Clock, TimerOptions } from "./clock.js";
import { hostZoneName } from "./read/zone.js";
import { SECOND } from "./units.js";

// Globals are looked up at each call, so that fake timers installed later take effect.

/** Wall and monotonic time drift apart by less than this; a larger difference is a step. */
export const STEP_TOLERANCE: number = SECOND;

// A wait is a series of legs. The watch for steps needs short ones, and no timer holds more than 2³¹ ms.
const WATCHING_LEG = 9 * SECOND;
const LONGEST_LEG = 2 ** 31 - 1;

function wait(callback: () => void, delay: number, { unref, wakeOnStep }: TimerOptions): () => void {
  let handle: ReturnType<typeof setTimeout>;
  const startLeg = (remaining: number): void => {
    const leg = Math.min(remaining, wakeOnStep ? WATCHING_LEG : LONGEST_LEG);
    const wallStart = Date.now();
    const start = performance.now();
    const endLeg = (): void => {
      // Some fake timers leave `performance.now` alone, so a leg counts for at least its length.
      const elapsed = Math.max(leg, performance.now() - start);
      const stepped = wakeOnStep && Math.abs(Date.now() - wallStart - elapsed) > STEP_TOLERANCE;
      if (stepped || elapsed >= remaining) callback();
      else startLeg(remaining - elapsed);
    };
    handle = setTimeout(leg === remaining ? callback : endLeg, Math.ceil(leg));
    if (unref) handle.unref?.();
  };
  startLeg(delay);
  return () => clearTimeout(handle);
}

let host: { setting: string | undefined; zone: string } | undefined;

/** The real time of the host. Schedules see `Date.now`, `performance.now`, `Math.random` and timers only through it. */
export const systemClock: Clock = {
  now: () => Date.now(),
  monotonic: () => performance.now(),
  random: () => Math.random(),

  zone() {
    // Asking `Intl` is slow. Deno needs a permission to read the environment, and ignores changes to it.
    const setting = "Deno" in globalThis ? undefined : globalThis.process?.env?.TZ;
    if (!host || host.setting !== setting) host = { setting, zone: hostZoneName(Date.now()) };
    return host.zone;
  },

  setTimer(callback, delay, options = {}) {
    // An unreferenced immediate would not wake a sleeping event loop.
    if (delay > 0 || options.unref || typeof setImmediate !== "function") {
      return wait(callback, Math.max(delay, 0), options);
    }
    // Fake timers that leave `setImmediate` real would find nothing pending, and let all their time run out meanwhile.
    const placeholder = setTimeout(() => {}, 0);
    const handle = setImmediate(() => {
      clearTimeout(placeholder);
      callback();
    });
    return () => {
      clearTimeout(placeholder);
      clearImmediate(handle);
    };
  },
};
