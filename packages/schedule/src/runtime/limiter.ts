import type { Limits, Usage } from "../job/limits.js";
import { type TaskPause, withPause } from "../job/pauses.js";
import { type Span, union } from "../job/spans.js";
import type { Attempt } from "./attempt.js";
import { Gate, type GateHost } from "./gate.js";

const NO_PAUSES: readonly TaskPause[] = [];

/** The limits and pauses of a scheduler's tasks. Only a task that has either has a gate, so the others pay nothing. */
export class Limiter {
  readonly #host: GateHost;
  readonly #limits = new Map<string, Limits | undefined>();
  readonly #gates = new Map<string, Gate>();
  #pauses = NO_PAUSES;

  constructor(host: GateHost) {
    this.#host = host;
  }

  get gates(): Iterable<Gate> {
    return this.#gates.values();
  }

  get hasGates(): boolean {
    return this.#gates.size > 0;
  }

  gateOf(task: string | undefined): Gate | undefined {
    return task === undefined ? undefined : this.#gates.get(task);
  }

  setLimits(task: string, limits: Limits | undefined): void {
    if (!limits && !this.#limits.has(task)) return;
    this.#limits.set(task, limits);
    this.#configure(task);
  }

  /** `pauseTask()` and `resumeTask()` */
  setPaused(task: string, isPaused: boolean): Promise<void> {
    const now = this.#host.now();
    return this.#host.driver.ledger.updatePauses((pauses) => withPause(pauses, task, isPaused, now));
  }

  /** Takes on the pauses that the ledger has. */
  follow(pauses: readonly TaskPause[] = NO_PAUSES): void {
    const before = this.#pauses;
    if (pauses === before) return;
    const changed = [...before, ...pauses].filter(({ task }) => isPaused(before, task) !== isPaused(pauses, task));
    this.#pauses = pauses;
    for (const task of new Set(changed.map(({ task }) => task))) this.#configure(task);
  }

  /** When a task's jobs were held. */
  spansOf(task: string | undefined, usage?: Usage): Span[] {
    return union(
      (usage ?? this.gateOf(task))?.held ?? [],
      this.#pauses.find((pause) => pause.task === task)?.past ?? [],
    );
  }

  /** Whether an attempt may have been held, and so is not late. */
  mayHaveHeld({ job, at }: Attempt): boolean {
    const task = job.call?.task;
    return this.gateOf(task)?.isLimited === true || this.spansOf(task).some(([, until]) => until >= at);
  }

  /** The executor has started all that it can for now. */
  afterDrain(): void {
    for (const [task, gate] of this.#gates) {
      gate.update();
      if (gate.isIdle) this.#gates.delete(task);
    }
  }

  #configure(task: string): void {
    const { driver, executor } = this.#host;
    const gate = this.#gates.get(task) ?? new Gate(task, this.#host);
    const isTaskPaused = isPaused(this.#pauses, task);
    this.#gates.set(task, gate);
    gate.configure(this.#limits.get(task), isTaskPaused);
    if (isTaskPaused) return;
    driver.ledger.onOpened?.(task);
    if (this.#host.loop.isOn || gate.isAwaited) executor.drainSoon();
  }
}

function isPaused(pauses: readonly TaskPause[], task: string): boolean {
  return pauses.some((pause) => pause.task === task && pause.since !== undefined);
}
