interface AsyncScope {
  runInAsyncScope<Args extends unknown[]>(work: (...args: Args) => void, self: unknown, ...args: Args): void;
}

let AsyncResource: (new (type: string) => AsyncScope) | null | undefined;

/** The present async context, on runtimes that have one. */
function captureScope(): AsyncScope | undefined {
  if (AsyncResource === undefined)
    AsyncResource = globalThis.process?.getBuiltinModule?.("node:async_hooks")?.AsyncResource ?? null;
  return AsyncResource ? new AsyncResource("everydo") : undefined;
}

/**
 * A call of `start()`, `runPending()` or `runNow()`, or one slot of a backfill.
 * Its runs start in its async context, and it can wait for them.
 */
export class Caller {
  readonly kind: "start" | "runPending" | "runNow";
  /** Nobody waits for the runs of `start()`, so they need not be counted. */
  readonly isAwaited: boolean;
  #scope = captureScope();
  #started = 0;
  #open = 0;
  #onSettled: (() => void) | undefined;

  constructor(kind: Caller["kind"]) {
    this.kind = kind;
    this.isAwaited = kind !== "start";
  }

  /** Calls `work` in the async context of this call. */
  run<Argument>(work: (argument: Argument) => void, argument: Argument): void {
    if (this.#scope) this.#scope.runInAsyncScope(this.#enter<Argument>, this, work, argument);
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

  #enter<Argument>(work: (argument: Argument) => void, argument: Argument): void {
    // `AsyncLocalStorage.enterWith` would change this scope for good, so the next run gets a copy made before this one.
    this.#scope = captureScope();
    work(argument);
  }
}
