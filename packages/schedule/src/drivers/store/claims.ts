import { Queue } from "../../job/queue.js";
import { releaseRuns, takeDue } from "../../job/transitions.js";
import type { Attempt } from "../../runtime/attempt.js";
import type { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { DueItem } from "../../runtime/due-queue.js";
import { decode } from "../durable/record.js";
import { readHeldQueue } from "./filing.js";
import { LARGEST_BATCH, pickRows } from "./pick.js";
import type { Queues } from "./queues.js";
import type { StoreRecord } from "./store-record.js";
import type { StoredJob } from "./stored-job.js";
import { sweep } from "./sweep.js";
import { POLL_INTERVAL, type Records } from "./transactions.js";

/** Without `concurrency`, the most jobs of one task that may be under way, which bounds the memory that a backlog takes. */
const MOST_UNDER_WAY = 1000;
/** A batch is meant to start within this many milliseconds. Its size follows the pace of the last one. */
const BATCH_TIME = 10;
/** What has not started after this many goes back, so that other processes and higher priorities get their turn. */
const LONGEST_BATCH_TIME = 100;

/**
 * The task jobs that are not in memory. They are one item of the due queue, at the time of the first of them.
 * When that fires they become the executor's backlog, and are claimed in batches as it has room for them.
 */
export class Claims implements DueItem {
  priority = 0;
  readonly age: number = Infinity;
  heapIndex = -1;
  heapKey = 0;
  readonly #context: SchedulerContext;
  readonly #records: Records;
  readonly #queues: Queues;
  #armedFor = Infinity;
  /** The attempts of the last batch, until they start. */
  readonly #batch = new Queue<Attempt>();
  #batchSize = 0;
  #claimedAt = -Infinity;
  /** The backlog is the rows up to this time and revision, so that a pump takes each job once. */
  #maxDue = -Infinity;
  #maxRevision = 0;
  /** The pass of the due queue that last set those. */
  #pass = 0;

  constructor(context: SchedulerContext, records: Records, queues: Queues) {
    this.#context = context;
    this.#records = records;
    this.#queues = queues;
  }

  /** Moves to the time of the first job that this process can run and that is not in the backlog, or of the next try. */
  arm(): void {
    const { executor, tasks, time } = this.#context;
    const { table, unsaved, retryAt } = this.#records;
    let due = unsaved.size > 0 && retryAt > -Infinity ? retryAt : Infinity;
    try {
      const queues = table.queues();
      if (queues.some(({ queue }) => this.#mayInherit(queue))) due = Math.min(due, time.wall + POLL_INTERVAL);
      for (const head of this.#queues.taskHeads(queues)) {
        if (!tasks.has(head.task) || (executor.backlog && head.due <= this.#maxDue)) continue;
        if (head.due > due || (head.due === due && head.priority <= this.priority)) continue;
        due = head.due;
        this.priority = head.priority;
      }
    } catch {
      // The next try reports it.
      due = time.wall + POLL_INTERVAL;
    }
    this.#armAt(Math.max(due, retryAt));
  }

  /** This process has added a job that is due then. */
  expect(due: number): void {
    if (due < this.#armedFor) this.#armAt(due);
  }

  fire(now: number): void {
    const { executor, dueQueue } = this.#context;
    const records = this.#records;
    const caller = executor.caller as Caller;
    this.#armedFor = Infinity;
    try {
      if (records.trySave() && sweep(records, this.#queues, now)) {
        if (this.#pass !== dueQueue.passes) this.#maxRevision = records.table.revision();
        this.#pass = dueQueue.passes;
        this.#maxDue = dueQueue.passEnd;
        this.#open(caller);
      }
    } catch (error) {
      records.report(error);
    }
    this.arm();
  }

  /** A `runPending()` is about to begin. If an earlier one is still taking the backlog, what is due by now joins that. */
  beforePump(now: number): void {
    if (this.#context.executor.backlog) this.#armAt(now);
  }

  /** Ends the backlog, and with it the wait of the call that it belongs to. */
  close(): void {
    const { executor } = this.#context;
    executor.backlog?.caller.leave(false);
    executor.backlog = undefined;
  }

  /** Whether some attempts of the last batch have not started. */
  get hasBatch(): boolean {
    const { executor } = this.#context;
    while (this.#batch.size > 0 && !executor.isSubmitted(this.#batch.at(0) as Attempt)) this.#batch.shift();
    return this.#batch.size > 0;
  }

  /** Hands back the rest of a batch that has turned out slow. A `runPending()` keeps its own, since it waits for them. */
  releaseIfSlow(): void {
    const context = this.#context;
    const records = this.#records;
    if (context.time.monotonic - this.#claimedAt < LONGEST_BATCH_TIME || !this.hasBatch) return;
    const runs = this.#batch.toArray().filter(({ caller }) => caller?.kind === "start");
    const caller = runs[0]?.caller;
    if (!caller) return;
    const release = (job: StoredJob) => records.changeUnattended(job, () => releaseRuns(job, context));
    records.tryTransact(() => {
      for (const { owner } of runs) release(owner as StoredJob);
    });
    // They must compete for the place that has just come free.
    this.#open(caller);
  }

  #open(caller: Caller): void {
    const { executor } = this.#context;
    if (executor.backlog) return;
    caller.join();
    executor.backlog = { caller, supply: () => this.#supply(caller) };
  }

  /** Claims the next batch, and gives whether another may follow at once. */
  #supply(caller: Caller): boolean {
    const { dueQueue, time } = this.#context;
    if (this.hasBatch) return false;
    let [maxDue, hasMore] = [this.#maxDue, false];
    const isUp = this.#records.tryTransact(() => {
      // The auto-loop goes on with what has fallen due meanwhile.
      if (caller.kind === "start" && time.wall > this.#maxDue) {
        this.#maxDue = time.wall;
        this.#maxRevision = this.#records.table.revision();
      }
      // Jobs in memory that are due earlier go first. The clock may have been set back since the pump.
      maxDue = Math.min(this.#maxDue, time.wall, dueQueue.isInPass ? dueQueue.nextInPass : Infinity);
      hasMore = this.#claim(caller, maxDue);
    });
    this.#claimedAt = time.clock.monotonic();
    if (isUp && hasMore && this.#batchSize > 0) return true;

    // If more are left, they wait for runs of their task to end.
    if (!isUp || !hasMore) this.close();
    this.arm();
    const hasMoreInPass = isUp && dueQueue.isInPass && maxDue < dueQueue.passEnd && this.#armedFor <= dueQueue.passEnd;
    if (hasMoreInPass) dueQueue.set(this, Math.max(this.#armedFor, maxDue + 1), true);
    return false;
  }

  /** Inside a transaction: claims one batch, and gives whether more may be left. */
  #claim(caller: Caller, maxDue: number): boolean {
    const context = this.#context;
    const { executor, tasks, time } = context;
    const isLimited = executor.concurrency < Infinity;
    const roomOf = (task: string) => (isLimited ? Infinity : MOST_UNDER_WAY - this.#records.countClaimed(task));
    const heads = this.#queues
      .taskHeads()
      .filter(({ task, due }) => tasks.has(task) && due <= maxDue)
      .map((head) => ({ ...head, room: Math.max(roomOf(head.task), 0) }));
    const growth = Math.min(2, BATCH_TIME / Math.max(time.monotonic - this.#claimedAt, 0));
    const limit = Math.min(
      LARGEST_BATCH,
      Math.max(isLimited ? executor.room : 1, Math.floor(this.#batchSize * growth)),
    );
    const { rows, hasMore } = pickRows(this.#queues, {
      heads,
      maxDue,
      maxRevision: this.#maxRevision,
      limit,
      isByPriority: isLimited,
    });
    this.#batchSize = rows.length;
    executor.caller = caller;
    this.#queues.changeAll(rows, true, (job) => {
      if (!tasks.canRun(job)) return;
      takeDue(job, time.wall, context);
      for (const run of job.runs?.active ?? []) this.#batch.push(run as Attempt);
    });
    return hasMore;
  }

  /** Whether a queue is another scheduler's runs, of a task that this one would take over after a crash. */
  #mayInherit(queue: string): boolean {
    const token = readHeldQueue(queue);
    if (token === undefined || token === this.#records.leases.token) return false;
    return this.#queues.rowsIn(queue, { limit: 10 }).some(({ name, record }) => {
      const { task } = decode<StoreRecord>(name, record);
      return task !== undefined && this.#context.tasks.has(task);
    });
  }

  #armAt(due: number): void {
    this.#armedFor = due;
    this.#context.dueQueue.set(this, due === Infinity ? null : due);
  }
}
