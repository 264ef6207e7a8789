import { show } from "../../time/errors.js";
import { formatTimeOfDay } from "../../time/format.js";
import { matchTimeOfDay, readTimesOfDay } from "../../time/read/time-of-day.js";
import { DAY, HOUR, isElapsed } from "../../time/units.js";
import type { Window } from "../../triggers/filter.js";
import * as step from "../steps.js";
import { type Period, type Timing, unitOf } from "../timing.js";
import { type Clause, clausesOf, Refusal, reword, type Sentence } from "./clause.js";
import { every } from "./periods.js";
import { HOURS, timeIn } from "./times.js";

/** Minutes and seconds as earlier releases wrote them into stores. */
const STORED_OFFSETS = /^at (?:(?::\d\d|\d\d:(?!00)\d\d)(?:, |$))+$/;

/** Whether times within an hour or a minute are spelled and placed as in a store. */
function isAsStored(clause: Clause, { text }: Sentence): boolean {
  return (
    /^every \d+ (?:to \d+ )?(?:hours|minutes) (?:on [a-z, ]+ )?$/.test(text.slice(0, clause.offset)) &&
    STORED_OFFSETS.test(clause.text)
  );
}

/** An hour's `.at` takes "MM:SS", but whoever writes "every 6 hours at 8:30" means half past eight. */
function assertNoTimeOfDay({ count, upTo }: Period, clause: Clause & { kind: "times" }, sentence: Sentence): void {
  const times = clause.times.flatMap((time) => matchTimeOfDay(time) ?? []);
  const followsPeriod =
    /^at /i.test(clause.text) && clausesOf(sentence, "start").some(({ offset }) => offset < clause.offset);
  if (times.length === 0 || ((upTo ?? count) === 1 ? followsPeriod : isAsStored(clause, sentence))) return;
  const [first] = times as [number];
  const forms = [reword(sentence, clause, `starting ${formatTimeOfDay(first)}`)];
  if (count % 24 === 0) forms.unshift(`every ${count === 24 ? "day" : `${count / 24} days`} ${clause.text}`);
  else if (count > 1 && 24 % count === 0) {
    const all = Array.from({ length: 24 / count }, (_, index) => (first % (count * HOUR)) + index * count * HOUR);
    forms.unshift(`every day at ${all.map(formatTimeOfDay).join(", ")}`);
  }
  const cause = `${show(clause.text)} is a time of day, and hours take only a minute, as in "at :30" or "at 8m30s"`;
  throw new Refusal(cause, forms, "INVALID_TIME");
}

/** Bare hours that rise past 12, as in "10, 12 and 17", can only be on the 24-hour clock. */
function on24HourClock(times: readonly string[]): readonly string[] {
  const rise = times.every((time, index) => /^\d\d?$/.test(time) && Number(time) > Number(times[index - 1] ?? -1));
  const last = Number(times.at(-1));
  return rise && times.length > 1 && last > 12 && last <= 24 ? times.map((time) => `${time}:00`) : times;
}

/** Minutes take seconds, but whoever writes "every 30 minutes at :00 and :30" means the minutes of each hour. */
function assertNoMinutes({ count }: Period, clause: Clause & { kind: "times" }, sentence: Sentence): void {
  const { times } = clause;
  const fillsHour = times.length > 1 && times.length * count === 60 && times.every((time) => time.startsWith(":"));
  if (fillsHour && !isAsStored(clause, sentence))
    throw new Refusal(`after minutes, ${show(clause.text)} would be seconds`, [`every hour ${clause.text}`]);
}

function addTimesOfDay(timing: Timing, clause: Clause & { kind: "times" }, sentence: Sentence): Timing {
  const { start } = timing;
  if (start.kind === "every" && isElapsed(start.unit)) {
    const follows = sentence.clauses[sentence.clauses.indexOf(clause) - 1]?.kind;
    if (!/^at /i.test(clause.text) && follows !== "start")
      throw new Refusal(`${show(clause.text)} has no meaning there`, [
        reword(sentence, clause, `starting ${clause.text}`),
      ]);
    if (start.unit === "hour") assertNoTimeOfDay(start, clause, sentence);
    if (start.unit === "minute") assertNoMinutes(start, clause, sentence);
  }
  const takesTimeOfDay = !isElapsed(unitOf(timing) ?? "hour");
  const parts = clausesOf(sentence, "dayPart");
  const times = (takesTimeOfDay ? on24HourClock(clause.times) : clause.times).map((time) =>
    parts.reduce((text, { part }) => timeIn(part, text), time),
  );
  const hour = takesTimeOfDay && times.find((time) => /^\d\d?$/.test(time));
  if (hour) {
    const forms = ["am", "pm", ":00"].map((suffix) =>
      reword(sentence, clause, `at ${times.map((time) => (/^\d\d?$/.test(time) ? time + suffix : time)).join(", ")}`),
    );
    throw new Refusal(
      `${show(clause.text)} needs "am" or "pm", or the form HH:MM`,
      Number(hour) > 12 ? forms.slice(2) : forms.slice(0, 2),
      "INVALID_TIME",
    );
  }
  const isNight = parts.some(({ part }) => part === "night") || /night$/i.test(clause.text.replace(/midnight$/i, ""));
  const hasDays = sentence.clauses.some(({ kind }) => kind === "weekdays" || kind === "days");
  if (isNight && hasDays && times.some((time) => (matchTimeOfDay(time) ?? DAY) < 12 * HOUR))
    throw new Refusal(`at night, ${show(clause.text)} could be on the day named or on the next`, [
      "every tuesday at 02:00",
    ]);
  return step.at(timing, times);
}

