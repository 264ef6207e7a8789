import type { Job, SchedulerEvents } from "./api/job.js";
import { readLabel } from "./api/tags.js";
import { readSchedule } from "./dsl/any-of.js";
import { Builder } from "./dsl/builder.js";
import { cronTiming } from "./dsl/cron-start.js";
import { refuseExtraArguments } from "./dsl/extra-arguments.js";
import { NO_POLICY } from "./dsl/policy.js";
import { rruleTiming } from "./dsl/rrule-start.js";
import * as starts from "./dsl/starts.js";
import { UnitPicker } from "./dsl/unit-picker.js";
import type { Internals } from "./internals.js";
import * as control from "./runtime/control.js";
import { listJobs, nextDue } from "./runtime/find.js";
import { runEach } from "./runtime/run-all.js";
import { backfill } from "./runtime/run-between.js";
import { untilStopped } from "./runtime/run-loop.js";
import { poll, type Truthy, type WaitOptions } from "./runtime/wait-until.js";
import { watchWait } from "./runtime/watch-wait.js";
import { readSignal } from "./scheduler-options.js";
import { cannotRead } from "./time/errors.js";
import { type Duration, readDuration } from "./time/read/duration.js";
import { readRange } from "./time/read/instant.js";
import type { When } from "./time/read/moment.js";
import { readOptions } from "./time/read/options.js";
import { SECOND } from "./time/units.js";
import type { CronFields } from "./triggers/cron/named-fields.js";

// The calls that are both methods of `Scheduler`, which documents them, and exported functions. Each checks its
// arguments. They are no part of the class, so that a bundler can leave out those that an app does not use.

const readTag = (tag: unknown) => (tag === undefined ? undefined : readLabel(tag, "a tag"));

/** `every()` */
export function every(internals: Internals, ...count: unknown[]): UnitPicker {
  if (count.length > 1) refuseExtraArguments("every(n).minutes", count.slice(1));
  // `every(undefined)` is a missing setting, and not a wish for 1.
  return new UnitPicker(internals, "every", count.length === 0 ? 1 : starts.checkCount("every", count[0]), undefined);
}

/** `after()` */
export function after(internals: Internals, count: unknown, ...extra: unknown[]): UnitPicker {
  refuseExtraArguments("after(n).seconds", extra);
  return new UnitPicker(internals, "after", starts.checkCount("after", count), undefined);
}

/** `once()` */
export function once(internals: Internals, when: unknown, ...extra: unknown[]): Builder {
  refuseExtraArguments("once(date)", extra);
  return new Builder(internals, starts.once(when), NO_POLICY);
}

/** `cron()` */
export function cron(internals: Internals, input: string | CronFields, ...extra: unknown[]): Builder {
  refuseExtraArguments("cron(line)", extra);
  return new Builder(internals, cronTiming(input), NO_POLICY);
}

/** `rrule()` */
export function rrule(internals: Internals, text: unknown, ...extra: unknown[]): Builder {
  refuseExtraArguments("rrule(text)", extra);
  return new Builder(internals, rruleTiming(text), NO_POLICY);
}

/** `schedule()` */
export function schedule(internals: Internals, source: unknown, ...extra: unknown[]): Builder {
  refuseExtraArguments("schedule(text)", extra);
  return new Builder(internals, readSchedule(source), NO_POLICY);
}

/** `continuously()` */
export function continuously(internals: Internals, work?: unknown): Builder {
  if (typeof work === "function") refuseExtraArguments("continuously()", [work]);
  return new Builder(internals, starts.CONTINUOUSLY, NO_POLICY);
}

/** `runPending()` */
export function runPending({ context }: Internals): Promise<number> {
  return watchWait(context.clock, control.runPending(context));
}

