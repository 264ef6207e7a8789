import { show } from "../../time/errors.js";
import { formatDuration } from "../../time/format.js";
import { formatMonths } from "../../time/read/days.js";
import { DAY, isElapsed, SECOND, UNIT_LENGTH, type Unit } from "../../time/units.js";
import { formatTiming } from "../format.js";
import { once } from "../starts.js";
import * as step from "../steps.js";
import { type Timing, unitOf } from "../timing.js";
import { type Clause, clausesOf, isDaily, Refusal, reword, type Sentence } from "./clause.js";
import { joinTimesToBounds, joinTimeToRun, readDailyBounds, saysEachDay, whenOf } from "./interpret-bounds.js";
import { addDays } from "./interpret-days.js";
import { addTimes, addWindows } from "./interpret-times.js";
import { every } from "./periods.js";
import { assertClearExceptions, assertOneSchedule, assertOneStart } from "./scope.js";

const TWICE: Partial<Record<Unit, string>> = {
  day: "twice a day at 09:00 and 17:00",
  week: "twice a week on monday and thursday",
  month: "twice a month on the 1st and 15th",
  year: "twice a year on jan 1 and jul 1",
};

/** The start that a sentence names. Beside a shorter period, "every day" and "of every month" add nothing. */
function namedStart(sentence: Sentence): Timing | undefined {
  const all = clausesOf(sentence, "start");
  const hasElapsed = all.some(({ timing }) => isElapsed(unitOf(timing) ?? "day"));
  const [first, ...others] = all.filter(
    ({ timing, text }, index) =>
      !(hasElapsed && isDaily(timing)) &&
      !(
        index > 0 &&
        /^of (?:every|each) (?:week|month|year)$/i.test(text) &&
        (hasElapsed || isDaily(all[0]?.timing ?? timing))
      ),
  );
  const rival = first && others.find(({ timing }) => formatTiming(timing) !== formatTiming(first.timing));
  if (rival)
    throw new Refusal(`${show(first.text)} and ${show(rival.text)} are two periods`, [reword(sentence, rival, "")]);
  return first?.timing;
}

/** The start of a sentence, named or implied: "on the 1st" is monthly, and "at 9am" is daily. */
function startOf(sentence: Sentence): Timing {
  const named = namedStart(sentence);
  const has = (kind: Clause["kind"]) => sentence.clauses.some((clause) => clause.kind === kind);
  const [date, another] = clausesOf(sentence, "date");
  if (date) {
    if (!named && !another) return once(date.date);
    const forms = [reword(sentence, date, `starting ${date.date}`)];
    throw new Refusal(`${show(date.date)} is the date of a single run, and the rest has others`, forms);
  }
  if (named && !isDaily(named)) return named;
  const [offsets] = clausesOf(sentence, "offsets");
  // "Every monday at minute 5" may be once a week.
  const isHourly = /hour|the minute/i.test(offsets?.text ?? "") || has("window") || !(named || has("weekdays"));
  if (offsets && isHourly && !has("times")) return every(1, offsets.unit);
  const groups = clausesOf(sentence, "days").flatMap(({ groups }) => groups);
  if (groups.length > 0) return every(1, groups.some(({ months, of }) => months || of === "year") ? "year" : "month");
  if (named) return named;
  if (has("weekdays")) return every(1, "week");
  const [months] = clausesOf(sentence, "months");
  if (has("times") && !/^(?:every|each) /i.test(months?.text ?? "")) return every(1, "day");
  throw lacksPeriod(sentence);
}

function lacksPeriod(sentence: Sentence): Refusal {
  if (sentence.clauses.length === 0) return new Refusal("it has no start");
  const cause = "it does not say how often to run";
  const [months] = clausesOf(sentence, "months");
  if (!months) return new Refusal(cause, [`every hour ${sentence.text}`]);
  const rest = reword(sentence, months, `in ${formatMonths(months.months)}`);
  return new Refusal(cause, [`every day ${rest}`, `every month on the 1st ${rest}`]);
}

/** "Twice a day" is a schedule only with its two times. */
function assertFrequency(sentence: Sentence, timing: Timing): void {
  const { at, days, weekdays } = timing.steps;
  const count = (at?.length ?? 1) * ((unitOf(timing) === "week" ? weekdays : days)?.length ?? 1);
  for (const clause of clausesOf(sentence, "start")) {
    const { frequency } = clause;
    const unit = unitOf(clause.timing) as Unit;
    if (!frequency || (unit === unitOf(timing) ? frequency === count : frequency === 1)) continue;
    if (frequency === 1)
      throw new Refusal(`${show(clause.text)} does not go with ${count} times or days`, [
        reword(sentence, clause, formatTiming(clause.timing)),
      ]);
    const gap = UNIT_LENGTH[unit] / frequency;
    const isEven = UNIT_LENGTH[unit] <= DAY && gap % SECOND === 0;
    const forms = [...(isEven ? [reword(sentence, clause, `every ${formatDuration(gap)}`)] : []), TWICE[unit] ?? ""];
    throw new Refusal(`${show(clause.text)} needs its ${frequency} times or days`, forms);
  }
}

/** In "daily 2 times at 9am and 5pm", the count is hardly the job's end. */
function assertNoDailyCount(sentence: Sentence, { steps: { at, times } }: Timing): void {
  const clause = sentence.clauses.find(
    ({ text }, index) => /^(?:\w+ times|\d+x)$/i.test(text) && sentence.clauses[index + 1]?.kind === "times",
  );
  if (clause && times === at?.length)
    throw new Refusal(`${show(clause.text)} could count each day's runs or all runs`, [
      reword(sentence, clause, ""),
      reword(sentence, clause, `for ${clause.text}`),
    ]);
}

function addStep(timing: Timing, clause: Clause): Timing {
  if (clause.kind === "step") return clause.apply(timing);
  if (clause.kind === "except") return step.except(timing, [clause.dates]);
  if (clause.kind === "starting") return step.starting(timing, clause.when);
  return clause.kind === "until" ? step.until(timing, whenOf(clause)) : timing;
}

/** What the clauses of one schedule mean together. */
export function interpret(typed: Sentence): Timing {
  const dated = joinTimeToRun(typed);
  assertOneStart(dated);
  const start = startOf(dated);
  const sentence = readDailyBounds(joinTimesToBounds(dated, start), start);
  assertClearExceptions(sentence, start);
  assertOneSchedule(sentence);
  const timing = addWindows(sentence.clauses.reduce(addStep, addTimes(addDays(start, sentence), sentence)), sentence);
  assertFrequency(sentence, timing);
  assertNoDailyCount(sentence, timing);
  if (timing.steps.lasts && isElapsed(timing.steps.lasts.unit) && saysEachDay(sentence, start))
    throw new Refusal('"for" ends the job for good, but the rest is about each day', [
      `${formatTiming(start)} from 09:00 to 17:00`,
    ]);
  return timing;
}
