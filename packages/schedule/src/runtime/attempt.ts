import type { Run } from "../api/job.js";
import type { PendingRun, RunState } from "../job/state.js";
import type { RunWatch } from "../time/clock.js";
import type { Caller } from "./caller.js";
import type { JobEntry } from "./driver.js";
import type { HeapItem } from "./heap.js";

/** A {@link RunState} with what the executor needs to run it. */
export class Attempt implements RunState, HeapItem {
  /** Once it has started, the job whose function it called. */
  job: JobEntry;
  readonly slot: number;
  readonly serial: number | undefined;
  readonly isManual: boolean | undefined;
  readonly isRequested: boolean | undefined;
  readonly attempt: number;
  readonly crashes: number | undefined;
  readonly deferrals: number | undefined;
  at: number;
  phase: RunState["phase"] = "queued";
  isSuperseded = false;
  hasStartedInPause = false;
  startedAt: number | undefined = undefined;
  heapIndex = -1;
  heapKey = 0;
  /** The gate at which it waits, if its task has one. */
  gate: { readonly opensAt: number; delete(run: Attempt): void } | undefined = undefined;
  /** Rises with each attempt that is submitted, and again with each that starts. */
  order = 0;
  /** The call that drives it. */
  caller: Caller | undefined = undefined;
  watch: RunWatch | undefined = undefined;
  /** What users hold of it. */
  handle: Run | undefined = undefined;
  /** Called before the signal is aborted. */
  onAbort: (() => void) | undefined = undefined;
  #controller: AbortController | undefined;

  constructor(job: JobEntry, { slot, serial, isManual, isRequested, attempt, crashes, deferrals, at }: PendingRun) {
    this.job = job;
    this.slot = slot;
    this.serial = serial;
    this.isManual = isManual;
    this.isRequested = isRequested;
    this.attempt = attempt;
    this.crashes = crashes;
    this.deferrals = deferrals;
    this.at = at;
  }

  /** The job that it belongs to now, which may have replaced {@link job}. */
  get owner(): JobEntry {
    return (this.job.runs?.job ?? this.job) as JobEntry;
  }

  get signal(): AbortSignal {
    this.#controller ??= new AbortController();
    return this.#controller.signal;
  }

  abort(reason: Error): void {
    this.onAbort?.();
    this.#controller ??= new AbortController();
    this.#controller.abort(reason);
  }

  throwIfAborted(): void {
    this.#controller?.signal.throwIfAborted();
  }

  /** The reason of this attempt's abort, if that is what `error` reports. */
  abortBehind(error: unknown): unknown {
    const reason: unknown = this.#controller?.signal.reason;
    return reason === error || reason === (error as Error | null | undefined)?.cause ? reason : undefined;
  }

  /** Gives it a caller, unless it has one. */
  join(caller: Caller | undefined): void {
    if (this.caller) return;
    this.caller = caller;
    if (caller?.isAwaited) caller.join();
  }

  /** Lets its caller stop waiting for it. */
  leave(hasRun: boolean): void {
    if (this.caller?.isAwaited) this.caller.leave(hasRun);
    this.caller = undefined;
  }
}
