import type { Policy } from "../../dsl/policy.js";
import type { Lease } from "../../job/limits.js";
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

/** A run that has been taken from the schedule, or asked for, and has not ended. */
export interface RunRecord extends Omit<PendingRun, "isManual" | "isRequested"> {
  readonly manual?: true;
  /** Its process has started it, or is about to. If that process dies, it counts as a crash. */
  readonly started?: true;
  readonly startedAt?: number;
}

/** A job's runs: those that are owed, and what the earlier ones have left behind. */
export interface RunsRecord {
  readonly pending: readonly RunRecord[];
  /** Attempts under way that a crash would not repeat: local manual ones, and superseded ones. */
  readonly unowed?: readonly RunRecord[];
  /** When a process without the job's function asked for a run. */
  readonly requestedAt?: number;
  /** When a one-off was paused. */
  readonly pausedAt?: number;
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

/** A scheduler whose code declares a job. Its `leaseEnd` is in real time, whatever its clock. */
export interface Declarer extends Lease {
  /** A digest of what it declares. */
  readonly version: string;
}

/** A type with `never` for each part that JSON would lose or change: a function, and so also a `Date` or a `Map`. */
type AsJson<Value> = Value extends string | number | boolean | null | undefined
  ? Value
  : Value extends bigint | symbol | ((...args: never[]) => unknown)
    ? never
    : { readonly [Key in keyof Value]: AsJson<Value[Key]> };

/** A policy as it is stored. `toPolicyRecord` does not compile if `Policy` gets a key that JSON cannot hold. */
export type PolicyRecord = AsJson<Omit<Policy, "state">>;

/** A job in a store or on an engine. */
export interface JobRecord extends Omit<ScheduleIdentity, "zone"> {
  /** Whether `schedule` can be read back. */
  readonly portable: boolean;
  readonly policy: PolicyRecord & { readonly name: string };
  readonly task?: string;
  readonly payload?: unknown;
  /** It is made from data, and not declared in code. So its record goes when it has finished. */
  readonly transient: boolean;
  /** Tells it from earlier and later jobs with its name. In a store, earlier releases left it out. */
  readonly birth?: number;
  readonly cursor: CursorRecord;
  readonly paused: boolean;
  readonly history: RunsRecord;
  /** What the code registered, if the job has been rescheduled since. */
  readonly declared?: ScheduleIdentity;
  /** The version of the declaration that is in force. */
  readonly version?: string;
  readonly declarers?: readonly Declarer[];
  /** The scheduler that has claimed it in a store. On an engine, BullMQ's lock says that. */
  readonly holder?: Lease;
  /** The job has gone, and the record is kept only to say so. */
  readonly cancelled?: boolean;
  /** The runs of the cancelled job with this birth are to be aborted. */
  readonly abort?: { readonly birth?: number };
  /** The record is no job, but a value that processes share. */
  readonly value?: unknown;
}

/** The identity of a record's present schedule. */
export function identityOf({ schedule, grid, cursor }: JobRecord): ScheduleIdentity {
  return { schedule, grid, zone: cursor.zone };
}

/** A record with some changes to its runs. */
export function withRuns(record: JobRecord, changes: Partial<RunsRecord>): JobRecord {
  return { ...record, history: { ...record.history, ...changes } };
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
