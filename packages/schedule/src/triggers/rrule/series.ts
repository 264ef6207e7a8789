import { monthAt, monthIndexOf } from "../../time/civil.js";
import { DAY, HOUR, mod, UNIT_LENGTH } from "../../time/units.js";
import { type DayRule, daysIn, firstDayIn, NUMBERING, where } from "../day-rules.js";
import { type LocalTimes, Pattern } from "../pattern.js";
import { firstFrom, namesEveryHour } from "../time-rules.js";
import { daysOf, isInWeeks, periodsOf } from "./days.js";
import type { Rule } from "./rule.js";
import { pickPositions, timesOf } from "./times.js";

/** The sorted times of a day that a rule's `BY` parts allow. */
type TimesOn = (day: number) => readonly number[];

/** The local times of a rule, without its `COUNT` and `UNTIL`. */
export interface Series extends LocalTimes {
  /** The sorted times of a day that has any. */
  readonly timesOn: TimesOn;
  /** No day has more times than this. */
  readonly mostPerDay: number;
}

const NONE: readonly number[] = [];

/** The times that `BYSETPOS` picks among all those from the day `first` up to the day `end`. */
function pickInPeriod(rule: Rule, days: DayRule, times: readonly number[], first: number, end: number): TimesOn {
  const allowed: number[] = [];
  for (let month = monthAt(monthIndexOf(first)); month.firstDay < end; month = monthAt(month.index + 1)) {
    for (let rest = daysIn(month, days); rest !== 0; rest &= rest - 1) {
      const day = firstDayIn(month, rest);
      if (day >= first && day < end) allowed.push(day);
    }
  }
  const picked: number[][] = [];
  for (const index of pickPositions(rule.BYSETPOS ?? [], allowed.length * times.length)) {
    const place = (allowed[Math.floor(index / times.length)] as number) - first;
    picked[place] ??= [];
    picked[place].push(times[index % times.length] as number);
  }
  return (day) => picked[day - first] ?? NONE;
}

/** For a rule in weeks, months or years: the times in each period that its interval reaches from the day `start`. */
function timesInPeriods(rule: Rule, days: DayRule, times: readonly number[], start: number): TimesOn {
  const { indexOf, firstDayOf } = periodsOf(rule);
  // Around New Year, a start outside the rule's weeks counts for its calendar year.
  const first = rule.BYWEEKNO && !isInWeeks(start, rule) ? NUMBERING.year.indexOf(start) : indexOf(start);
  // The period last looked at, since the next day mostly lies in it too.
  let [from, end] = [0, 0];
  let timesOn: TimesOn;
  return (day) => {
    if (day < from || day >= end) {
      const index = indexOf(day);
      from = firstDayOf(index);
      end = firstDayOf(index + 1);
      if ((index - first) % rule.interval !== 0) timesOn = () => NONE;
      else timesOn = rule.BYSETPOS ? pickInPeriod(rule, days, times, from, end) : () => times;
    }
    return timesOn(day);
  };
}

/**
 * The series of a rule that starts at a local time. Without one, the rule must leave nothing open, and has always run.
 * It throws if the rule never matches.
 */
export function seriesOf(rule: Rule, start: number | undefined, text: string): Series {
  const model = start ?? 0;
  const firstDay = Math.floor(model / DAY);
  const unit = UNIT_LENGTH[rule.unit];
  const days = daysOf(rule, firstDay);
  const table = timesOf(rule, model);
  const timesOn: TimesOn =
    unit > DAY
      ? timesInPeriods(rule, days, table.get(0) ?? NONE, firstDay)
      : (day) => table.get(mod(Math.floor(model / unit) - day * (DAY / unit), rule.interval)) ?? NONE;
  const hasTimesEachDay = rule.interval === 1 && !rule.BYSETPOS && timesOn(firstDay).length > 0;
  const midnights = new Pattern(text, hasTimesEachDay ? days : where(days, (day) => timesOn(day).length > 0), (from) =>
    from > 0 ? Infinity : 0,
  );
  const firstFromLocal = (local: number): number => {
    const today = Math.floor(local / DAY) * DAY;
    let midnight = midnights.firstFrom(today);
    if (midnight === today) {
      const time = firstFrom(timesOn(today / DAY), local - today);
      if (time < DAY) return today + time;
      midnight = midnights.firstFrom(today + DAY);
    }
    return midnight === Infinity ? midnight : midnight + (timesOn(midnight / DAY)[0] as number);
  };

  const first = firstFromLocal(model);
  if (first === Infinity) midnights.assertMatchesFrom((firstDay + 1) * DAY);
  const times = timesOn(Math.floor(first / DAY));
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
