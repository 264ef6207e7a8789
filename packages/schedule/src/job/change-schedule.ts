import { isElapsedTiming } from "../dsl/compile.js";
import type { JobSpec } from "../dsl/job-spec.js";
import { movesRuns, placesOfRuns } from "../dsl/moved-runs.js";
import { DEFAULT_LIMIT } from "../dsl/policy.js";
import { countsFromEnd } from "../dsl/timing.js";
import { latestStart } from "../triggers/filter.js";
import { hasRunAt, lastRunUpTo, nextOf, runsUpTo } from "../triggers/trigger.js";
import {
  type Cursor,
  cursorAt,
  type Defaults,
  dueTime,
  isImmediate,
  isSpent,
  slotsOf,
  startCursor,
  startWith,
} from "./cursor.js";

// How a job goes from one schedule to another. No slot up to `lastSlot` comes again, and no due one that both have is lost.

/** Ends a list of slots: `nextOf` reads an instant beyond all dates as `null`. */
const NO_MORE = Number.MAX_SAFE_INTEGER;

/** The slots that have come, and have not been taken yet. */
function dueSlots(cursor: Cursor, now: number): number[] {
  const { slot, spec } = cursor;
  if (slot === null || slot > now || dueTime(cursor) === null) return [];
  if (countsFromEnd(spec)) return [slot];
  const trigger = slotsOf(cursor);
  try {
    const slots = runsUpTo(trigger, slot, now, (spec.policy.missed?.limit ?? DEFAULT_LIMIT) + DEFAULT_LIMIT);
    return [...slots, lastRunUpTo(trigger, slots.at(-1) as number, now)];
  } catch {
    // A trigger that has begun to fail must not keep the job from getting another.
    return [slot];
  }
}

function isSameTiming(a: Cursor, b: Cursor): boolean {
  return a.zone?.id === b.zone?.id && String(a.spec) === String(b.spec);
}

/**
 * Tells whether a new schedule has a slot of the old one. An unchanged schedule has them all, although its grid
 * may start afresh. `after()` is the exception: to set it again is to put it off.
 */
export function sharesSlots(cursor: Cursor, old: Cursor): (slot: number) => boolean {
  const { spec, trigger } = cursor;
  // Triggers without a description all have the same text.
  if (spec.start.kind !== "after" && isSameTiming(cursor, old) && !String(spec).includes("<trigger>"))
    return (slot) => isImmediate(old, slot) || latestStart(trigger, slot, slot) === slot;
  return (slot) => !countsFromEnd(spec) && hasRunAt(trigger, slot);
}

function goOnWith(cursor: Cursor, old: Cursor, slots: readonly (number | null)[], defaults: Defaults): Cursor {
  const ascending = [...new Set(slots)].filter((slot) => slot !== null).sort((a, b) => a - b);
  // Without this, the trigger would take over after the kept slots, and give runs from before the change.
  if (ascending.length > 0 && slots.at(-1) === null) ascending.push(NO_MORE);
  startWith(cursor, ascending, defaults);
  if (cursor.slot === old.slot && isSameTiming(cursor, old)) cursor.delay = old.delay;
  return cursor;
}

/** The cursor of a schedule that starts at `now`, in place of an old one. */
export function restartCursor(spec: JobSpec, old: Cursor, lastSlot: number, now: number, defaults: Defaults): Cursor {
  let cursor = startCursor(spec, now, defaults);
  // "At once" in the very millisecond of the last run means the next millisecond.
  if (lastSlot === now && cursor.slot === now && (spec.steps.immediately || spec.start.kind === "after"))
    cursor = startCursor(spec, now + 1, defaults);
  // After the clock has been set back, an elapsed grid goes by the new time, and passes the last slot again.
  const floor = isElapsedTiming(spec) ? Math.min(lastSlot, now) : lastSlot;
  const own = cursor.firstSlots ?? [cursor.slot];
  const due = dueSlots(old, now);
  if (due.length === 0 && (cursor.slot ?? Infinity) > floor) return cursor;
  if (spec.steps.continuous) return cursor;

  const kept = due.filter(sharesSlots(cursor, old));
  if (spec.steps.afterCompletion && kept.length > 0) return goOnWith(cursor, old, kept, defaults);
  const ahead = own.filter((slot) => slot !== null && slot > floor);
  if (ahead.length === 0) {
    const period = spec.steps.afterCompletion ? spec.drawPeriod(() => defaults.clock.random()) - 1 : 0;
    ahead.push(nextOf(cursor.trigger, Math.max(floor, now) + period));
  }
  return goOnWith(cursor, old, [...kept, ...ahead], defaults);
}

