import { DAY, lengthOf, mod, UNIT_LENGTH } from "../time/units.js";
import type { Zone } from "../time/zone.js";
import { calendarTrigger } from "../triggers/calendar.js";
import { everyDay } from "../triggers/day-rules.js";
import { type FilteredTrigger, isInside, type Window } from "../triggers/filter.js";
import { Pattern } from "../triggers/pattern.js";
import { earliestOf, stepping } from "../triggers/time-rules.js";
import { formatTiming } from "./format.js";
import type { Period } from "./timing.js";

/** Compiles a period that counts anew from the start of each daily window. `at` gives the times within its unit. */
export function compileDuring(
  start: Period,
  during: readonly Window[],
  at: readonly number[] | undefined,
  zone: Zone,
): FilteredTrigger {
  const length = lengthOf(start.count, start.unit);
  const rules = during.flatMap(([from, to]) => {
    const firsts = at?.map((offset) => from - mod(from, UNIT_LENGTH[start.unit]) + offset) ?? [from];
    return firsts.map((first) => stepping(first < from ? first + length : first, length, to < from ? to + DAY : to));
  });
  const pattern = new Pattern(formatTiming({ start, steps: { at, during } }), everyDay, earliestOf(rules));
  pattern.assertHasTimes();
  return {
    ...calendarTrigger(pattern, zone),
    filtersOf(run) {
      // A run whose time a clock change skips may land past the end of its window.
      const time = mod(zone.toLocal(run), DAY);
      const windows = during.some((window) => isInside(window, time)) ? during : [[time, time] as const];
      return [[{ zone, windows, keepsDay: () => true, text: pattern.text }]];
    },
  };
}
