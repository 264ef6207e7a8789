import { show } from "../../time/errors.js";
import { formatTimeOfDay } from "../../time/format.js";
import { matchTimeOfDay, readTimesOfDay } from "../../time/read/time-of-day.js";
import { DAY, HOUR, mod } from "../../time/units.js";
import { type DayPart, type Meaning, Refusal } from "./clause.js";
import { RUN_COUNT, type Scanner } from "./scanner.js";

/** The start of what can only be a time of day, and so needs no "at". */
export const CLEAR_TIME: string = String.raw`(?:\d\d?(?::\d\d|(?:\.\d\d)? ?[ap]\.?m\b|h\d\d| o'clock| in the [mae]| at night)|(?:12 )?(?:noon|midday|midnight)).*`;

/** A part of the day. */
export const DAY_PART = "(morning|afternoon|evening|night)s?";

const UP_TO = "to|until|till|through|thru|-";
const NUMBERS = "\\d\\d?(?:st|nd|rd|th)?(?:(?:, ?|,? and | ?& ?)\\d\\d?(?:st|nd|rd|th)?)*";
const MINUTES_PAST = `the (?!1st min)(${NUMBERS}) min(?:ute)?s?|(${NUMBERS})(?: min(?:ute)?s?)? (?:past|after(?= the hour))(?: the hour|(?= every| each|$|,| on))`;
const NUMBERED = `(?:the )?(min|sec)(?:ute|ond)?s? (${NUMBERS})`;
/** Numbers that are no time of day: "3 times", "1 of march", a date, and years such as "2027 to 2028". */
const OTHER_NUMBER = `${RUN_COUNT}|\\d+ of|\\d{4}[-/.]\\d\\d?[-/.].*|20\\d\\d(?: to | and | ?- ?)20\\d\\d`;

/** The hours of each part of the day, which may pass midnight. */
export const HOURS: Readonly<Record<DayPart, readonly [from: number, to: number]>> = {
  morning: [0, 12],
  afternoon: [12, 19],
  evening: [16, 24],
  night: [18, 30],
};

/** A time such as "6" or "6:30", in the half of the day that a part of the day gives it. */
export function timeIn(part: DayPart, text: string): string {
  const time = matchTimeOfDay(/^\d\d?$/.test(text) ? `${text}:00` : text);
  if (time === undefined) return text;
  const [from, to] = HOURS[part];
  const readings = /[a-z]/i.test(text) || time >= 13 * HOUR ? [time] : [time, mod(time + 12 * HOUR, DAY)];
  const fitting = readings.find((reading) => mod(reading - from * HOUR, DAY) < (to - from) * HOUR);
  if (fitting === undefined)
    throw new Refusal(`${show(text)} is not in the ${part}`, [`every day at ${formatTimeOfDay(time)}`]);
  return formatTimeOfDay(fitting);
}

/** `9am`, `17:30`, `noon`, `6 in the evening`, and what only a step can judge: `:30`, `45:10`, `9`. Gives the text. */
function time(scanner: Scanner): string | undefined {
  if (scanner.sees(OTHER_NUMBER)) return undefined;
  const text =
    scanner.value((text) => (matchTimeOfDay(text) === undefined ? undefined : text)) ??
    scanner.take("\\d{0,2} ?: ?\\d\\d?|\\d\\d?m\\d\\ds|\\d\\d?")?.[0];
  if (text === undefined) return undefined;
  const [isOnTheHour, half] = (/^\d+$/.test(text) && scanner.take("o['’]?clock(?: ([ap]\\.?m\\.?))?")) || [];
  const [, part, night] = scanner.take("in the (morning|afternoon|evening)|at (night)") ?? [];
  if (part || night) return timeIn((part ?? night) as DayPart, text);
  if (half) return `${text}${half}`;
  return isOnTheHour && Number(text) > 12 ? `${text}:00` : text;
}