/**
 * The next slots where filters move runs. A run that has been taken does not come again at its new place, and one
 * that is still owed is due if its new place has passed.
 */
function movedSlots(cursor: Cursor, old: Cursor, lastSlot: number, now: number, defaults: Defaults): (number | null)[] {
  const { origin, shift, seed = 0, zone = defaults.zone } = cursor;
  const placesIn = ({ spec }: Cursor) => placesOfRuns(spec, { origin, shift, seed, zone }, spec.policy.name, now);
  const before = placesIn(old);
  const taken = new Set<number>();
  const open = new Set<number>();
  const slots: (number | null)[] = [];
  for (const [key, place] of placesIn(cursor)) {
    const was = before.get(key) ?? -Infinity;
    const existed = was > origin && hasRunAt(old.trigger, was);
    const isTaken = existed && was < (old.slot as number);
    (isTaken ? taken : open).add(place);
    const isOwed = existed && !isTaken && place !== was && place > lastSlot && place <= now;
    if (isOwed && hasRunAt(cursor.trigger, place)) slots.push(place);
  }
  const repeats = [...taken].filter((place) => !open.has(place));
  const lastRepeat = Math.max(...repeats);
  let slot: number | null = Math.max(lastSlot, now);
  do {
    slot = nextOf(cursor.trigger, slot);
    if (slot === null || !repeats.includes(slot)) slots.push(slot);
  } while (slot !== null && slot <= lastRepeat);
  return slots;
}

/** The cursor of a schedule that has the grid of an old one, and at most other filters or another jitter. */
export function continueCursor(spec: JobSpec, old: Cursor, lastSlot: number, now: number, defaults: Defaults): Cursor {
  const cursor = cursorAt(spec, old, defaults);
  const { slot } = old;
  if (slot === null || dueTime(old) === null || isSameTiming(cursor, old)) return cursor;
  if (countsFromEnd(spec) && !isImmediate(old, slot)) {
    // A slot that is more than a period away was put off by a filter, which may be gone now.
    const period = spec.steps.afterCompletion ? spec.drawPeriod(() => defaults.clock.random()) : 0;
    return goOnWith(cursor, old, [nextOf(cursor.trigger, Math.min(slot, now + period) - 1)], defaults);
  }
  const kept = dueSlots(old, now).filter((due) => isImmediate(old, due) || hasRunAt(cursor.trigger, due));
  const others =
    movesRuns(spec) || movesRuns(old.spec)
      ? movedSlots(cursor, old, lastSlot, now, defaults)
      : [nextOf(cursor.trigger, Math.max(lastSlot, now))];
  return goOnWith(cursor, old, [...kept, ...others], defaults);
}

/**
 * How a job made at run time goes on when its name is enqueued again after its last run was taken. If the new schedule
 * has no run left, the job `isCarried` on: a repeated `once(…)` must not drop the retry that the old one still owes.
 */
export function afterLastRun(
  spec: JobSpec,
  old: Cursor,
  lastSlot: number,
  now: number,
  defaults: Defaults,
): { cursor: Cursor; isCarried: boolean } | undefined {
  if (!isSpent(old, old.spec)) return undefined;
  const cursor = restartCursor(spec, old, lastSlot, now, defaults);
  return { cursor, isCarried: cursor.slot === null };
}
