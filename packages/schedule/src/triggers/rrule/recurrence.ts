import { BoundedCache } from "../../time/cache.js";
import { show } from "../../time/errors.js";
import { findZone } from "../../time/read/zone.js";
import type { Zone } from "../../time/zone.js";
import { type DateValue, formatDates, readDates } from "./dates.js";
import { leavesDayOpen } from "./days.js";
import { PARAMETERS, PROPERTY, RULE_PART, refuse, unfold } from "./lines.js";
import { type Rule, readRule } from "./rule.js";
import { leavesTimeOpen } from "./times.js";

/** A checked RFC 5545 recurrence. Jobs with the same text share one. */
export interface Recurrence {
  /** Its lines, joined by spaces. It is the same for all ways to write them. */
  readonly text: string;
  /** `DTSTART`, as a local time. */
  readonly start: number | undefined;
  /** The zone that `DTSTART` names. Without one, local times are in the job's. */
  readonly zone: Zone | undefined;
  readonly rule: Rule | undefined;
  /** `RDATE`, and the `DTSTART` of a recurrence without a rule. */
  readonly added: readonly DateValue[];
  /** `EXDATE` */
  readonly excluded: readonly DateValue[];
  /** Whether it has no `DTSTART`, and yet runs that depend on one. */
  readonly needsStart: boolean;
}

const recurrences = new BoundedCache<string, Recurrence>(1024);

/** The parameters and the value of each line, by the name of its property. */
function splitLines(text: string): (name: string) => [parameters: string, value: string][] {
  const property = new RegExp(`^(${PROPERTY})(${PARAMETERS}): ?(.*)$`, "i");
  const lines = text.split(new RegExp(` (?=${PROPERTY}[:;])|(?<=[\\dz]) (?=${RULE_PART})`, "i")).map((line) => {
    const [, name, parameters = "", value = ""] = property.exec(/^\w+=/.test(line) ? `RRULE:${line}` : line) ?? [];
    if (name) return { name: name.toUpperCase(), parameters, value };
    const advice = 'write lines of DTSTART, RRULE, RDATE and EXDATE, such as "RRULE:FREQ=WEEKLY;BYDAY=MO"';
    throw refuse(line, advice);
  });
  return (wanted) => lines.filter(({ name }) => name === wanted).map(({ parameters, value }) => [parameters, value]);
}

function read(text: string): Recurrence {
  const linesOf = splitLines(text);
  const [rule, secondRule] = linesOf("RRULE").map(([, value]) => readRule(value));
  const starts = linesOf("DTSTART").map((line) => readDates("DTSTART", ...line));
  const [start, secondStart] = starts.flatMap(({ dates }) => dates);
  const zone = start?.kind === "instant" ? findZone("UTC") : starts[0]?.zone;
  const datesOf = (name: string) =>
    linesOf(name).flatMap((line) => {
      const { dates, zone: own } = readDates(name, ...line);
      if (!own || own.id === zone?.id) return dates;
      return dates.map(
        (date): DateValue => (date.kind === "local" ? { kind: "instant", value: own.toInstant(date.value) } : date),
      );
    });
  const [added, excluded] = [datesOf("RDATE"), datesOf("EXDATE")];

  if (linesOf("EXRULE").length > 0) throw refuse(text, "RFC 5545 has dropped EXRULE; use EXDATE, or .except");
  if (secondStart) throw refuse(text, "it has more than one DTSTART; keep one");
  if (secondRule) throw refuse(text, `${show(secondRule.text)} is a second RRULE; join two chains with anyOf()`);
  if (!rule && added.length === 0) throw refuse(text, "it has no RRULE or RDATE; for a single run, use once()");
  if (start?.kind === "date" && (rule?.BYHOUR ?? rule?.BYMINUTE ?? rule?.BYSECOND))
    throw refuse(text, "RFC 5545 forbids BYHOUR, BYMINUTE and BYSECOND when DTSTART is a date; give it a time");

  const lines = [
    ...formatDates("DTSTART", start ? [start] : [], zone),
    ...(rule ? [`RRULE:${rule.text}`] : []),
    ...formatDates("RDATE", added, zone),
    ...formatDates("EXDATE", excluded, zone),
  ];
  const isOpen = rule && (rule.interval > 1 || rule.count || leavesDayOpen(rule) || leavesTimeOpen(rule));
  return {
    text: lines.join(" "),
    start: start?.value,
    zone,
    rule,
    added: start && !rule ? [start, ...added] : added,
    excluded,
    needsStart: !start && Boolean(isOpen || added.some(({ kind }) => kind === "date")),
  };
}

/** Reads a recurrence, as calendar apps export it. */
export function readRecurrence(text: unknown): Recurrence {
  if (typeof text !== "string") throw refuse(text, 'it must be text, such as "FREQ=WEEKLY;BYDAY=MO"');
  return recurrences.get(text) ?? recurrences.keep(text, read(unfold(text)));
}
