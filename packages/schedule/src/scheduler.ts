import type { Job, JobFilter, Middleware, Run, SchedulerEvents, Task, TaskOptions, Work } from "./api/job.js";
import { readLabel } from "./api/tags.js";
import * as calls from "./calls.js";
import type { Chain } from "./dsl/chain-types.js";
import type { JobSpec } from "./dsl/job-spec.js";
import type { NeedsUnitOfSingleWait, NeedsUnitOfWait, NeedsUnitOrDay, NeedsUnitOrRange } from "./dsl/unit-types.js";
import { Internals } from "./internals.js";
import { cancelJobs, findJobs } from "./runtime/find.js";
import { assertNotGenerator, defineTask, readTaskName, register } from "./runtime/register.js";
import type { Truthy, WaitOptions } from "./runtime/wait-until.js";
import { internalsFor, readClock, type SchedulerOptions } from "./scheduler-options.js";
import { brand } from "./time/brand.js";
import type { Clock } from "./time/clock.js";
import { ScheduleError } from "./time/errors.js";
import type { Duration } from "./time/read/duration.js";
import type { When } from "./time/read/moment.js";
import type { CronFields } from "./triggers/cron/named-fields.js";
import type { Trigger } from "./triggers/trigger.js";

// These keys are the same in each copy of the package.
const REGISTER = Symbol.for("everydo.register");
const CLASSES = Symbol.for("everydo.schedulerClasses");

/** Registers what a chain says, whichever scheduler the chain was started from. */
export function registerSpec(scheduler: Scheduler, spec: JobSpec, work: Work): Job {
  return (scheduler as unknown as { [REGISTER](spec: JobSpec, work: Work): Job })[REGISTER](spec, work);
}

/** The `Scheduler` of each copy of the package that has loaded. */
export function schedulerClasses(): Set<typeof Scheduler> {
  const shared = globalThis as { [CLASSES]?: Set<typeof Scheduler> };
  shared[CLASSES] ??= new Set();
  return shared[CLASSES];
}

/** What `await using` calls. The class defines it below, under a name that runtimes without the symbol also get. */
export interface Scheduler extends AsyncDisposable {}

