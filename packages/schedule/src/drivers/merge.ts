import type { JobSpec } from "../dsl/job-spec.js";
import { startsAfterLastRun } from "../job/commands.js";
import type { Defaults } from "../job/cursor.js";
import { carryOver } from "./carry-over.js";
import { digestOf } from "./durable/digest.js";
import { lastSlotOf } from "./durable/from-record.js";
import { hasNoRunLeft, type JobRecord, type WholeRecord } from "./durable/record.js";

/** What a registration makes of the job that had its name. */
export interface Merged {
  readonly record: WholeRecord;
  /** The old schedule is `carried` on or `restarted`. A `new` job has nothing of the old one. */
  readonly kind: "carried" | "restarted" | "new";
}

/**
 * Registers `fresh`, made from `spec`, over `old`. The code wins, but the history and a pause stay.
 * `isHeld` says that a process is running the old job, although its record may owe no run.
 */
export function mergeRecords(
  old: WholeRecord,
  isHeld: boolean,
  fresh: WholeRecord,
  spec: JobSpec,
  now: number,
  defaults: Defaults,
): Merged {
  const { paused } = old;
  const history = old.history.state === undefined ? { ...old.history, state: fresh.history.state } : old.history;
  const hasFinished = !isHeld && hasNoRunLeft(old);
  // A job that is kept as failed leaves its name as free as one that has succeeded.
  if (hasFinished && old.transient && fresh.transient) return { kind: "new", record: fresh };
  const { record, isCarried } = carryOver(old, lastSlotOf(history), fresh, spec, now, defaults);
  if (isCarried) return { kind: "carried", record: { ...record, paused, history } };
  if (record.transient && hasFinished) return { kind: "new", record: { ...fresh, ...record } };
  // What a job made at run time still owes was for the old payload.
  const pending = record.transient ? [] : history.pending;
  const cursor = { ...record.cursor, awaitsEnd: startsAfterLastRun(spec) && (isHeld || pending.length > 0) };
  return {
    kind: "restarted",
    record: { ...record, cursor, paused, history: { ...history, pending, failure: undefined } },
  };
}

/** A digest of what code says about a job. */
export function versionOf({ schedule, policy, task, payload, cursor }: JobRecord): string {
  return digestOf(JSON.stringify([schedule, cursor.zone, Object.entries(policy).sort(), task, payload]));
}
