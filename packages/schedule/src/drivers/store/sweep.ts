import { decode } from "../durable/record.js";
import { FAILED, readHeldQueue } from "./filing.js";
import type { Queues } from "./queues.js";
import type { StoreRecord } from "./store-record.js";
import type { StoredJob } from "./stored-job.js";
import type { Row } from "./table.js";
import type { Records } from "./transactions.js";

const SWEPT_AT_ONCE = 1000;

/** Frees the jobs of processes that have died, and forgets failed ones that are too old. Gives `false` if the store fails. */
export function sweep(records: Records, queues: Queues, now: number): boolean {
  const hasLapsed = ({ name, record }: Row): boolean => {
    const { holder } = decode<StoreRecord>(name, record);
    return !holder || (!records.leases.holds(holder, now) && !records.known(name)?.data.hasLease);
  };
  const rows = records.table.queues().flatMap(({ queue, due }) => {
    if (queue === FAILED) return due <= now ? queues.rowsIn(queue, { limit: SWEPT_AT_ONCE, maxDue: now }) : [];
    // A scheduler's first lease is the one that lapses first.
    const mayHaveLapsed = readHeldQueue(queue) !== undefined && queues.rowsIn(queue, { limit: 1 }).some(hasLapsed);
    return mayHaveLapsed ? queues.rowsIn(queue, { limit: SWEPT_AT_ONCE }).filter(hasLapsed) : [];
  });
  // Loading a job is all that it takes to free it.
  const forgetIfOld = ({ summary }: StoredJob): void => {
    if (summary?.failure && summary.failure.keptUntil <= now) summary.failure = undefined;
  };
  return rows.length === 0 || records.tryTransact(() => queues.changeAll(rows, false, forgetIfOld));
}
