import { type CompileContext, seedFrom } from "../dsl/context.js";
import type { JobSpec } from "../dsl/job-spec.js";
import { countsFromEnd, hasReadyTrigger } from "../dsl/timing.js";
import type { Clock } from "../time/clock.js";
import { HOUR, mod } from "../time/units.js";
import type { Zone } from "../time/zone.js";
import { latestStart } from "../triggers/filter.js";
import { listed } from "../triggers/listed.js";
import { hasRunAt, nextOf, type Trigger } from "../triggers/trigger.js";
import { drawJitter } from "./jitter.js";

// A slot is the instant for which a run is scheduled. The functions here throw what a trigger throws.

/** What a cursor takes from its scheduler. */
export interface Defaults {
  readonly clock: Pick<Clock, "random" | "restAfter">;
  readonly zone: Zone;
}

/** A job's schedule, and its place in it. */
export interface Cursor {
  spec: JobSpec;
  /** Gives the slots. */
  trigger: Trigger;
  /** When the schedule was registered. */
  origin: number;
  /** How far the clock has been set back under an elapsed grid. */
  shift: number;
  seed: number | undefined;
  /** The scheduler's zone, if the chain needed it. */
  zone: Zone | undefined;
  /** The next slot. */
  slot: number | null;
  /** The slots that come before the trigger takes over, from `slot` on, if there are several. */
  firstSlots: readonly number[] | undefined;
  /** The next run's jitter. */
  delay: number;
  /** How many scheduled runs count towards `.times`. */
  taken: number;
  /** The slot has been taken, and the next one depends on when its run ends. */
  awaitsEnd: boolean;
}

/** A longer step back corrects a wrong clock, and wall times are planned afresh. */
const CORRECTION = 3 * HOUR;

/** Fixes the zone and the seed in a cursor when a chain first asks for them. */
class CursorContext implements CompileContext {
  readonly origin: number;
  readonly shift: number;
  readonly #cursor: Cursor;
  readonly #defaults: Defaults;

  constructor(cursor: Cursor, defaults: Defaults) {
    this.origin = cursor.origin;
    this.shift = cursor.shift;
    this.#cursor = cursor;
    this.#defaults = defaults;
  }

  get zone(): Zone {
    this.#cursor.zone ??= this.#defaults.zone;
    return this.#cursor.zone;
  }

  get seed(): number {
    this.#cursor.seed ??= seedFrom(this.#defaults.clock.random());
    return this.#cursor.seed;
  }
}

const NEVER: Trigger = { next: () => null };

function blankCursor(spec: JobSpec, origin: number): Cursor {
  return {
    spec,
    trigger: NEVER,
    origin,
    shift: 0,
    seed: undefined,
    zone: undefined,
    slot: null,
    firstSlots: undefined,
    delay: 0,
    taken: 0,
    awaitsEnd: false,
  };
}

/** Starts a schedule at `origin`. */
export function startCursor(spec: JobSpec, origin: number, defaults: Defaults): Cursor {
  const cursor = blankCursor(spec, origin);
  const context = new CursorContext(cursor, defaults);
  cursor.trigger = spec.compileSlots(context);
  startWith(cursor, spec.firstSlots(cursor.trigger, context), defaults);
  return cursor;
}

/** Takes up a schedule at a known place. */
export function cursorAt(spec: JobSpec, place: Omit<Cursor, "spec" | "trigger">, defaults: Defaults): Cursor {
  const cursor = Object.assign(blankCursor(spec, place.origin), place, { spec });
  cursor.trigger = spec.compileSlots(new CursorContext(cursor, defaults));
  return cursor;
}

/** The trigger that users see. */
export function publicTrigger(cursor: Cursor, defaults: Defaults): Trigger {
  const { spec, trigger } = cursor;
  return spec.steps.afterCompletion ? spec.compile(new CursorContext(cursor, defaults)) : trigger;
}

/** Whether no scheduled run is left. */
export function isSpent({ slot, taken }: Pick<Cursor, "slot" | "taken">, { steps }: JobSpec): boolean {
  return slot === null || taken >= (steps.times ?? Infinity);
}

/** When the next scheduled run starts, if that is known. */
export function dueTime(cursor: Cursor): number | null {
  return cursor.awaitsEnd || isSpent(cursor, cursor.spec) ? null : (cursor.slot as number) + cursor.delay;
}

