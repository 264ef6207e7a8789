import { show } from "../../time/errors.js";
import { readWhen } from "../../time/read/moment.js";
import { matchTimeOfDay } from "../../time/read/time-of-day.js";
import { readZone } from "../../time/read/zone.js";
import { anyOf, CONTINUOUSLY } from "../starts.js";
import * as step from "../steps.js";
import type { Period, Timing } from "../timing.js";
import { type Clause, type DayPart, type Found, Refusal, start } from "./clause.js";
import { cronStart } from "./cron.js";
import { date, dateRange, exceptions, FULL_DATE, fullDate, lastDate, moment, yearOrMonth } from "./dates.js";
import { dayRange, days, daysInWords, months, unreadDays } from "./days.js";
import { afterEvery, daily, frequency } from "./every.js";
import { interpret } from "./interpret.js";
import { adverb, every, length, rate } from "./periods.js";
import { rruleStart } from "./rrule.js";
import { BARE_ZONE, RUN_COUNT, type Scanner } from "./scanner.js";
import { CLEAR_TIME, countsFrom, DAY_PART, offsets, openWindow, times, window } from "./times.js";

// A schedule is an optional opening, then clauses in any order, with or without "," and "and" between them.
// The rules here and beside this file only find the clauses. What they mean together is in interpret.ts.

type Rule = (scanner: Scanner, lead: readonly (string | undefined)[]) => Found;

const DEEPEST_NESTING = 16;
const ZONE_END = `,|time|${CLEAR_TIME}|(?<=(?:utc|gmt) )[a-z].*`;
const BARE_LENGTH = "(?:[\\d.]|an? |half |pt?\\d).*|(?:second|minute|hour|day|week|month|year)$";
const EXCEPT = "(?:except|excluding|but not|but(?! (?:on|in|at|from|between|during|not) ))";

/** The words that lead a clause, and the rule for the rest of it. The first row that gives a result wins. */
const CLAUSES: readonly (readonly [lead: string, rule: Rule])[] = [
  // How often
  ["(?:of |in )?(?:every|each)", (scanner, [lead = ""]) => afterEvery(scanner, lead)],
  ["@every", (scanner) => start(length(scanner, "every"))],
  ["of (?:the |a )?quarter", () => start(every(3, "month"))],
  ["(?<=(?:every|each) (?:day|hour) )of (?:the )?(?:day|week|month|year)", () => []],
  ["nightly", () => daily("night")],
  ["once|twice", (scanner, [word]) => frequency(scanner, word === "once" ? 1 : 2)],
  [RUN_COUNT, (scanner, [, count]) => frequency(scanner, Number(count))],
  ["once(?: on| at)?", once],

  // On which days, and at what times
  [`(?:in the |at |on )?${DAY_PART}`, (_, [, part]) => ({ kind: "dayPart", part: part as DayPart })],
  ["at(?= (?:the )?(?:beginning|begin|start|end)\\b)", (scanner) => offsets(scanner) ?? days(scanner)],
  ["at", (scanner) => offsets(scanner) ?? times(scanner) ?? { kind: "times", times: [scanner.phrase()] }],
  [`on(?= ${BARE_ZONE})`, zone],
  ["on", (scanner) => offsets(scanner) ?? fullDate(scanner) ?? days(scanner) ?? unreadDays(scanner)],
  ["starting(?: at| on| from)?|from", countsFrom],
  ["between|from", (scanner, [word = ""]) => range(scanner, word)],
  ["during", (scanner) => window(scanner, "from")],
  ["(?:in|during|of)(?: the months? of| the years?)?", (scanner) => yearOrMonth(scanner) ?? months(scanner)],
  [`${EXCEPT}(?: between| from| during|(?= ${CLEAR_TIME}))`, (scanner) => window(scanner, "except")],
  [EXCEPT, exceptions],

  // From when, and until when
  ["(?:starting|beginning(?! of ))(?: at| on| from)?", (scanner) => ({ kind: "starting", when: moment(scanner) })],
  ["until|till|ending(?: at| on)?", (scanner) => ({ kind: "until", when: moment(scanner) })],
  [`(?:through|thru)(?= ${FULL_DATE})`, lastDate],
  // At the start, "3 times on monday" would be how often.
  [`(?:for (?:up to )?|(?<=.))${RUN_COUNT}`, (_, [, count]) => apply(step.times, Number(count))],
  ["(?:twice|thrice)(?=$| ?[|)])", (_, [word]) => apply(step.times, word === "twice" ? 2 : 3)],
  ["times (\\d+)", (_, [, count]) => apply(step.times, Number(count))],
  ["times", (scanner) => apply(step.times, scanner.phrase())],
  ["for(?: the next)?", lasting],

  // The other steps
  ["aligned|synchronized", () => apply(step.aligned, undefined)],
  ["immediately", () => apply(step.immediately, undefined)],
  ["after ?completion", () => apply(step.afterCompletion, undefined)],
  ["(?:with )?jitter", (scanner) => apply(step.jitter, scanner.phrase())],
  ["roll(?:ing)? (?:(forward)s?|back(?:wards?)?)", (_, [, direction = "backward"]) => apply(step.roll, direction)],
  ["roll(?:ing)?", (scanner) => apply(step.roll, scanner.phrase())],
  ["in(?! weeks? \\d| the )", zone],
];

