import { ScheduleError, show } from "../time/errors.js";
import { DAY, RAREST_DAY } from "../time/units.js";
import { type Filter, type FilteredTrigger, filtersOf, isInside, type Window } from "./filter.js";
import { describe, nextOf, type Trigger } from "./trigger.js";

// A search ends after the rarest day. Sparse triggers get a number of tries, however long they take.
const FEWEST_TRIES = 200;
const MOST_TRIES = 20_000;

/** The tries of all filters so far, so that those of a nested filter count against the outer one too. */
let triesEver = 0;

/** How long after this time of day the windows next open, or the day ends; 0 inside a window. */
function waitForWindow(windows: readonly Window[], time: number): number {
  let opens = windows.length === 0 ? time : DAY;
  for (const window of windows) {
    if (isInside(window, time)) return 0;
    if (window[0] > time) opens = Math.min(opens, window[0]);
  }
  return opens - time;
}

/** Keeps the runs that a filter allows, and jumps over the stretches that it excludes. */
export function filtered(inner: Trigger, filter: Filter): FilteredTrigger {
  const { zone, windows, keepsDay, text } = filter;
  const description = () => `(${describe(inner)}) ${text}`;
  return {
    next(after) {
      let run = nextOf(inner, after);
      const giveUpAt = (run ?? 0) + RAREST_DAY;
      for (const before = triesEver; run !== null; triesEver++) {
        const tries = triesEver - before;
        const local = zone.toLocal(run);
        const day = Math.floor(local / DAY);
        const time = local - day * DAY;
        const wait = keepsDay(day) ? waitForWindow(windows, time) : DAY - time;
        if (wait === 0) return run;
        if (tries > MOST_TRIES || (tries > FEWEST_TRIES && run > giveUpAt)) {
          const advice = "its filters drop every run; check .on, .inMonths, .between and .except against its times";
          throw new ScheduleError("NEVER_MATCHES", `${show(description())} never runs: ${advice}.`);
        }
        // At a clock change the wall time jumps, perhaps back into a window.
        const change = zone.changeNear(run).at;
        const resume = change > run ? Math.min(change, run + wait) : run + wait;
        run = nextOf(inner, Math.max(run, resume - 1));
      }
      return null;
    },
    filtersOf: (run) => filtersOf(inner, run).map((filters) => [...filters, filter]),
    toString: description,
  };
}
