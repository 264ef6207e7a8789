import { WEEKDAYS } from "../../time/civil.js";
import type { ScheduleError } from "../../time/errors.js";

/** The fields inside AWS's `cron(…)` as a line of seven. AWS has no seconds, and counts weekdays from Sunday as 1. */
export function lineOfAws(inside: string, refuse: (advice: string) => ScheduleError): string {
  const fields = inside.trim().split(" ");
  const [minute, hour, day, month, weekdays = "", year] = fields;
  if (fields.length !== 6) {
    throw refuse(`it has ${fields.length} fields, and AWS's cron(…) has 6 (minute hour day month weekday year)`);
  }
  if ((day === "?") === (weekdays === "?")) throw refuse('AWS needs "?" in exactly one of the two day fields');
  const named = weekdays
    .replace(/(?<![#/\d])\d+/g, (number) => {
      const name = WEEKDAYS[Number(number) - 1];
      if (!name) throw refuse(`AWS counts weekdays from 1 (Sunday) to 7, so there is no ${number}`);
      return name.slice(0, 3);
    })
    // A step with no end stops at Saturday there, and would go on to Sunday here.
    .replace(/(^|,)([a-z]+)\//g, "$1$2-sat/");
  return `0 ${minute} ${hour} ${day} ${month} ${named} ${year}`;
}
