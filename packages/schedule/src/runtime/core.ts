import type { Task } from "../api/job.js";
import type { Clock } from "../time/clock.js";
import { ScheduleError } from "../time/errors.js";
import { findZone } from "../time/read/zone.js";
import type { Zone } from "../time/zone.js";
import { Agenda } from "./agenda.js";
import type { Attempt } from "./attempt.js";
import type { Backend } from "./backend.js";
import { Batch } from "./batch.js";
import type { Surroundings } from "./cursor.js";
import { Events } from "./events.js";
import { Loop } from "./loop.js";
import { Registry } from "./registry.js";
import { Runner } from "./runner.js";
import { StepWatch } from "./step-watch.js";
import { endsWithin } from "./timeout.js";

const NO_RUNS = Promise.resolve(0);

/** The parts of one scheduler, and the pump that drives them. */
export class Core implements Surroundings {
  readonly jobs: Registry = new Registry();
  readonly tasks: Map<string, Task<never>> = new Map();
  readonly events: Events = new Events();
  readonly loop: Loop = new Loop(this);
  readonly agenda: Agenda = new Agenda(() => this.loop.follow());
  readonly runner: Runner;
  backend: Backend | undefined;
  /** How many jobs have been registered. */
  registered = 0;
  readonly #zone: Zone | undefined;
  #time: StepWatch;
  #stopsUnderWay = 0;

  constructor(clock: Clock, zone: Zone | undefined, concurrency: number) {
    this.#time = this.#watch(clock);
    this.#zone = zone;
    this.runner = new Runner(this, concurrency);
  }

  get clock(): Clock {
    return this.#time.clock;
  }

  get zone(): Zone {
    return this.#zone ?? findZone(this.clock.zone());
  }

  /** The wall time. If it has been set back, the jobs have followed by the time this returns. */
  now(): number {
    return this.#time.now();
  }

  /** Moves to another clock, and plans all jobs afresh on it. */
  useClock(clock: Clock): void {
    // Runs that sleep on the old clock would never end.
    this.runner.abandonAll(
      new ScheduleError("STOPPED", "The run was aborted because the scheduler changed its clock."),
    );
    this.#time = this.#watch(clock);
    for (const job of this.jobs.list()) job.replan();
    this.loop.reset();
  }

  /** Fires what is due at `now`, for at most `budget` milliseconds. */
  pump(now: number, batch: Batch | undefined, budget: number): void {
    const { runner } = this;
    let present = now;
    this.agenda.pass(now, (entry) => {
      entry.fire(present, batch);
      runner.drain();
      present = this.now();
      return !runner.halted && present - now < budget;
    });
  }

  runPending(): Promise<number> {
    if (!this.wake()) return NO_RUNS;
    this.backend?.beforePump();
    const now = this.now();
    if (this.agenda.nextDue > now) return NO_RUNS;
    const batch = new Batch();
    this.pump(now, batch, Infinity);
    return batch.settled();
  }

  /** Lets runs start again after a finished stop. Gives `false` while a stop is under way. */
  wake(): boolean {
    if (!this.runner.halted) return true;
    if (this.#stopsUnderWay > 0) return false;
    this.runner.halted = false;
    this.runner.drain();
    return !this.runner.halted;
  }

  start(unref: boolean): void {
    this.now();
    this.runner.halted = false;
    this.loop.start(unref);
    this.backend?.start(unref);
    if (this.runner.hasWaiting) queueMicrotask(() => this.runner.drain());
  }

  stop(timeout: number | undefined, abort: boolean): Promise<boolean> {
    this.runner.halted = true;
    for (const job of this.jobs.list()) job.halt();
    const drained = this.#drain(timeout, abort);
    const stopped = this.backend ? this.backend.stop(drained).then(() => drained) : drained;
    this.loop.stop(stopped);
    return stopped;
  }

  /** When the next run or retry is due, or `Infinity`. */
  nextDue(tag: string | undefined): number {
    this.now();
    if (tag === undefined && !this.backend?.keepsTime) return this.agenda.nextDue;
    return this.jobs.list(tag).reduce((due, job) => Math.min(due, job.nextDue), Infinity);
  }

  /** Sends a failure to the listeners, else to a clock that wants it, else to the console. */
  report(run: Attempt, error: unknown, willRetry: boolean): void {
    if (this.events.emit("error", { job: run.job, run, error, willRetry })) return;
    // Whoever aborted a run knows that it will fail.
    const reason = run.abortBehind(error);
    if (reason instanceof ScheduleError && reason.code !== "TIMEOUT") return;
    if (!this.clock.unheardError?.(error)) console.error("everydo: job %s failed:", run.job.label, error);
  }

  /** Waits for the attempts that are under way now, and not for those of a later start. */
  async #drain(timeout: number | undefined, abort: boolean): Promise<boolean> {
    const runs = this.runner.underWay;
    if (runs.length === 0) return true;
    const abortAll = (): void => {
      const reason = new ScheduleError("STOPPED", "The run was aborted because the scheduler stopped.");
      for (const run of [...runs]) if (run.phase === "running") run.abort(reason);
    };
    this.#stopsUnderWay++;
    const ended = this.runner.until(() => {
      while (runs.at(-1)?.phase === "ended") runs.pop();
      return runs.length === 0;
    });
    if (abort) abortAll();
    const isClean = await (timeout === undefined ? ended.then(() => true) : endsWithin(ended, this.clock, timeout));
    if (!isClean) abortAll();
    this.#stopsUnderWay--;
    return isClean;
  }

  #watch(clock: Clock): StepWatch {
    return new StepWatch(clock, (step, now) => {
      for (const job of this.jobs.list()) job.stepBack(step, now);
      this.loop.reset();
    });
  }
}
