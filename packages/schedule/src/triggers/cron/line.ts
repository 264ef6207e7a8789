import { cannotRead } from "../../time/errors.js";
import { readZone } from "../../time/read/zone.js";
import { hasNumericWeekday } from "./day-fields.js";
import type { CronSource } from "./source.js";

const MACROS = new Map([
  ["@yearly", "0 0 1 1 *"],
  ["@annually", "0 0 1 1 *"],
  ["@monthly", "0 0 1 * *"],
  ["@weekly", "0 0 * * 0"],
  ["@weekdays", "0 0 * * 1-5"],
  ["@weekends", "0 0 * * 0,6"],
  ["@daily", "0 0 * * *"],
  ["@midnight", "0 0 * * *"],
  ["@hourly", "0 * * * *"],
  ["@minutely", "* * * * *"],
  ["@secondly", "* * * * * *"],
]);

/** Splits a clean cron line into its fields. */
export function splitLine(typed: string): CronSource {
  const refuse = (advice: string) => cannotRead("INVALID_CRON", "a cron line", typed, advice);
  const prefix = /^(?:cron_)?tz ?= ?(\S+) ?/i.exec(typed);
  const line = typed.slice(prefix?.[0].length).toLowerCase().replaceAll(", ", ",");
  if (line === "@reboot") throw refuse("it names no time; to run at start-up, use after(0).seconds");
  if (line.startsWith("@") && !MACROS.has(line)) throw refuse(`the macros are ${[...MACROS.keys()].join(", ")}`);

  const parts = line === "" ? [] : (MACROS.get(line) ?? line).split(" ");
  const count = parts.length;
  if (count < 5 || count > 7) {
    throw refuse(
      `it has ${count} fields; write 5 (minute hour day month weekday), 6 with seconds first, or 7 with a year last`,
    );
  }
  if (count === 5) parts.unshift("0");
  const [second = "", minute = "", hour = "", day = "", month = "", dayOfWeek = "", year = "*"] = parts;
  if (`${second}${minute}${hour}${month}${year}`.includes("?")) {
    throw refuse('"?" belongs in a day field; six fields start with seconds, so for an AWS line put "0 " in front');
  }
  if ((count === 7 || (count === 6 && line.includes("?"))) && hasNumericWeekday(dayOfWeek)) {
    throw refuse("Quartz counts weekdays from 1 and cron from 0; write the weekday's name, such as MON");
  }
  const fields = { second, minute, hour, day, month, dayOfWeek, year, week: "*" };
  return { text: `cron ${line}`, fields, eitherDay: true, zone: prefix ? readZone(prefix[1]) : undefined };
}
