import type { History, Plan } from "../record.js";

/** Who is running a job. While that holds, other processes stand by. */
export interface Holder {
  readonly process: string | undefined;
  /** Names one job object of one scheduler. */
  readonly token: string;
  readonly leaseEnd: number;
}

/** A job in a store. */
export interface StoredRecord extends Plan {
  readonly format: number;
  readonly paused: boolean;
  readonly history: History;
  readonly holder?: Holder;
}
