import { resolveMoment } from "../time/read/moment.js";
import { isElapsed, LAST_INSTANT, lengthOf } from "../time/units.js";
import { bounded } from "../triggers/bounded.js";
import { DateTrigger } from "../triggers/date.js";
import { filtered } from "../triggers/filtered.js";
import { IntervalTrigger } from "../triggers/interval.js";
import type { Trigger } from "../triggers/trigger.js";
import { union } from "../triggers/union.js";
import { compileCalendar } from "./compile-calendar.js";
import { compileElapsed, followsWallClock } from "./compile-elapsed.js";
import { compileFilter, hasFilter } from "./compile-filter.js";
import { rollInstant } from "./compile-roll.js";
import type { CompileContext } from "./context.js";
import { isTrigger, NO_STEPS, type Period, type Steps, type Timing } from "./timing.js";

/** The context with the chain's own zone, if it has one. */
export function within({ steps: { zone } }: Timing, context: CompileContext): CompileContext {
  return zone ? new ZonedContext(context, zone) : context;
}

class ZonedContext implements CompileContext {
  readonly origin: number;
  readonly shift: number;
  readonly zone: CompileContext["zone"];
  readonly #outer: CompileContext;

  constructor(outer: CompileContext, zone: CompileContext["zone"]) {
    this.origin = outer.origin;
    this.shift = outer.shift;
    this.zone = zone;
    this.#outer = outer;
  }

  get seed(): number {
    return this.#outer.seed;
  }
}

/** The instant of `.starting` or `.until`, if the chain has that step. */
export function boundOf(timing: Timing, step: "starting" | "until", context: CompileContext): number | undefined {
  const { [step]: moment, lasts } = timing.steps;
  if (lasts && step === "until")
    return endOfLasting(lasts, boundOf(timing, "starting", context), within(timing, context));
  return moment && resolveMoment(moment, within(timing, context));
}

/** A run at `.starting` counts and one at the registration does not, so "for 5 days" has five daily runs either way. */
function endOfLasting(lasts: Period, begin: number | undefined, context: CompileContext): number {
  const end = endOfWait(lasts, { origin: begin ?? context.origin, shift: 0, zone: context.zone, seed: 0 });
  return begin === undefined ? end : end - 1;
}

/** Whether a chain's runs follow elapsed time, and not the wall clock. */
export function isElapsedTiming({ start, steps }: Timing): boolean {
  if (start.kind === "every" || start.kind === "after") return isElapsed(start.unit) && !followsWallClock(start, steps);
  return start.kind === "continuously";
}

function endOfWait(start: Period, context: CompileContext): number {
  if (isElapsed(start.unit) || start.count === 0)
    return context.origin + context.shift + Math.round(lengthOf(start.count, start.unit));
  return compileCalendar(start, NO_STEPS, context, undefined).next(context.origin) ?? LAST_INSTANT + 1;
}

/** A member of `anyOf`, whose periods count from the whole's `.starting` unless it has its own say. */
function startedAt(member: Timing, whole: Steps, begin: number | undefined): Timing {
  const { start, steps } = member;
  const hasPeriods = start.kind === "every" || start.kind === "rrule" || start.kind === "anyOf";
  if (begin === undefined || steps.starting || steps.aligned || !hasPeriods) return member;
  // A written time holds even if a clock change skips it, but it is a time in the whole's zone.
  const starting = steps.zone ? { kind: "instant" as const, value: begin } : whole.starting;
  return { start, steps: { ...steps, starting } };
}

/** A member of `anyOf`, whose open time of day must fit the whole's windows unless it has its own. */
function withWindows(member: Timing, whole: Steps): Timing {
  const { start, steps } = member;
  if (!whole.windows || steps.windows || steps.zone) return member;
  if (start.kind === "anyOf") {
    const members = start.members.map((inner) => (isTrigger(inner) ? inner : withWindows(inner, whole)));
    return { start: { kind: "anyOf", members }, steps };
  }
  const isOpen = start.kind === "every" && !isElapsed(start.unit) && !steps.at;
  return isOpen ? { start, steps: { ...steps, windows: whole.windows } } : member;
}

function compileStart(
  timing: Timing,
  context: CompileContext,
  begin: number | undefined,
  name: string | undefined,
): Trigger {
  const { start, steps } = timing;
  switch (start.kind) {
    case "every":
      return (isElapsed(start.unit) ? compileElapsed : compileCalendar)(start, steps, context, begin);
    case "after":
      return new DateTrigger(rollInstant(timing, endOfWait(start, context), context));
    case "once":
      return new DateTrigger(rollInstant(timing, resolveMoment(start.moment, context), context));
    case "cron":
    case "rrule":
      return start.compile(steps, context, begin, name);
    case "continuously":
      return new IntervalTrigger(1, (begin ?? context.origin) + context.shift);
    case "anyOf":
      return union(
        start.members.map((member) =>
          isTrigger(member) ? member : compile(withWindows(startedAt(member, steps, begin), steps), context, name),
        ),
      );
  }
}

/** Turns a timing into a trigger: its start, then its bounds, then its filters. `name` seeds cron's `H`. */
export function compile(timing: Timing, outer: CompileContext, name: string | undefined): Trigger {
  const { steps } = timing;
  const context = within(timing, outer);
  const begin = boundOf(timing, "starting", outer);
  const inner = compileStart(timing, context, begin, name);
  if (steps === NO_STEPS) return inner;

  // An interval starts where it is told to, so only the others need a bound there.
  const needsStart = begin !== undefined && (steps.at !== undefined || !isElapsedTiming(timing));
  const endsAfterDuration = steps.until?.kind === "fromNow" || (steps.lasts && begin === undefined);
  const trigger = bounded(
    inner,
    needsStart ? begin + context.shift : -Infinity,
    // A duration keeps its length when the clock is set back.
    (boundOf(timing, "until", outer) ?? Infinity) + (endsAfterDuration ? Math.min(context.shift, 0) : 0),
  );
  return hasFilter(timing) ? filtered(trigger, compileFilter(timing, context.zone)) : trigger;
}
