import { DEFAULT_GRACE, DEFAULT_LIMIT, graceOf, type Policy } from "../dsl/policy.js";
import { countsFromEnd } from "../dsl/timing.js";
import { SECOND } from "../time/units.js";
import { isInWindows } from "../triggers/filter.js";
import { lastRunUpTo, nextOf, runsUpTo, type Trigger } from "../triggers/trigger.js";
import { type Cursor, isImmediate, slotsOf } from "./cursor.js";

/** What to do about the slots that have fallen due. */
export interface DueSlots {
  /** Those that get a run. */
  readonly slots: readonly number[];
  /** Those before them that are too late for one. */
  readonly missed: readonly number[];
  /** The latest of them all. */
  readonly last: number;
  /** The first slot that is not due yet. */
  readonly next: number | null;
}

/** A timer or a pump that is no later than this is on time. */
export const TOLERANCE: number = SECOND;

const NONE: readonly number[] = [];

/** Applies `.missed` to the slots from `first`, which is due, up to `end`. "All" gives some beyond its limit, for skips. */
function applyPolicy(trigger: Trigger, first: number, end: number, policy: Policy): DueSlots {
  const tooLate = end - graceOf(policy) - 1;
  const missed = first <= tooLate ? runsUpTo(trigger, first, tooLate, DEFAULT_LIMIT) : NONE;
  const oldest = first <= tooLate ? nextOf(trigger, tooLate) : first;
  if (oldest === null || oldest > end) return { slots: NONE, missed, last: missed.at(-1) ?? first, next: oldest };

  const second = nextOf(trigger, oldest);
  if (second === null || second > end) return { slots: [oldest], missed, last: oldest, next: second };

  const last = lastRunUpTo(trigger, second, end);
  const limit = (policy.missed?.limit ?? DEFAULT_LIMIT) + DEFAULT_LIMIT;
  const slots = policy.missed?.mode === "all" ? runsUpTo(trigger, oldest, end, limit) : [last];
  return { slots, missed, last, next: nextOf(trigger, end) };
}

/**
 * Jitter is not lateness, so slots count as due only up to `now` less the jitter. But if the process has slept
 * past the next slot too, all up to `now` are late together, as they would be without jitter.
 */
function endOfDue(cursor: Cursor, slot: number, now: number, lastPump: number): number {
  const end = now - cursor.delay;
  const second = nextOf(slotsOf(cursor), slot) ?? Infinity;
  const hasSlept = end - slot > TOLERANCE && lastPump < slot;
  return second <= (hasSlept ? now : end) ? now : end;
}

/** Whether a run that was due at `due` is too late to start at `now`, because that is outside its daily windows. */
export function missesWindows(cursor: Cursor, slot: number, due: number, now: number): boolean {
  if (now - due <= DEFAULT_GRACE || cursor.spec.policy.missed || isImmediate(cursor, slot)) return false;
  try {
    return !isInWindows(cursor.trigger, slot, now);
  } catch {
    // A predicate that throws ends the job when its next slot is looked for.
    return false;
  }
}

/** Decides which of the slots from the cursor's, which is due, get a run. `lastPump` is the time of the pump before. */
export function findDueSlots(cursor: Cursor, slot: number, now: number, lastPump: number): DueSlots {
  const { spec, delay } = cursor;
  const due = slot + delay;
  if (countsFromEnd(spec)) {
    const isMissed = now - due > graceOf(spec.policy) || missesWindows(cursor, slot, due, now);
    return isMissed
      ? { slots: NONE, missed: [slot], last: slot, next: slot }
      : { slots: [slot], missed: NONE, last: slot, next: slot };
  }
  const trigger = slotsOf(cursor);
  const end = delay > 0 ? endOfDue(cursor, slot, now, lastPump) : now;
  const found = applyPolicy(trigger, slot, end, spec.policy);
  const latest = found.slots[0];
  const isOutside = latest !== undefined && missesWindows(cursor, latest, Math.max(latest, due), now);
  return isOutside ? { ...found, ...outsideWindows(cursor, runsUpTo(trigger, slot, end, DEFAULT_LIMIT), now) } : found;
}

/** The latest slot misses its windows. An earlier one may still run, if it comes from `.immediately` or another member of an `anyOf`. */
function outsideWindows(cursor: Cursor, all: number[], now: number): Pick<DueSlots, "slots" | "missed"> {
  const index = all.findLastIndex((slot) => !missesWindows(cursor, slot, slot, now));
  return { slots: index < 0 ? NONE : all.slice(index, index + 1), missed: all.slice(index + 1) };
}
