import { type Month, WEEKDAYS } from "../../time/civil.js";
import { HOUR, MINUTE, SECOND } from "../../time/units.js";
import { betweenDates, type DayRule, daysIn, nearestWorkday, onCalendarDay, onWeekdays } from "../day-rules.js";

/** A month, with the mask of its days that have runs. */
export interface SampleMonth {
  readonly month: Month;
  readonly days: number;
}

type DayField = "day" | "dayOfWeek";
type Item = readonly [field: DayField, text: string, rule: DayRule];

const range = (first: number, last: number) => Array.from({ length: last - first + 1 }, (_, index) => first + index);
const distinct = (values: readonly number[]) => [...new Set(values)].sort((a, b) => a - b);

/** Sorted numbers as a list, with a range for three or more in a row. */
function writeList(values: readonly number[]): string[] {
  const has = (value: number) => values.includes(value);
  return values.flatMap((first) => {
    if (has(first - 1)) return [];
    let last = first;
    while (has(last + 1)) last++;
    return last - first > 1 ? `${first}-${last}` : range(first, last).map(String);
  });
}

/** Sorted numbers as a field that has `size` values from `least` on. */
function writeField(values: readonly number[], least: number, size: number): string {
  const [first = 0, second = 0] = values;
  const step = second - first;
  if (values.length === size) return "*";
  if (step > 1 && values.every((value, index) => value === first + index * step)) {
    const isWhole = first === least && values.length === Math.ceil(size / step);
    if (isWhole && (size % step === 0 || values.length > 3)) return `*/${step}`;
    if (values.length > 3) return `${first}-${values.at(-1)}/${step}`;
  }
  return String(writeList(values));
}

/** The second, minute and hour fields that give exactly these times of day, if any do. */
export function writeTimes(times: readonly number[]): string[] | undefined {
  let combinations = 1;
  const fields = [SECOND, MINUTE, HOUR].map((length) => {
    const size = length === HOUR ? 24 : 60;
    const values = distinct(times.map((time) => Math.floor(time / length) % size));
    combinations *= values.length;
    return writeField(values, 0, size);
  });
  return combinations === times.length && times.every((time) => time % SECOND === 0) ? fields : undefined;
}

/** All that the day fields can say, from the plainest item to the rarest. */
function listItems(): Item[] {
  const weekdays = (mark: string, ruleOf: (weekday: number) => DayRule) =>
    range(0, 6).map((weekday): Item => ["dayOfWeek", `${weekday}${mark}`, ruleOf(weekday)]);
  const nthWeekdays = (nth: number) =>
    weekdays(nth === -1 ? "l" : `#${nth}`, (weekday) => onCalendarDay({ kind: "weekday", weekday, nth }));
  const places = [...range(1, 31), ...range(-31, -1).reverse()];
  const days = (mark: string, ruleOf: (place: number) => DayRule) =>
    places.map(
      (place): Item => ["day", `${place > 0 ? place : place < -1 ? `l${place + 1}` : "l"}${mark}`, ruleOf(place)],
    );
  return [
    ...weekdays("", (weekday) => onWeekdays([weekday])),
    ...days("", (place) => betweenDates(place, place)),
    ...[1, 2, 3, 4, -1, 5, -2, -3, -4, -5].flatMap(nthWeekdays),
    ...days("w", nearestWorkday),
  ];
}

/** The items that together pick exactly the sample's days among these weekdays, if any do. */
function cover(
  sample: readonly SampleMonth[],
  items: readonly Item[],
  weekdays: readonly number[],
): Item[] | undefined {
  const limit = onWeekdays(weekdays);
  const chosen = new Map<Item, number[]>();
  const isCovered = (masks: readonly number[], without?: Item) =>
    masks.every((mask, index) => {
      for (const [item, picked] of chosen) if (item !== without) mask &= ~(picked[index] as number);
      return mask === 0;
    });
  for (const item of items) {
    const [, , rule] = item;
    const pick = ({ month }: SampleMonth) => daysIn(month, rule) & limit(month);
    if (sample.some((page) => pick(page) & ~page.days)) continue;
    const masks = sample.map(pick);
    if (!isCovered(masks)) chosen.set(item, masks);
  }
  if (!isCovered(sample.map(({ days }) => days))) return undefined;
  // "L" makes "31" needless.
  for (const [item, masks] of chosen) if (isCovered(masks, item)) chosen.delete(item);
  return [...chosen.keys()];
}

function writeItems(items: readonly Item[], field: DayField): string {
  const texts = items.filter(([name]) => name === field).map(([, text]) => text.toUpperCase());
  const isPlain = (text: string) => /^\d+$/.test(text);
  // No steps here: some tools take a field that starts with "*" for an open one.
  return String([...writeList(texts.filter(isPlain).map(Number)), ...texts.filter((text) => !isPlain(text))]) || "*";
}

/** The day, month and weekday fields that give exactly the days of a sample that has each kind of month, if any do. */
export function writeDays(all: readonly SampleMonth[]): string[] | undefined {
  const months = distinct(all.filter(({ days }) => days).map(({ month }) => month.number));
  const sample = all.filter(({ month }) => months.includes(month.number));
  const monthField = writeField(months, 1, 12);
  const items = listItems();
  const either = cover(sample, items, range(0, 6));
  if (either) {
    const weekdays = writeItems(either, "dayOfWeek");
    return [writeItems(either, "day"), monthField, weekdays === "0-6" ? "*" : weekdays];
  }
  const weekdays = range(0, 6).filter((weekday) => {
    const rule = onWeekdays([weekday]);
    return sample.some(({ month, days }) => days & rule(month));
  });
  const both = cover(
    sample,
    items.filter(([field]) => field === "day"),
    weekdays,
  );
  return both && [writeItems(both, "day"), monthField, `+${writeList(weekdays)}`];
}

/** A weekday field with names for its numbers, as a line of seven fields needs. */
export function nameWeekdays(field: string): string {
  return field.replace(/(?<!#-?)\d/g, (weekday) => (WEEKDAYS[Number(weekday)] as string).slice(0, 3).toUpperCase());
}
