import { cannotRead } from "../../time/errors.js";
import { readOptions } from "../../time/read/options.js";
import { cleanText } from "../../time/read/text.js";
import { hasNumericWeekday } from "./day-fields.js";
import { type FieldName, refuseItem } from "./field.js";
import type { CronSource } from "./source.js";

/** Cron as named fields, all of which must match. Fields finer than the finest one given default to their minimum. */
export interface CronFields {
  /** Such as `2027` or `"2027-2029"`. */
  year?: number | string;
  /** 1 to 12, or names. */
  month?: number | string;
  /** 1 to 31, `"last"`, `"3rd fri"` or `"last sun"`. */
  day?: number | string;
  /** The ISO week, 1 to 53. */
  week?: number | string;
  /** Names only, such as `"mon-fri"`: tools disagree on what 0 means. */
  dayOfWeek?: string;
  /** 0 to 23. */
  hour?: number | string;
  /** 0 to 59. */
  minute?: number | string;
  /** 0 to 59. */
  second?: number | string;
}

// From the coarsest field to the finest.
const DEFAULTS = { year: "*", month: "1", day: "1", week: "*", dayOfWeek: "*", hour: "0", minute: "0", second: "0" };

/** The field names, from the coarsest to the finest. */
const FIELD_NAMES: readonly FieldName[] = Object.keys(DEFAULTS) as FieldName[];

/** Fills in the fields that were left out. */
export function completeFields(input: CronFields): CronSource {
  const options = readOptions(input, "cron()", FIELD_NAMES);
  const given = FIELD_NAMES.filter((name) => options[name] !== undefined);
  const finest = given.at(-1);
  if (!finest) throw cannotRead("INVALID_CRON", "cron fields", input, "give at least one field, such as { hour: 9 }");

  const fields = { ...DEFAULTS };
  for (const name of FIELD_NAMES.slice(0, FIELD_NAMES.indexOf(finest) + 1)) {
    const value = options[name] === undefined ? "*" : options[name];
    const text = cleanText(
      typeof value === "number" || Array.isArray(value) ? String(value) : value,
      "INVALID_CRON",
      `cron's ${name} field`,
    );
    fields[name] = text.toLowerCase().replace(/ ?([,/-]) ?/g, "$1");
  }
  if (hasNumericWeekday(fields.dayOfWeek) || fields.dayOfWeek.includes("*/")) {
    throw refuseItem("dayOfWeek", fields.dayOfWeek, 'tools disagree on which day is 0; write names, such as "mon-fri"');
  }
  const text = `cron {${given.map((name) => `${name}: ${fields[name]}`).join("; ")}}`;
  return { text, fields, eitherDay: false };
}