/** After "9am" or "9:00", whoever writes "5:30" is likely to mean the afternoon. */
function assertClearHalf(earlier: string, later: string, scanner: Scanner): void {
  const [first = DAY, second = DAY] = [earlier, later].map(matchTimeOfDay);
  if (/^[1-9]:\d\d$/.test(later) && second < first && first < 13 * HOUR)
    throw new Refusal(`${show(later)} could be am or pm`, [
      scanner.text.replace(later, `${later}pm`),
      scanner.text.replace(later, `${later}am`),
    ]);
}

/** `9am, noon and 5pm` */
export function times(scanner: Scanner): Meaning | undefined {
  const found = scanner.list(() => time(scanner));
  if (found.length === 0) return undefined;
  const last = found.at(-1) as string;
  if (/a\.?m\.?$/.test(found.at(-2) ?? "")) assertClearHalf(found.at(-2) as string, last, scanner);
  return { kind: "times", times: found };
}

/** `the hour`, `minute 50`, `seconds 10 and 40`, `the 15th minute`, `10 minutes past the hour`, `half past` */
export function offsets(scanner: Scanner): Meaning | undefined {
  const within = (unit: "hour" | "minute", numbers: string): Meaning => ({
    kind: "offsets",
    unit,
    times: (numbers.match(/\d+/g) ?? []).map((number) => `:${number}`),
  });
  const [, top] = scanner.take("the (?:(?:top|start|beginning) of (?:the |every |each ))?(hour|minute)(?! \\d)") ?? [];
  if (top) return within(top as "hour" | "minute", "0");
  const [, unit, numbers] = scanner.take(NUMBERED) ?? [];
  if (numbers) return within(unit === "min" ? "hour" : "minute", numbers);
  const [, part] = scanner.take("(?:a |the )?(half|quarter)[ -](?:past(?: the hour)?|(?<=the half.)hour)") ?? [];
  if (part) return within("hour", part === "half" ? "30" : "15");
  const [, ordinals, minutes] = scanner.take(MINUTES_PAST) ?? [];
  return (ordinals ?? minutes) ? within("hour", ordinals ?? minutes ?? "") : undefined;
}

/** After "starting at": `minute 5`, `the 7th second`, `hour 8`. As in cron's "5/15", it holds for each hour or day. */
export function countsFrom(scanner: Scanner): Meaning | undefined {
  const [words] = scanner.take("(?:second|minute|hour) \\d\\d?|the \\d\\d?[a-z]{2} (?:sec|second|min|minute)") ?? [];
  if (!words) return undefined;
  const first = Number(/\d+/.exec(words)?.[0]);
  if (words.includes("hour")) return { kind: "window", word: "after", from: `${first}:00`, to: beside("24:00", -1) };
  return { kind: "countsFrom", unit: words.includes("min") ? "minute" : "second", first };
}

/** The time of day 1 ms before or after another, since windows hold both of their ends. */
function beside(text: string, step: 1 | -1): string {
  return formatTimeOfDay(mod((readTimesOfDay([text])[0] as number) + step, DAY));
}

/** `9am to 5pm`, `09:00-17:00`, and after "between" or "from" also `9am and 5pm`. */
export function window(scanner: Scanner, word: string): Meaning | undefined {
  return scanner.attempt(() => {
    const from = time(scanner);
    const to = from && scanner.take(word === "" ? UP_TO : `and|${UP_TO}`) && time(scanner);
    if (!from || !to) return undefined;
    readTimesOfDay([from, to]);
    assertClearHalf(from, to, scanner);
    return { kind: "window" as const, word, from, to };
  });
}

/** `after 2pm`, `before 6pm`, `after 2pm and before 6pm`. A run may fall on the first time, but not on the second. */
export function openWindow(scanner: Scanner): Meaning | undefined {
  const side = (words: string) => scanner.attempt(() => scanner.take(`(?:, |and )?${words}`) && time(scanner));
  const first = side("before");
  const from = side("after");
  const before = first ?? side("before");
  const until = from && !before ? side("(?:until|till)") : undefined;
  if (!from && !before) return undefined;
  const word = !from ? "before" : before || until ? "" : "after";
  return { kind: "window", word, from: from ?? "00:00", to: until ?? beside(before ?? "24:00", -1) };
}
