import { cannotRead } from "../errors.js";
import { DAY, HOUR, MINUTE, SECOND } from "../units.js";
import { cleanText } from "./text.js";

const NAMED = /^(?:12(?:[:.]00)? ?)?(?:(noon|midday)|midnight)$/;
const CLOCK_FACE =
  /^(\d{1,2})(?: ?[:.h] ?(\d\d)(?:[:.](\d\d)(?:[.,](\d{1,9}))?)?)? ?(?:([ap])(?:\.? ?m)?\.?|(h|uhr))?$/;

/** Milliseconds since midnight for clean text, or `undefined` if it is no time of day. */
export function matchTimeOfDay(text: string): number | undefined {
  const lower = text.toLowerCase();
  const match = CLOCK_FACE.exec(lower.replace(/^([01]\d|2[0-4])(\d\d)$/, "$1:$2"));
  const [isNamed, isNoon] = NAMED.exec(lower) ?? [];
  if (isNamed) return isNoon ? 12 * HOUR : 0;
  if (!match) return undefined;
  const [, hours, minutes, seconds = "0", fraction = "", half, suffix] = match;
  // A lone "9" could be morning or evening.
  if (minutes === undefined && !half && !suffix) return undefined;
  let hour = Number(hours);
  if (half && (hour > 12 || (hour === 0 && half === "p"))) return undefined;
  if (half) hour = (hour % 12) + (half === "p" ? 12 : 0);
  const minute = Number(minutes ?? 0);
  const time = hour * HOUR + minute * MINUTE + Number(seconds) * SECOND + Number(fraction.padEnd(3, "0").slice(0, 3));
  return minute < 60 && Number(seconds) < 60 && time <= DAY ? time : undefined;
}

/** Reads a time of day, as milliseconds since midnight. */
function readTimeOfDay(value: unknown): number {
  const time = typeof value === "string" ? matchTimeOfDay(cleanText(value, "INVALID_TIME", "a time")) : undefined;
  if (time !== undefined) return time;
  const advice = 'write "HH:MM" or "HH:MM:SS" from "00:00" to "24:00", or "1pm" with an hour from 1 to 12';
  throw cannotRead("INVALID_TIME", "a time of day", value, advice);
}

/** Reads times that were written together. In "2:30 and 4:30 pm", the first could be in either half of the day. */
export function readTimesOfDay(values: readonly unknown[]): number[] {
  const times = values.map(readTimeOfDay);
  const isLastPm = /p\.? ?m?\.?$/i.test(String(values.at(-1)).trim());
  const isUnclear = (value: unknown, index: number) =>
    /^[1-9][\d:.]*$/.test(String(value).trim()) && (times[index] as number) + 12 * HOUR < (times.at(-1) as number);
  const unclear = isLastPm ? values.find(isUnclear) : undefined;
  if (unclear === undefined) return times;
  throw cannotRead("INVALID_TIME", "a time of day", unclear, 'beside a "pm" time it is ambiguous; add "am" or "pm"');
}

/** Reads a time within each minute or each hour, as milliseconds since its start. */
export function readTimeWithin(unit: "minute" | "hour", value: unknown): number {
  const text = typeof value === "string" ? cleanText(value, "INVALID_TIME", "a time") : "";
  const [, left, right] = /^([0-5]?\d)? ?: ?([0-5]?\d)$/.exec(text) ?? /^([0-5]?\d)m([0-5]\d)s$/i.exec(text) ?? [];
  if (right !== undefined && left === undefined) return Number(right) * (unit === "hour" ? MINUTE : SECOND);
  if (right?.length === 2 && unit === "hour") return Number(left) * MINUTE + Number(right) * SECOND;
  const form = unit === "hour" ? '":MM" or "MM:SS"' : '":SS"';
  const advice = `write ${form} with numbers up to 59; to begin at a time of day, use .starting("HH:MM")`;
  throw cannotRead("INVALID_TIME", `a time within each ${unit}`, value, advice);
}
