import { captureScope, runInScope } from "./async-scope.js";

/**
 * A call of `start()`, `runPending()` or `runNow()`, or one slot of a backfill.
 * Its runs start in its async context, and it can wait for them.
 */
export class Caller {
  readonly kind: "start" | "runPending" | "runNow";
  /** Nobody waits for the runs of `start()`, so they need not be counted. */
  readonly isAwaited: boolean;
  readonly #scope = captureScope();
  #started = 0;
  #open = 0;
  #onSettled: (() => void) | undefined;

  constructor(kind: Caller["kind"]) {
    this.kind = kind;
    this.isAwaited = kind !== "start";
  }

  /** Calls `work` in the async context of this call. */
  run<Argument>(work: (argument: Argument) => void, argument: Argument): void {
    if (this.#scope) runInScope(this.#scope, work, argument);
    else work(argument);
  }

  /** There is one more thing to wait for. */
  join(): void {
    this.#open++;
  }

  leave(hasRun: boolean): void {
    if (hasRun) this.#started++;
    if (--this.#open === 0) this.#onSettled?.();
  }

  /** Gives how many attempts ran, once each has ended or left. */
  settled(): Promise<number> {
    if (this.#open === 0) return Promise.resolve(this.#started);
    return new Promise((resolve) => {
      this.#onSettled = () => resolve(this.#started);
    });
  }
}
