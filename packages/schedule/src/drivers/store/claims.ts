import { Queue } from "../../job/queue.js";
import type { RunState } from "../../job/state.js";
import { releaseRuns, takeDue } from "../../job/transitions.js";
import type { Attempt } from "../../runtime/attempt.js";
import type { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { DueItem } from "../../runtime/due-queue.js";
import type { Backlog } from "../../runtime/executor.js";
import type { HeapItem } from "../../runtime/heap.js";
import { messageOf } from "../../time/errors.js";
import { decode } from "../record.js";
import { readTaskQueue } from "./filing.js";
import { PATIENCE, type Records } from "./records.js";
import type { StoreRecord } from "./store-record.js";
import type { StoredJob } from "./stored-job.js";
import type { QueueHead, Row, RowRange } from "./table.js";

/** The most jobs that one transaction claims, takes over or removes. */
const BATCH = 100;
/** Without `concurrency`, the most claimed jobs that may be under way, which bounds the memory that a backlog takes. */
const MOST_CLAIMED = 1000;

/**
 * A batch is as large as `concurrency` has room for, or twice the last one if that was through in this many milliseconds.
 * What has not started after ten times as long goes back, so that other processes and higher priorities get their turn.
 */
const QUICK = 10;

interface Candidate {
  readonly row: Row;
  readonly priority: number;
  /** Its queue has more than a batch due. Shorter queues go first, so that one task's backlog holds up no other. */
  readonly isBehind: boolean;
}

const byTime = (a: Candidate, b: Candidate): number =>
  Number(a.isBehind) - Number(b.isBehind) ||
  a.row.due - b.row.due ||
  b.priority - a.priority ||
  a.row.revision - b.row.revision;
const byPriority = (a: Candidate, b: Candidate): number => b.priority - a.priority || byTime(a, b);

/**
 * The task jobs that are not in memory. They are one item of the due queue, at the time of the first of them.
 * When that fires they become the executor's backlog, and are claimed in batches as it has room for them.
 */
export class Claims implements DueItem {
  priority = 0;
  readonly age: number = Infinity;
  dueAt: number | null = null;
  heapIndex = -1;
  ahead: HeapItem | undefined;
  behind: HeapItem | undefined;
  readonly #context: SchedulerContext;
  readonly #records: Records;
  #armedFor = Infinity;
  /** The attempts of the last batch, until they start. */
  readonly #batch = new Queue<RunState>();
  /** The revisions of the rows that cannot be read, which must not block their queues. */
  readonly #unreadable = new Set<number>();
  /** The pump that is being served takes the rows up to this time and revision, so it takes each job once. */
  #maxDue = -Infinity;
  #maxRevision = 0;
  #pass = 0;
  #claimedAt = -Infinity;
  #lastCount = 0;

  constructor(context: SchedulerContext, records: Records) {
    this.#context = context;
    this.#records = records;
  }

  /** The first waiting job of each task, also of unknown ones. */
  heads(queues: QueueHead[] = this.#records.table.queues()): (QueueHead & { task: string; priority: number })[] {
    return queues.flatMap(({ queue, due }) => {
      const tasks = readTaskQueue(queue);
      const first = tasks && this.#unreadable.size > 0 ? this.#rowsIn(queue, { limit: 1 })[0]?.due : due;
      return tasks && first !== undefined ? [{ queue, due: first, ...tasks }] : [];
    });
  }

  /** Moves to the time of the first job that this process can run, or of the next look at other processes' runs. */
  arm(): void {
    const { executor, tasks, time } = this.#context;
    const { table, leases, unsaved, retryAt } = this.#records;
    let due = unsaved.size > 0 && retryAt > -Infinity ? retryAt : Infinity;
    try {
      const queues = table.queues();
      if (queues.some(({ queue }) => queue.startsWith("held:") && queue !== `held:${leases.token}`))
        due = Math.min(due, time.wall + PATIENCE);
      for (const head of executor.backlog ? [] : this.heads(queues)) {
        if (!tasks.has(head.task) || head.due > due || (head.due === due && head.priority <= this.priority)) continue;
        due = head.due;
        this.priority = head.priority;
      }
    } catch {
      // The next try reports it.
      due = time.wall + PATIENCE;
    }
    this.#armAt(Math.max(due, retryAt));
  }

  /** This process has added a job that is due then. */
  expect(due: number): void {
    if (due < this.#armedFor && !this.#context.executor.backlog) this.#armAt(due);
  }

  fire(now: number): void {
    const { executor, dueQueue } = this.#context;
    const caller = executor.caller as Caller;
    this.#armedFor = Infinity;
    const isUp = this.#attempt(() => {
      if (!this.#records.trySave() || !this.maintain(now)) return false;
      if (this.#pass !== dueQueue.passes) this.#maxRevision = this.#records.table.revision();
      return true;
    });
    if (isUp) {
      this.#pass = dueQueue.passes;
      this.#maxDue = dueQueue.passEnd;
      this.open(caller);
    }
    this.arm();
  }

  /** Makes the due jobs the executor's backlog, on behalf of a call that then waits for them. */
  open(caller: Caller): void {
    this.close();
    caller.join();
    const backlog: Backlog = { caller, supply: () => this.#supply(caller) };
    this.#context.executor.backlog = backlog;
  }

  close(): void {
    const { executor } = this.#context;
    executor.backlog?.caller.leave(false);
    executor.backlog = undefined;
  }

  /** Whether some attempts of the last batch have not started. */
  get hasBatch(): boolean {
    const { executor } = this.#context;
    while (this.#batch.size > 0 && !executor.isWaiting(this.#batch.at(0) as Attempt)) this.#batch.shift();
    return this.#batch.size > 0;
  }

  /** Hands back the rest of a batch that has turned out slow. A `runPending()` keeps its own, since it waits for them. */
  releaseIfSlow(): void {
    const context = this.#context;
    const records = this.#records;
    if (
      context.executor.concurrency === Infinity ||
      context.time.monotonic - this.#claimedAt < 10 * QUICK ||
      !this.hasBatch
    )
      return;
    const runs = (this.#batch.toArray() as Attempt[]).filter(({ caller }) => caller?.kind === "start");
    const release = (job: StoredJob) => records.changeUnattended(job, () => releaseRuns(job, context));
    if (runs.length === 0) return;
    records.tryTransact(() => {
      for (const { owner } of runs) release(owner as StoredJob);
    });
    // They must compete for the place that has just come free.
    if (!context.executor.backlog && context.loop.isOn) this.open(context.executor.driver as Caller);
  }

  /** Frees the jobs of processes that have died, and forgets failed ones that are too old. Gives `false` if the store fails. */
  maintain(now: number): boolean {
    const records = this.#records;
    const rows = records.table.queues().flatMap(({ queue, due }) => {
      if (queue === "failed") return due <= now ? this.#rowsIn(queue, { limit: 10 * BATCH, maxDue: now }) : [];
      if (!queue.startsWith("held:")) return [];
      const isLapsed = ({ name, record }: Row): boolean => {
        const { holder } = decode<StoreRecord>(name, record);
        return !holder || (!records.leases.holds(holder, now) && !records.known(name)?.data.hasLease);
      };
      return this.#rowsIn(queue, { limit: 1 }).some(isLapsed)
        ? this.#rowsIn(queue, { limit: 10 * BATCH }).filter(isLapsed)
        : [];
    });
    const forgetIfOld = ({ history }: StoredJob): void => {
      if (history?.failure && history.failure.keptUntil <= now) history.failure = undefined;
    };
    return rows.length === 0 || records.tryTransact(() => this.#changeAll(rows, false, forgetIfOld));
  }

  #supply(caller: Caller): boolean {
    const context = this.#context;
    const { executor, dueQueue, loop, time } = context;
    const records = this.#records;
    if (this.hasBatch) return false;
    const most = executor.concurrency === Infinity ? MOST_CLAIMED - records.claimed.size : Infinity;
    const isQuick = time.monotonic - this.#claimedAt < QUICK;
    const limit = Math.min(BATCH, most, Math.max(executor.room, isQuick ? 2 * this.#lastCount : 0));
    if (limit <= 0) return false;

    const now = time.wall;
    let isLast = true;
    let maxDue = this.#maxDue;
    const claim = (): void => {
      // The auto-loop goes on with what has fallen due meanwhile.
      if (caller.kind === "start" && now > this.#maxDue) {
        this.#maxDue = now;
        this.#maxRevision = records.table.revision();
      }
      // Jobs in memory that are due earlier go first. The clock may have been set back since the pump.
      maxDue = Math.min(this.#maxDue, now, loop.isInPass ? dueQueue.nextInPass : Infinity);
      const { rows, hasMore } = this.#pick(maxDue, limit);
      isLast = !hasMore;
      this.#claimedAt = time.monotonic;
      this.#lastCount = rows.length;
      executor.caller = caller;
      this.#changeAll(rows, true, (job) => {
        if (!context.tasks.canRun(job)) return;
        takeDue(job, now, context);
        for (const run of job.runs?.active ?? []) this.#batch.push(run);
      });
    };
    const isUp = records.tryTransact(claim);
    if (isUp && !isLast) return true;
    this.close();
    this.arm();
    const isPartial = isUp && loop.isInPass && maxDue < dueQueue.passEnd && this.#armedFor <= dueQueue.passEnd;
    if (isPartial) dueQueue.set(this, Math.max(this.#armedFor, maxDue + 1), true);
    return false;
  }

  /** The rows to claim next, in the order in which they are to start. */
  #pick(maxDue: number, limit: number): { rows: Row[]; hasMore: boolean } {
    const { tasks, executor } = this.#context;
    const range = { maxDue, maxRevision: this.#maxRevision };
    const heads = this.heads().filter(({ task, due }) => tasks.has(task) && due <= maxDue);
    const isLimited = executor.concurrency < Infinity;
    const candidates = heads
      .flatMap(({ queue, priority }) => {
        const isBehind =
          heads.length > 1 && this.#records.table.rowsIn(queue, { ...range, limit: 1, offset: BATCH }).length > 0;
        return this.#rowsIn(queue, { ...range, limit }).map((row) => ({ row, priority, isBehind }));
      })
      .sort(isLimited ? byPriority : byTime);
    // The executor starts a batch by priority, so a later job with a higher one has to wait for the next.
    const rise = candidates.findIndex(
      ({ priority }, index) => priority > (candidates[index - 1]?.priority ?? Infinity),
    );
    const count = Math.min(limit, rise < 0 ? Infinity : rise);
    return { rows: candidates.slice(0, count).map(({ row }) => row), hasMore: candidates.length >= count };
  }

  #rowsIn(queue: string, range: RowRange): Row[] {
    const rows = this.#records.table.rowsIn(queue, { ...range, limit: range.limit + this.#unreadable.size });
    return rows.filter(({ revision }) => !this.#unreadable.has(revision)).slice(0, range.limit);
  }

  /** Inside a transaction: applies a transition to each row's job. With `isFresh`, that transaction has read the rows. */
  #changeAll(rows: readonly Row[], isFresh: boolean, transition: (job: StoredJob) => void): void {
    const records = this.#records;
    for (const row of rows) {
      const change = (text: string | undefined): string | undefined => {
        let job: StoredJob | undefined;
        try {
          job = records.load(row.name, text);
        } catch (error) {
          this.#unreadable.add(row.revision);
          this.#context.events.warn(undefined, "STORE_FAILED", messageOf(error));
        }
        return job ? records.write(job, text, () => transition(job)) : text;
      };
      records.table.update(row.name, change, isFresh ? row : undefined);
    }
  }

  /** Runs work that reads the store outside a transaction. A failure is reported as that of a transaction is. */
  #attempt(work: () => boolean): boolean {
    try {
      return work();
    } catch (error) {
      this.#records.report(error);
      return false;
    }
  }

  #armAt(due: number): void {
    this.#armedFor = due;
    this.#context.dueQueue.set(this, due === Infinity ? null : due);
  }
}
