import { matchMonthDay } from "../../time/read/days.js";
import {
  allOf,
  betweenDates,
  type DayRule,
  everyDay,
  inUnits,
  nearestWorkday,
  onCalendarDay,
  onDates,
  onWeekdays,
  someOf,
} from "../day-rules.js";
import { alignedStride } from "../stride.js";
import { readField, refuseItem } from "./field.js";

/** Monday 2018-12-31 starts the week from which fugit's `sun%2` counts. */
const FIRST_COUNTED_WEEK = 2557;

/** A day field's `15`, `L`, `L-3` or `-4` as a place in the month, where -1 is the last day. */
function readPlace(text: string, item: string): number {
  const [fromLast, distance = 0] = /^l(?:ast)?(?:-(\d+))?$/.exec(text) ?? [];
  if (fromLast && Number(distance) > 30) throw refuseItem("day", item, "write L-0 to L-30");
  const place = fromLast ? -1 - Number(distance) : Number(text);
  if (place === 0 || Math.abs(place) > 31) throw refuseItem("day", item, "write 1 to 31, or -1 for the last day");
  return place;
}

function readDayItem(item: string, seed: string): DayRule {
  const [, place, workday] = /^(l(?:ast)?(?:-\d+)?|-\d+|\d+(?=w))(w)?$/.exec(item) ?? [];
  if (place) {
    const nth = readPlace(place, item);
    return workday ? nearestWorkday(nth) : betweenDates(nth, nth);
  }
  const [, from, to] = /^(-?\d+)-(l|last|-\d+)$/.exec(item) ?? [];
  if (from && to) return betweenDates(readPlace(from, item), readPlace(to, item));
  const named = item.includes(" ") ? matchMonthDay(item) : undefined;
  if (!named) return onDates(readField("day", item, seed));
  return named.kind === "date" && named.nth > 0 ? onDates([named.nth]) : onCalendarDay(named);
}

function readWeekdayItem(item: string, seed: string): DayRule {
  const [, cycled, weeks, offset = 0] = /^(.+)%([1-9]\d?)(?:\+(\d\d?))?$/.exec(item) ?? [];
  if (cycled) {
    const stride = alignedStride(Number(weeks), FIRST_COUNTED_WEEK - Number(offset));
    return allOf([onWeekdays(readField("dayOfWeek", cycled, seed)), inUnits("week", stride)]);
  }
  const [, days, place = "l"] = /^((?:\d|[a-z]{3,})(?:-(?:\d|[a-z]{3,}))?)(?:l|#(.*))$/.exec(item) ?? [];
  const weekdays = readField("dayOfWeek", days ?? item, seed);
  if (days === undefined) return onWeekdays(weekdays);
  if (!/^(?:-?[1-5]|l|last)$/.test(place)) throw refuseItem("dayOfWeek", item, "after #, write 1 to 5, or L");
  const nth = Number(place) || -1;
  return someOf(weekdays.map((weekday) => onCalendarDay({ kind: "weekday", weekday, nth })));
}

/** The rule of a day field, or {@link everyDay} if the field is open. */
export function readDayField(name: "day" | "dayOfWeek", text: string, seed: string): DayRule {
  if (text === "*" || text === "?") return everyDay;
  const readItem = name === "day" ? readDayItem : readWeekdayItem;
  return someOf([...new Set(text.split(","))].map((item) => readItem(item, seed)));
}

/** Whether a day-of-week field names a day by number. Steps, `#` places and `%` cycles don't count. */
export function hasNumericWeekday(text: string): boolean {
  return /\d/.test(text.replace(/[#/]-?\d+|%[\d+]+/g, ""));
}
