import type { SchedulerEvents } from "../api/job.js";
import type { Command } from "../job/commands.js";
import type { Effects, JobContext } from "../job/effects.js";
import type { Clock } from "../time/clock.js";
import { ScheduleError } from "../time/errors.js";
import { findZone } from "../time/read/zone.js";
import type { Zone } from "../time/zone.js";
import type { Attempt } from "./attempt.js";
import type { Caller } from "./caller.js";
import type { Driver, JobEntry } from "./driver.js";
import { DueQueue } from "./due-queue.js";
import { LiveEffects } from "./effects.js";
import { Events } from "./events.js";
import { Executor, type ExecutorHost } from "./executor.js";
import type { Ledger } from "./ledger.js";
import { Limiter } from "./limiter.js";
import { Loop } from "./loop.js";
import { Middlewares } from "./middleware.js";
import { Registry } from "./registry.js";
import { StepWatch } from "./step-watch.js";
import { Tasks } from "./tasks.js";

/** The checked options of a scheduler. */
export interface Settings {
  readonly clock: Clock;
  readonly zone: Zone | undefined;
  readonly concurrency: number;
  readonly keepFailed: number;
}

/** The context of transitions that are made on behalf of a call. */
class CallContext implements JobContext {
  readonly clock: Clock;
  readonly lastPump: number;
  readonly keepFailed: number;
  readonly effects: Effects;
  readonly #scheduler: SchedulerContext;

  constructor(scheduler: SchedulerContext, caller: Caller) {
    this.clock = scheduler.clock;
    this.lastPump = scheduler.lastPump;
    this.keepFailed = scheduler.keepFailed;
    this.effects = new LiveEffects(scheduler, caller);
    this.#scheduler = scheduler;
  }

  get zone(): Zone {
    return this.#scheduler.zone;
  }
}

/** The parts of one scheduler. */
export class SchedulerContext implements JobContext, ExecutorHost {
  readonly jobs: Registry = new Registry();
  readonly events: Events = new Events();
  readonly tasks: Tasks = new Tasks(this.events);
  readonly middlewares: Middlewares = new Middlewares();
  readonly dueQueue: DueQueue = new DueQueue();
  readonly limiter: Limiter = new Limiter(this);
  readonly time: StepWatch;
  readonly executor: Executor;
  readonly loop: Loop;
  readonly effects: Effects;
  readonly keepFailed: number;
  /** Takes the functions that have no name. */
  readonly memory: Driver;
  /** Takes all other jobs. Without a store or an engine, it is {@link memory}. */
  driver: Driver & { readonly ledger: Ledger };
  lastPump: number = -Infinity;
  /** How many jobs have been made. */
  jobCount = 0;
  /** How many calls of `stop()` are waiting for runs. */
  stopsUnderWay = 0;
  readonly #zone: Zone | undefined;
  /** How many calls of {@link change} are on the stack. */
  #changes = 0;

  constructor(
    { clock, zone, concurrency, keepFailed }: Settings,
    createMemory: (context: SchedulerContext) => SchedulerContext["driver"],
  ) {
    this.#zone = zone;
    this.keepFailed = keepFailed;
    this.time = new StepWatch(clock, {
      steppedBack: (step, now) => this.#commandAll({ type: "stepBack", step }, now),
      started: (now) => this.#commandAll({ type: "replan" }, now),
    });
    this.executor = new Executor(this, concurrency);
    this.loop = new Loop(this.time, this.dueQueue, this.executor);
    this.effects = new LiveEffects(this, undefined);
    this.memory = this.driver = createMemory(this);
  }

  get clock(): Clock {
    return this.time.clock;
  }

  get zone(): Zone {
    return this.#zone ?? findZone(this.clock.zone());
  }

  get batchesEnds(): boolean {
    return this.driver.afterDrain !== undefined;
  }

  /** The wall time. If it has been set back, the jobs have followed by the time this returns. */
  now(): number {
    return this.time.now();
  }

  onBehalfOf(caller: Caller | undefined): JobContext {
    return caller ? new CallContext(this, caller) : this;
  }

  /**
   * Makes a change to jobs. When the outermost one has ended, well or not, the listeners hear of it and the timer
   * follows it. It must not start an attempt.
   */
  change<Result>(work: () => Result): Result {
    this.#changes++;
    try {
      return work();
    } finally {
      if (--this.#changes === 0) {
        this.events.flush();
        this.loop.follow();
      }
    }
  }

  warn(job: JobEntry | undefined, code: SchedulerEvents["warning"]["code"], message: string): void {
    this.change(() => this.events.warn(job, code, message));
  }

  afterDrain(): void {
    this.change(() => {
      this.limiter.afterDrain();
      this.driver.afterDrain?.();
    });
  }

  /** Puts a job in the due queue for `time`, or with `null` takes it out. */
  schedule(job: JobEntry, time: number | null): void {
    this.dueQueue.set(job, time);
    const queued = job.runs?.queued;
    if (!queued || job.runs?.active.length) return;
    // Only a later pump can make room for these runs, so nobody who may be the one to call it must wait for them.
    for (let index = queued.size - 1; index >= 0; index--) {
      const run = queued.at(index) as Attempt;
      if (!run.caller || (run.isManual && this.loop.isOn)) break;
      run.leave(false);
    }
  }

  /** Moves to another clock, and plans all jobs afresh on it. */
  useClock(clock: Clock): void {
    // Runs that sleep on the old clock would never end.
    this.executor.abandonAll(
      new ScheduleError("STOPPED", "The run was aborted because the scheduler changed its clock."),
    );
    this.time.use(clock);
    this.lastPump = -Infinity;
    this.#commandAll({ type: "replan" }, this.now());
  }

  #commandAll(command: Command, now: number): void {
    this.change(() => {
      for (const job of this.jobs.list()) job.driver.command(job, command, now);
      for (const gate of this.limiter.gates) gate.reset();
      this.loop.reset();
    });
  }
}