/** `start()` */
export function start(
  internals: Internals,
  options?: { unref?: boolean; keepAlive?: boolean; signal?: AbortSignal },
): void {
  const {
    unref = false,
    keepAlive = false,
    signal,
  } = readOptions(options, "start()", ["unref", "keepAlive", "signal"]);
  if (unref && keepAlive)
    throw cannotRead("INVALID_ARGUMENT", "the options of start()", { unref, keepAlive }, "pass only one of the two");
  if (readSignal(signal)?.aborted) return;
  control.start(internals.context, unref);
  if (keepAlive) internals.context.loop.keepAlive();
  if (!signal) return;
  const end = () => void (internals.scheduler ? internals.scheduler.stop() : stop(internals));
  signal.addEventListener("abort", end);
  internals.context.loop.onStop(() => signal.removeEventListener("abort", end));
}

/** `stop()` */
export function stop({ context }: Internals, options?: { timeout?: Duration; abort?: boolean }): Promise<boolean> {
  const { timeout, abort = false } = readOptions(options, "stop()", ["timeout", "abort"]);
  const stopped = control.stop(context, timeout === undefined ? undefined : readDuration(timeout), abort);
  return watchWait(context.clock, stopped, "stop");
}

/** `idle()` */
export function idle({ context }: Internals): Promise<void> {
  return watchWait(context.clock, context.executor.idle());
}

/** `runLoop()` */
export async function runLoop(internals: Internals, options?: { for?: Duration; signal?: AbortSignal }): Promise<void> {
  const { for: duration, signal } = readOptions(options, "runLoop()", ["for", "signal"]);
  const length = duration === undefined ? undefined : readDuration(duration);
  if (readSignal(signal)?.aborted) return;
  if (internals.scheduler) internals.scheduler.start({ signal });
  else start(internals, { signal });
  await untilStopped(internals.context, length);
}

/** `runAll()` */
export function runAll({ context }: Internals, options?: { delay?: Duration }): Promise<number> {
  const { delay = 0 } = readOptions(options, "runAll()", ["delay"]);
  return watchWait(context.clock, runEach(context, readDuration(delay)));
}

/** `runBetween()` */
export function runBetween({ context }: Internals, from: When, to: When): Promise<number> {
  const range = readRange(from, to, context.zone);
  const jobs = listJobs(context, undefined).filter(({ phase }) => phase === "active");
  return watchWait(context.clock, backfill(context, jobs, range));
}

/** `getJobs()` */
export function getJobs({ context }: Internals, tag?: string): Job[] {
  return listJobs(context, readTag(tag)).map((job) => job.handle);
}

/** `getJob()` */
export function getJob({ context }: Internals, name: string): Job | undefined {
  return typeof name === "string" ? context.change(() => context.driver.get(name))?.handle : undefined;
}

/** `clear()` */
export function clear(internals: Internals, tag?: string): void {
  for (const job of internals.scheduler?.getJobs(tag) ?? getJobs(internals, tag)) job.cancel();
  internals.context.driver.afterClear?.(tag);
}

/** `cancelJob()` */
export function cancelJob(internals: Internals, job: Job): void {
  if (typeof job?.cancel !== "function")
    throw cannotRead("INVALID_ARGUMENT", "a job", job, "pass what .do() or getJob(name) gave");
  if (internals.has(job)) job.cancel();
}

/** `nextRun()` */
export function nextRun({ context }: Internals, tag?: string): Date | null {
  const due = nextDue(context, readTag(tag), false);
  return due === Infinity ? null : new Date(due);
}

/** `idleSeconds()` */
export function idleSeconds({ context }: Internals): number | null {
  const due = nextDue(context, undefined, true);
  return due === Infinity ? null : (due - context.now()) / SECOND;
}

/** `on()` */
export function on<Event extends keyof SchedulerEvents>(
  { context }: Internals,
  event: Event,
  listener: (payload: SchedulerEvents[Event]) => unknown,
): () => void {
  return context.events.on(undefined, event, listener);
}

/** `waitUntil()` */
export function waitUntil<Value>(
  { context }: Internals,
  predicate: () => Value | PromiseLike<Value>,
  options?: WaitOptions,
): Promise<Truthy<Value>> {
  return poll(context.clock, predicate, options);
}
