import { dueOf } from "../durable/placement.js";
import { decode, type JobRecord } from "../durable/record.js";
import type { Written } from "./table.js";

/** Where an index keeps a record. SQLite stores this beside the record, so it is part of the stored format. */
export interface Filing {
  /**
   * - `task:<priority>:<task>`: a task job that waits. `due` is its next run or retry.
   * - `held:<token>`: a job that a scheduler is running. `due` is the end of its lease.
   * - `failed`: a one-off that has failed for good. `due` is when it is forgotten.
   * - `unreadable`: a record that is corrupt, or of another format.
   */
  readonly queue: string | undefined;
  readonly due: number;
  readonly isDeclared: boolean;
  readonly task: string | undefined;
  readonly tags: readonly string[] | undefined;
}

/** The queue of the one-offs that are kept as failed. */
export const FAILED = "failed";

/** The queue of the records that are corrupt, or of another format. */
export const UNREADABLE = "unreadable";

/** How a record is filed. */
export function filingOf(written: Written): Filing {
  try {
    const record = written.record ?? decode<JobRecord>("", written.text);
    const { holder, history, task, portable, policy, transient } = record;
    const inQueue = (queue?: string, due = 0): Filing => {
      if (!Number.isFinite(due)) throw new TypeError("A time is not a number.");
      return { queue, due, isDeclared: !transient, task, tags: policy.tags?.map(String) };
    };
    if (holder) return inQueue(`held:${holder.token}`, holder.leaseEnd);
    if (history.failure) return inQueue(FAILED, history.failure.keptUntil);
    const due = dueOf(record);
    if (task === undefined || !portable || due === Infinity) return inQueue();
    // Rounding keeps the queues few.
    const priority = policy.priority ? Number(policy.priority.toPrecision(2)) : 0;
    return inQueue(`task:${priority}:${task}`, due);
  } catch {
    return { queue: UNREADABLE, due: 0, isDeclared: false, task: undefined, tags: undefined };
  }
}

/** The task and the priority of a queue of task jobs. */
export function readTaskQueue(queue: string): { task: string; priority: number } | undefined {
  if (!queue.startsWith("task:")) return undefined;
  const end = queue.indexOf(":", "task:".length);
  return { task: queue.slice(end + 1), priority: Number(queue.slice("task:".length, end)) };
}

/** The token of the scheduler whose runs a queue holds. */
export function readHeldQueue(queue: string): string | undefined {
  return queue.startsWith("held:") ? queue.slice("held:".length) : undefined;
}
