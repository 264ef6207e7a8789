import { WEEKDAYS, weekdayOf } from "../civil.js";
import { cannotRead, type ScheduleError } from "../errors.js";
import { formatDuration, formatInstant, formatTimeOfDay } from "../format.js";
import { DAY, FIRST_INSTANT, LAST_INSTANT } from "../units.js";
import type { Zone } from "../zone.js";
import { matchMonth, matchMonthDay, matchWeekday, matchWeekdays, matchYearDay } from "./days.js";
import { type Duration, readDuration } from "./duration.js";
import { matchIsoDate } from "./iso.js";
import { cleanText } from "./text.js";
import { matchTimeOfDay } from "./time-of-day.js";
import { matchOffset } from "./zone.js";

/**
 * A point in time: a `Date`, epoch milliseconds, a luxon `DateTime`, anything with `epochMilliseconds`,
 * or ISO-like text, which is read in the job's zone if it has no offset.
 */
export type When = Date | number | string | { toJSDate(): Date } | { readonly epochMilliseconds: number };

/** A point in time as it was written, which may still need a zone or the present to become an instant. */
export interface Moment {
  readonly kind: "instant" | "local" | "today" | "fromNow";
  readonly value: number;
}

const FORMS = 'write the year first, as in "2027-06-01 09:00", or pass a Date';
const YEAR_FIRST = /^(\d{4})([-/.])(\d{1,2})\2(\d{1,2})(?:(?:t|,? (?:at )?)(.+))?$/;
const COMPACT = /^(\d{4})()(\d\d)(\d\d)(?:t(.+))?$/;
const MONTH_NAMED =
  /^(?:([a-z]+)\.? )?(\d{1,2})(?:st|nd|rd|th|\.)?(?:[ -]([a-z]+)\.?)?,?[ -](\d{4})(?:,? (?:at )?(.+))?$/;
const RELATIVE = /\b(?:now|today|tonight|tomorrow|yesterday|next|this|coming|ago)\b|^in \d+ |\bend of\b/;
const TRAILING_OFFSET = / ?(z|(?:utc|gmt)?[+-]\d{1,2}(?::?\d\d)?|utc|gmt)(?:\[[^\]]+\])?$/;

function refuse(value: unknown, cause: string): ScheduleError {
  return cannotRead("INVALID_DATE", "a date", value, cause);
}

/** Splits text into its date, respelled as ISO, and what follows it. */
function splitDate(text: string): { iso: string; rest?: string } | undefined {
  const isoOf = (...parts: unknown[]) => parts.map((part) => String(part).padStart(2, "0")).join("-");
  const numeric = YEAR_FIRST.exec(text) ?? COMPACT.exec(text);
  if (numeric) return { iso: isoOf(numeric[1], numeric[3], numeric[4]), rest: numeric[5] };
  const [, before, day, after, year, rest] = MONTH_NAMED.exec(text) ?? [];
  const month = before && after ? undefined : matchMonth(before ?? after ?? "");
  return month ? { iso: isoOf(year, month, day), rest } : undefined;
}

function whyNoDate(text: string): string {
  if (/^\d{1,2}[-/.]\d{1,2}[-/.]\d{2,4}\b/.test(text)) return `the order of day and month is ambiguous; ${FORMS}`;
  const day = text.replace(/^in |,? (?:at )?\d\d?(?::\d\d| ?[ap]m).*$/g, "");
  if (RELATIVE.test(text) || matchWeekdays(day)) return `it is relative, so it would move at each restart; ${FORMS}`;
  const lacksYear = matchYearDay(day) ?? matchMonth(day) ?? matchMonthDay(day);
  return lacksYear ? `it has no year, so it would move at each restart; ${FORMS}` : FORMS;
}

