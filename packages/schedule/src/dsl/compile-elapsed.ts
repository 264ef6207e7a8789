import { DAY, FIRST_INSTANT, lengthOf, mod, UNIT_LENGTH } from "../time/units.js";
import { calendarTrigger } from "../triggers/calendar.js";
import { everyDay } from "../triggers/day-rules.js";
import type { Window } from "../triggers/filter.js";
import { IntervalTrigger } from "../triggers/interval.js";
import { Pattern } from "../triggers/pattern.js";
import { randomInterval } from "../triggers/random-interval.js";
import { randomStride } from "../triggers/stride.js";
import { repeating } from "../triggers/time-rules.js";
import type { Trigger } from "../triggers/trigger.js";
import { union } from "../triggers/union.js";
import { compileDuring } from "./compile-during.js";
import type { CompileContext } from "./context.js";
import { formatTiming } from "./format.js";
import type { Period, Steps } from "./timing.js";

/** Whether a period of elapsed units is tied to the wall clock all the same. */
export function followsWallClock({ count, upTo, unit }: Period, { at, aligned, during }: Steps): boolean {
  if (during) return true;
  if (!aligned) return at !== undefined && count === 1 && upTo === undefined;
  const length = lengthOf(count, unit);
  return Number.isInteger(length) && DAY % length === 0;
}

/** The next start of a window, if a grid from the registration would come at the same times each day and miss them all. */
function openingFor(length: number, windows: readonly Window[], { origin, zone }: CompileContext): number | undefined {
  const cycle = Math.min(length, DAY);
  if (Math.max(length, DAY) % cycle !== 0) return undefined;
  const local = zone.toLocal(origin);
  if (windows.some(([from, to]) => mod(local - from, cycle) <= (to < from ? to + DAY : to) - from)) return undefined;
  return zone.toInstant(local + Math.min(...windows.map(([from]) => mod(from - local, DAY))));
}

/** Compiles a period of milliseconds, seconds, minutes or hours. `begin` is the instant of `.starting`. */
export function compileElapsed(
  start: Period,
  steps: Steps,
  context: CompileContext,
  begin: number | undefined,
): Trigger {
  const { count, upTo, unit } = start;
  const { at, aligned, starting, during, windows } = steps;
  if (during) return compileDuring(start, during, at, context.zone);
  const length = lengthOf(count, unit);
  const from = begin ?? context.origin;
  const isPlain = !at && !aligned && upTo === undefined;
  const opening = isPlain && windows && begin === undefined ? openingFor(length, windows, context) : undefined;
  if (opening !== undefined) return new IntervalTrigger(length, opening + context.shift);
  if (isPlain) return new IntervalTrigger(length, from + context.shift, begin === undefined ? 1 : 0);

  const text = formatTiming({ start, steps: { at, aligned, starting } });
  const offsets = at ?? [0];
  if (followsWallClock(start, steps))
    return calendarTrigger(new Pattern(text, everyDay, repeating(length, offsets)), context.zone);
  const unitLength = UNIT_LENGTH[unit];
  if (aligned) {
    // `.at` names a minute on the wall clock, also where that is half an hour off UTC.
    const zoneOffset = at ? context.zone.toLocal(from) - from : 0;
    const beforeEpoch = Math.ceil(FIRST_INSTANT / length);
    return union(
      offsets.map(
        (offset) => new IntervalTrigger(length, mod(offset - zoneOffset, unitLength) + context.shift, beforeEpoch),
      ),
    );
  }

  const stride = upTo === undefined ? undefined : randomStride(0, count, upTo, context.seed);
  const firstUnit = begin === undefined ? (stride?.(1) ?? count) : 0;
  const gridOf = (offset: number): Trigger => {
    let first = from + firstUnit * unitLength;
    if (at) first += offset - mod(context.zone.toLocal(first), unitLength);
    first += context.shift;
    if (!stride) return new IntervalTrigger(length, first);
    return randomInterval(
      first - firstUnit * unitLength,
      unitLength,
      (index) => stride(Math.max(index, firstUnit)),
      text,
    );
  };
  return union(offsets.map(gridOf));
}
