import type { Zone } from "../../time/zone.js";
import type { FieldName } from "./field.js";

/** Either form of cron, split into lower-case fields. */
export interface CronSource {
  /** The schedule in the text form, without its zone. */
  readonly text: string;
  readonly fields: Readonly<Record<FieldName, string>>;
  /** Whether two restricted day fields mean "either" (a plain line) or "both" (`+`, and named fields). */
  readonly eitherDay: boolean;
  /** From a leading `CRON_TZ=`. */
  readonly zone?: Zone;
}
