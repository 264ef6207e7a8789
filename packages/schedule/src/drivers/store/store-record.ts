import type { WholeRecord } from "../durable/record.js";

/** A scheduler's hold on a job that it is running. While it lasts, other processes stand by. */
export interface Lease {
  readonly process: string | undefined;
  /** Names the scheduler. */
  readonly token: string;
  readonly leaseEnd: number;
}

/** A scheduler whose code declares a job. Its `leaseEnd` is in real time, whatever its clock. */
export interface Declarer extends Lease {
  /** A digest of what it declares. */
  readonly version: string;
}

/** A job in a store. */
export interface StoreRecord extends WholeRecord {
  readonly format: number;
  readonly holder?: Lease;
  /** The version of the declaration that is in force. */
  readonly version?: string;
  readonly declarers?: readonly Declarer[];
}
