import type { Run } from "../../api/job.js";
import type { JobSpec } from "../../dsl/job-spec.js";
import { SchedulerContext } from "../../runtime/context.js";
import { start } from "../../runtime/control.js";
import { register } from "../../runtime/register.js";
import type { Clock } from "../../time/clock.js";
import { MemoryDriver } from "./memory-driver.js";

/** The clock for a loop's own job. A test clock follows the body through `watchLoop`, and a run that holds the loop sleeps. */
function unwatched(clock: Clock): Clock {
  return {
    now: () => clock.now(),
    monotonic: () => clock.monotonic(),
    zone: () => clock.zone(),
    random: () => clock.random(),
    setTimer: (callback, delay, options) => clock.setTimer(callback, delay, { ...options, sleeping: true }),
    restAfter: (streak) => clock.restAfter?.(streak) ?? 0,
  };
}

/**
 * A chain's runs as an async iterator. They are the runs of a job in a scheduler of its own, each lasting as
 * long as the loop's body, so every timing rule holds and a slow body skips ticks as a slow job does.
 */
export function ticks(spec: JobSpec, { clock, zone }: SchedulerContext): AsyncIterableIterator<Date> {
  const settings = { clock: unwatched(clock), zone, concurrency: Infinity, keepFailed: 0 };
  const context = new SchedulerContext(settings, (own) => new MemoryDriver(own));
  const takers: { resolve(result: IteratorResult<Date>): void; reject(error: unknown): void }[] = [];
  let failure: { error: unknown } | undefined;
  let endBody: (() => void) | undefined;

  const handOver = ({ scheduledAt }: Run): Promise<void> | undefined => {
    takers.shift()?.resolve({ done: false, value: scheduledAt });
    if (takers.length > 0) return undefined;
    return new Promise((resolve) => {
      endBody = resolve;
    });
  };
  const finish = (): void => {
    for (const { resolve, reject } of takers.splice(0)) {
      if (failure) reject(failure.error);
      else resolve({ done: true, value: undefined });
      failure = undefined;
    }
  };
  context.events.on(undefined, "error", ({ error }) => {
    failure = { error };
  });
  context.events.on(undefined, "warning", () => {});
  context.events.on(undefined, "done", finish);

  const timing = spec.withPolicy({ overlap: undefined, timeout: undefined });
  const job = register(context, timing, handOver, []);

  const iterator: AsyncIterableIterator<Date> = {
    next: () =>
      new Promise((resolve, reject) => {
        takers.push({ resolve, reject });
        endBody?.();
        if (job.status === "done") finish();
        else if (!context.loop.isOn) start(context, false);
      }),
    async return() {
      failure = undefined;
      job.cancel();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
  return clock.watchLoop?.(iterator) ?? iterator;
}