function readDateText(value: string): Moment {
  const text = cleanText(value, "INVALID_DATE", "a date").toLowerCase();
  const [, firstWord = "", afterIt = ""] = /^([a-z]+\.?),? (.*)$/.exec(text) ?? [];
  const weekday = matchWeekday(firstWord);
  const date = splitDate(weekday === undefined ? text : afterIt);
  if (!date) throw refuse(value, whyNoDate(text));
  const midnight = matchIsoDate(date.iso);
  if (midnight === undefined) throw refuse(value, "the calendar has no such day");
  const actual = weekdayOf(midnight / DAY);
  if (weekday !== undefined && weekday !== actual) throw refuse(value, `that date is a ${WEEKDAYS[actual]}`);
  const rest = date.rest ?? "00:00";
  const zoned = TRAILING_OFFSET.exec(rest);
  const time = matchTimeOfDay(rest.slice(0, zoned?.index).replace(/^(\d\d)(\d\d)(\d\d)$/, "$1:$2:$3"));
  const offset = zoned ? matchOffset(zoned[1] ?? "") : 0;
  if (time === undefined || offset === undefined) {
    throw refuse(value, 'after the date, write "HH:MM" or "HH:MM:SS", and perhaps "Z" or an offset such as "+02:00"');
  }
  return { kind: zoned ? "instant" : "local", value: midnight + time - offset };
}

function instantOf(value: unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if ("epochMilliseconds" in value) return value.epochMilliseconds;
  if ("toJSDate" in value && typeof value.toJSDate === "function") return instantOf(value.toJSDate());
  // Not `instanceof`: fake timers and test sandboxes have their own `Date`.
  return "getTime" in value && typeof value.getTime === "function" ? value.getTime() : undefined;
}

/** Reads a {@link When}. */
export function readWhen(when: unknown): Moment {
  const moment = typeof when === "string" ? readDateText(when) : { kind: "instant" as const, value: instantOf(when) };
  if (typeof moment.value !== "number") throw refuse(when, FORMS);
  if (!(moment.value >= FIRST_INSTANT && moment.value <= LAST_INSTANT)) {
    throw refuse(when, "it must be a valid date in the years 1 to 9999");
  }
  return { kind: moment.kind, value: Math.floor(moment.value) };
}

/** Reads a {@link When}, or a time of day that means today. */
export function readStart(value: unknown): Moment {
  const text = typeof value === "string" ? cleanText(value, "INVALID_DATE", "a date") : "";
  if (/^(?:\d+ ?h|\dh\d\d)$/i.test(text)) {
    throw refuse(value, 'it could be a time of day or a duration; write "02:30", or for .until also "2h 30m"');
  }
  // Four digits could be a year.
  const time = /^\d+$/.test(text) ? undefined : matchTimeOfDay(text);
  return time === undefined ? readWhen(value) : { kind: "today", value: time };
}

/** Reads what {@link readStart} does, or a duration from now. A number is an instant, and `"2h"` is two hours. */
export function readEnd(value: unknown): Moment {
  const isDuration =
    typeof value === "string"
      ? /^(?:pt?\d|[\d.]+(?:e[+-]?\d+)? ?(?!am|pm|uhr|noon|mid|st|nd|rd|th|mar|may|sep|dec)[mshdwy](?!\d\d$))/i.test(
          cleanText(value, "INVALID_DATE", "a date"),
        )
      : typeof value === "object" && value !== null && instantOf(value) === undefined;
  if (isDuration) return { kind: "fromNow", value: readDuration(value as Duration) };
  const moment = readStart(value);
  // "Until midnight" means the coming one.
  return moment.kind === "today" && moment.value === 0 ? { kind: "today", value: DAY } : moment;
}

/** The instant that a moment stands for, if `origin` is now. The zone is read only if it is needed. */
export function resolveMoment(
  { kind, value }: Moment,
  context: { readonly origin: number; readonly zone: Zone },
): number {
  if (kind === "instant") return value;
  if (kind === "fromNow") return context.origin + value;
  const { zone, origin } = context;
  return zone.toInstant(kind === "local" ? value : Math.floor(zone.toLocal(origin) / DAY) * DAY + value);
}

/** A moment as text that its reader reads back. */
export function formatMoment({ kind, value }: Moment): string {
  if (kind === "today") return formatTimeOfDay(value);
  if (kind === "fromNow") return formatDuration(value);
  return kind === "local" ? formatInstant(value).slice(0, -1) : formatInstant(value);
}
