import { show } from "../../time/errors.js";
import { type DayPart, type Found, type Meaning, Refusal, start } from "./clause.js";
import { daysInWords, months, weekdays } from "./days.js";
import { adverb, every, repetition } from "./periods.js";
import type { Scanner } from "./scanner.js";
import { DAY_PART } from "./times.js";

/** "Second" as the place of a day, and not as the unit: "second monday", "second of the month", "second and 4th". */
const SECOND_DAY =
  "second(?:[ -](?:to[ -](?:the )?)?last| (?:day )?of| (?:mon(?!th)|tue|wed|thu|fri|sat|sun|week(?:day|end)|business|work|jan|feb|ma[ry]|apr|ju[nl]|aug|sep|oct|nov|dec)| ?(?:,|and|&) ?(?:\\d+[a-z]{2}|last)\\b).*";

/** `nightly`, and after "every": `morning` */
export function daily(part: DayPart): Meaning[] {
  return [
    { kind: "start", timing: every(1, "day") },
    { kind: "dayPart", part },
  ];
}

/** `other monday`, `4 weekends`. In "2 mon", the word could be months. */
function everyFewWeeks(scanner: Scanner): Found {
  const before = scanner.text.slice(0, scanner.offset);
  const [word] = scanner.take("other|\\d+(?= \\w+(?: ?day|end))") ?? [];
  const named = word && weekdays(scanner);
  if (!word || !named) return undefined;
  const count = word === "other" ? 2 : Number(word);
  if (/^(?:week|work|working|business) ?day/.test(named.weekdays)) {
    const forms = ["weeks", "days"].map(
      (unit) => `${before}${count} ${unit} on weekdays ${scanner.text.slice(scanner.offset)}`,
    );
    throw new Refusal(`${show(`${word} ${named.weekdays}`)} has two meanings`, forms);
  }
  return [{ kind: "start", timing: every(count, "week") }, named];
}

/** After "every": `5 minutes`, `other monday`, `morning`, `weekday`, `last friday`, `july 4th`, `january` */
export function afterEvery(scanner: Scanner, lead: string): Found {
  const [, part] = scanner.take(DAY_PART) ?? [];
  if (part) return daily(part as DayPart);
  const found =
    scanner.attempt(() => everyFewWeeks(scanner)) ??
    (scanner.sees(SECOND_DAY) ? undefined : start(repetition(scanner))) ??
    (/^(?:of|in) /.test(lead) ? months(scanner) : daysInWords(scanner));
  if (found) return found;
  const words = scanner.phrase();
  throw new Refusal(words ? `${show(words)} is not a period or a day` : `${show(lead)} needs a period or a day`);
}

/** After "once", "twice" or "3 times": `a day`, `per hour`, `every 2 weeks`, `daily` */
export function frequency(scanner: Scanner, count: number): Found {
  const timing = scanner.take("an?|per|every|each") ? repetition(scanner) : adverb(scanner);
  return timing && { kind: "start", timing, frequency: count };
}
