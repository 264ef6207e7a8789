import type { SchedulerContext } from "../../runtime/context.js";
import { messageOf } from "../../time/errors.js";
import { expire, withoutEvents } from "../durable/edits.js";
import { FAILED, readHeldQueue, readTaskQueue } from "./filing.js";
import type { QueueHead, Row, RowRange, Table } from "./table.js";
import type { Transactions, Update } from "./transactions.js";

const SWEPT_AT_ONCE = 1000;

/** The first waiting job of one task at one priority. */
export interface TaskHead extends QueueHead {
  readonly task: string;
  readonly priority: number;
}

/** A table's queues, without the rows that this process cannot read, which would block them. */
export class Queues {
  readonly #context: SchedulerContext;
  readonly #table: Table;
  readonly #transactions: Transactions;
  /** By revision, so that a row gets another chance when it is next written. */
  readonly #unreadable = new Set<number>();

  constructor(context: SchedulerContext, table: Table, transactions: Transactions) {
    this.#context = context;
    this.#table = table;
    this.#transactions = transactions;
  }

  /** The queues of task jobs, also of unknown tasks. */
  taskHeads(queues: QueueHead[] = this.#table.queues()): TaskHead[] {
    return queues.flatMap(({ queue, due }) => {
      const about = readTaskQueue(queue);
      const first = about && this.#unreadable.size > 0 ? this.rowsIn(queue, { limit: 1 })[0]?.due : due;
      return about && first !== undefined ? [{ queue, due: first, ...about }] : [];
    });
  }

  rowsIn(queue: string, range: RowRange): Row[] {
    const rows = this.#table.rowsIn(queue, { ...range, limit: range.limit + this.#unreadable.size });
    return rows.filter(({ revision }) => !this.#unreadable.has(revision)).slice(0, range.limit);
  }

  /** Inside a transaction: edits a row's record. */
  update({ name, revision }: Row, update: Update): void {
    const onUnreadable = (error: unknown): void => {
      this.#unreadable.add(revision);
      this.#context.events.warn(undefined, "STORE_FAILED", messageOf(error));
    };
    this.#transactions.update(name, { ...update, onUnreadable });
  }

  /** Frees the jobs of processes that have died, and forgets failed ones that are too old. Gives `false` if it cannot. */
  sweep(now: number): boolean {
    const transactions = this.#transactions;
    const hasLapsed = ({ name }: Row): boolean => {
      const record = transactions.peek(name);
      return record !== undefined && transactions.hasLapsed(name, record);
    };
    const rows = this.#table.queues().flatMap(({ queue, due }) => {
      if (queue === FAILED) return due <= now ? this.rowsIn(queue, { limit: SWEPT_AT_ONCE, maxDue: now }) : [];
      // A scheduler's first lease is the one that lapses first.
      const mayHaveLapsed = readHeldQueue(queue) !== undefined && this.rowsIn(queue, { limit: 1 }).some(hasLapsed);
      return mayHaveLapsed ? this.rowsIn(queue, { limit: SWEPT_AT_ONCE }).filter(hasLapsed) : [];
    });
    // Any update frees a job whose holder has died.
    const update: Update = { edit: (record) => record && withoutEvents(expire(record, now)) };
    return (
      rows.length === 0 ||
      transactions.tryRun(() => {
        for (const row of rows) this.update(row, update);
      })
    );
  }
}
