import { createHash } from "node:crypto";
import { type CursorRecord, decode, type HistoryRecord, type JobRecord } from "../record.js";

// Each job is two BullMQ jobs with one id. Any replica may write its order; only the replica that BullMQ has
// handed its carrier to writes that. These types are the stored format.

/** What a job is to do. It lies in a queue that no worker reads. */
export interface Order extends JobRecord {
  readonly format: number;
  /** Changes when the schedule starts afresh from `cursor`. */
  readonly generation: number;
  /** The generation in which the job was born. A cancelled job that is registered again is a new one. */
  readonly birth: number;
  readonly history: HistoryRecord;
  readonly paused: boolean;
  readonly resumedAt?: number;
  readonly cancelled?: boolean;
  /** The generation in which a reschedule last set the state in `history`. */
  readonly stateSetIn?: number;
}

/** How far a job has come. It is the data of a delayed job, which BullMQ delivers whenever a run is due. */
export interface Carried {
  readonly format: number;
  /** Absent until the first delivery. */
  readonly progress?: {
    readonly generation: number;
    readonly birth: number;
    readonly cursor: CursorRecord;
    readonly history: HistoryRecord;
  };
  /** The delivery in which an attempt is under way. */
  readonly startedIn?: string;
}

/** Where a job stands: its carrier's progress, as far as that still applies to its order. */
export function standingOf(
  order: Order,
  carried: Carried | undefined,
): { cursor: CursorRecord; history: HistoryRecord } {
  const progress = carried?.progress;
  const history = progress?.birth === order.birth ? progress.history : order.history;
  const isStateNewer = (order.stateSetIn ?? -Infinity) > (progress?.generation ?? Infinity);
  return {
    cursor: progress?.generation === order.generation ? progress.cursor : order.cursor,
    history: isStateNewer ? { ...history, state: order.history.state } : history,
  };
}

/** A record as a BullMQ job's data. It is text, since PostgreSQL's JSON refuses some strings and reorders keys. */
export function wrap(record: Order | Carried): { record: string } {
  return { record: JSON.stringify(record) };
}

/** The record in a BullMQ job. It throws if the job is not ours, or of another version. */
export function unwrap<Kind extends Order | Carried>({
  name,
  data,
}: {
  name: string;
  data?: { record?: string };
}): Kind {
  return decode(name, data?.record ?? "");
}

/** The BullMQ id for a job's name. BullMQ refuses ids that are integers or hold a colon. */
export function idOf(name: string): string {
  return `job-${createHash("sha256").update(name).digest("hex").slice(0, 32)}`;
}