function addOffsets(timing: Timing, clause: Clause & { kind: "offsets" }, sentence: Sentence): Timing {
  const { start } = timing;
  const hasTimes = clausesOf(sentence, "times").length > 0;
  if (unitOf(timing) === clause.unit && !hasTimes) return step.at(timing, clause.times);
  // "Every 15 minutes on the hour"
  const dividesUnit =
    unitOf(timing) === (clause.unit === "hour" ? "minute" : "second") && 60 % (start as Period).count === 0;
  if (dividesUnit && String(clause.times) === ":0") return step.aligned(timing);
  const forms = [`every ${clause.unit} ${clause.text}`, reword(sentence, clause, "")];
  throw new Refusal(`${show(clause.text)} needs a period of ${clause.unit}s, and no other time`, forms);
}

/** "Every 15 minutes from minute 5" is each hour at :05, :20, :35 and :50. */
function countFrom({ start, steps }: Timing, clause: Clause & { kind: "countsFrom" }): Timing {
  const { unit, first } = clause;
  const divides =
    start.kind === "every" &&
    start.unit === unit &&
    !start.upTo &&
    Number.isInteger(start.count) &&
    60 % start.count === 0;
  if (!divides || steps.at || first > 59)
    throw new Refusal(`${show(clause.text)} needs a period of ${unit}s that divides 60`, [
      `every 15 ${unit}s from ${unit} 5`,
    ]);
  const times = Array.from(
    { length: Math.ceil((60 - first) / start.count) },
    (_, index) => `:${first + index * start.count}`,
  );
  return step.at({ start: every(1, unit === "second" ? "minute" : "hour").start, steps }, times);
}

/** Adds a sentence's times of day, or its times within the hour or minute. */
export function addTimes(start: Timing, sentence: Sentence): Timing {
  const [part, another] = clausesOf(sentence, "dayPart");
  if (part && (another || clausesOf(sentence, "times").length === 0)) {
    const example = { morning: "08:00", afternoon: "14:00", evening: "19:00", night: "23:00" }[part.part];
    const forms = isElapsed(unitOf(start) ?? "day")
      ? [
          reword(
            sentence,
            part,
            `from ${HOURS[part.part].map((hour) => formatTimeOfDay((hour * HOUR) % DAY)).join(" to ")}`,
          ),
        ]
      : [`${sentence.text} at ${example}`, `every day at ${example}`];
    throw new Refusal(`${show(part.text)} needs a time of its own`, forms);
  }
  return sentence.clauses.reduce((timing, clause) => {
    if (clause.kind === "times") return addTimesOfDay(timing, clause, sentence);
    if (clause.kind === "countsFrom") return countFrom(timing, clause);
    return clause.kind === "offsets" ? addOffsets(timing, clause, sentence) : timing;
  }, start);
}

/** A window as stretches that don't wrap midnight. */
function unwrap([from, to]: Window): Window[] {
  if (from <= to && to < DAY) return [[from, to]];
  const stretches: Window[] = [
    [0, to % DAY],
    [from, DAY - 1],
  ];
  return stretches.filter(([start, end]) => start <= end);
}

/** What is left of windows without the holes. Both hold their ends. */
function subtract(windows: readonly Window[], holes: readonly Window[]): Window[] {
  return holes.flatMap(unwrap).reduce(
    (left, [start, end]) =>
      left
        .flatMap(([from, to]): Window[] => [
          [from, Math.min(to, start - 1)],
          [Math.max(from, end + 1), to],
        ])
        .filter(([from, to]) => from <= to),
    windows.flatMap(unwrap),
  );
}

/** Adds a sentence's daily windows. "Between" filters; the others are `.during` where the period allows it. */
export function addWindows(start: Timing, sentence: Sentence): Timing {
  const all = clausesOf(sentence, "window");
  const windows = all.filter(({ word }) => word !== "except");
  const unit = unitOf(start);
  const canCount = step.fitsInDay(start) && !start.steps.aligned && !start.steps.afterCompletion;
  let timing = start;
  for (const clause of windows) {
    const isOpen = clause.word === "after" || clause.word === "before";
    if (isOpen && windows.length > 1)
      throw new Refusal(`${show(clause.text)} cannot stand beside another window`, [
        "every hour from 09:00 to 12:00 and from 13:00 to 17:00",
      ]);
    if ((isOpen || clause.word === "") && unit && !isElapsed(unit) && !start.steps.at)
      throw new Refusal(`it does not say how often to run ${show(clause.text)}`, [
        `every hour ${sentence.text}`,
        reword(sentence, clause, `at ${clause.from}`),
      ]);
    // The first window decides for those that are listed with it.
    const filters = windows[0]?.word === "between" || (clause.word === "between" && clause.link === "");
    timing = (canCount && !filters ? step.during : step.between)(timing, clause.from, clause.to);
  }
  const holes = all
    .filter(({ word }) => word === "except")
    .map(({ from, to }) => readTimesOfDay([from, to]) as [number, number]);
  if (holes.length === 0) return timing;
  const left = subtract(timing.steps.windows ?? [[0, DAY - 1]], holes);
  if (left.length === 0) throw new Refusal("its exceptions leave no time of day", [], "NEVER_MATCHES");
  return { start: timing.start, steps: { ...timing.steps, windows: left } };
}