/** A set of jobs, with the chains that add to it and the two ways to run it: `runPending()` and `start()`. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: the static block defines the merged member.
export class Scheduler {
  readonly #internals: Internals;

  constructor(options?: SchedulerOptions);
  /** @internal */
  constructor(internals: Internals);
  constructor(options?: SchedulerOptions | Internals) {
    this.#internals = Internals.is(options) ? options : internalsFor(options);
    this.#internals.scheduler = this;
  }

  /** Starts a repeating chain: `every().day`, `every().monday`. */
  every(count?: 1): NeedsUnitOrDay;
  /** Starts a repeating chain: `every(10).minutes`, `every(5).to(10).seconds`. */
  every(count: number): NeedsUnitOrRange;
  every(...count: unknown[]): unknown {
    return calls.every(this.#internals, ...count);
  }

  /** Starts a chain with one run, after a wait: `after(1).hour`. */
  after(count: 1): NeedsUnitOfSingleWait;
  /** Starts a chain with one run, after a wait: `after(30).seconds`. */
  after(count: number): NeedsUnitOfWait;
  after(count: number, ...extra: unknown[]): unknown {
    return calls.after(this.#internals, count, ...extra);
  }

  /** Starts a chain with one run, at a time: `once("2027-06-01 09:00")`. */
  once(when: When): Chain<"once">;
  once(when: When, ...extra: unknown[]): unknown {
    return calls.once(this.#internals, when, ...extra);
  }

  /** Starts a chain from a cron line, or from named fields: `cron("0 9 * * mon-fri")`, `cron({ day: "last" })`. */
  cron(cron: string | CronFields): Chain<"cron">;
  cron(cron: string | CronFields, ...extra: unknown[]): unknown {
    return calls.cron(this.#internals, cron, ...extra);
  }

  /** Starts a chain from an RFC 5545 recurrence: `rrule("DTSTART:20270601T090000Z\nRRULE:FREQ=WEEKLY;BYDAY=MO")`. */
  rrule(text: string): Chain<"rrule">;
  rrule(text: string, ...extra: unknown[]): unknown {
    return calls.rrule(this.#internals, text, ...extra);
  }

  /** Starts a chain from the text form: `schedule("every weekday at 09:00 in Europe/Berlin")`. */
  schedule(text: string): Chain;
  /** Starts a chain from any trigger, such as your own or `anyOf(a, b)`. */
  schedule(trigger: Trigger): Chain<"trigger">;
  schedule(source: unknown, ...extra: unknown[]): unknown {
    return calls.schedule(this.#internals, source, ...extra);
  }

  /** Starts a chain that runs again as soon as its last run ends, yielding to the event loop in between. */
  continuously(): Chain<"continuous">;
  continuously(work?: unknown): unknown {
    return calls.continuously(this.#internals, work);
  }

  /** Names a function, so that jobs made from it with `.do(task, payload)` can be stored and come back. */
  task<Payload = void>(
    name: string,
    handler: (payload: Payload, run: Run) => unknown,
    options?: TaskOptions,
  ): Task<Payload> {
    return defineTask(this.#internals.context, name, handler, options);
  }

  /** Holds all jobs of a task, new ones too, in every process. Resolves when that is stored, and no further one starts. */
  async pauseTask(name: string): Promise<void> {
    return this.#internals.context.limiter.setPaused(readTaskName(name), true);
  }

  /** Lets the jobs of a paused task start again, in the order in which they fell due. */
  async resumeTask(name: string): Promise<void> {
    return this.#internals.context.limiter.setPaused(readTaskName(name), false);
  }

  /**
   * Starts each due job once. Synchronous jobs are done when it returns. The promise gives the number of runs
   * once those attempts settle, and never rejects for a job's error.
   */
  runPending(): Promise<number> {
    return calls.runPending(this.#internals);
  }

  /**
   * Runs jobs as they fall due, on one timer. That keeps the process alive while a job has a next run: with `unref`
   * never, and with `keepAlive` until `stop()`. `signal` stops it.
   */
  start(options?: { unref?: boolean; keepAlive?: boolean; signal?: AbortSignal }): void {
    calls.start(this.#internals, options);
  }

  /**
   * Starts no new run or retry, and gives `true` when those under way have ended. At `timeout` it aborts their
   * signals and gives `false`; `abort` aborts them at once. A job must not await it: it would wait for itself.
   */
  stop(options?: { timeout?: Duration; abort?: boolean }): Promise<boolean> {
    return calls.stop(this.#internals, options);
  }

  /** Resolves when no run is under way. A job must not await it: it would wait for itself. */
  idle(): Promise<void> {
    return calls.idle(this.#internals);
  }

  /** Calls `start()`, and resolves when the scheduler has stopped: by `stop()`, by `signal`, or after `for`. */
  runLoop(options?: { for?: Duration; signal?: AbortSignal }): Promise<void> {
    return calls.runLoop(this.#internals, options);
  }

  /** Runs each job that is not paused now, `delay` apart, and leaves the schedules alone. Gives the number of runs. */
  runAll(options?: { delay?: Duration }): Promise<number> {
    return calls.runAll(this.#internals, options);
  }

  /**
   * Runs the slots after `from`, up to and including `to`, of each job that is not paused, in time order. It needs no
   * `start()`, and gives the number of slots run. It throws, and runs none, unless all those jobs are anchored.
   */
  runBetween(from: When, to: When): Promise<number> {
    return calls.runBetween(this.#internals, from, to);
  }

  /** The jobs that are not done, or those of them with this tag. */
  getJobs(tag?: string): Job[] {
    return calls.getJobs(this.#internals, tag);
  }

  /** The job with this name, unless it is done. */
  getJob(name: string): Job | undefined {
    return calls.getJob(this.#internals, name);
  }

  /** Asks the store or the server for the job with this name, started or not. It also finds one that is kept as failed. */
  findJob(name: string): Promise<Job | undefined> {
    return this.#internals.context.driver.find(readLabel(name, "a job's name"));
  }

  /** Lists, a page at a time, the jobs that are not done or, with `failed: true`, those that are kept as failed. */
  findJobs(filter?: JobFilter): AsyncIterable<Job> {
    return findJobs(this.#internals.context, filter);
  }

  /** Cancels all jobs with this tag and task, however they were made, also those kept as failed. Gives their number. */
  cancelJobs(filter: { tag?: string; task?: string }): Promise<number> {
    return cancelJobs(this.#internals.context, filter);
  }

  /** Removes the stored jobs that were declared in code and that this process has not declared. Gives their names. */
  prune(): Promise<string[]> {
    return this.#internals.context.driver.prune();
  }

  /** Cancels all jobs, or those with this tag. */
  clear(tag?: string): void {
    calls.clear(this.#internals, tag);
  }

  /** Cancels a job, if it is one of this scheduler's. */
  cancelJob(job: Job): void {
    calls.cancelJob(this.#internals, job);
  }

  /** When the next run or retry is due, among all jobs or those with this tag; `null` if none is. */
  nextRun(tag?: string): Date | null {
    return calls.nextRun(this.#internals, tag);
  }

  /** Seconds until the next run or retry, negative if it is overdue; `null` if none is planned. */
  idleSeconds(): number | null {
    return calls.idleSeconds(this.#internals);
  }

  /** Listens for an event, and gives the function that unsubscribes. */
  on<Event extends keyof SchedulerEvents>(
    event: Event,
    listener: (payload: SchedulerEvents[Event]) => unknown,
  ): () => void {
    return calls.on(this.#internals, event, listener);
  }

  /**
   * Wraps each attempt, the first added outermost, and gives the function that removes it.
   *
   * @example scheduler.use((run, next) => storage.run(run.id, next))
   */
  use(middleware: Middleware): () => void {
    assertNotGenerator(middleware, "a middleware");
    return this.#internals.context.middlewares.add(middleware);
  }

  /** Polls on the scheduler's clock. Gives the predicate's first truthy value, or rejects with a `TIMEOUT` error. */
  waitUntil<Value>(predicate: () => Value | PromiseLike<Value>, options?: WaitOptions): Promise<Truthy<Value>> {
    return calls.waitUntil(this.#internals, predicate, options);
  }

  /** Moves to another clock and plans all jobs afresh on it. Gives the clock it had. `TestClock.install` calls this. */
  useClock(clock: Clock): Clock {
    const { clock: previous, driver, memory } = this.#internals.context;
    if (driver !== memory)
      throw new ScheduleError(
        "INVALID_ARGUMENT",
        "A scheduler with a store or an engine keeps its clock: pass { clock } to its constructor.",
      );
    this.#internals.context.useClock(readClock(clock));
    return previous;
  }

  static {
    brand(Scheduler, "Scheduler");
    schedulerClasses().add(Scheduler);
    Object.assign(Scheduler.prototype, {
      [REGISTER](this: Scheduler, spec: JobSpec, work: Work) {
        return register(this.#internals.context, spec, work, []);
      },
      async [Symbol.asyncDispose ?? Symbol.for("Symbol.asyncDispose")](this: Scheduler) {
        await this.stop();
      },
    });
  }
}
