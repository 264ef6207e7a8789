import { DAY, isElapsed } from "../time/units.js";
import { nextOf } from "../triggers/trigger.js";
import { compile, within } from "./compile.js";
import { rollInstant } from "./compile-roll.js";
import type { CompileContext } from "./context.js";
import { type Timing, unitOf, weekdayFilter } from "./timing.js";

// Filters mostly drop runs. But `.roll` moves them to another date, and `.between` moves an open time of day.

/** How far around a change its moved runs are looked for. */
const REACH = 62 * DAY;
const MOST_RUNS = 4096;

function hasOpenTime(timing: Timing): boolean {
  return !isElapsed(unitOf(timing) ?? "hour") && !timing.steps.at;
}

/** Whether a chain's filters may move its runs. */
export function movesRuns(timing: Timing): boolean {
  return timing.steps.roll !== undefined || (timing.steps.windows !== undefined && hasOpenTime(timing));
}

/**
 * Where the filters put each run of a chain's grid around `now`. A run has the same key under any filters.
 * A grid with too many runs to list gives none.
 */
export function placesOfRuns(
  timing: Timing,
  outer: CompileContext,
  name: string | undefined,
  now: number,
): Map<number, number> {
  const { start, steps } = timing;
  const context = within(timing, outer);
  const isOpen = hasOpenTime(timing);
  const kept = {
    ...steps,
    roll: undefined,
    until: undefined,
    exceptions: undefined,
    weekdays: weekdayFilter(timing) ? undefined : steps.weekdays,
    months: unitOf(timing) === "year" ? steps.months : undefined,
    windows: isOpen ? steps.windows : undefined,
  };
  const grid = compile({ start, steps: kept }, context, name);
  const places = new Map<number, number>();
  for (let run = nextOf(grid, now - REACH); run !== null && run < now + REACH; run = nextOf(grid, run)) {
    if (places.size === MOST_RUNS) return new Map();
    places.set(isOpen ? Math.floor(context.zone.toLocal(run) / DAY) : run, rollInstant(timing, run, context));
  }
  return places;
}
