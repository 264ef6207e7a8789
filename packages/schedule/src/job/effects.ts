import type { Defaults } from "./cursor.js";
import type { JobState, PendingRun, RunState } from "./state.js";

/** How an attempt ended. */
export interface Outcome {
  /** `cutOff` is a failure that leaves the run owed. `missed` is an attempt that became too late to start. */
  readonly kind: "succeeded" | "failed" | "cutOff" | "missed";
  /** The result, or the error. */
  readonly value: unknown;
  readonly duration: number;
}

/** Where transitions write what follows from them. None of it calls user code: that waits until the change is whole. */
export interface Effects {
  createRun(job: JobState, pending: PendingRun): RunState;
  /** An attempt is behind other runs of its job. */
  queued(run: RunState): void;
  /** An attempt may start. */
  ready(run: RunState): void;
  /** An attempt that has not started is taken back. */
  withdrawn(run: RunState): void;
  succeeded(run: RunState, outcome: Outcome): void;
  failed(run: RunState, error: unknown, willRetry: boolean): void;
  skipped(job: JobState, slot: number, reason: "overlap" | "missed"): void;
  retagged(job: JobState, before: readonly string[]): void;
  /** The attempts under way are to be aborted. */
  aborted(job: JobState): void;
  /** A schedule had no run left when the job got it. */
  hasNothingToRun(job: JobState): void;
  done(job: JobState): void;
}

/** What transitions need of the scheduler. */
export interface JobContext extends Defaults {
  readonly effects: Effects;
  /** When `runPending()` last looked for due jobs. */
  readonly lastPump: number;
  /** How long a one-off that has failed for good is kept. */
  readonly keepFailed: number;
}
