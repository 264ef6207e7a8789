import { firstDayOfMonth, monthAt } from "../time/civil.js";
import { findZone } from "../time/read/zone.js";
import { DAY, isElapsed, SECOND, UNIT_LENGTH } from "../time/units.js";
import { REACH, type Zone } from "../time/zone.js";
import { calendarTrigger } from "../triggers/calendar.js";
import { nameWeekdays, type SampleMonth, writeDays, writeTimes } from "../triggers/cron/write.js";
import type { LocalTimes } from "../triggers/pattern.js";
import type { Rule } from "../triggers/rrule/rule.js";
import { nextOf, runsUpTo, type Trigger } from "../triggers/trigger.js";
import { whyUnanchored } from "./anchored.js";
import { compile, within } from "./compile.js";
import { followsWallClock } from "./compile-elapsed.js";
import { hasFilter } from "./compile-filter.js";
import type { CompileContext } from "./context.js";
import { isTrigger, type Timing } from "./timing.js";

// A line is found from the chain's own runs, so no step needs a translation. That is exact for a chain whose runs
// depend only on the kind of year, since 28 years hold each kind, beside each kind of neighbour.

const SAMPLE_MONTHS = 28 * 12;

/** Only several positions, picked among the times of several days, can give one day other times than the next. */
function hasSameTimesEachDay({ unit, BYSETPOS = [], BYHOUR, BYMINUTE, BYSECOND }: Rule): boolean {
  if (BYSETPOS.length < 2 || UNIT_LENGTH[unit] <= DAY) return true;
  return [BYHOUR, BYMINUTE, BYSECOND].every((list) => list?.length === 1);
}

/** Whether a chain's runs depend on nothing but the time of day, the weekday and the date within the year. */
function repeatsEachYear({ start, steps }: Timing, zone: Zone): boolean {
  if (steps.starting || steps.until || (steps.zone && steps.zone.id !== zone.id)) return false;
  if (steps.exceptions?.some(({ kind }) => kind === "date" || kind === "predicate")) return false;
  switch (start.kind) {
    case "every": {
      const { unit, count } = start;
      if (isElapsed(unit)) return followsWallClock(start, steps);
      return (unit === "month" ? 12 : unit === "day" ? 7 : 1) % count === 0;
    }
    case "cron":
      return start.cron.source.fields.year === "*" && !start.cron.text.includes("%");
    case "rrule": {
      const { rule, added, excluded } = start.recurrence;
      if (!rule || rule.until || start.recurrence.start !== undefined || added.length + excluded.length > 0)
        return false;
      return hasSameTimesEachDay(rule);
    }
    case "anyOf":
      return start.members.every((member) => !isTrigger(member) && repeatsEachYear(member, zone));
    default:
      return false;
  }
}

/** A chain and all its members, without their zones. */
function partsOf({ start, steps }: Timing): Timing[] {
  const members = start.kind === "anyOf" ? (start.members as Timing[]).map(partsOf) : [];
  const whole = start.kind === "anyOf" ? { ...start, members: members.map(([member]) => member as Timing) } : start;
  return [{ start: whole, steps: { ...steps, zone: undefined } }, ...members.flat()];
}

function compileInUtc(timing: Timing, name: string | undefined): Trigger {
  return compile(timing, { origin: 0, shift: 0, seed: 0, zone: findZone("UTC") }, name);
}

/** A chain's wall times before any clock change. They follow the daylight-saving rule of a line with this hour field. */
function wallTimesOf(timing: Timing, name: string | undefined, hourField: string): LocalTimes {
  const trigger = compileInUtc(partsOf(timing)[0] as Timing, name);
  return { text: "", namesEveryHour: hourField === "*", firstFrom: (local) => nextOf(trigger, local - 1) ?? Infinity };
}

