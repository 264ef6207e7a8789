import type { Attempt } from "./attempt.js";
import { Heap } from "./heap.js";
import type { Limiter } from "./limiter.js";

const goesFirst = (a: Attempt, b: Attempt): boolean => (a.owner.priority - b.owner.priority || b.order - a.order) > 0;

/** The attempts that are lined up: by priority, then in the order of arrival. Those of a task with a gate wait at that. */
export class ReadyQueue {
  readonly #limiter: Limiter;
  readonly #heap = new Heap<Attempt>((a, b) => a.order < b.order);

  constructor(limiter: Limiter) {
    this.#limiter = limiter;
  }

  /** Whether a drain may find an attempt to start. */
  get hasAny(): boolean {
    if (this.#heap.first) return true;
    for (const gate of this.#limiter.gates) if (gate.hasReady) return true;
    return false;
  }

  /** When the earliest was due, or can start if it waits for a rate. `Infinity` if there is none. */
  get nextDue(): number {
    const times = [...this.#limiter.gates].map(({ nextDue }) => nextDue);
    return this.#heap.items.reduce((first, { at }) => Math.min(first, at), Math.min(...times));
  }

  add(run: Attempt): void {
    const gate = this.#limiter.gateOf(run.owner.call?.task);
    if (gate) gate.add(run);
    else this.#heap.add(run, 0 - run.owner.priority);
  }

  delete(run: Attempt): void {
    (run.gate ?? this.#heap).delete(run);
  }

  /** The attempt that is to start next. */
  first(): Attempt | undefined {
    let { first } = this.#heap;
    // Its task has got a gate since it was lined up.
    for (; first && this.#limiter.gateOf(first.owner.call?.task); { first } = this.#heap) {
      this.#heap.delete(first);
      this.add(first);
    }
    for (const gate of this.#limiter.gates) {
      const passed = gate.first();
      if (passed && (!first || goesFirst(passed, first))) first = passed;
    }
    return first;
  }
}
