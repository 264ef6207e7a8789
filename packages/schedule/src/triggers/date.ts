import { brand } from "../time/brand.js";
import { cannotRead } from "../time/errors.js";
import { formatInstant } from "../time/format.js";
import type { Trigger } from "./trigger.js";

/** Runs once. */
export class DateTrigger implements Trigger {
  readonly #instant: number;

  /** @param instant Epoch milliseconds. */
  constructor(instant: number) {
    if (!Number.isFinite(instant))
      throw cannotRead("INVALID_ARGUMENT", "an instant", instant, "pass epoch milliseconds");
    this.#instant = instant;
  }

  /** The run, if it is later than `after`. */
  next(after: number): number | null {
    return this.#instant > after ? this.#instant : null;
  }

  /** The schedule in the text form. */
  toString(): string {
    return `once ${formatInstant(this.#instant)}`;
  }

  static {
    brand(DateTrigger, "DateTrigger");
  }
}