/** The six fields for the wall times of a chain that repeats each year, if there are any. */
function fieldsOf(timing: Timing, name: string | undefined): string[] | undefined {
  const triggers = partsOf(timing).map((part) => compileInUtc(part, name));
  const end = firstDayOfMonth(SAMPLE_MONTHS) * DAY;
  // Days on which the same parts run have the same times. Midnight counts apart, as it may be the day before's 24:00.
  const kinds: string[] = [];
  for (const [index, trigger] of triggers.entries()) {
    for (let run = nextOf(trigger, -1); run !== null && run < end; ) {
      const day = Math.floor(run / DAY);
      const isMidnight = run === day * DAY;
      kinds[day] = `${kinds[day] ?? ""}${index}${isMidnight ? "m" : ""} `;
      run = nextOf(trigger, isMidnight ? run : (day + 1) * DAY - 1);
    }
  }

  const dayOfKind = new Map<string, number>();
  const sample = Array.from({ length: SAMPLE_MONTHS }, (_, index): SampleMonth => {
    const month = monthAt(index);
    let days = 0;
    for (let date = 0; date < month.length; date++) {
      const kind = kinds[month.firstDay + date];
      if (!kind?.startsWith("0")) continue;
      days |= 1 << date;
      dayOfKind.set(kind, month.firstDay + date);
    }
    return { month, days };
  });
  const whole = triggers[0] as Trigger;
  const [times, ...others] = [...dayOfKind.values()].map((day) => {
    const runs = runsUpTo(whole, nextOf(whole, day * DAY - 1), (day + 1) * DAY - 1, DAY / SECOND + 1);
    return writeTimes(runs.map((run) => run - day * DAY));
  });
  const days = times && others.every((other) => String(other) === String(times)) ? writeDays(sample) : undefined;
  return times && days && [...times, ...days];
}

/** Whether two triggers have the same runs at each clock change of the 28 years from an instant. */
function agreeAtClockChanges(a: Trigger, b: Trigger, zone: Zone, from: number): boolean {
  for (let instant = from, checked = -Infinity; instant < from + SAMPLE_MONTHS * 31 * DAY; instant += REACH) {
    const { at, before, after } = zone.changeNear(instant);
    if (at <= checked) continue;
    checked = at;
    const shift = Math.abs(after - before);
    const runsOf = (trigger: Trigger) => runsUpTo(trigger, nextOf(trigger, at - shift - 1), at + shift, Infinity);
    if (String(runsOf(a)) !== String(runsOf(b))) return false;
  }
  return true;
}

/** The cron line that has exactly a chain's runs in its zone, if there is one. `name` seeds cron's `H`. */
export function toCron(timing: Timing, context: CompileContext, name: string | undefined): string | undefined {
  if (whyUnanchored(timing) !== undefined) return undefined;
  const { start, steps } = timing;
  const { zone } = within(timing, context);
  const source = start.kind === "cron" && !steps.roll ? start.cron.source : undefined;
  const year = source?.fields.year ?? "*";
  // A line's years are carried over as they are written.
  const hasYears = start.kind === "cron" && year !== "*";
  const yearly: Timing = hasYears ? { start: { ...start, cron: start.cron.inEachYear() }, steps } : timing;
  if (!repeatsEachYear(yearly, zone)) {
    // A cycle of weeks has no other spelling.
    const isBare = source && !hasFilter(timing) && !steps.starting && !steps.until && !/\{|\bh\b/.test(source.text);
    return isBare ? source.text.slice("cron ".length) : undefined;
  }

  const fields = fieldsOf(yearly, name);
  if (!fields) return undefined;
  const hourField = fields[2] as string;
  if (hasYears) fields.push(nameWeekdays(fields.pop() as string), year);
  else if (fields[0] === "0") fields.shift();
  const line = fields.join(" ");
  // A filter sees a run after a clock change has moved it, and members follow the daylight-saving rule one by one.
  if (!hasFilter(timing) && start.kind !== "anyOf") return line;
  const twin = calendarTrigger(wallTimesOf(timing, name, hourField), zone);
  return agreeAtClockChanges(compile(timing, context, name), twin, zone, context.origin) ? line : undefined;
}
