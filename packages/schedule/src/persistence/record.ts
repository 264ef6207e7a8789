import { parseTiming } from "../dsl/parse.js";
import { Spec } from "../dsl/spec.js";
import type { Tally } from "../runtime/activity.js";
import type { Ticket } from "../runtime/attempt.js";
import type { CursorState } from "../runtime/cursor.js";
import type { Policy, Recipe } from "../runtime/recipe.js";
import { ScheduleError, show } from "../time/errors.js";
import { findZone } from "../time/read/zone.js";

// These types are the stored format. A change to them needs a new FORMAT and a migration.

/** The version of the records. */
export const FORMAT = 1;

/** What a job is. */
export interface Definition {
  /** The timing in the text form. */
  readonly schedule: string;
  /** Whether `schedule` can be read back. */
  readonly portable: boolean;
  readonly policy: Policy & { readonly name: string };
  readonly task?: string;
  readonly payload?: unknown;
  /** Made from a task at run time: its record goes when it has finished. */
  readonly transient: boolean;
}

/** A run that has been taken from the schedule and has not ended. */
export interface PendingRun extends Ticket {
  readonly attempt: number;
  /** The earliest time for the attempt. */
  readonly at: number;
}

/** What a job's runs have left behind. */
export interface History {
  readonly pending: readonly PendingRun[];
  readonly tally: Tally;
  readonly lastRun: number | null;
  readonly state?: unknown;
}

/** A definition with a place in its schedule. */
export interface Plan extends Definition {
  readonly cursor: CursorState;
}

/** Whether two plans have the same chain as written, in the same zone. */
export function isSameSchedule(a: Plan, b: Plan): boolean {
  const zoneOf = ({ cursor }: Plan) => cursor.zone && findZone(cursor.zone).id;
  return a.schedule === b.schedule && zoneOf(a) === zoneOf(b);
}

/** The recipe of a portable definition. */
export function recipeFrom({ schedule, policy }: Definition): Recipe {
  return new Spec(parseTiming(schedule), policy);
}

/** Throws unless a record is of this version. */
export function checkFormat<Stored>(name: string, record: Stored): Stored {
  const format = (record as { format?: unknown } | null)?.format;
  if (format === FORMAT) return record;
  const cause =
    typeof format === "number"
      ? `it has format ${format}, and this release reads ${FORMAT}; upgrade everydo`
      : "it is corrupt";
  throw new ScheduleError("STORE_FAILED", `Cannot read the stored job ${show(name)}: ${cause}.`);
}
