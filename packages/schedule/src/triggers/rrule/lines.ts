import { cannotRead, ScheduleError, show } from "../../time/errors.js";

/** The iCalendar properties that make a recurrence, as the source of a regular expression. */
export const PROPERTY = "(?:dtstart|rrule|rdate|exdate|exrule)";
/** What a rule without `RRULE:` starts with, in the same form. */
export const RULE_PART = "(?:freq|interval|count|until|wkst|by[a-z]+)=";
/** A property's parameters, such as `;TZID=Europe/Berlin`, in the same form. */
export const PARAMETERS = '(?:;(?:"[^"]*"|[^:"])*)?';

/** An exported event is longer than typed text. */
const LONGEST_CALENDAR = 100_000;

/** The error for text that is no recurrence. */
export function refuse(value: unknown, advice: string): ScheduleError {
  return cannotRead("INVALID_TEXT", "an RRULE", value, advice);
}

let opening: RegExp | undefined;

/** Whether text starts as iCalendar does. */
export function isCalendarText(text: string): boolean {
  opening ??= new RegExp(`^\\s*(?:(?:${PROPERTY}|begin)[:;]|${RULE_PART})`, "i");
  return opening.test(text);
}

/** The lines of the one event in a calendar. Its zones have rules of their own. */
function linesOfEvent(text: string): string[] {
  const indent = /^([ \t]*)end:/im.exec(text)?.[1];
  const lines = text
    .replaceAll(`\n${indent}`, "\n")
    .replace(/\n[ \t]/g, "")
    .split("\n");
  const isWanted = new RegExp(`^${PROPERTY}[:;]`, "i");
  const wanted: string[] = [];
  let events = 0;
  let isInZone = false;
  for (const line of lines) {
    if (/^\s*begin:v(?:event|todo|journal)/i.test(line)) events++;
    else if (/^\s*(?:begin|end):vtimezone/i.test(line)) isInZone = !isInZone;
    else if (!isInZone && isWanted.test(line)) wanted.push(line);
  }
  if (events !== 1) throw refuse(text, `it holds ${events} events; pass exactly one`);
  return wanted;
}

/** The recurrence in iCalendar text, on one line: unfolded, and without an event's other properties. */
export function unfold(typed: string): string {
  if (typed.length > LONGEST_CALENDAR)
    throw new ScheduleError("LIMIT_EXCEEDED", `${show(typed)} has ${typed.length} characters; the limit is 100,000.`);
  const text = typed.replace(/\r\n?/g, "\n");
  // In a program's source, lines are indented without being folded.
  const lines = /^\s*begin:/i.test(text)
    ? linesOfEvent(text)
    : text
        .replace(new RegExp(`\n[ \t](?![ \t]*(?:${PROPERTY}|dtend|duration)[:;])`, "gi"), "")
        .split("\n")
        .filter((line) => !/^\s*(?:dtend|dtstamp|duration|summary|description|location|uid|x-[\w-]+)[:;]/i.test(line));
  return lines.join(" ").replace(/\s+/g, " ").trim();
}
