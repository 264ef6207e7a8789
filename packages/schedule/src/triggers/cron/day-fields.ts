import { matchMonthDay } from "../../time/read/days.js";
import {
  beforeLastDay,
  type DayRule,
  everyDay,
  nearestWorkday,
  onCalendarDay,
  onDates,
  onWeekdays,
  someOf,
} from "../day-rules.js";
import { readField, refuseItem } from "./field.js";

function readDayItem(item: string, seed: string): DayRule {
  if (item === "lw") return onCalendarDay({ kind: "workday", nth: -1 });
  const [isLast, distance = 0] = /^l(?:-(\d+))?$/.exec(item) ?? [];
  if (isLast && Number(distance) > 30) throw refuseItem("day", item, "write L-0 to L-30");
  if (isLast) return beforeLastDay(Number(distance));
  if (/^\d+w$/.test(item)) return someOf(readField("day", item.slice(0, -1), seed).map(nearestWorkday));
  const named = item === "last" || item.includes(" ") ? matchMonthDay(item) : undefined;
  if (!named) return onDates(readField("day", item, seed));
  return named.kind === "date" && named.nth > 0 ? onDates([named.nth]) : onCalendarDay(named);
}

function readWeekdayItem(item: string, seed: string): DayRule {
  const [, day, nth] = /^(\d|[a-z]{3,})(?:l|#(\d+))$/.exec(item) ?? [];
  const weekdays = readField("dayOfWeek", day ?? item, seed);
  if (day === undefined) return onWeekdays(weekdays);
  if (nth !== undefined && !/^[1-5]$/.test(nth)) throw refuseItem("dayOfWeek", item, "after #, write 1 to 5");
  return someOf(weekdays.map((weekday) => onCalendarDay({ kind: "weekday", weekday, nth: Number(nth ?? -1) })));
}

/** The rule of a day field, or {@link everyDay} if the field is open. */
export function readDayField(name: "day" | "dayOfWeek", text: string, seed: string): DayRule {
  if (text === "*" || text === "?") return everyDay;
  const readItem = name === "day" ? readDayItem : readWeekdayItem;
  return someOf([...new Set(text.split(","))].map((item) => readItem(item, seed)));
}

/** Whether a day-of-week field names a day by number. Steps and `#` places don't count. */
export function hasNumericWeekday(text: string): boolean {
  return /\d/.test(text.replace(/[#/]\d+/g, ""));
}
