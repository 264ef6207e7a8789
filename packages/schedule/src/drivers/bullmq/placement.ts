import { LAST_INSTANT } from "../../time/units.js";
import { dueOf, isGone } from "../durable/placement.js";
import { type EngineRecord, idOf } from "./packing.js";
import type { Move } from "./server/table.js";

// Where a job lies, in BullMQ and in the indexes, follows from its record alone.

/** The jobs that were declared in code. */
export const DECLARED = "declared";
/** The task jobs that `getJobs()` lists on every replica. */
export const LISTED = "listed";
/** The one-offs that are kept as failed. */
export const FAILED = "failed";

/** The index of a task's parked jobs. */
export function parkedIndexOfTask(task: string): string {
  return `parked:task:${idOf(task)}`;
}

/** The index in which a job is parked. Whoever can run one job in it can run them all. */
export function parkedIndexOf({ task, portable, policy }: EngineRecord): string {
  return task !== undefined && portable ? parkedIndexOfTask(task) : `parked:job:${idOf(policy.name)}`;
}

/** Whether an index is one of parked jobs. */
export function isParkedIndex(index: string): boolean {
  return index.startsWith("parked:");
}

/** The index of the jobs with a tag. */
export function indexOfTag(tag: string): string {
  return `tag:${idOf(tag)}`;
}

/** Whether an index is a tag's. */
export function isTagIndex(index: string): boolean {
  return index.startsWith("tag:");
}

/**
 * Whether a record is needed no longer. It can outlast that while its job is due or running. A declared job's outlasts
 * a cancel, which tells its replicas that the server has not lost it.
 */
export function isObsolete(record: EngineRecord): boolean {
  return record.transient && isGone(record) && record.value === undefined;
}

/** Where a job goes when no worker has it. */
export function moveOf(record: EngineRecord): Move {
  if (isObsolete(record)) return { state: "removed" };
  const due = record.parked ? Infinity : Math.max(0, Math.ceil(dueOf(record)));
  return { state: "delayed", until: Math.min(due, LAST_INSTANT) };
}

/** The indexes that a job is in. */
export function indexesOf(record: EngineRecord | undefined): string[] {
  const indexes: string[] = [];
  if (!record || isObsolete(record)) return indexes;
  if (!record.transient) indexes.push(DECLARED);
  if (record.cancelled) return indexes;
  if (record.listed && record.task !== undefined) indexes.push(LISTED);
  if (record.history.failure) indexes.push(FAILED);
  if (record.parked) indexes.push(parkedIndexOf(record));
  for (const tag of new Set(record.policy.tags)) indexes.push(indexOfTag(tag));
  return indexes;
}
