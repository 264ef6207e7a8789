import type { Effects, Outcome } from "../job/effects.js";
import type { PendingRun } from "../job/state.js";
import { ScheduleError } from "../time/errors.js";
import { DateTrigger } from "../triggers/date.js";
import { Attempt } from "./attempt.js";
import type { Caller } from "./caller.js";
import type { JobEntry } from "./driver.js";
import type { Events } from "./events.js";
import type { Executor } from "./executor.js";
import type { Registry } from "./registry.js";
import { handleOf } from "./run-handle.js";
import type { StepWatch } from "./step-watch.js";

/** What effects need of their scheduler. */
export interface EffectsHost {
  readonly time: StepWatch;
  readonly jobs: Registry;
  readonly executor: Executor;
  readonly events: Events;
}

/** Carries out what follows from transitions: attempts go to the executor, and events into their queue. */
export class LiveEffects implements Effects {
  readonly #host: EffectsHost;
  readonly #caller: Caller | undefined;

  /** The attempts that are lined up or queued belong to `caller`. */
  constructor(host: EffectsHost, caller: Caller | undefined) {
    this.#host = host;
    this.#caller = caller;
  }

  createRun(job: JobEntry, pending: PendingRun): Attempt {
    return new Attempt(job, pending);
  }

  queued(run: Attempt): void {
    run.join(this.#caller);
  }

  ready(run: Attempt): void {
    this.#host.executor.submit(run, this.#caller);
  }

  withdrawn(run: Attempt): void {
    this.#host.executor.withdraw(run);
  }

  retagged(job: JobEntry, before: readonly string[]): void {
    this.#host.jobs.retag(job, before);
  }

  succeeded(attempt: Attempt, outcome: Outcome): void {
    const { events, time } = this.#host;
    const { job } = attempt;
    if (!events.isHeard(job, "success")) return;
    const run = handleOf(attempt, time.clock);
    const payload = { job: job.handle, run, result: outcome.value, durationMs: outcome.duration };
    events.queue(() => events.emit(job, "success", payload));
  }

  /** A failure goes to the listeners, else to a clock that wants it, else to the console. */
  failed(attempt: Attempt, error: unknown, willRetry: boolean): void {
    const { events, time } = this.#host;
    const { job } = attempt;
    events.queue(() => {
      if (events.emit(job, "error", { job: job.handle, run: handleOf(attempt, time.clock), error, willRetry })) return;
      // Whoever aborted a run knows that it will fail.
      const reason = attempt.abortBehind(error);
      if (reason instanceof ScheduleError && reason.code !== "TIMEOUT") return;
      if (!time.clock.unheardError?.(error)) console.error("everydo: job %s failed:", job.label, error);
    });
  }

  skipped(job: JobEntry, slot: number, reason: "overlap" | "missed"): void {
    const { events } = this.#host;
    // A listener that answers each skip with `runNow()` would otherwise go round for ever.
    if (events.isEmitting("skip") && this.#caller?.kind === "runNow") return;
    if (events.isHeard(job, "skip"))
      events.queue(() => events.emit(job, "skip", { job: job.handle, scheduledAt: new Date(slot), reason }));
  }

  /** A signal's listeners are user code too, so they wait with the events. */
  aborted(job: JobEntry): void {
    const reason = new ScheduleError("CANCELLED", `The run was aborted because job ${job.label} was cancelled.`);
    const own = ((job.runs?.active ?? []) as Attempt[]).filter((run) => run.job === job || run.owner === job);
    this.#host.events.queue(() => {
      for (const run of own) if (run.phase === "running") run.abort(reason);
    });
  }

  hasNothingToRun(job: JobEntry): void {
    const isUnusedOneOff = job.cursor.trigger instanceof DateTrigger && job.cursor.taken === 0;
    const hint = isUnusedOneOff ? ' To run it late, add .missed("once").' : "";
    this.#host.events.warn(job, "NOTHING_TO_RUN", `Job ${job.label} has nothing left to run.${hint}`);
  }

  done(job: JobEntry): void {
    const { events, jobs } = this.#host;
    jobs.delete(job);
    // A listener for an earlier event may yet add one for this.
    if (events.hasQueued || events.isHeard(job, "done"))
      events.queue(() => events.emit(job, "done", { job: job.handle }));
  }
}
