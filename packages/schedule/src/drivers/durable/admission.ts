import type { RunState } from "../../job/state.js";
import { MOST_CRASHES } from "../../job/transitions.js";
import type { JobEntry } from "../../runtime/driver.js";

const isLastTry = (run: RunState): boolean => (run.crashes ?? 0) >= MOST_CRASHES - 1;

/**
 * Keeps apart the runs that may kill the process: those that have been through a crash, and those of a job or a task
 * that has. On its last try a run has none of the others beside it, so that it is given up only for crashes of its own.
 */
export class CrashedRuns {
  /** The tasks, and the names of the other jobs, whose runs have been through a crash. */
  readonly #suspects = new Set<string | undefined>();
  /** Those that have been let start. */
  readonly #admitted = new Set<RunState>();
  #lastTry: RunState | undefined;
  #heldBack: RunState[] = [];

  /** Whether an attempt must pass {@link admit} before it starts. */
  isSuspect(job: JobEntry, run: RunState): boolean {
    const hasCrashed = !!run.crashes || (job.summary?.lastError as { code?: unknown } | undefined)?.code === "CRASHED";
    if (!hasCrashed && this.#suspects.size === 0) return false;
    const key = job.call?.task ?? job.name;
    if (hasCrashed) this.#suspects.add(key);
    return this.#suspects.has(key);
  }

  /**
   * Whether a crash now would cut an attempt off. Most are recorded so when they are claimed, which spares a write.
   * One that has been through a crash is recorded only as it starts, so that its count is exact from then on.
   */
  isStarted(run: RunState): boolean {
    return run.phase === "running" || (run.phase === "ready" && (!run.crashes || this.#admitted.has(run)));
  }

  /** Whether a suspect may start. If not, {@link release} gives it back later. */
  admit(run: RunState): boolean {
    // A last try that is held back goes before any suspect that comes after it.
    const mustWait = this.#lastTry || (this.#admitted.size > 0 && (isLastTry(run) || this.#heldBack.length > 0));
    if (mustWait) this.#heldBack.push(run);
    else this.#admitted.add(run);
    if (!mustWait && isLastTry(run)) this.#lastTry = run;
    return !mustWait;
  }

  /** An attempt has ended, or has not started after all. Gives those that waited for that. */
  release(run: RunState): RunState[] {
    if (!this.#admitted.delete(run) || this.#admitted.size > 0) return [];
    this.#lastTry = undefined;
    return this.#heldBack.splice(0).filter(({ phase }) => phase === "ready");
  }
}
