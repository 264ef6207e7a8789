import type { RunState } from "../../job/state.js";
import { MOST_CRASHES } from "../../job/transitions.js";

/**
 * Keeps apart the runs that have been through a crash, since any of them may have caused it. On its last chance
 * a run has none of the others beside it, so that it is given up only for crashes of its own.
 */
export class CrashedRuns {
  /** Those that have been let start. */
  #admitted: RunState[] = [];
  #heldBack: RunState[] = [];

  /**
   * Whether a crash now would cut an attempt off. Most are recorded so when they are claimed, which spares a write.
   * One that has been through a crash is recorded only as it starts, so that its count is exact from then on.
   */
  isStarted(run: RunState): boolean {
    return run.phase === "running" || (run.phase === "ready" && (!run.crashes || this.#admitted.includes(run)));
  }

  /** Whether a run that has been through a crash may start. If not, {@link release} gives it back later. */
  admit(run: RunState): boolean {
    const isLastChance = (each: RunState) => (each.crashes ?? 0) >= MOST_CRASHES - 1;
    this.#admitted = this.#admitted.filter(({ phase }) => phase === "running");
    const mustWait = this.#admitted.some((other) => isLastChance(other) || isLastChance(run));
    (mustWait ? this.#heldBack : this.#admitted).push(run);
    return !mustWait;
  }

  /** A run that has been through a crash has ended. Gives those that waited for that. */
  release(): RunState[] {
    return this.#heldBack.splice(0).filter(({ phase }) => phase === "ready");
  }
}
