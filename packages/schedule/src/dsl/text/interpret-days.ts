import { MONTHS, WEEKDAYS } from "../../time/civil.js";
import { show } from "../../time/errors.js";
import { formatCalendarDay, type MonthDay, readWeekdays } from "../../time/read/days.js";
import { matchTimeOfDay } from "../../time/read/time-of-day.js";
import { HOUR, isElapsed, MINUTE } from "../../time/units.js";
import * as step from "../steps.js";
import { type Timing, unitOf } from "../timing.js";
import { type Clause, clausesOf, type DayGroup, Refusal, reword, type Sentence } from "./clause.js";
import { datesBetween } from "./days.js";
import { every } from "./periods.js";

type DaysClause = Clause & { kind: "days" };

/** "Every 3rd friday" may count weeks, or the Fridays of a month. "The end" may be that of a day. */
function assertCountsInMonth(clause: DaysClause, sentence: Sentence): void {
  const [{ days, months, of }, ...others] = clause.groups as [DayGroup, ...DayGroup[]];
  const [day] = days as [MonthDay];
  const isMonthly = clausesOf(sentence, "start").some(({ timing }) => unitOf(timing) === "month");
  const isAlone = others.length === 0 && days.length === 1 && !months && !of && !isMonthly;
  const isYearly = clausesOf(sentence, "start").some(({ timing }) => unitOf(timing) === "year");
  if (isAlone && !isYearly && /\b(?:begin|start|end)/i.test(clause.text))
    throw new Refusal(`${show(clause.text)} needs a month or a year`, ["end of each month", "every day at 24:00"]);
  if (!isAlone || day.kind === "date" || day.nth < 2 || !/^(?:every|each) /i.test(clause.text)) return;
  const period = day.kind === "weekday" ? `weeks on ${WEEKDAYS[day.weekday]}` : "days on weekdays";
  const forms = [`every ${day.nth} ${period}`, `every month on ${formatCalendarDay(day)}`];
  throw new Refusal(
    `${show(clause.text)} has two meanings`,
    forms.map((form) => reword(sentence, clause, form)),
  );
}

/** Beside months, "every 3rd day" may count days, or be the 3rd of each. */
function assertCountsDays({ start }: Timing, sentence: Sentence): void {
  const clause = clausesOf(sentence, "start").find(({ text }) => /(?:[nr]d|th) (?:day|week)$/i.test(text));
  if (!clause || start.kind !== "every" || clausesOf(sentence, "months").length === 0) return;
  const [first, last] = start.unit === "week" ? [start.count * 7 - 6, start.count * 7] : [start.count];
  const forms = [`every ${start.count} ${start.unit}s`, `every month on day ${first}${last ? ` to ${last}` : ""}`];
  throw new Refusal(
    `${show(clause.text)} has two meanings`,
    forms.map((form) => reword(sentence, clause, form)),
  );
}

/** Cron's named fields for days of the month that go with a weekday or a short period, which no chain can say. */
function asCron({ start }: Timing, sentence: Sentence, groups: readonly DayGroup[]): string {
  const weekdays = clausesOf(sentence, "weekdays").flatMap((clause) => readWeekdays(clause.weekdays));
  const time = matchTimeOfDay(clausesOf(sentence, "times")[0]?.times[0] ?? "");
  const nameOf = (day: MonthDay) =>
    day.kind === "date" && day.nth > 0 ? day.nth : formatCalendarDay(day).slice("the ".length);
  const fields = [
    ["month", groups.flatMap(({ months }) => months ?? [])],
    ["day", groups.flatMap(({ days }) => days.map(nameOf))],
    ["dayOfWeek", weekdays.map((weekday) => WEEKDAYS[weekday])],
    time === undefined ? [] : ["hour", `${Math.floor(time / HOUR)}; minute: ${Math.floor((time % HOUR) / MINUTE)}`],
    start.kind === "every" && isElapsed(start.unit) ? [start.unit, `*/${start.count}`] : [],
  ];
  const given = fields.filter(([, values]) => String(values ?? "") !== "");
  return `cron {${given.map(([name, values]) => `${name}: ${values}`).join("; ")}}`;
}

