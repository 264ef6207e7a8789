import { JobSpec } from "../dsl/job-spec.js";
import { parseTiming } from "../dsl/parse.js";
import type { Policy } from "../dsl/policy.js";
import type { Tally } from "../runtime/activity.js";
import type { Ticket } from "../runtime/attempt.js";
import type { CursorState } from "../runtime/cursor.js";
import { ScheduleError, show } from "../time/errors.js";
import { findZone } from "../time/read/zone.js";

// These types are the stored format. A change to them needs a new FORMAT and a migration.

/** The version of the records. */
export const FORMAT = 1;

/** What a job is. */
interface Definition {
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

/** What tells whether a schedule has changed: its chain as written, and the scheduler's zone if the chain needs it. */
export interface Wording {
  readonly schedule: string;
  readonly zone?: string;
}

/** A definition with a place in its schedule. */
export interface Plan extends Definition {
  readonly cursor: CursorState;
  /** What the code registered, if the job has been rescheduled since. */
  readonly declared?: Wording;
}

/** The wording of a plan's present schedule. */
export function wordingOf({ schedule, cursor }: Plan): Wording {
  return { schedule, zone: cursor.zone };
}

function isSame(a: Wording, b: Wording): boolean {
  return a.schedule === b.schedule && (a.zone && findZone(a.zone).id) === (b.zone && findZone(b.zone).id);
}

/**
 * The plan that holds when code registers `plan` over `old`, or `undefined` if the schedule starts afresh.
 * It does so if the code has changed, or if a job made at run time has had its last run taken.
 */
export function carryOver(old: Plan, plan: Plan, isOldSpent: boolean): Plan | undefined {
  const transient = plan.transient && old.transient;
  if (transient && isOldSpent) return undefined;
  if (isSame(wordingOf(old), wordingOf(plan))) return { ...plan, transient, cursor: old.cursor, declared: undefined };
  if (!old.declared || !old.portable || !isSame(old.declared, wordingOf(plan))) return undefined;
  return { ...plan, transient, schedule: old.schedule, portable: true, cursor: old.cursor, declared: old.declared };
}

/** The spec of a portable definition. */
export function specFrom({ schedule, policy }: Definition): JobSpec {
  return new JobSpec(parseTiming(schedule), policy);
}

/** Reads a record's text. It throws if the record is corrupt, or of another version. */
export function decode<Kind>(name: string, text: string): Kind {
  let record: { format?: unknown } | null = null;
  try {
    record = JSON.parse(text);
  } catch {
    // It is reported as corrupt below.
  }
  const format = record?.format;
  if (format === FORMAT) return record as Kind;
  const cause =
    typeof format === "number"
      ? `it has format ${format}, and this release reads ${FORMAT}; upgrade everydo`
      : "it is corrupt";
  throw new ScheduleError("STORE_FAILED", `Cannot read the stored job ${show(name)}: ${cause}.`);
}