/** The starts that can only come first. `depth` counts the groups around them. */
function opening(scanner: Scanner, depth: number): Found {
  if (scanner.take("(?:any ?of ?)?\\(")) return start(group(scanner, depth + 1));
  const [, instant] = scanner.take("at ?\\((\\d{4}-[^)]+)\\)") ?? [];
  if (instant) return { kind: "date", date: instant };
  if (scanner.take("continuously")) return start(CONTINUOUSLY);
  const recurrence = rruleStart(scanner);
  if (recurrence) return start(recurrence);
  const wait = () => scanner.attempt(() => scanner.take("after|in") && length(scanner, "after"));
  return fullDate(scanner) ?? start(wait() ?? rate(scanner) ?? cronStart(scanner) ?? bareLength(scanner));
}

function clause(scanner: Scanner): Found {
  for (const [pattern, rule] of CLAUSES) {
    const { position } = scanner;
    const lead = scanner.take(pattern);
    const found = lead && rule(scanner, lead);
    if (found) return found;
    scanner.position = position;
  }
  if (scanner.sees(BARE_ZONE) || scanner.sees("\\+\\d\\d:?\\d\\d")) return zone(scanner);
  if (scanner.sees(CLEAR_TIME) || scanner.sees("\\d{4} ?- ?\\d{4}")) return window(scanner, "") ?? times(scanner);
  return (
    start(adverb(scanner)) ??
    openWindow(scanner) ??
    fullDate(scanner) ??
    (scanner.sees("the") ? undefined : offsets(scanner)) ??
    daysInWords(scanner)
  );
}

/** Reads one schedule, up to the end of the text or of a member of "any of". */
export function schedule(scanner: Scanner, depth: number): Timing {
  scanner.take("runs?(?= )");
  const { position: first, offset: origin } = scanner;
  const clauses: Clause[] = [];
  while (true) {
    const [joint] = scanner.take("(?:[,;] ?)?(?:(?:and )?also|and|&)|[,;]") ?? [];
    scanner.take("(?:but )?only");
    if (scanner.sees("$|[|)]")) return interpret({ text: scanner.typedSince(first), clauses });
    const { position, offset, next: firstWord } = scanner;
    const found = (clauses.length === 0 ? opening(scanner, depth) : undefined) ?? clause(scanner);
    const link = joint === "," ? joint : joint ? "and" : "";
    const text = scanner.typedSince(position);
    const meanings = found && "kind" in found ? [found] : (found ?? []);
    // "The last two fridays" and "12:30 noon" are not lists.
    const runsOn =
      !joint && meanings[0]?.kind === clauses.at(-1)?.kind && /^(?:\d|second|last|noon|mid)/.test(firstWord);
    if (!found || (runsOn && meanings[0]?.kind !== "step")) {
      scanner.position = position;
      throw unknownWords(scanner);
    }
    for (const [index, meaning] of meanings.entries())
      clauses.push({ text, offset: offset - origin, link: index === 0 ? link : "", ...meaning });
  }
}

