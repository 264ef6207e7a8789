import { BoundedCache } from "../../time/cache.js";
import { cleanText } from "../../time/read/text.js";
import type { Zone } from "../../time/zone.js";
import { allOf, everyDay, inIsoWeeks, inMonths, inYears, someOf } from "../day-rules.js";
import { Pattern } from "../pattern.js";
import { combinations } from "../time-rules.js";
import { readDayField } from "./day-fields.js";
import { type FieldName, readField } from "./field.js";
import { splitLine } from "./line.js";
import { type CronFields, completeFields } from "./named-fields.js";
import type { CronSource } from "./source.js";

/** A checked cron schedule. Jobs with the same line share one. */
export interface Cron {
  readonly text: string;
  readonly zone: Zone | undefined;
  /** The pattern for a job with this name, which seeds `H`. */
  patternFor(name: string | undefined): Pattern;
}

const lines = new BoundedCache<string, Cron>(4096);

function compile({ text, fields, eitherDay }: CronSource, seed: string): Pattern {
  const values = (name: FieldName) => readField(name, fields[name], seed);
  const times = combinations(values("hour"), values("minute"), values("second"));
  const days = [readDayField("day", fields.day, seed), readDayField("dayOfWeek", fields.dayOfWeek, seed)];
  const rule = allOf([
    fields.year === "*" ? everyDay : inYears(values("year")),
    fields.month === "*" ? everyDay : inMonths(values("month")),
    eitherDay && !days.includes(everyDay) ? someOf(days) : allOf(days),
    fields.week === "*" ? everyDay : inIsoWeeks(values("week")),
  ]);
  const pattern = new Pattern(text, rule, times);
  pattern.assertMatchesFrom(0);
  return pattern;
}

function check(source: CronSource): Cron {
  const { text, zone } = source;
  const pattern = compile(source, text);
  if (!/\bh\b/.test(text)) return { text, zone, patternFor: () => pattern };
  return { text, zone, patternFor: (name) => (name === undefined ? pattern : compile(source, name)) };
}

/** Reads a cron line or named fields. */
export function readCron(input: string | CronFields): Cron {
  if (typeof input === "object" && input !== null) {
    const source = completeFields(input);
    return lines.get(`\n${source.text}`) ?? lines.keep(`\n${source.text}`, check(source));
  }
  const line = cleanText(input, "INVALID_CRON", "a cron line");
  return lines.get(line) ?? lines.keep(line, check(splitLine(line)));
}
