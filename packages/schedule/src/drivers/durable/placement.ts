import type { JobFilter } from "../../api/job.js";
import type { JobRecord, RunRecord } from "./record.js";

// What storage needs to know of a record: when it is due, whether it may go, and which filters may list it.

/** Whether a record's schedule has run out, and no run is owed, asked for or under way. */
export function hasFinished({ cursor, history, holder }: JobRecord): boolean {
  const isSpent = cursor.slot === null || cursor.spent === true;
  return isSpent && history.pending.length === 0 && history.requestedAt === undefined && !history.unowed && !holder;
}

/** Whether a record is no job any more. That of a declared job which has finished stays, so that it does not run again. */
export function isGone(record: JobRecord): boolean {
  return record.cancelled === true || (record.transient && hasFinished(record) && !record.history.failure);
}

/** The owed attempt that a worker has under way. */
export function startedRunOf({ history }: JobRecord): RunRecord | undefined {
  return history.pending.find(({ started }) => started);
}

/** When a job next needs a worker: for an attempt, for a slot, or to forget its failure. */
export function dueOf(record: JobRecord): number {
  const { cursor, history } = record;
  if (record.cancelled) return Infinity;
  if (hasFinished(record)) return history.failure?.keptUntil ?? Infinity;
  const requested = history.requestedAt ?? Infinity;
  const [first] = history.pending;
  if (record.paused) return Math.min(requested, first?.manual ? first.at : Infinity);
  const owed = first?.at;
  // The run that its next period counts from may have been lost.
  if (cursor.awaitsEnd) return Math.min(requested, owed ?? cursor.origin);
  const slot = cursor.slot === null || cursor.spent ? Infinity : cursor.slot + cursor.delay;
  return Math.min(requested, owed ?? Infinity, slot);
}

/** Whether a filter may list a record's job. It spares a job for each record that the filter leaves out. */
export function mayFit({ task, policy }: JobRecord, filter: JobFilter): boolean {
  return (filter.task ?? task) === task && (filter.tag === undefined || !!policy.tags?.includes(filter.tag));
}
