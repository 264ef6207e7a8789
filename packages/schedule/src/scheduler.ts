import type { Job, JobFilter, Middleware, Run, SchedulerEvents, Task, Work } from "./api/job.js";
import { readLabel } from "./api/tags.js";
import { ticks } from "./drivers/memory/ticks.js";
import { readSchedule } from "./dsl/any-of.js";
import { Builder, type ChainOwner } from "./dsl/builder.js";
import type { Chain, ChainKind } from "./dsl/chain-types.js";
import { cronTiming } from "./dsl/cron-start.js";
import { refuseExtraArguments } from "./dsl/extra-arguments.js";
import type { JobSpec } from "./dsl/job-spec.js";
import { NO_POLICY } from "./dsl/policy.js";
import { rruleTiming } from "./dsl/rrule-start.js";
import * as starts from "./dsl/starts.js";
import type { Timing } from "./dsl/timing.js";
import { UnitPicker } from "./dsl/unit-picker.js";
import type { NeedsUnitOfSingleWait, NeedsUnitOfWait, NeedsUnitOrDay, NeedsUnitOrRange } from "./dsl/unit-types.js";
import type { SchedulerContext } from "./runtime/context.js";
import { runPending, start, stop } from "./runtime/control.js";
import { findJobs, listJobs, nextDue } from "./runtime/find.js";
import { belongsTo } from "./runtime/job-handle.js";
import { assertNotGenerator, defineTask, enqueue, register } from "./runtime/register.js";
import { runAll } from "./runtime/run-all.js";
import { runBetween } from "./runtime/run-between.js";
import { untilStopped } from "./runtime/run-loop.js";
import { type Truthy, type WaitOptions, waitUntil } from "./runtime/wait-until.js";
import { watchWait } from "./runtime/watch-wait.js";
import { createContext, readClock, readSignal, type SchedulerOptions } from "./scheduler-options.js";
import type { Clock } from "./time/clock.js";
import { cannotRead, ScheduleError } from "./time/errors.js";
import { type Duration, readDuration } from "./time/read/duration.js";
import { readRange } from "./time/read/instant.js";
import type { When } from "./time/read/moment.js";
import { readOptions } from "./time/read/options.js";
import { SECOND } from "./time/units.js";
import type { CronFields } from "./triggers/cron/named-fields.js";
import type { Trigger } from "./triggers/trigger.js";

const readTag = (tag: unknown) => (tag === undefined ? undefined : readLabel(tag, "a tag"));

/** Registers what a chain says, whichever scheduler the chain was started from. */
export let registerSpec: (scheduler: Scheduler, spec: JobSpec, work: Work) => Job;

/** What `await using` calls. The class defines it below, under a name that runtimes without the symbol also get. */
export interface Scheduler extends AsyncDisposable {}

