import type { CompileContext } from "../dsl/context.js";
import { seedFrom } from "../dsl/context.js";
import type { JobSpec } from "../dsl/job-spec.js";
import { DEFAULT_LIMIT, graceOf } from "../dsl/policy.js";
import type { Clock } from "../time/clock.js";
import { findZone } from "../time/read/zone.js";
import { HOUR } from "../time/units.js";
import type { Zone } from "../time/zone.js";
import { nextOf, runsUpTo, type Trigger } from "../triggers/trigger.js";
import { type Due, sortOutDue } from "./due.js";

/** What a chain takes from the scheduler that it belongs to. */
export interface Surroundings {
  readonly clock: Clock;
  readonly zone: Zone;
  now(): number;
}

/** A {@link Cursor} as JSON. */
export interface CursorState {
  readonly origin: number;
  readonly shift: number;
  readonly seed?: number;
  /** The scheduler's zone, if the chain needed it. */
  readonly zone?: string;
  readonly slot: number | null;
  readonly delay: number;
  readonly taken: number;
  readonly awaitsEnd: boolean;
}

/** A longer step back corrects a wrong clock, and wall times are planned afresh. */
const CORRECTION = 3 * HOUR;

/** A job's place in its schedule. Its methods throw what the trigger throws. */
export class Cursor implements CompileContext {
  spec: JobSpec;
  origin: number;
  shift = 0;
  trigger: Trigger;
  /** The next run's place on the grid. */
  slot: number | null = null;
  /** How many scheduled runs count towards `.times`. */
  taken = 0;
  /** The slot has been taken, and the next one depends on when its run ends. */
  awaitsEnd = false;
  /** The next run's jitter. */
  #delay = 0;
  #seed: number | undefined;
  #zone: Zone | undefined;
  readonly #around: Surroundings;

  /** Starts a schedule at `from`, or takes one up where a saved state left it. */
  constructor(spec: JobSpec, around: Surroundings, from: number | CursorState) {
    this.spec = spec;
    this.#around = around;
    if (typeof from === "number") {
      this.origin = from;
      this.trigger = spec.compileSlots(this);
      this.#moveTo(spec.firstSlots(this.trigger, this)[0] ?? null);
      return;
    }
    this.origin = from.origin;
    this.shift = from.shift;
    this.slot = from.slot;
    this.taken = from.taken;
    this.awaitsEnd = from.awaitsEnd;
    this.#delay = from.delay;
    this.#seed = from.seed;
    this.#zone = from.zone === undefined ? undefined : findZone(from.zone);
    this.trigger = spec.compileSlots(this);
  }

  get zone(): Zone {
    this.#zone ??= this.#around.zone;
    return this.#zone;
  }

  get seed(): number {
    this.#seed ??= seedFrom(this.#around.clock.random());
    return this.#seed;
  }

  /** Whether no scheduled run is left. */
  get isSpent(): boolean {
    return this.slot === null || this.taken >= (this.spec.steps.times ?? Infinity);
  }

  /** When the next run starts, if that is known. */
  get due(): number | null {
    return this.slot === null || this.awaitsEnd || this.isSpent ? null : this.slot + this.#delay;
  }

  save(): CursorState {
    const { origin, shift, slot, taken, awaitsEnd } = this;
    return { origin, shift, seed: this.#seed, zone: this.#zone?.name, slot, delay: this.#delay, taken, awaitsEnd };
  }

  /** Moves past the slots that are due, if any, and says which of them run. */
  takeDue(now: number): Omit<Due, "next"> | undefined {
    const { slot, due, spec } = this;
    if (slot === null || due === null || due > now) return undefined;
    if (spec.steps.afterCompletion || spec.steps.continuous) {
      this.awaitsEnd = true;
      return now - due > graceOf(spec.policy) ? { slots: [], missed: [slot] } : { slots: [slot], missed: [] };
    }
    // Jitter is not lateness.
    const sorted = sortOutDue(this.trigger, slot, now - this.#delay, spec.policy);
    this.#moveTo(sorted.next);
    return sorted;
  }

  /** Moves past the slots that are due without running them, and gives the first `limit` of them. */
  dropDue(now: number, limit: number = DEFAULT_LIMIT): number[] {
    if (this.due === null || this.due > now) return [];
    const dropped = runsUpTo(this.trigger, this.slot, now, limit);
    this.#moveTo(nextOf(this.trigger, this.spec.steps.continuous ? now - 1 : now));
    return dropped;
  }

  /** Counts the next period from `end`, for a cursor that {@link awaitsEnd}. */
  restart(end: number): void {
    this.awaitsEnd = false;
    if (this.slot === null) return;
    const period = this.spec.steps.afterCompletion ? this.spec.drawPeriod(() => this.#around.clock.random()) : 0;
    this.#moveTo(nextOf(this.trigger, end + period - 1));
  }

  /** Follows a step of the wall clock, which is negative and has led to `now`. */
  stepBack(step: number, now: number): void {
    if (this.slot === null) return;
    const isElapsed = this.spec.isElapsedAt(now - step, this);
    if (!isElapsed && -step <= CORRECTION) return;
    if (isElapsed) this.shift += step;
    else this.origin += step;
    this.trigger = this.spec.compileSlots(this);
    if (isElapsed && (this.slot + step <= now || this.spec.steps.afterCompletion)) this.slot += step;
    else this.slot = nextOf(this.trigger, now);
  }

  #moveTo(slot: number | null): void {
    const { jitter } = this.spec.steps;
    if (jitter && slot !== null) {
      // A jitter longer than the period must not put a run before the last one, where it would count as late.
      const least = this.slot === null ? 0 : this.slot + this.#delay - slot;
      this.#delay = Math.max(Math.floor(this.#around.clock.random() * jitter), least);
    }
    this.slot = slot;
  }
}
