import { show } from "../../time/errors.js";
import { matchMonths, matchWeekdays } from "../../time/read/days.js";
import { matchTimeOfDay } from "../../time/read/time-of-day.js";
import { isElapsed } from "../../time/units.js";
import { formatTiming } from "../format.js";
import type { Timing } from "../timing.js";
import { type Clause, clausesOf, isDaily, Refusal, type Sentence } from "./clause.js";

// A timing has one set of days and one set of times, and each clause holds for all of its runs.
// These checks refuse the sentences in which a clause is meant for only some of them.

type Topic = "period" | "days" | "months" | "times" | "window";

function topicOf(clause: Clause): Topic | undefined {
  switch (clause.kind) {
    case "start":
    case "date":
      return "period";
    case "weekdays":
    case "days":
      return "days";
    case "times":
    case "offsets":
      return "times";
    case "months":
      return "months";
    case "window":
      return clause.word === "except" ? undefined : "window";
    default:
      return undefined;
  }
}

function isTimeOfDay(clause: Clause): boolean {
  return clause.kind === "times" && clause.times.some((time) => matchTimeOfDay(time) !== undefined);
}

function hasElapsedPeriod(clause: Clause): boolean {
  return clause.kind === "start" && clause.timing.start.kind === "every" && isElapsed(clause.timing.start.unit);
}

/** Whether a clause puts a second schedule beside the earlier ones: "every day at 9am and every hour". */
function startsAnother(clause: Clause, earlier: readonly Clause[], next: Clause | undefined): boolean {
  const topic = topicOf(clause);
  const has = (wanted: Topic) => earlier.filter((other) => topicOf(other) === wanted);
  // Each has its own days: "hourly on weekdays, daily on weekends", "every other monday, every friday".
  const leadsDays = topic === "period" && !/^(?:of|in) /i.test(clause.text) && next && topicOf(next) === "days";
  if (leadsDays && has("days").length > 0) return true;
  const isRepeated = topic === "days" && /^(?:every|each) /i.test(clause.text) && has("period").length > 0;
  if (isRepeated && has("days").some(({ offset }) => offset < clause.offset)) return true;
  if (clause.link !== "and") return false;
  if (topic === "period") return earlier.some(topicOf);
  // "On weekends and after 6pm" adds times, and does not narrow them.
  const isOpenWindow = (other?: Clause) => other?.kind === "window" && /^(?:after|before)$/.test(other.word);
  const previous = earlier.at(-1);
  if (isOpenWindow(clause) ? previous?.kind === "weekdays" : isOpenWindow(previous) && topic === "days") return true;
  const isEachDay = earlier.some((other) => other.kind === "start" && isDaily(other.timing));
  if (topic === "times" && has("times").length === 0) return isTimeOfDay(clause) && earlier.some(hasElapsedPeriod);
  if (topic === "times") return next?.link === "" && topicOf(next) === "days" && (isEachDay || has("days").length > 0);
  if (topic !== "days") return false;
  if (isRepeated) return true;
  if (has("days").length > 0) return has("days").some(({ kind }) => kind !== clause.kind);
  return isEachDay;
}

/** Whether a topic comes back after another: "on monday at 9am and on friday at 5pm". */
function alternates(clauses: readonly Clause[]): boolean {
  const told = clauses.filter((clause) => (topicOf(clause) ?? "period") !== "period");
  const turns = told.filter((clause, index) => index === 0 || topicOf(clause) !== topicOf(told[index - 1] as Clause));
  const topics = turns.map(topicOf);
  // In "on monday at 9am and on friday", the time is for both days. In "monday at 9am and 5pm on friday" it is not.
  const [, time, days] = turns;
  const isSplit = time?.link === "and" || (days?.link === "" && /\band\b|[,;&]/i.test(time?.text ?? ""));
  const sharesTime = String(topics) === "days,times,days" && !isSplit;
  return new Set(topics).size < topics.length && !sharesTime;
}

/** The sentence as "any of", with a new member wherever it starts over. Its closing steps hold for the whole. */
function asAnyOf({ text, clauses }: Sentence): string {
  const members: Clause[][] = [[]];
  const lastTold = clauses.map((clause) => topicOf(clause) !== undefined).lastIndexOf(true);
  for (const [index, clause] of clauses.slice(0, lastTold + 1).entries()) {
    const member = members.at(-1) as Clause[];
    const repeats = member.slice(0, -1).some((other) => topicOf(clause) && topicOf(other) === topicOf(clause));
    const comesBack = repeats && topicOf(clause) !== topicOf(member.at(-1) as Clause);
    if (comesBack || startsAnother(clause, member, clauses[index + 1])) members.push([clause]);
    else member.push(clause);
  }
  // Where one "at" holds the times of two members, the split is the writer's to make.
  const last = members.at(-1) as Clause[];
  if (last.length === 1 && last[0]?.link === "") return "any of (every monday at 09:00 | every friday at 17:00)";
  const shared = members[0]?.find((clause) => clause.kind === "start");
  const texts = members.map((member) => {
    const [first, last] = [member[0], member.at(-1)] as [Clause, Clause];
    const own = text.slice(first.offset, last.offset + last.text.length);
    const standsAlone = member.some((clause) => topicOf(clause) === "period" || /^(?:every|each) /i.test(clause.text));
    const needsPeriod = shared && !standsAlone && !(hasElapsedPeriod(shared) && member.some(isTimeOfDay));
    return needsPeriod ? `${formatTiming(shared.timing)} ${own}` : own;
  });
  return `any of (${texts.join(" | ")}) ${text.slice(clauses[lastTold + 1]?.offset ?? text.length)}`;
}

