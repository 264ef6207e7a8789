import { DAY, FIRST_INSTANT, mod } from "../../time/units.js";
import type { Zone } from "../../time/zone.js";
import { indexFrom } from "../time-rules.js";
import type { Trigger } from "../trigger.js";
import type { Series } from "./series.js";

/**
 * Ends the runs of a series after `count` of them. It counts only when the end may be near, and no run twice. Away
 * from clock changes it counts a day at a time.
 */
export function counted(runs: Trigger, series: Series, zone: Zone, count: number): Trigger {
  let uncounted = runs.next(FIRST_INSTANT - 1);
  let left = count;
  let last = Infinity;

  // A series that follows the wall clock also runs in a repeated hour.
  const mostPerDay = series.mostPerDay * (series.namesEveryHour ? 2 : 1);
  const mostRunsIn = (duration: number) => mostPerDay * (duration / DAY + 3);
  const countFrom = (run: number): void => {
    const { at, before, after } = zone.changeNear(run);
    // This near a change, times may be moved or passed over, unless the series follows the wall clock.
    const shift = series.namesEveryHour ? 0 : Math.abs(after - before);
    const local = zone.toLocal(run);
    const time = mod(local, DAY);
    // Up to `end`, each local time is one run.
    const end = Math.min(run - time + DAY, run < at + shift ? at - shift : Infinity);
    const times = end > run ? series.timesOn((local - time) / DAY) : [time];
    const first = indexFrom(times, time);
    const found = Math.max(indexFrom(times, time + end - run) - first, 1);
    if (found >= left) last = run - time + (times[first + left - 1] as number);
    left -= found;
    uncounted = left > 0 ? runs.next(Math.max(run, end - 1)) : null;
  };

  return {
    next(after) {
      const run = after < last ? runs.next(after) : null;
      while (run !== null && uncounted !== null && uncounted <= run && mostRunsIn(run - uncounted) > left)
        countFrom(uncounted);
      return run !== null && run <= last ? run : null;
    },
    toString: () => String(runs),
  };
}
