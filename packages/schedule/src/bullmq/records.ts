import { createHash } from "node:crypto";
import type { History, Plan } from "../persistence/record.js";
import type { CursorState } from "../runtime/cursor.js";

// Each job is two BullMQ jobs with one id. Any replica may write its order; only the replica that BullMQ has
// handed its carrier to writes that. These types are the stored format.

/** What a job is to do. It lies in a queue that no worker reads. */
export interface Order extends Plan {
  readonly format: number;
  /** Changes when the schedule starts afresh from `cursor`. */
  readonly generation: number;
  readonly history: History;
  readonly paused: boolean;
  readonly resumedAt?: number;
  readonly cancelled?: boolean;
}

/** How far a job has come. It is the data of a delayed job, which BullMQ delivers whenever a run is due. */
export interface Carried {
  readonly format: number;
  /** Absent until the first delivery. */
  readonly progress?: {
    readonly generation: number;
    readonly cursor: CursorState;
    readonly history: History;
  };
  /** The delivery in which an attempt is under way. */
  readonly startedIn?: string;
}

/** The BullMQ id for a job's name. BullMQ refuses ids that are integers or hold a colon. */
export function idOf(name: string): string {
  return `job-${createHash("sha256").update(name).digest("hex").slice(0, 32)}`;
}
