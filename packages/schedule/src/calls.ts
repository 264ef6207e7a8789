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
import type { Owner } from "./owner.js";
import * as control from "./runtime/control.js";
import { listJobs, nextDue } from "./runtime/find.js";
import { belongsTo } from "./runtime/job-handle.js";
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
export function every(owner: Owner, ...count: unknown[]): UnitPicker {
  if (count.length > 1) refuseExtraArguments("every(n).minutes", count.slice(1));
  // `every(undefined)` is a missing setting, and not a wish for 1.
  return new UnitPicker(owner, "every", count.length === 0 ? 1 : starts.checkCount("every", count[0]), undefined);
}

/** `after()` */
export function after(owner: Owner, count: unknown, ...extra: unknown[]): UnitPicker {
  refuseExtraArguments("after(n).seconds", extra);
  return new UnitPicker(owner, "after", starts.checkCount("after", count), undefined);
}

/** `once()` */
export function once(owner: Owner, when: unknown, ...extra: unknown[]): Builder {
  refuseExtraArguments("once(date)", extra);
  return new Builder(owner, starts.once(when), NO_POLICY);
}

/** `cron()` */
export function cron(owner: Owner, input: string | CronFields, ...extra: unknown[]): Builder {
  refuseExtraArguments("cron(line)", extra);
  return new Builder(owner, cronTiming(input), NO_POLICY);
}

/** `rrule()` */
export function rrule(owner: Owner, text: unknown, ...extra: unknown[]): Builder {
  refuseExtraArguments("rrule(text)", extra);
  return new Builder(owner, rruleTiming(text), NO_POLICY);
}

/** `schedule()` */
export function schedule(owner: Owner, source: unknown, ...extra: unknown[]): Builder {
  refuseExtraArguments("schedule(text)", extra);
  return new Builder(owner, readSchedule(source), NO_POLICY);
}

/** `continuously()` */
export function continuously(owner: Owner, work?: unknown): Builder {
  if (typeof work === "function") refuseExtraArguments("continuously()", [work]);
  return new Builder(owner, starts.CONTINUOUSLY, NO_POLICY);
}

/** `runPending()` */
export function runPending({ context }: Owner): Promise<number> {
  return watchWait(context.clock, control.runPending(context));
}

/** `start()` */
export function start(owner: Owner, options?: { unref?: boolean; signal?: AbortSignal }): void {
  const { unref = false, signal } = readOptions(options, "start()", ["unref", "signal"]);
  if (readSignal(signal)?.aborted) return;
  control.start(owner.context, unref);
  if (!signal) return;
  const end = () => void stop(owner);
  signal.addEventListener("abort", end);
  owner.context.loop.onStop(() => signal.removeEventListener("abort", end));
}

/** `stop()` */
export function stop({ context }: Owner, options?: { timeout?: Duration; abort?: boolean }): Promise<boolean> {
  const { timeout, abort = false } = readOptions(options, "stop()", ["timeout", "abort"]);
  const stopped = control.stop(context, timeout === undefined ? undefined : readDuration(timeout), abort);
  return watchWait(context.clock, stopped, "stop");
}

/** `idle()` */
export function idle({ context }: Owner): Promise<void> {
  return watchWait(context.clock, context.executor.idle());
}

/** `runLoop()` */
export async function runLoop(owner: Owner, options?: { for?: Duration; signal?: AbortSignal }): Promise<void> {
  const { for: duration, signal } = readOptions(options, "runLoop()", ["for", "signal"]);
  const length = duration === undefined ? undefined : readDuration(duration);
  if (readSignal(signal)?.aborted) return;
  start(owner, { signal });
  await untilStopped(owner.context, length);
}

/** `runAll()` */
export function runAll({ context }: Owner, options?: { delay?: Duration }): Promise<number> {
  const { delay = 0 } = readOptions(options, "runAll()", ["delay"]);
  return watchWait(context.clock, runEach(context, readDuration(delay)));
}

/** `runBetween()` */
export function runBetween({ context }: Owner, from: When, to: When): Promise<number> {
  const range = readRange(from, to, context.zone);
  const jobs = listJobs(context, undefined).filter(({ phase }) => phase === "active");
  return watchWait(context.clock, backfill(context, jobs, range));
}

/** `getJobs()` */
export function getJobs({ context }: Owner, tag?: string): Job[] {
  if (!context.driver.listOthers) return context.jobs.handles(readTag(tag));
  return listJobs(context, readTag(tag)).map((job) => job.handle);
}

/** `getJob()` */
export function getJob({ context }: Owner, name: string): Job | undefined {
  return typeof name === "string" ? context.driver.get(name)?.handle : undefined;
}

/** `clear()` */
export function clear(owner: Owner, tag?: string): void {
  for (const job of getJobs(owner, tag)) job.cancel();
}

/** `cancelJob()` */
export function cancelJob({ context }: Owner, job: Job): void {
  if (typeof job?.cancel !== "function")
    throw cannotRead("INVALID_ARGUMENT", "a job", job, "pass what .do() or getJob(name) gave");
  if (belongsTo(job, context)) job.cancel();
}

/** `nextRun()` */
export function nextRun({ context }: Owner, tag?: string): Date | null {
  const due = nextDue(context, readTag(tag), false);
  return due === Infinity ? null : new Date(due);
}

/** `idleSeconds()` */
export function idleSeconds({ context }: Owner): number | null {
  const due = nextDue(context, undefined, true);
  return due === Infinity ? null : (due - context.now()) / SECOND;
}

/** `on()` */
export function on<Event extends keyof SchedulerEvents>(
  { context }: Owner,
  event: Event,
  listener: (payload: SchedulerEvents[Event]) => unknown,
): () => void {
  return context.events.on(undefined, event, listener);
}

/** `waitUntil()` */
export function waitUntil<Value>(
  { context }: Owner,
  predicate: () => Value | PromiseLike<Value>,
  options?: WaitOptions,
): Promise<Truthy<Value>> {
  return poll(context.clock, predicate, options);
}