/** A set of jobs, with the chains that add to it and the two ways to run it: `runPending()` and `start()`. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the static block defines the merged member.
export class Scheduler {
  readonly #context: SchedulerContext;
  readonly #owner: ChainOwner;

  constructor(options?: SchedulerOptions) {
    const context = createContext(options);
    this.#context = context;
    this.#owner = {
      get clock() {
        return context.clock;
      },
      get zone() {
        return context.zone;
      },
      now: () => context.now(),
      register: (spec, work, args) => register(context, spec, work, args),
      enqueue: (spec, task, args) => enqueue(context, spec, task, args),
      ticks: (spec) => ticks(spec, context),
    };
  }

  /** Starts a repeating chain: `every().day`, `every().monday`. */
  every(count?: 1): NeedsUnitOrDay;
  /** Starts a repeating chain: `every(10).minutes`, `every(5).to(10).seconds`. */
  every(count: number): NeedsUnitOrRange;
  every(...count: unknown[]): unknown {
    if (count.length > 1) refuseExtraArguments("every(n).minutes", count.slice(1));
    // `every(undefined)` is a missing setting, and not a wish for 1.
    return new UnitPicker(
      this.#owner,
      "every",
      count.length === 0 ? 1 : starts.checkCount("every", count[0]),
      undefined,
    );
  }

  /** Starts a chain with one run, after a wait: `after(1).hour`. */
  after(count: 1): NeedsUnitOfSingleWait;
  /** Starts a chain with one run, after a wait: `after(30).seconds`. */
  after(count: number): NeedsUnitOfWait;
  after(count: number, ...extra: unknown[]): unknown {
    refuseExtraArguments("after(n).seconds", extra);
    return new UnitPicker(this.#owner, "after", starts.checkCount("after", count), undefined);
  }

  /** Starts a chain with one run, at a time: `once("2027-06-01 09:00")`. */
  once(when: When): Chain<"once">;
  once(when: When, ...extra: unknown[]): unknown {
    refuseExtraArguments("once(date)", extra);
    return this.#chain(starts.once(when));
  }

  /** Starts a chain from a cron line, or from named fields: `cron("0 9 * * mon-fri")`, `cron({ day: "last" })`. */
  cron(cron: string | CronFields): Chain<"cron">;
  cron(cron: string | CronFields, ...extra: unknown[]): unknown {
    refuseExtraArguments("cron(line)", extra);
    return this.#chain(cronTiming(cron));
  }

  /** Starts a chain from an RFC 5545 recurrence: `rrule("DTSTART:20270601T090000Z\nRRULE:FREQ=WEEKLY;BYDAY=MO")`. */
  rrule(text: string): Chain<"rrule">;
  rrule(text: string, ...extra: unknown[]): unknown {
    refuseExtraArguments("rrule(text)", extra);
    return this.#chain(rruleTiming(text));
  }

  /** Starts a chain from the text form: `schedule("every weekday at 09:00 in Europe/Berlin")`. */
  schedule(text: string): Chain;
  /** Starts a chain from any trigger, such as your own or `anyOf(a, b)`. */
  schedule(trigger: Trigger): Chain<"trigger">;
  schedule(source: unknown, ...extra: unknown[]): unknown {
    refuseExtraArguments("schedule(text)", extra);
    return this.#chain(readSchedule(source));
  }

  /** Starts a chain that runs again as soon as its last run ends, yielding to the event loop in between. */
  continuously(): Chain<"continuous">;
  continuously(work?: unknown): unknown {
    if (typeof work === "function") refuseExtraArguments("continuously()", [work]);
    return this.#chain(starts.CONTINUOUSLY);
  }

  /** Names a function, so that jobs made from it with `.do(task, payload)` can be stored and come back. */
  task<Payload = void>(name: string, handler: (payload: Payload, run: Run) => unknown): Task<Payload> {
    return defineTask(this.#context, name, handler);
  }

  /**
   * Starts each due job once. Synchronous jobs are done when it returns. The promise gives the number of runs
   * once those attempts settle, and never rejects for a job's error.
   */
  runPending(): Promise<number> {
    return watchWait(this.#context.clock, runPending(this.#context));
  }

  /** Runs jobs as they fall due, on one timer. With `unref` it does not keep the process alive; `signal` stops it. */
  start(options?: { unref?: boolean; signal?: AbortSignal }): void {
    const { unref = false, signal } = readOptions(options, "start()", ["unref", "signal"]);
    if (readSignal(signal)?.aborted) return;
    start(this.#context, unref);
    if (!signal) return;
    const end = () => void this.stop();
    signal.addEventListener("abort", end);
    this.#context.loop.onStop(() => signal.removeEventListener("abort", end));
  }

  /**
   * Starts no new run or retry, and gives `true` when those under way have ended. At `timeout` it aborts their
   * signals and gives `false`; `abort` aborts them at once. A job must not await it: it would wait for itself.
   */
  stop(options?: { timeout?: Duration; abort?: boolean }): Promise<boolean> {
    const { timeout, abort = false } = readOptions(options, "stop()", ["timeout", "abort"]);
    const stopped = stop(this.#context, timeout === undefined ? undefined : readDuration(timeout), abort);
    return watchWait(this.#context.clock, stopped, "stop");
  }

  /** Resolves when no run is under way. A job must not await it: it would wait for itself. */
  idle(): Promise<void> {
    return watchWait(this.#context.clock, this.#context.executor.idle());
  }

  /** Calls `start()`, and resolves when the scheduler has stopped: by `stop()`, by `signal`, or after `for`. */
  async runLoop(options?: { for?: Duration; signal?: AbortSignal }): Promise<void> {
    const { for: duration, signal } = readOptions(options, "runLoop()", ["for", "signal"]);
    const length = duration === undefined ? undefined : readDuration(duration);
    if (readSignal(signal)?.aborted) return;
    this.start({ signal });
    await untilStopped(this.#context, length);
  }

  /** Runs each job that is not paused now, `delay` apart, and leaves the schedules alone. Gives the number of runs. */
  runAll(options?: { delay?: Duration }): Promise<number> {
    const { delay = 0 } = readOptions(options, "runAll()", ["delay"]);
    return watchWait(this.#context.clock, runAll(this.#context, readDuration(delay)));
  }

  /**
   * Runs the slots after `from`, up to and including `to`, of each job that is not paused, in time order. It needs no
   * `start()`, and gives the number of slots run. It throws, and runs none, unless all those jobs are anchored.
   */
  runBetween(from: When, to: When): Promise<number> {
    const context = this.#context;
    const range = readRange(from, to, context.zone);
    const jobs = listJobs(context, undefined).filter(({ phase }) => phase === "active");
    return watchWait(context.clock, runBetween(context, jobs, range));
  }

  /** The jobs that are not done, or those of them with this tag. */
  getJobs(tag?: string): Job[] {
    const context = this.#context;
    if (!context.driver.listOthers) return context.jobs.handles(readTag(tag));
    return listJobs(context, readTag(tag)).map((job) => job.handle);
  }

  /** The job with this name, unless it is done. */
  getJob(name: string): Job | undefined {
    return typeof name === "string" ? this.#context.driver.get(name)?.handle : undefined;
  }

  /** Asks the store or the server for the job with this name, started or not. It also finds one that is kept as failed. */
  findJob(name: string): Promise<Job | undefined> {
    return this.#context.driver.find(readLabel(name, "a job's name"));
  }

  /** Lists, a page at a time, the jobs that are not done or, with `failed: true`, those that are kept as failed. */
  findJobs(filter?: JobFilter): AsyncIterable<Job> {
    return findJobs(this.#context, filter);
  }

  /** Removes the stored jobs that were declared in code and that this process has not declared. Gives their names. */
  prune(): Promise<string[]> {
    return this.#context.driver.prune();
  }

  /** Cancels all jobs, or those with this tag. */
  clear(tag?: string): void {
    for (const job of this.getJobs(tag)) job.cancel();
  }

  /** Cancels a job, if it is one of this scheduler's. */
  cancelJob(job: Job): void {
    if (typeof job?.cancel !== "function")
      throw cannotRead("INVALID_ARGUMENT", "a job", job, "pass what .do() or getJob(name) gave");
    if (belongsTo(job, this.#context)) job.cancel();
  }

  /** When the next run or retry is due, among all jobs or those with this tag; `null` if none is. */
  nextRun(tag?: string): Date | null {
    const due = nextDue(this.#context, readTag(tag), false);
    return due === Infinity ? null : new Date(due);
  }

  /** Seconds until the next run or retry, negative if it is overdue; `null` if none is planned. */
  idleSeconds(): number | null {
    const due = nextDue(this.#context, undefined, true);
    return due === Infinity ? null : (due - this.#context.now()) / SECOND;
  }

  /** Listens for an event, and gives the function that unsubscribes. */
  on<Event extends keyof SchedulerEvents>(
    event: Event,
    listener: (payload: SchedulerEvents[Event]) => unknown,
  ): () => void {
    return this.#context.events.on(undefined, event, listener);
  }

  /**
   * Wraps each attempt, the first added outermost, and gives the function that removes it.
   *
   * @example scheduler.use((run, next) => storage.run(run.id, next))
   */
  use(middleware: Middleware): () => void {
    assertNotGenerator(middleware, "a middleware");
    return this.#context.middlewares.add(middleware);
  }

  /** Polls on the scheduler's clock. Gives the predicate's first truthy value, or rejects with a `TIMEOUT` error. */
  waitUntil<Value>(predicate: () => Value | PromiseLike<Value>, options?: WaitOptions): Promise<Truthy<Value>> {
    return waitUntil(this.#context.clock, predicate, options);
  }

  /** Moves to another clock and plans all jobs afresh on it. Gives the clock it had. `TestClock.install` calls this. */
  useClock(clock: Clock): Clock {
    const { clock: previous, driver, memory } = this.#context;
    if (driver !== memory)
      throw new ScheduleError(
        "INVALID_ARGUMENT",
        "A scheduler with a store or an engine keeps its clock: pass { clock } to its constructor.",
      );
    this.#context.useClock(readClock(clock));
    return previous;
  }

  #chain<Kind extends ChainKind>(timing: Timing): Chain<Kind> {
    return new Builder(this.#owner, timing, NO_POLICY) as unknown as Chain<Kind>;
  }

  static {
    registerSpec = (scheduler, spec, work) => register(scheduler.#context, spec, work, []);
    Object.assign(Scheduler.prototype, {
      async [Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose")](this: Scheduler) {
        await this.stop();
      },
    });
  }
}
