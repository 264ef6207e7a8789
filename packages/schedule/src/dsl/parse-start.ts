import { type ScheduleError, show } from "../time/errors.js";
import { matchMonthDay, matchWeekdays } from "../time/read/days.js";
import { assertNotMonths, matchUnit, readDuration } from "../time/read/duration.js";
import { DECIMAL } from "../time/read/number.js";
import { splitList } from "../time/read/text.js";
import { UNIT_LENGTH, type Unit } from "../time/units.js";
import { CONTINUOUSLY, type Count, checkCount, checkUpperCount, cron, once, period } from "./starts.js";
import { on } from "./steps.js";
import type { Timing } from "./timing.js";

type Refuse = (cause: string) => ScheduleError;

const EXAMPLES =
  'write one such as "every 10 minutes", "every weekday at 09:00", "once 2027-06-01 09:00" or a cron line';
const CRON_LINE = /^(?:[*?@]|[\d,/-]+(?: |$)|(?:cron_)?tz ?=|h[ (/,])/i;
const COUNTED = new RegExp(`^(?:(${DECIMAL})(?: ?(?:to|-) ?(${DECIMAL}))? ?)?([a-z]+)$`);
const NUMBER_WORDS = "one two three four five six seven eight nine ten eleven twelve".split(" ");
const ADVERBS = new Map<string, Unit>([
  ["hourly", "hour"],
  ["daily", "day"],
  ["weekly", "week"],
  ["monthly", "month"],
  ["yearly", "year"],
  ["annually", "year"],
]);

function isWeekdays(text: string): boolean {
  return splitList(text).every((item) => matchWeekdays(item));
}

function parseNamedFields(body: string, refuse: Refuse): Timing {
  const pairs = body.split(/;|,(?= ?\w+:)/).map((pair) => pair.split(":").map((part) => part.trim()));
  if (pairs.some((pair) => pair.length !== 2) || new Set(pairs.map(([name]) => name)).size < pairs.length) {
    throw refuse('write each named field once, as in "cron {day: last; hour: 9}"');
  }
  return cron(Object.fromEntries(pairs));
}

function parsePeriod(kind: Count["kind"], typed: string, refuse: Refuse): Timing {
  const text = typed
    .replace(/^other /, "2 ")
    .replace(/\b[a-z]+\b/g, (word) => String(NUMBER_WORDS.indexOf(word) + 1 || word));
  const [, from = "1", to, word = ""] = COUNTED.exec(text) ?? [];
  const unit = matchUnit(word);
  if (unit) {
    const count = checkCount(kind, Number(from));
    return period(kind, count, to ? checkUpperCount({ kind, count, upTo: undefined }, Number(to)) : undefined, unit);
  }
  if (/^(?:pt?\d|[\d.]+ ?[a-z]+,? ?(?:and )?[\d.]+ ?[a-z])/.test(text)) {
    const length = checkCount(kind, readDuration(text));
    const largest =
      (["hour", "minute", "second"] as const).find((unit) => length % UNIT_LENGTH[unit] === 0) ?? "millisecond";
    return period(kind, length / UNIT_LENGTH[largest], undefined, largest);
  }
  if (kind === "every") {
    const days = typed.replace(/^other /, "");
    if (typed === "other weekday")
      throw refuse('it has two meanings; write "every 2 weeks on weekdays" or "every monday, wednesday, friday"');
    if (isWeekdays(days)) return on(period(kind, days === typed ? 1 : 2, undefined, "week"), [days]);
    if (matchMonthDay(typed) && /^(?:first|1st|last) |month$/.test(typed))
      return on(period(kind, 1, undefined, "month"), [typed]);
    if (matchMonthDay(typed)?.kind === "weekday") {
      throw refuse(
        `${show(typed)} has two meanings; write "every 2 weeks on monday" or "every month on the 2nd monday"`,
      );
    }
  }
  throw refuse(`${show(typed)} is not a period or a weekday; ${EXAMPLES}`);
}

/** Reads the text before the first step. */
export function parseStart(typed: string, refuse: Refuse): Timing {
  const text = typed.toLowerCase();
  const [word = ""] = text.split(" ", 1);
  const rest = text.slice(word.length + 1);
  if (/^(?:@?every|each|after)$/.test(word)) assertNotMonths(typed.slice(word.length + 1));
  const unit = ADVERBS.get(text);
  if (unit) return period("every", 1, undefined, unit);
  if (word === "every" || word === "each" || word === "@every") return parsePeriod("every", rest, refuse);
  if (word === "after") return parsePeriod("after", rest, refuse);
  if (word === "once") return once(typed.slice(word.length + 1));
  if (text === "continuously") return CONTINUOUSLY;
  if (word === "cron") {
    const fields = /^cron \{(.*)\}$/i.exec(typed)?.[1];
    return fields === undefined ? cron(typed.slice(word.length + 1)) : parseNamedFields(fields, refuse);
  }
  if (isWeekdays(text)) return parsePeriod("every", text, refuse);
  if (CRON_LINE.test(text) && !COUNTED.test(text)) return cron(typed);
  throw refuse(`${typed === "" ? "it has no start" : `${show(typed)} does not start one`}; ${EXAMPLES}`);
}
