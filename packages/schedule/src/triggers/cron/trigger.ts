import { readZone } from "../../time/read/zone.js";
import type { Zone } from "../../time/zone.js";
import { nextOnCalendar } from "../calendar.js";
import type { Pattern } from "../pattern.js";
import type { Trigger } from "../trigger.js";
import { readCron } from "./cron.js";
import type { CronFields } from "./named-fields.js";

/** Runs at the wall times of a cron line or of named cron fields. */
export class CronTrigger implements Trigger {
  readonly #pattern: Pattern;
  readonly #zone: Zone;

  /**
   * @param cron A line or named fields.
   * @param zone The zone, unless the line starts with `CRON_TZ=`. Default: `"UTC"`.
   */
  constructor(cron: string | CronFields, zone?: string);
  /** @internal */
  constructor(pattern: Pattern, zone: Zone);
  constructor(source: string | CronFields | Pattern, zone: string | Zone = "UTC") {
    if (typeof zone === "object") {
      this.#pattern = source as Pattern;
      this.#zone = zone;
    } else {
      const cron = readCron(source as string | CronFields);
      this.#pattern = cron.patternFor(undefined);
      this.#zone = cron.zone ?? readZone(zone);
    }
  }

  /** The first run later than `after`. */
  next(after: number): number | null {
    return nextOnCalendar(this.#pattern, this.#zone, after);
  }

  /** The schedule in the text form. */
  toString(): string {
    return `${this.#pattern.text} in ${this.#zone.name}`;
  }
}
