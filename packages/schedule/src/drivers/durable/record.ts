import type { Policy } from "../../dsl/policy.js";
import type { PendingRun, Stats, Summary } from "../../job/state.js";
import { ScheduleError, show } from "../../time/errors.js";

// These types are the stored format. A key may be added if it is optional, and an earlier release, which ignores it
// and drops it when it writes, still runs the job rightly. Any other change needs a new FORMAT and a migration.

/** The version of the records. */
export const FORMAT = 1;

/** A job's place in its schedule. */
export interface CursorRecord {
  readonly origin: number;
  readonly shift: number;
  readonly seed?: number;
  /** The scheduler's zone, if the chain needed it. */
  readonly zone?: string;
  readonly slot: number | null;
  readonly firstSlots?: readonly number[];
  readonly delay: number;
  readonly taken: number;
  readonly awaitsEnd: boolean;
  /** `.times` is used up. It lets an index tell, without the schedule, that `slot` will not run. */
  readonly spent?: true;
}

/** A run that has been taken from the schedule and has not ended. */
export interface RunRecord extends PendingRun {
  /** Its process has started it, or is about to. If that process dies, it counts as a crash. */
  readonly started?: true;
}

/** What a job's runs have left behind. */
export interface HistoryRecord {
  readonly pending: readonly RunRecord[];
  readonly tally: Stats;
  readonly lastRun: number | null;
  readonly state?: unknown;
  readonly lastError?: { readonly name: string; readonly message: string; readonly code?: string | number };
  readonly failure?: Summary["failure"];
  /** `null` if the job has had only manual runs. */
  readonly lastSlot?: number | null;
  readonly lastDelay?: number;
  readonly catchingUp?: true;
  /** The last serial number given to a run. */
  readonly serial?: number;
}

/** What tells whether a schedule has changed. */
export interface ScheduleIdentity {
  /** The timing in the text form. It is compared by what it says, and not by its words. */
  readonly schedule: string;
  /** The text of its grid alone, if `schedule` cannot be read back. */
  readonly grid?: string;
  /** The scheduler's zone, if the chain needed it. */
  readonly zone?: string;
}

/** What a job is, with its place in its schedule. */
export interface JobRecord extends Omit<ScheduleIdentity, "zone"> {
  /** Whether `schedule` can be read back. */
  readonly portable: boolean;
  readonly policy: Policy & { readonly name: string };
  readonly task?: string;
  readonly payload?: unknown;
  /** Made at run time: its record goes when it has finished. */
  readonly transient: boolean;
  readonly cursor: CursorRecord;
  /** What the code registered, if the job has been rescheduled since. */
  readonly declared?: ScheduleIdentity;
}

/** All that a store or an engine must know of a job. Each adds what it needs to share the job. */
export interface WholeRecord extends JobRecord {
  readonly paused: boolean;
  readonly history: HistoryRecord;
}

/** Whether a record's schedule has run out, and no run is owed. */
export function hasNoRunLeft({ cursor, history }: WholeRecord): boolean {
  return history.pending.length === 0 && (cursor.slot === null || cursor.spent === true);
}

/** The identity of a record's present schedule. */
export function identityOf({ schedule, grid, cursor }: JobRecord): ScheduleIdentity {
  return { schedule, grid, zone: cursor.zone };
}

/** The error for a record that cannot be used. */
export function unreadable(name: string, cause: string): ScheduleError {
  return new ScheduleError("STORE_FAILED", `Cannot read the stored job ${show(name)}: ${cause}.`);
}

/** The error for a record whose format is not the one that this release reads. */
export function ofOtherFormat(name: string, format: number, known: number): ScheduleError {
  return unreadable(name, `it has format ${format}, and this release reads ${known}; upgrade everydo`);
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
  throw typeof format === "number" ? ofOtherFormat(name, format, FORMAT) : unreadable(name, "it is corrupt");
}

/** Reads a record that is valid JSON, and may yet make no sense. */
export function asRecord<Result>(name: string, read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    if (error instanceof ScheduleError && error.code === "STORE_FAILED") throw error;
    throw unreadable(name, error instanceof ScheduleError ? error.message.replace(/\.$/, "") : "it is corrupt");
  }
}
