import { show } from "../../time/errors.js";
import { formatMoment, readWhen } from "../../time/read/moment.js";
import { matchTimeOfDay } from "../../time/read/time-of-day.js";
import { DAY, isElapsed } from "../../time/units.js";
import { fitsInDay } from "../steps.js";
import { type Timing, unitOf } from "../timing.js";
import { type Clause, clausesOf, isDaily, merge, Refusal, reword, type Sentence } from "./clause.js";

// A time of day beside a date, "starting" or "until" may be meant for that, or for the runs.

type Bound = Clause & { kind: "starting" | "until" };

/** A bound as `String(chain)` writes it. */
const WRITTEN_BOUND = /^\w+ (?:\d{4}-[\d-]+T)?\d\d:[\d:.]+Z?$/;

/** The time of a clause that names exactly one. */
function soleTime(clause: Clause | undefined): string | undefined {
  const [time = "", another] = clause?.kind === "times" ? clause.times : [];
  return another || matchTimeOfDay(time) === undefined ? undefined : time;
}

/** In "at 9am on June 1, 2027", the time is that of the one run. */
export function joinTimeToRun(sentence: Sentence): Sentence {
  const [first, second] = sentence.clauses.filter(({ kind }) => kind !== "step");
  const [date, times] = first?.kind === "date" ? [first, second] : [second, first];
  const time = soleTime(times);
  if (date?.kind !== "date" || !times || !time) return sentence;
  return merge(sentence, date, times, { kind: "date", date: `${date.date} ${time}` });
}

/** In "starting June 1, 2027 at 09:00", the time belongs to the date, unless the runs have need of it. */
export function joinTimesToBounds(sentence: Sentence, start: Timing): Sentence {
  const needsTime = !isElapsed(unitOf(start) ?? "hour") && clausesOf(sentence, "times").length === 1;
  return sentence.clauses.reduce((joined, bound, index) => {
    const times = sentence.clauses[index + 1];
    const time = soleTime(times);
    if (bound.kind !== "starting" && bound.kind !== "until") return joined;
    if (!times || !time || times.link === "and" || !/^[^:]*\d{4}[^:]*$/.test(bound.when)) return joined;
    if (!needsTime) return merge(joined, bound, times, { kind: bound.kind, when: `${bound.when} ${time}` });
    if (bound.kind === "starting" || bound.isWholeDay) return joined;
    const forms = [`${reword(sentence, bound, "")} ${bound.text}`, reword(sentence, times, time)];
    throw new Refusal(`${show(times.text)} could belong to the runs or to their end`, forms);
  }, sentence);
}

/** A bound as text for its step. */
export function whenOf({ when, isWholeDay }: Bound): string {
  if (!isWholeDay || /:|\d ?am|midnight/i.test(when)) return when;
  const { kind, value } = readWhen(when);
  return kind === "local" && value % DAY === 0 ? formatMoment({ kind, value: value + DAY - 1 }) : when;
}

/** Whether a bound is a time of day, and so means today. "2h" is a duration. */
function isToday(bound: Bound | undefined): bound is Bound {
  return bound !== undefined && matchTimeOfDay(bound.when) !== undefined && !/\d ?h/i.test(bound.when);
}

/** Whether a sentence says "every day" beside the period that it runs by. */
export function saysEachDay(sentence: Sentence, start: Timing): boolean {
  return !isDaily(start) && clausesOf(sentence, "start").some(({ timing }) => isDaily(timing));
}

/**
 * "Starting at 9am until 5pm" means today. Beside days, the writer means each of them, so it becomes a window.
 * Only the spelling and the order in which `String(chain)` writes such a chain still mean today.
 */
export function readDailyBounds(sentence: Sentence, start: Timing): Sentence {
  const [starting] = clausesOf(sentence, "starting");
  const [until] = clausesOf(sentence, "until");
  const isEachDay = saysEachDay(sentence, start);
  // "Every 2 hours starting at 9am on mondays"
  const startsOnDays =
    fitsInDay(start) && clausesOf(sentence, "weekdays").some(({ offset }) => offset > (starting?.offset ?? Infinity));
  const bound = (isEachDay || startsOnDays ? [until, starting] : [until]).find(isToday);
  if (!bound) return sentence;
  const days = sentence.clauses.filter(({ kind }) => kind === "weekdays" || kind === "months" || kind === "except");
  const isAsWritten = (clause: Bound | undefined) =>
    !clause || (WRITTEN_BOUND.test(clause.text) && days.every(({ offset }) => offset < clause.offset));
  if (!isEachDay && (days.length === 0 || (isAsWritten(starting) && isAsWritten(until)))) return sentence;
  if (isToday(starting) && isToday(until) && fitsInDay(start))
    return merge(sentence, starting, until, { kind: "window", word: "from", from: starting.when, to: until.when });
  const window = bound === until ? `from 00:00 to ${bound.when}` : `from ${bound.when} to 24:00`;
  const cause = `${show(bound.text)} means only today, but the rest is about many days`;
  throw new Refusal(cause, [reword(sentence, bound, window)]);
}
