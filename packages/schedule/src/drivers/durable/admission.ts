import { MOST_CRASHES } from "../../job/transitions.js";
import { type JobRecord, type RunRecord, withRuns } from "./record.js";

// What becomes of the runs of a process that has died, and when they may start again.

/** The worker that had a job has died. The attempts that it had started count as crashes, and are owed again. */
export function crash(record: JobRecord): JobRecord {
  const { pending, lastRun } = record.history;
  const afterCrash = ({ started, startedAt: _, ...run }: RunRecord): RunRecord =>
    started ? { ...run, attempt: run.attempt + 1, crashes: (run.crashes ?? 0) + 1 } : run;
  const changes = {
    pending: pending.map(afterCrash),
    unowed: undefined,
    lastRun: pending.findLast(({ started }) => started)?.startedAt ?? lastRun,
  };
  return { ...withRuns(record, changes), holder: undefined, abort: undefined };
}

/**
 * Keeps apart the runs that may kill the process: those that have been through a crash, and those of a job or a task
 * that has. On its last try a run has none of the others beside it, so that it is given up only for crashes of its own.
 */
export class Admission {
  /** The tasks, and the names of the other jobs, whose runs have been through a crash. */
  readonly #suspects = new Set<string>();
  readonly #admitted = new Set<object>();
  #isLastTryUnderWay = false;
  readonly #heldBack: (() => void)[] = [];

  /** Whether an attempt may start, which has been through so many `crashes`. If not, `askAgain` is called later. */
  admit(attempt: object, { task, policy, history }: JobRecord, crashes: number, askAgain: () => void): boolean {
    const key = task ?? policy.name;
    if (crashes > 0 || history.lastError?.code === "CRASHED") this.#suspects.add(key);
    if (!this.#suspects.has(key)) return true;
    const isLastTry = crashes >= MOST_CRASHES - 1;
    // A last try that is held back goes before any suspect that comes after it.
    if (this.#isLastTryUnderWay || (this.#admitted.size > 0 && (isLastTry || this.#heldBack.length > 0))) {
      this.#heldBack.push(askAgain);
      return false;
    }
    this.#admitted.add(attempt);
    this.#isLastTryUnderWay = isLastTry;
    return true;
  }

  /** An attempt has ended, or has not started after all. */
  leave(attempt: object): void {
    if (!this.#admitted.delete(attempt) || this.#admitted.size > 0) return;
    this.#isLastTryUnderWay = false;
    for (const askAgain of this.#heldBack.splice(0)) askAgain();
  }
}
