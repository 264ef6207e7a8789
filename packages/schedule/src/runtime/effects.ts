import type { Effects } from "../job/effects.js";
import { ScheduleError } from "../time/errors.js";
import { DateTrigger } from "../triggers/date.js";
import { Attempt } from "./attempt.js";
import type { JobEntry } from "./driver.js";
import type { Events } from "./events.js";
import type { Executor } from "./executor.js";
import type { Registry } from "./registry.js";
import { handleOf } from "./run-handle.js";
import type { StepWatch } from "./step-watch.js";

/** Carries out what follows from transitions: attempts go to the executor, and events into their queue. */
export function createEffects(time: StepWatch, jobs: Registry, executor: Executor, events: Events): Effects {
  return {
    createRun: (job: JobEntry, pending) => new Attempt(job, pending),
    queued: (run: Attempt) => run.join(executor.caller),
    ready: (run: Attempt) => executor.submit(run),
    withdrawn: (run: Attempt) => executor.withdraw(run),
    retagged: (job: JobEntry, before) => jobs.retag(job, before),

    succeeded(attempt: Attempt, outcome) {
      const { job } = attempt;
      if (!events.isHeard(job, "success")) return;
      const run = handleOf(attempt, time.clock);
      const payload = { job: job.handle, run, result: outcome.value, durationMs: outcome.duration };
      events.queue(() => events.emit(job, "success", payload));
    },

    // A failure goes to the listeners, else to a clock that wants it, else to the console.
    failed(attempt: Attempt, error, willRetry) {
      const { job } = attempt;
      events.queue(() => {
        if (events.emit(job, "error", { job: job.handle, run: handleOf(attempt, time.clock), error, willRetry }))
          return;
        // Whoever aborted a run knows that it will fail.
        const reason = attempt.abortBehind(error);
        if (reason instanceof ScheduleError && reason.code !== "TIMEOUT") return;
        if (!time.clock.unheardError?.(error)) console.error("everydo: job %s failed:", job.label, error);
      });
    },

    skipped(job: JobEntry, slot, reason) {
      // A listener that answers each skip with `runNow()` would otherwise go round for ever.
      if (events.isEmitting("skip") && executor.caller?.kind === "runNow") return;
      if (events.isHeard(job, "skip"))
        events.queue(() => events.emit(job, "skip", { job: job.handle, scheduledAt: new Date(slot), reason }));
    },

    hasNothingToRun(job: JobEntry) {
      const isUnusedOneOff = job.cursor.trigger instanceof DateTrigger && job.cursor.taken === 0;
      const hint = isUnusedOneOff ? ' To run it late, add .missed("once").' : "";
      events.warn(job, "NOTHING_TO_RUN", `Job ${job.label} has nothing left to run.${hint}`);
    },

    done(job: JobEntry) {
      jobs.delete(job);
      // A listener for an earlier event may yet add one for this.
      if (events.hasQueued || events.isHeard(job, "done"))
        events.queue(() => events.emit(job, "done", { job: job.handle }));
    },
  };
}