/** After "any of (": `every day at 09:00 | @hourly)` */
function group(scanner: Scanner, depth: number): Timing {
  if (depth > DEEPEST_NESTING) throw new Refusal(`its brackets are nested deeper than ${DEEPEST_NESTING}`);
  const members = [schedule(scanner, depth)];
  while (scanner.take("\\|")) members.push(schedule(scanner, depth));
  if (!scanner.take("\\)")) throw new Refusal('a ")" is missing', [`${scanner.text})`]);
  return anyOf(members);
}

/** `15 minutes` as a period. It is none in "5 minutes before noon" or "2 hours a day", and "9h" may be a time. */
function bareLength(scanner: Scanner): Timing | undefined {
  const [typed, hours, minutes] = scanner.take("(\\d\\d?)h(\\d\\d)$") ?? [];
  if (typed) throw new Refusal("it could be a period or a time of day", [`every ${typed}m`, `at ${hours}:${minutes}`]);
  return scanner.attempt(() => {
    const { position } = scanner;
    const timing = scanner.sees(BARE_LENGTH) ? length(scanner, "every") : undefined;
    if (scanner.sees("$|[|)]")) return timing;
    const goesOn = scanner.sees("after(?! completion)|before|from|past|to|of|every|each|an?|per|\\w+ly");
    return goesOn || matchTimeOfDay(scanner.typedSince(position)) !== undefined ? undefined : timing;
  });
}

/** After "once": `2027-06-01 09:00`, `9am on June 1, 2027`. Before "every monday" it says nothing. */
function once(scanner: Scanner): Found {
  if (scanner.sees("every|each")) return [];
  const time = scanner.attempt(() => {
    const found = scanner.sees(CLEAR_TIME) ? times(scanner) : undefined;
    return scanner.take("on") && found;
  });
  return time ? [date(scanner), time] : date(scanner);
}

/** After "between" or "from": times of day, days or dates. */
function range(scanner: Scanner, word: string): Found {
  return window(scanner, word) ?? dayRange(scanner, word) ?? dateRange(scanner, word);
}

/** After "for": `2 months`, `a week` */
function lasting(scanner: Scanner): Found {
  const timing = length(scanner, "after");
  return timing && apply(step.lasting, timing.start as Period);
}

/** `Europe/Berlin`, `(america/new york)`, `UTC+2` */
function zone(scanner: Scanner): Found {
  const isInBrackets = scanner.take("\\(");
  const name = scanner.phrase(ZONE_END);
  scanner.take("time");
  return isInBrackets && !scanner.take("\\)") ? undefined : apply(step.inZone, name);
}

function apply<Value>(change: (timing: Timing, value: Value) => Timing, value: Value): Found {
  return { kind: "step", apply: (timing) => change(timing, value) };
}

function unknownWords(scanner: Scanner): Refusal {
  const [, weeks] = scanner.take("(?:in )?weeks? (\\d+(?:(?:, ?| and )\\d+)*)") ?? [];
  if (weeks) {
    const weekdays = scanner.text.toLowerCase().match(/\b(?:mon(?!th)|tue|wed|thu|fri|sat|sun)/g) ?? ["mon"];
    const form = `cron {week: ${weeks.match(/\d+/g)}; dayOfWeek: ${weekdays}}`;
    return new Refusal("only cron's named fields take a week's number", [form]);
  }
  const [, unit] = scanner.take("bi-?(week|month)ly") ?? [];
  if (unit) return new Refusal(`"bi${unit}ly" has two meanings`, [`every 2 ${unit}s`]);
  const { position } = scanner;
  scanner.position++;
  scanner.phrase();
  const words = scanner.typedSince(position);
  // These readers throw, and know the cause.
  if (/^(?:today|tomorrow|tonight|next|this)\b/i.test(words)) readWhen(words);
  if (/^[A-Z]{1,4}T$/.test(words)) readZone(words);
  return new Refusal(/^[\d.]+$/.test(words) ? `${show(words)} needs a unit` : `${show(words)} has no meaning there`);
}
