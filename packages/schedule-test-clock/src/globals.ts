import type { Clock } from "@everydo/schedule";
import FakeTimers from "@sinonjs/fake-timers";

type Callback = (...args: unknown[]) => void;

/**
 * Makes `Date`, `performance.now` and the timer functions follow a clock, and gives the function that undoes it.
 * fake-timers swaps the globals, but the timers live on the clock, so that they fire in one order with the jobs.
 */
export function fakeGlobals(clock: Clock): () => void {
  // The `browser` field leaves fake-timers out of browser bundles, which its `require("util")` would break.
  if (typeof FakeTimers?.install !== "function") {
    throw new Error("install({ globals: true }) is not available in a browser bundle: call install() without it.");
  }
  const real = { setTimeout, setInterval, clearTimeout, clearInterval };
  const realClear = clearTimeout;
  let time: Pick<Clock, "now" | "monotonic"> = clock;
  const realTime = { now: Date.now, monotonic: performance.now.bind(performance) };
  const fake = FakeTimers.install({
    now: clock.now(),
    toFake: ["Date", "performance", "setTimeout", "clearTimeout", "setInterval", "clearInterval"],
  });
  const pending = new Map<number, () => void>();
  // Far from the ids of real timers, which may still be cleared.
  let lastId = 1e12;

  const clear = (handle: unknown): void => {
    const id = Number(handle);
    if (!(id > 1e12)) realClear(handle as number);
    pending.get(id)?.();
    pending.delete(id);
  };
  const set = (repeats: boolean, callback: Callback, delay = 0, ...args: unknown[]) => {
    const id = ++lastId;
    const length = Math.max(Number(delay) || 0, repeats ? 1 : 0);
    let due = 0;
    // Nobody waits for an unreferenced timer, so it does not put a run to sleep.
    let sleeping = true;
    const arm = (wait: number) => {
      pending.get(id)?.();
      due = clock.monotonic() + wait;
      pending.set(id, clock.setTimer(fire, wait, { sleeping }));
      return handle;
    };
    const fire = (): void => {
      pending.delete(id);
      if (repeats) arm(length);
      callback(...args);
    };
    const setRef = (hasRef: boolean) => {
      sleeping = hasRef;
      if (pending.has(id)) arm(due - clock.monotonic());
      return handle;
    };
    const handle: object = {
      ref: () => setRef(true),
      unref: () => setRef(false),
      hasRef: () => sleeping,
      close: () => clear(id),
      refresh: () => arm(length),
      [Symbol.toPrimitive]: () => id,
    };
    return arm(length);
  };

  Object.defineProperty(fake, "now", { get: () => time.now(), set() {} });
  Object.assign(fake.performance as object, { now: () => time.monotonic() });
  // The originals carry the marks by which fake-timers restores the globals.
  const replace = (name: keyof typeof real, work: object) =>
    Object.assign(fake, { [name]: Object.assign(work, fake[name]) });
  replace("setTimeout", set.bind(null, false));
  replace("setInterval", set.bind(null, true));
  replace("clearTimeout", clear.bind(null));
  replace("clearInterval", clear.bind(null));
  // `util.promisify` would otherwise use a timer of fake-timers' own.
  Object.assign(globalThis.setTimeout, {
    [Symbol.for("nodejs.util.promisify.custom")]: (delay: number, value: unknown) =>
      new Promise((resolve) => fake.setTimeout(() => resolve(value), delay)),
  });

  return () => {
    for (const id of pending.keys()) clear(id);
    fake.uninstall();
    // A module that was loaded meanwhile may have kept a fake. Each fake calls into `fake`, so it now acts as the original.
    for (const [name, original] of Object.entries(real)) Object.assign(fake, { [name]: original.bind(globalThis) });
    time = realTime;
    // fake-timers restores `node:timers` and `node:timers/promises`, but not what ES modules import from them.
    globalThis.process?.getBuiltinModule?.("node:module")?.syncBuiltinESMExports?.();
  };
}