function severalSchedules(sentence: Sentence): Refusal {
  return new Refusal('it holds several schedules, which need "any of (… | …)"', [asAnyOf(sentence)]);
}

/** Refuses a sentence in which a second schedule starts. */
export function assertOneStart(sentence: Sentence): void {
  const { clauses } = sentence;
  for (const [index, clause] of clauses.entries()) {
    if (startsAnother(clause, clauses.slice(0, index), clauses[index + 1])) throw severalSchedules(sentence);
  }
}

/** Refuses a sentence that gives different days different times. */
export function assertOneSchedule(sentence: Sentence): void {
  const { clauses } = sentence;
  if (alternates(clauses)) throw severalSchedules(sentence);
  // In "every day at 9am and 5pm on fridays", the day may be for the last time alone. "On weekdays" is for both.
  const [period, times, days] = clauses;
  if (period?.kind !== "start" || !isDaily(period.timing) || times?.kind !== "times" || days?.kind !== "weekdays")
    return;
  if (times.times.length < 2 || days.link !== "" || matchWeekdays(days.weekdays)?.length !== 1) return;
  const daily = `${period.text} at ${times.times.slice(0, -1).join(", ")}`;
  throw new Refusal(`${show(days.text)} could be for all of its times or for the last`, [
    sentence.text.slice(times.offset),
    `any of (${daily} | at ${times.times.at(-1)} ${days.text}) ${sentence.text.slice(days.offset + days.text.length)}`,
  ]);
}

/** Whether a clause right after an exception could narrow that exception, and not the runs. */
function mayNarrow(exception: Clause, next: Clause, sentence: Sentence, { start }: Timing): boolean {
  const isCalendar = start.kind === "every" && !isElapsed(start.unit);
  const timed = sentence.clauses.filter((clause) => topicOf(clause) === "times" || topicOf(clause) === "window");
  switch (topicOf(next)) {
    case "months":
      return true;
    case "days":
      return (
        exception.kind !== "except" ||
        exception.dates.split(/,| and /).some((item) => matchMonths(item.trim().toLowerCase()))
      );
    case "times":
      return clausesOf(sentence, "times")[0] !== next ? next.kind === "times" : !isCalendar && isTimeOfDay(next);
    case "window":
      return !isCalendar || timed.length > 1;
    default:
      return next.kind === "starting" && /^(?:in|during|of) /i.test(next.text);
  }
}

/** The sentence with `next` for the runs, and with `next` for the exception. */
function readings(sentence: Sentence, exception: Clause, next: Clause): string[] {
  const runs = sentence.text.slice(0, exception.offset).replace(/[, ]+$/, "");
  const rest = sentence.text.slice(next.offset + next.text.length);
  const forRuns = `${runs} ${next.text} ${exception.text} ${rest}`;
  const [days, time] =
    exception.kind === "except"
      ? [exception.dates, next.text]
      : [next.text.replace(/^on /i, ""), exception.text.replace(/^except /i, "")];
  if (next.kind === "starting") return [forRuns];
  if (next.kind === "times") return [`any of (${runs} except ${days} | on ${days} ${time}) ${rest}`];
  if (next.kind === "months" && exception.kind === "except")
    return [forRuns, `any of (${runs} except ${days} | ${runs} except ${next.text}) ${rest}`];
  return [forRuns, `any of (${runs} except ${days} | ${runs} on ${days} except ${time}) ${rest}`];
}

/** Refuses "except on sunday between 02:00 and 04:00" and its like, unless commas fence the exception off. */
export function assertClearExceptions(sentence: Sentence, timing: Timing): void {
  for (const [index, exception] of sentence.clauses.entries()) {
    const next = sentence.clauses[index + 1];
    const isException = exception.kind === "except" || (exception.kind === "window" && exception.word === "except");
    if (!isException || !next || (exception.link === "," && next.link === ",")) continue;
    if (!mayNarrow(exception, next, sentence, timing)) continue;
    throw new Refusal(
      `${show(next.text)} could belong to the runs or to ${show(exception.text)}`,
      readings(sentence, exception, next),
    );
  }
}