function addMonthDays(timing: Timing, clause: DaysClause, groups: readonly DayGroup[], sentence: Sentence): Timing {
  // A month has no "12-25" but the range.
  const inMonth = groups.map((group) =>
    group.isNumeric ? { days: datesBetween(group.months?.[0] ?? 1, group.days[0]?.nth ?? 1) } : group,
  );
  const days = inMonth.flatMap((group) => group.days);
  const [{ months }] = inMonth as [DayGroup];
  if (inMonth.some((group: DayGroup) => group.of === "year" || String(group.months) !== String(months)))
    throw new Refusal(`${show(clause.text)} names days of a year, not of each month`, [`every year ${clause.text}`]);
  const names = days.map(formatCalendarDay);
  if (!clausesOf(sentence, "start").some(({ text }) => /quarter/i.test(text)))
    return months ? step.inMonths(step.on(timing, names), months) : step.on(timing, names);
  // A quarter's days are the calendar's, and don't count from the registration.
  const fromEnd = days.filter(({ nth }) => nth < 0).length;
  if (months || (fromEnd > 0 && fromEnd < days.length) || timing.start.kind !== "every" || timing.start.count !== 3)
    throw new Refusal(`${show(clause.text)} does not lie in one month of each quarter`, [
      "every month on the 1st in jan, apr, jul, oct",
    ]);
  return step.inMonths(step.on(every(1, "month"), names), fromEnd > 0 ? [3, 6, 9, 12] : [1, 4, 7, 10]);
}

/** A clause's days as text for a yearly `.on`. */
function yearDays(clause: DaysClause, sentence: Sentence): string[] {
  const isNamedYearly = clausesOf(sentence, "start").some(({ timing }) => unitOf(timing) === "year");
  const sharedMonths = clausesOf(sentence, "months").flatMap(({ months }) => months);
  return clause.groups.flatMap(({ days, months, of, isNumeric }) =>
    days.flatMap((day) => {
      const name = formatCalendarDay(day);
      if (isNumeric && !isNamedYearly) {
        const forms = ["year", "month"].map((unit) => reword(sentence, clause, `every ${unit} ${clause.text}`));
        throw new Refusal(`${show(clause.text)} could be a date or a range of days`, forms);
      }
      const named = months ?? sharedMonths;
      if (named.length > 0) return named.map((month) => `${name} of ${MONTHS[month - 1]}`);
      // "The 31st day" and "the last friday" of a year lie in its first or last month.
      const countsInYear = of === "year" || (!of && isNamedYearly && /day|end|begin|start/i.test(clause.text));
      const reach = { date: 31, workday: 20, weekday: 4 }[day.kind];
      if (countsInYear && Math.abs(day.nth) <= reach) return `${name} of ${day.nth > 0 ? "january" : "december"}`;
      throw new Refusal(`${show(clause.text)} needs a month`, [
        `every year on ${name} of january`,
        `every month on ${name}`,
      ]);
    }),
  );
}

/** Adds a sentence's days of the month or year. */
function addCalendarDays(start: Timing, sentence: Sentence): Timing {
  const clauses = clausesOf(sentence, "days");
  const [first] = clauses;
  if (!first) return start;
  for (const clause of clauses) assertCountsInMonth(clause, sentence);
  const groups = clauses.flatMap((clause) => clause.groups);
  const [weekdays] = clausesOf(sentence, "weekdays");
  const unit = unitOf(start);
  if (unit === "month" && !weekdays) return addMonthDays(start, first, groups, sentence);
  if (unit === "year" && !weekdays) return step.on(start, [clauses.flatMap((clause) => yearDays(clause, sentence))]);
  const other = weekdays ?? sentence.clauses.find(({ kind }) => kind === "start" || kind === "date") ?? first;
  const forms = [`every month on ${groups.flatMap(({ days }) => days.map(formatCalendarDay)).join(", ")}`];
  if (weekdays || isElapsed(unit ?? "day")) forms.unshift(asCron(start, sentence, groups));
  const cause = `only months and years take days such as ${show(first.text)}, and not ${show(other.text)}`;
  throw new Refusal(cause, forms);
}

/** Adds a sentence's weekdays, days of the month or year, and months. */
export function addDays(start: Timing, sentence: Sentence): Timing {
  assertCountsDays(start, sentence);
  let timing = addCalendarDays(start, sentence);
  for (const { weekdays } of clausesOf(sentence, "weekdays")) timing = step.on(timing, [weekdays]);
  for (const { months } of clausesOf(sentence, "months")) timing = step.inMonths(timing, months);
  return timing;
}
