import type { JobRecord } from "./record.js";
import { NO_RUNS } from "./to-record.js";

/** The key of the tasks' pauses. */
export const PAUSES = "pauses";

/** The key of the use of a task's limits. */
export function keyOfUsage(task: string): string {
  return `usage ${JSON.stringify(task)}`;
}

/** The name under which processes share a value. The control character keeps it apart from jobs' names. */
export function nameOfValue(key: string): string {
  return `\u0001${key}`;
}

/** A shared value as a record. That has the form of a job which has gone, so every release passes it by. */
export function valueRecord(key: string, value: unknown): JobRecord {
  return {
    schedule: "after 0 seconds",
    portable: true,
    policy: { name: nameOfValue(key) },
    transient: true,
    cursor: { origin: 0, shift: 0, slot: null, delay: 0, taken: 1, awaitsEnd: false },
    paused: false,
    history: NO_RUNS,
    value,
  };
}
