import { firstDayOfMonth, monthAt, monthIndexOf } from "../../time/civil.js";
import { DAY, HOUR, mod, UNIT_LENGTH } from "../../time/units.js";
import { allOf, bit, type DayRule, daysIn, everyDay, firstDayIn, inPeriods, NUMBERING, where } from "../day-rules.js";
import { type LocalTimes, Pattern } from "../pattern.js";
import { alignedStride } from "../stride.js";
import { firstFrom, namesEveryHour } from "../time-rules.js";
import { daysOf, isInWeeks, periodsOf } from "./days.js";
import type { Rule } from "./rule.js";
import { pickPositions, type TimesByPhase, timesOf } from "./times.js";

/** The days on which a rule has times, and those times. */
interface Days {
  readonly days: DayRule;
  /** The sorted times of a day that has any. */
  readonly timesOn: (day: number) => readonly number[];
}

/** The local times of a rule, without its `COUNT` and `UNTIL`. */
export interface Series extends LocalTimes, Pick<Days, "timesOn"> {
  /** No day has more times than this. */
  readonly mostPerDay: number;
}

const NO_MATCH = "no time fits all of its parts; check its BY parts against each other, its INTERVAL and its start";
const NONE: readonly number[] = [];

/** The local times that `BYSETPOS` picks among all those from the day `first` up to the day `end`. */
function pickInPeriod(rule: Rule, days: DayRule, times: readonly number[], first: number, end: number): number[] {
  const allowed: number[] = [];
  for (let index = monthIndexOf(first); firstDayOfMonth(index) < end; index++) {
    const month = monthAt(index);
    for (let rest = daysIn(month, days); rest !== 0; rest &= rest - 1) {
      const day = firstDayIn(month, rest);
      if (day >= first && day < end) allowed.push(day);
    }
  }
  return pickPositions(rule.BYSETPOS ?? [], allowed.length * times.length).map(
    (index) => (allowed[Math.floor(index / times.length)] as number) * DAY + (times[index % times.length] as number),
  );
}

/** For a rule in weeks, months or years: what it has in each period that its interval reaches from the day `start`. */
function inLongPeriods(rule: Rule, allowed: DayRule, times: readonly number[], start: number): Days {
  const periods = periodsOf(rule);
  const { indexOf, firstDayOf } = periods;
  // Around New Year, a start outside the rule's weeks counts for its calendar year.
  const first = rule.BYWEEKNO && !isInWeeks(start, rule) ? NUMBERING.year.indexOf(start) : indexOf(start);
  const stride = alignedStride(rule.interval, first);
  if (!rule.BYSETPOS) {
    const days = allOf([rule.interval > 1 ? inPeriods(periods, stride) : everyDay, allowed]);
    return { days: times.length > 0 ? days : () => 0, timesOn: () => times };
  }

  let last: { index: number; picked: number[] } | undefined;
  const pickedIn = (index: number): number[] => {
    if (last?.index !== index)
      last = { index, picked: pickInPeriod(rule, allowed, times, firstDayOf(index), firstDayOf(index + 1)) };
    return last.picked;
  };
  return {
    days({ firstDay, length }) {
      let days = 0;
      for (let index = stride(indexOf(firstDay)); firstDayOf(index) < firstDay + length; index = stride(index + 1)) {
        for (const local of pickedIn(index)) days |= bit(Math.floor(local / DAY) - firstDay + 1);
      }
      return days;
    },
    timesOn: (day) =>
      pickedIn(indexOf(day))
        .map((local) => local - day * DAY)
        .filter((time) => time >= 0 && time < DAY),
  };
}

/** For a rule in days or shorter units: the times that its interval reaches on each day from the local time `start`. */
function inShortPeriods(rule: Rule, allowed: DayRule, table: TimesByPhase, start: number): Days {
  const unit = UNIT_LENGTH[rule.unit];
  const timesOn = (day: number) => table.get(mod(Math.floor(start / unit) - day * (DAY / unit), rule.interval)) ?? NONE;
  const hasTimes = (day: number) => timesOn(day).length > 0;
  return { days: rule.interval === 1 && hasTimes(0) ? allowed : where(allowed, hasTimes), timesOn };
}

/**
 * The series of a rule that starts at a local time. Without one, the rule must leave nothing open, and has always run.
 * It throws if the rule never matches.
 */
export function seriesOf(rule: Rule, start: number | undefined, text: string): Series {
  const model = start ?? 0;
  const firstDay = Math.floor(model / DAY);
  const unit = UNIT_LENGTH[rule.unit];
  const allowed = daysOf(rule, firstDay);
  const table = timesOf(rule, model);
  const { days, timesOn } =
    unit > DAY
      ? inLongPeriods(rule, allowed, table.get(0) ?? NONE, firstDay)
      : inShortPeriods(rule, allowed, table, model);
  const midnights = new Pattern(text, days, (from) => (from > 0 ? Infinity : 0));
  // The day last found, where the next search mostly starts. No day from `searched` until it has a time.
  let [searched, found, times] = [Infinity, Infinity, NONE];
  const firstFromLocal = (local: number): number => {
    const today = Math.floor(local / DAY) * DAY;
    if (today < searched || today > found) {
      searched = today;
      found = midnights.firstFrom(today);
      times = found === Infinity ? NONE : timesOn(found / DAY);
    }
    const time = firstFrom(times, local - found);
    return time < DAY || found === Infinity ? found + time : firstFromLocal(found + DAY);
  };

  if (firstFromLocal(model) === Infinity) midnights.assertMatchesFrom((firstDay + 1) * DAY, NO_MATCH);
  const isHourly = (unit >= DAY || unit * rule.interval <= HOUR) && namesEveryHour((from) => firstFrom(times, from));
  // The second pass of a repeated hour may show times before the start. So such a series is cut off at an instant.
  const floor = start === undefined ? -Infinity : start - (isHourly ? DAY : 0);
  let mostPerDay = 0;
  for (const { length } of table.values()) mostPerDay = Math.max(mostPerDay, length);
  return {
    text,
    timesOn,
    mostPerDay,
    namesEveryHour: isHourly,
    firstFrom: (local) => firstFromLocal(Math.max(local, floor)),
  };
}
