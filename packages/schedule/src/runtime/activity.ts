import type { JobStats } from "../api/job.js";
import type { Policy } from "../dsl/policy.js";
import type { Attempt } from "./attempt.js";
import type { Outcome } from "./runner.js";

/** The counters behind {@link JobStats}, as JSON. */
export interface Tally {
  runs: number;
  failures: number;
  skips: number;
  lastDuration: number;
  totalDuration: number;
}

const NONE: readonly Attempt[] = [];

/** A job's runs, present and past. A job gets one when it first needs it, which keeps waiting jobs small. */
export class Activity {
  /** The runs that hold one of the job's `.overlap` places, from their admission to their last retry. */
  placed: readonly Attempt[] = NONE;
  /** The runs that wait for a place. */
  queued = NONE as Attempt[];
  tally: Tally = { runs: 0, failures: 0, skips: 0, lastDuration: 0, totalDuration: 0 };
  lastRun: number | null = null;
  state: unknown;
  /** The last serial number given to a run. */
  serial = 0;
  /** How many runs in a row took no time. */
  streak = 0;
  /** A run has returned `CancelJob`, so those still under way get no retry. */
  isEnding = false;
  #onIdle: (() => void)[] | undefined;

  constructor(state: unknown) {
    this.state = state;
  }

  get isEmpty(): boolean {
    return this.placed.length === 0 && this.queued.length === 0;
  }

  get isRunning(): boolean {
    return this.placed.some((run) => run.phase === "running");
  }

  /** The runs that have not started. */
  get waiting(): Attempt[] {
    return [...this.placed.filter((run) => run.phase !== "running"), ...this.queued];
  }

  get stats(): JobStats {
    const { runs, failures, skips, lastDuration, totalDuration } = this.tally;
    const hasRun = runs > 0;
    return {
      runs,
      failures,
      skips,
      lastDurationMs: hasRun ? lastDuration : null,
      meanDurationMs: hasRun ? totalDuration / runs : null,
    };
  }

  hasPlace({ overlap }: Policy): boolean {
    return this.placed.length < (typeof overlap === "number" ? overlap : 1);
  }

  /** Whether a run that finds no place may wait for one. A manual run never costs a scheduled one its turn. */
  mayQueue({ overlap }: Policy, isManual: boolean): boolean {
    if (isManual) return overlap === "queue" && this.queued.length === 0;
    const isAllManual = (runs: readonly Attempt[]) => runs.every((run) => run.ticket.isManual);
    return isAllManual(this.queued) && (overlap === "queue" || isAllManual(this.placed));
  }

  enqueue(run: Attempt): void {
    if (this.queued === NONE) this.queued = [run];
    else this.queued.push(run);
  }

  /** Takes out the runs that have not started. */
  takeWaiting(): Attempt[] {
    const { waiting } = this;
    this.placed = this.placed.filter((run) => run.phase === "running");
    this.queued = NONE as Attempt[];
    return waiting;
  }

  place(run: Attempt): void {
    this.placed = this.placed.length === 0 ? [run] : [...this.placed, run];
  }

  remove(run: Attempt): void {
    this.placed =
      this.placed.length === 1 && this.placed[0] === run ? NONE : this.placed.filter((other) => other !== run);
  }

  count({ failed, duration }: Outcome): void {
    const { tally } = this;
    tally.runs++;
    if (failed) tally.failures++;
    tally.lastDuration = duration;
    tally.totalDuration += duration;
    this.streak = duration === 0 ? this.streak + 1 : 0;
  }

  idle(): Promise<void> {
    if (!this.isRunning) return Promise.resolve();
    return new Promise((resolve) => {
      this.#onIdle = [...(this.#onIdle ?? []), resolve];
    });
  }

  tellIfIdle(): void {
    if (!this.#onIdle || this.isRunning) return;
    for (const resolve of this.#onIdle) resolve();
    this.#onIdle = undefined;
  }
}
