import { cannotRead, type ScheduleError, show } from "../time/errors.js";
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

function at(timing: Timing, value: string): Timing {
  const [, times, zone] = /^(.+?) \(?((?:utc|gmt)[-+\d:]*|[a-z]+\/[^)]+)\)?$/i.exec(value) ?? [];
  return step.at(timing, (times ?? value).split(/, /), zone);
}

const STEPS: Record<string, (timing: Timing, value: string, refuse: Refuse) => Timing> = {
  at,
  on: (timing, value) => step.on(timing, value.split(/, /)),
  in: step.inZone,
  aligned: withoutValue(step.aligned),
  starting: step.starting,
  until: step.until,
  between,
  from: between,
  except: (timing, value) => step.except(timing, value.split(/, (?!\d{4}(?![-/.\d]))/)),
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

/** Reads clean text as a timing: a start, then steps, each led by its keyword. */
export function parseTiming(whole: string): Timing {
  const refuse: Refuse = (cause) => cannotRead("INVALID_TEXT", "a schedule", whole, cause);
  const opening = /^(?:any ?of ?)?(?=\()/i.exec(whole);
  const group = opening && splitGroup(whole.slice(opening[0].length), refuse);
  const text = (group?.rest ?? whole)
    .replace(/(?<=[a-z\d])\.$/i, "")
    .replace(/ (?:for )?(\d+) times\b(?! \d)/i, " times $1")
    .replace(/^in (?=\d)/i, "after ")
    // In a date, "on" and "at" are not steps.
    .replace(/^once (?:(?:on|at) )?(.*?)(?: at (?=\S)|$)/i, "once $1 ")
    .replace(/\b(until [^a-z]+) at (?=\d)/i, "$1 ");

  const [head = "", ...parts] = text.trim().split(KEYWORD);
  if (group && head !== "") throw refuse(`${show(head)} is not one of its words`);
  let timing = group ? anyOf(group.members.map(parseTiming)) : parseStart(head, refuse);
  for (let index = 0; index < parts.length; index += 2) {
    const keyword = (parts[index] as string).toLowerCase().replace(/^with | .*|completion/g, "");
    const apply = STEPS[keyword] as (typeof STEPS)[string];
    timing = apply(timing, (parts[index + 1] as string).trim(), refuse);
  }
  return timing;
}
