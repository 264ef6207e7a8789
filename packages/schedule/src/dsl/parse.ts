import { cannotRead, type ScheduleError, show } from "../time/errors.js";
import { matchWeekdays } from "../time/read/days.js";
import { matchTimeOfDay } from "../time/read/time-of-day.js";
import { isElapsed } from "../time/units.js";
import { parseStart } from "./parse-start.js";
import { anyOf } from "./starts.js";
import * as step from "./steps.js";
import type { Timing } from "./timing.js";

type Refuse = (cause: string) => ScheduleError;

const KEYWORD =
  /(?:^|,? )(?:and )?(at|on|in|aligned|starting(?: at| on| from)?|until|between|from|except(?: on)?|times|immediately|(?:with )?jitter|after ?completion)(?= |,|$)/gi;
const DEEPEST_NESTING = 16;

function withoutValue(apply: (timing: Timing) => Timing) {
  return (timing: Timing, value: string, refuse: Refuse): Timing => {
    if (value !== "") throw refuse(`${show(value)} is not one of its words`);
    return apply(timing);
  };
}

function between(timing: Timing, value: string, refuse: Refuse): Timing {
  const ends = value.split(/ (?:and|to) | ?- ?/i);
  if (ends.length !== 2) throw refuse(`${show(value)} is not a window; write "between 09:00 and 17:00"`);
  return step.between(timing, ends[0], ends[1]);
}

/** "From" leads a window, a range of weekdays or a start. */
function from(timing: Timing, value: string, refuse: Refuse): Timing {
  if (matchWeekdays(value.toLowerCase())) return step.on(timing, [value]);
  return /\d{4}\b/.test(value) && !/ to /i.test(value) ? step.starting(timing, value) : between(timing, value, refuse);
}

const STEPS: Record<string, (timing: Timing, value: string, refuse: Refuse) => Timing> = {
  at: (timing, value) => step.at(timing, value),
  on: (timing, value) => step.on(timing, [value]),
  in: step.inZone,
  aligned: withoutValue(step.aligned),
  starting: step.starting,
  until: step.until,
  between,
  from,
  except: (timing, value) => step.except(timing, [value]),
  times: (timing, value) => step.times(timing, /^\d+$/.test(value) ? Number(value) : value),
  immediately: withoutValue(step.immediately),
  jitter: step.jitter,
  after: withoutValue(step.afterCompletion),
};

/** Splits `"(a | b) rest"` into its members and the rest. */
function splitGroup(text: string, refuse: Refuse): { members: string[]; rest: string } {
  const members: string[] = [];
  let depth = 0;
  let from = 1;
  for (const { 0: mark, index } of text.matchAll(/[()|]/g)) {
    if (mark !== "|") depth += mark === "(" ? 1 : -1;
    if (depth > DEEPEST_NESTING) throw refuse(`its brackets are nested deeper than ${DEEPEST_NESTING}`);
    if (depth > 0 && !(mark === "|" && depth === 1)) continue;
    members.push(text.slice(from, index).trim());
    from = index + 1;
    if (depth === 0) return { members, rest: text.slice(from) };
  }
  throw refuse('a ")" is missing');
}

/** Puts in the keywords that people leave out, and takes out those that are not steps. */
function spellOut(text: string): string {
  return text
    .replace(/(?<=[a-z\d])\.$/i, "")
    .replace(/ (?:for )?(\d+) times\b(?! \d)/i, " times $1")
    .replace(/^in (?=\d)/i, "after ")
    .replace(/^(?=\d{4}[-/]\d\d?[-/]\d)/, "once ")
    .replace(/^once (?:(?:on|at) )?(.*?)(?: at (?=\S)|$)/i, "once $1 ")
    .replace(/^((?:(?:every|each) \w+|daily)) (?=\d\d?(?::\d\d| ?[ap]m\b))/i, "$1 at ")
    .replace(/( at [^a-z]+(?:[ap]m)?) (?=(?:utc|gmt)\b)/i, "$1 in ")
    .replace(/(:\d\d|\d ?[ap]m|noon) \(?([a-z]+\/[\w/+-]+)\)?/i, "$1 in $2")
    .trim();
}

interface Clause {
  readonly keyword: string;
  value: string;
}

/** In "starting June 1 at 09:00", the time belongs to the date, unless the schedule has need of it. */
function joinTimesToDates(clauses: Clause[], { start }: Timing, refuse: Refuse): Clause[] {
  const needsTime =
    start.kind === "every" && !isElapsed(start.unit) && clauses.filter(({ keyword }) => keyword === "at").length === 1;
  return clauses.filter(({ keyword, value }, index) => {
    const dated = clauses[index - 1];
    const isBareDate =
      dated && /^(?:starting|from|until)$/.test(dated.keyword) && /^[^:]*\d{4}[^:]*$/.test(dated.value);
    if (keyword !== "at" || !isBareDate || matchTimeOfDay(value) === undefined) return true;
    if (needsTime && dated.keyword === "until") {
      throw refuse(`"at ${value}" could belong to the runs or to their end; put it before "until", or leave out "at"`);
    }
    if (!needsTime) dated.value += ` ${value}`;
    return needsTime;
  });
}

/** Reads clean text as a timing: a start, then steps, each led by its keyword. */
export function parseTiming(whole: string): Timing {
  const refuse: Refuse = (cause) => cannotRead("INVALID_TEXT", "a schedule", whole, cause);
  const opening = /^(?:any ?of ?)?(?=\()/i.exec(whole);
  const group = opening && splitGroup(whole.slice(opening[0].length), refuse);
  const [head = "", ...parts] = spellOut(group?.rest ?? whole).split(KEYWORD);
  if (group && head !== "") throw refuse(`${show(head)} is not one of its words`);

  const start = group ? anyOf(group.members.map(parseTiming)) : parseStart(head, refuse);
  const clauses = Array.from({ length: parts.length / 2 }, (_, index) => ({
    keyword: (parts[2 * index] as string).toLowerCase().replace(/^with | .*|completion/g, ""),
    value: (parts[2 * index + 1] as string).trim(),
  }));
  return joinTimesToDates(clauses, start, refuse).reduce(
    (timing, { keyword, value }) => (STEPS[keyword] as (typeof STEPS)[string])(timing, value, refuse),
    start,
  );
}
