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
export class Cron {
  readonly text: string;
  readonly zone: Zone | undefined;
  /** Whether its day field asks for a Monday to Friday, as `LW` does. */
  readonly namesWorkday: boolean;
  /** A line is kept as its text, which is much smaller than its fields. */
  readonly #source: CronSource | string;
  readonly #pattern: Pattern;
  readonly #isHashed: boolean;

  /** @param input Fields, or a clean line. */
  constructor(input: CronSource | string) {
    this.#source = input;
    const { source } = this;
    this.text = source.text;
    this.zone = source.zone;
    this.namesWorkday = /w\b|(?:week|work|working|business) ?day/.test(source.fields.day);
    this.#pattern = compile(source, source.text);
    this.#isHashed = /\bh\b/.test(source.text);
  }

  get source(): CronSource {
    return typeof this.#source === "string" ? splitLine(this.#source) : this.#source;
  }

  /** The same schedule without its limit to some years. */
  inEachYear(): Cron {
    const { source } = this;
    return new Cron({ ...source, fields: { ...source.fields, year: "*" } });
  }

  /** The pattern for a job with this name, which seeds `H`. */
  patternFor(name: string | undefined): Pattern {
    return this.#isHashed && name !== undefined ? compile(this.source, name) : this.#pattern;
  }
}

const lines = new BoundedCache<string, Cron>(4096);
const namedFields = new BoundedCache<string, Cron>(1024);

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

/** Reads a cron line or named fields. */
export function readCron(input: string | CronFields): Cron {
  if (typeof input === "object" && input !== null) {
    const source = completeFields(input);
    return namedFields.get(source.text) ?? namedFields.keep(source.text, new Cron(source));
  }
  return lines.get(input) ?? lines.keep(input, new Cron(cleanText(input, "INVALID_CRON", "a cron line")));
}
