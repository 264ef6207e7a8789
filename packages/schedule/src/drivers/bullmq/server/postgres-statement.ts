import { sleep } from "../../../time/sleep.js";
import { systemClock } from "../../../time/system-clock.js";
import { SECOND } from "../../../time/units.js";

// Three rules hold for the statements that change many jobs.
//
// - None waits for a job's row. It skips those that are locked, and they are sent again. So it is never part of a
//   deadlock, in whatever order BullMQ's statements lock their rows.
// - Each finds its rows one at a time by their key, and changes them by their `ctid`. The statistics of a queue are
//   often out of date, and with a plain join the planner would then read the whole queue.
// - None is prepared, since a pooler may send the next one to another connection.

/** Runs a statement, and gives its rows. It sends nothing if the statement `isWithdrawn` once it has a connection. */
export type Query = <Result>(text: string, values: unknown[], isWithdrawn?: () => boolean) => Promise<Result[]>;

/** What a statement has done with a job: changed it, found it not as expected, or skipped it. */
export type Outcome = "done" | "conflict" | "locked";

/** How long a row may be locked before that counts as a failure. */
const LONGEST_LOCK = 5 * SECOND;

/** The values of one statement. */
export class Values {
  readonly list: unknown[] = [];

  /** Gives the placeholder for a value. */
  add(value: unknown, type: "text" | "bigint" | "json" = "text"): string {
    return `$${this.list.push(value ?? null)}::${type}`;
  }
}

/** The condition for the rows of `job` that the part `locked` has locked, and whose `ctid` it gives as `address`. */
export const IS_LOCKED = "job.ctid = ANY (ARRAY(SELECT address FROM locked)) AND job.ctid = locked.address";

/** Repeats `attempt` until it has skipped no row, which it says by giving `true`. */
export async function untilUnlocked(attempt: () => Promise<boolean>): Promise<void> {
  for (let waited = 0; !(await attempt()); ) {
    if (waited > LONGEST_LOCK) throw new Error("another session keeps the row of a job locked");
    const wait = Math.min(1 + waited, SECOND / 4);
    await sleep(systemClock, wait);
    waited += wait;
  }
}
