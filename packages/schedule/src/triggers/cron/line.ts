import { cannotRead, show } from "../../time/errors.js";
import { readZone, ZONE_NAME } from "../../time/read/zone.js";
import { lineOfAws } from "./aws.js";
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
  ["@every_minute", "* * * * *"],
  ["@secondly", "* * * * * *"],
  ["@every_second", "* * * * * *"],
]);

const TRAILING_ZONE = new RegExp(` (${ZONE_NAME})$`, "i");

/** Splits a clean cron line into its fields. */
export function splitLine(typed: string): CronSource {
  const refuse = (advice: string) => cannotRead("INVALID_CRON", "a cron line", typed, advice);
  const prefix = /^(?:cron_)?tz ?= ?(\S+) ?/i.exec(typed);
  const written = typed.slice(prefix?.[0].length).replaceAll(", ", ",");
  const zone = TRAILING_ZONE.exec(written)?.[1];
  if (zone)
    throw refuse(`a zone goes in front; write ${show(`CRON_TZ=${zone} ${written.slice(0, -zone.length - 1)}`)}`);
  const lower = written.toLowerCase();
  const aws = /^cron ?\((.*)\)$/.exec(lower)?.[1];
  const line = aws === undefined ? lower : lineOfAws(aws, refuse);
  if (line.startsWith("rate(")) throw refuse(`a rate is a period; use schedule(${show(written)})`);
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
  const [second = "", minute = "", hour = "", day = "", month = "", weekdays = "", year = "*"] = parts;
  if (`${second}${minute}${hour}${month}${year}`.includes("?")) {
    throw refuse('"?" belongs in a day field; six fields start with seconds, so put an AWS line in "cron(…)"');
  }
  // croner's "+mon" and fugit's "mon&" ask for both day fields. Quartz's lone "L" is Saturday.
  const needsBoth = /^\+|&$/.test(weekdays) || day.endsWith("&");
  const dayOfWeek = weekdays === "l" && day === "?" ? "sat" : weekdays.replace(/^\+|&$/g, "");
  if ((count === 7 || (count === 6 && line.includes("?"))) && hasNumericWeekday(dayOfWeek)) {
    throw refuse("Quartz counts weekdays from 1 and cron from 0; write the weekday's name, such as MON");
  }
  const fields = { second, minute, hour, day: day.replace(/&$/, ""), month, dayOfWeek, year, week: "*" };
  return { text: `cron ${line}`, fields, eitherDay: !needsBoth, zone: prefix ? readZone(prefix[1]) : undefined };
}
