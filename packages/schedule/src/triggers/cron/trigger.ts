import { brand } from "../../time/brand.js";
import { readZone } from "../../time/read/zone.js";
import type { Zone } from "../../time/zone.js";
import { nextOnCalendar } from "../calendar.js";
import type { Pattern } from "../pattern.js";
import type { Trigger } from "../trigger.js";
import { readCron } from "./cron.js";
import type { CronFields } from "./named-fields.js";

const ZONES_KEPT = 32;
const triggers = new WeakMap<Pattern, readonly CronTrigger[]>();

/** Runs at the wall times of a cron line or of named cron fields. */
export class CronTrigger implements Trigger {
  readonly #pattern: Pattern;
  readonly #zone: Zone;
  // Jobs that share a trigger fall due together, and all ask the same question.
  #lastAsked = Number.NaN;
  #lastAnswer: number | null = null;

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

  /** @internal The trigger that all jobs with this pattern and zone share. */
  static shared(pattern: Pattern, zone: Zone): CronTrigger {
    const known = triggers.get(pattern) ?? [];
    let trigger = known.find((other) => other.#zone === zone);
    if (!trigger) {
      trigger = new CronTrigger(pattern, zone);
      triggers.set(pattern, known.slice(1 - ZONES_KEPT).concat(trigger));
    }
    return trigger;
  }

  /** The first run later than `after`. */
  next(after: number): number | null {
    if (after !== this.#lastAsked) {
      this.#lastAnswer = nextOnCalendar(this.#pattern, this.#zone, after);
      this.#lastAsked = after;
    }
    return this.#lastAnswer;
  }

  /** The schedule in the text form. */
  toString(): string {
    return `${this.#pattern.text} in ${this.#zone.name}`;
  }

  static {
    brand(CronTrigger, "CronTrigger");
  }
}