/** Whether a slot is the one of `.immediately`. */
export function isImmediate({ spec, origin, shift }: Cursor, slot: number): boolean {
  return spec.steps.immediately === true && slot === origin + shift;
}

/** All the slots from the next one on. */
export function slotsOf({ firstSlots, trigger }: Cursor): Trigger {
  return firstSlots ? listed(firstSlots, trigger) : trigger;
}

/** Makes a slot the next one. */
export function moveTo(cursor: Cursor, slot: number | null, defaults: Defaults): void {
  const { firstSlots, spec } = cursor;
  const { jitter } = spec.steps;
  if (firstSlots && (slot === null || slot >= (firstSlots.at(-1) as number))) cursor.firstSlots = undefined;
  cursor.slot = slot;
  cursor.delay =
    jitter && slot !== null && !isImmediate(cursor, slot)
      ? drawJitter(cursor.trigger, countsFromEnd(spec) ? NEVER : slotsOf(cursor), slot, jitter, defaults.clock.random())
      : 0;
}

/** Makes these ascending slots the next ones. */
export function startWith(cursor: Cursor, slots: readonly number[], defaults: Defaults): void {
  cursor.firstSlots = slots.length > 1 ? slots : undefined;
  moveTo(cursor, slots[0] ?? null, defaults);
}

/** Moves past the slots up to `now`, if the next one is due. */
export function passSlots(cursor: Cursor, now: number, defaults: Defaults): void {
  const { spec, slot } = cursor;
  if (slot === null || (dueTime(cursor) ?? Infinity) > now) return;
  let after = spec.steps.continuous ? now - 1 : now;
  if (spec.steps.afterCompletion) {
    const period = spec.drawPeriod(() => defaults.clock.random());
    after += period - mod(now - slot, period) - 1;
  }
  moveTo(cursor, nextOf(slotsOf(cursor), after), defaults);
}

/** Counts the next period from `end`, for a cursor that awaits it. `streak` runs in a row have taken no time. */
export function countFromEnd(cursor: Cursor, end: number, streak: number, defaults: Defaults): void {
  const { spec, trigger } = cursor;
  const { clock } = defaults;
  cursor.awaitsEnd = false;
  cursor.firstSlots = undefined;
  if (cursor.slot === null) return;
  const wait = spec.steps.afterCompletion ? spec.drawPeriod(() => clock.random()) : (clock.restAfter?.(streak) ?? 0);
  moveTo(cursor, nextOf(trigger, end + wait - 1), defaults);
}

/** Whether the filters, asked again, still keep a slot. A predicate may have changed its answer. */
export function isStillKept({ spec, trigger, origin }: Cursor, slot: number): boolean {
  if (slot <= origin) return true;
  // A user's trigger may count from whatever it is given, and so not know its own run again.
  return hasReadyTrigger(spec) ? latestStart(trigger, slot, slot) === slot : hasRunAt(trigger, slot);
}

/** Moves a stored slot that the trigger no longer has, as after an update of the zone rules, to the nearest one. */
export function realign(cursor: Cursor, lastSlot: number, defaults: Defaults): void {
  const { spec, trigger, slot } = cursor;
  if (slot === null || slot <= cursor.origin || countsFromEnd(spec) || hasReadyTrigger(spec)) return;
  const later = nextOf(trigger, slot - 1);
  if (later === slot) return;
  const reach = Math.min(CORRECTION, (later ?? Infinity) - slot);
  cursor.firstSlots = undefined;
  moveTo(cursor, nextOf(trigger, Math.max(slot - reach, Math.min(lastSlot, slot))), defaults);
}

/** Follows a step of the wall clock, which is negative and has led to `now`. Gives whether the slots have moved. */
export function stepBack(cursor: Cursor, step: number, now: number, defaults: Defaults): boolean {
  const { spec, slot } = cursor;
  const isElapsed = spec.isElapsedAt(now - step, new CursorContext(cursor, defaults));
  if (!isElapsed && -step <= CORRECTION) return false;
  if (slot === null) return true;
  if (isElapsed) cursor.shift += step;
  else cursor.origin += step;
  cursor.firstSlots = isElapsed ? cursor.firstSlots?.map((first) => first + step) : undefined;
  cursor.trigger = spec.compileSlots(new CursorContext(cursor, defaults));
  if (isElapsed && slot + step <= now) cursor.slot = slot + step;
  else cursor.slot = nextOf(cursor.trigger, spec.steps.afterCompletion ? slot + step - 1 : now);
  return true;
}
