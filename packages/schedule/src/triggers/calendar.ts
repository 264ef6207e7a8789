import { DAY, FIRST_INSTANT, HOUR, LAST_INSTANT } from "../time/units.js";
import { REACH, type Zone } from "../time/zone.js";
import type { LocalTimes } from "./pattern.js";
import type { Trigger } from "./trigger.js";

/** No zone's offset has ever varied by more than this. */
const WIDEST_SWING = DAY + 2 * HOUR;

/**
 * The first instant after `after` at which a zone's wall clock calls for a run. This is the one search, and
 * the one daylight-saving rule, of calendar chains and cron alike.
 */
export function nextOnCalendar(pattern: LocalTimes, zone: Zone, after: number): number | null {
  let from = Math.max(Math.floor(after) + 1, FIRST_INSTANT);
  while (from <= LAST_INSTANT) {
    const { at, before, after: offset } = zone.changeNear(from);
    // Local times below `oldEnd` are read with the old offset, and those from `newStart` with the new one.
    // One boundary at the later reading moves a skipped time forward, and gives a repeated one its first pass.
    const oldEnd = at + (pattern.namesEveryHour ? before : Math.max(before, offset));
    const newStart = pattern.namesEveryHour ? at + offset : oldEnd;
    let next = pattern.firstFrom(Math.max(from + offset, newStart)) - offset;
    if (from + before < oldEnd) {
      const local = pattern.firstFrom(from + before);
      if (local < oldEnd) next = Math.min(next, local - before);
    }
    if (next > LAST_INSTANT) return null;
    if (next - from < REACH) return next;
    const there = zone.changeNear(next);
    if (there.before === offset && there.after === offset) return next;
    // The offset differs that far ahead, so look again from nearby.
    from = next - WIDEST_SWING;
  }
  return null;
}

/** Runs at the wall times of a calendar chain. */
export function calendarTrigger(pattern: LocalTimes, zone: Zone): Trigger {
  return {
    next: (after) => nextOnCalendar(pattern, zone, after),
    toString: () => `${pattern.text} in ${zone.name}`,
  };
}
