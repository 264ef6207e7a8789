import type { Events } from "../../runtime/events.js";
import { messageOf } from "../../time/errors.js";
import { readTaskQueue } from "./filing.js";
import type { StoredJob } from "./stored-job.js";
import type { QueueHead, Row, RowRange } from "./table.js";
import type { Records } from "./transactions.js";

/** The first waiting job of one task at one priority. */
export interface TaskHead extends QueueHead {
  readonly task: string;
  readonly priority: number;
}

/** A table's queues, without the rows that this process cannot read, which would block them. */
export class Queues {
  readonly #records: Records;
  readonly #events: Events;
  /** By revision, so that a row gets another chance when it is next written. */
  readonly #unreadable = new Set<number>();

  constructor(records: Records, events: Events) {
    this.#records = records;
    this.#events = events;
  }

  /** The queues of task jobs, also of unknown tasks. */
  taskHeads(queues: QueueHead[] = this.#records.table.queues()): TaskHead[] {
    return queues.flatMap(({ queue, due }) => {
      const about = readTaskQueue(queue);
      const first = about && this.#unreadable.size > 0 ? this.rowsIn(queue, { limit: 1 })[0]?.due : due;
      return about && first !== undefined ? [{ queue, due: first, ...about }] : [];
    });
  }

  rowsIn(queue: string, range: RowRange): Row[] {
    const rows = this.#records.table.rowsIn(queue, { ...range, limit: range.limit + this.#unreadable.size });
    return rows.filter(({ revision }) => !this.#unreadable.has(revision)).slice(0, range.limit);
  }

  /** Inside a transaction: applies a transition to each row's job. With `isFresh`, that transaction has read the rows. */
  changeAll(rows: readonly Row[], isFresh: boolean, transition: (job: StoredJob) => void): void {
    const records = this.#records;
    for (const row of rows) {
      const change = (text: string | undefined): string | undefined => {
        let job: StoredJob | undefined;
        try {
          job = records.load(row.name, text);
        } catch (error) {
          this.#unreadable.add(row.revision);
          this.#events.warn(undefined, "STORE_FAILED", messageOf(error));
        }
        return job ? records.write(job, text, () => transition(job)) : text;
      };
      records.table.update(row.name, change, isFresh ? row : undefined);
    }
  }
}
