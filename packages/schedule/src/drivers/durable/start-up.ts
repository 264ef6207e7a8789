import type { JobSpec } from "../../dsl/job-spec.js";
import { type Action, taskCallOf } from "../../runtime/driver.js";

/** Tells the jobs that `.do()` declares in code from those that it makes from data. */
export class StartUp {
  /** The code that first called `start()` or `runPending()` has yielded. */
  isOver = false;
  #isEnding = false;

  /** Ends start-up when the code that is running has returned or yielded, since it may go on declaring. */
  end(then: () => void): void {
    if (this.#isEnding) return;
    this.#isEnding = true;
    queueMicrotask(() => {
      this.isOver = true;
      then();
    });
  }

  isFromData(spec: JobSpec, action: Action): boolean {
    return taskCallOf(action) !== undefined && (spec.policy.name === undefined || this.isOver);
  }
}
