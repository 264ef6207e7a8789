import type { Usage } from "../../job/limits.js";
import { TOLERANCE } from "../../job/missed.js";
import { Queue } from "../../job/queue.js";
import { seenAt, union } from "../../job/spans.js";
import type { RunState } from "../../job/state.js";
import type { Attempt } from "../../runtime/attempt.js";
import type { Caller } from "../../runtime/caller.js";
import type { DueItem } from "../../runtime/due-queue.js";
import { BACKLOGS, Backlogs } from "../durable/backlogs.js";
import { begin, type Edit, edit, release, take } from "../durable/edits.js";
import type { JobRecord } from "../durable/record.js";
import { keyOfUsage } from "../durable/values.js";
import { readHeldQueue } from "./filing.js";
import type { StoreParts } from "./parts.js";
import { LARGEST_BATCH, pickRows, type TaskRow } from "./pick.js";
import type { Row } from "./table.js";
import { POLL_INTERVAL, type StoreJob } from "./transactions.js";

/** Without `concurrency`, the most jobs of one task that may be under way, which bounds the memory that a backlog takes. */
const MOST_UNDER_WAY = 1000;
/** A batch is meant to start within this many milliseconds. Its size follows the pace of the last one. */
const BATCH_TIME = 10;
/** What has not started after this many goes back, so that other processes and higher priorities get their turn. */
const LONGEST_BATCH_TIME = 100;
/** A batch ends with the record that takes it past this many characters. */
const LONGEST_BATCH_TEXT = 8 * 2 ** 20;

/** Marking a run as it is claimed spares a write. One that has crashed is marked only as it starts, to keep its count exact. */
export const hasNotCrashed = (run: RunState): boolean => !run.crashes;

/**
 * The task jobs that are not in memory. They are one item of the due queue, at the time of the first of them.
 * When that fires they become the executor's backlog, and are claimed in batches as it has room for them.
 */
export class Claims implements DueItem {
  priority = 0;
  readonly age: number = Infinity;
  heapIndex = -1;
  heapKey = 0;
  readonly backlogs: Backlogs;
  readonly #parts: StoreParts;
  #armedFor = Infinity;
  /** The jobs that this process is running and does not declare, by task. */
  readonly #claimed = new Map<string | undefined, Set<StoreJob>>();
  /** The attempts of the last batch, until they start. */
  readonly #batch = new Queue<Attempt>();
  #batchSize = 0;
  #claimedAt = -Infinity;
  /** The backlog is the rows up to this time and revision, so that a pump takes each job once. */
  #maxDue = -Infinity;
  #maxRevision = 0;
  /** The pass of the due queue that last set those. */
  #pass = 0;

  constructor(parts: StoreParts) {
    const { executor } = parts.context;
    this.#parts = parts;
    this.backlogs = new Backlogs(parts.context, {
      isFull: () =>
        executor.hasBacklog &&
        (executor.room === 0 || [...this.#claimed.keys()].some((task) => this.#roomOf(task) <= 0)),
      share: (change) => this.#share(change),
    });
  }

  /** Says whether a job counts towards its task's runs under way. */
  track(job: StoreJob, isClaimed: boolean): void {
    const task = job.call?.task;
    if (isClaimed) this.#claimed.set(task, (this.#claimed.get(task) ?? new Set()).add(job));
    else this.#claimed.get(task)?.delete(job);
  }

  /** Moves to the time of the first job that this process can run and that is not in the backlog, or of the next try. */
  readonly arm = (): void => {
    const { context, table, transactions, queues } = this.#parts;
    const { executor, limiter, tasks, time } = context;
    // What the app's transaction has written may not count.
    if (transactions.app.isOpen()) {
      this.expect(time.wall + POLL_INTERVAL);
      transactions.app.afterwards(this.arm);
      return;
    }
    const { retryAt } = transactions;
    let due = this.#parts.mirror.unsaved.size > 0 && retryAt > -Infinity ? retryAt : Infinity;
    try {
      const heads = table.queues();
      if (heads.some(({ queue }) => this.#mayInherit(queue))) due = Math.min(due, time.wall + POLL_INTERVAL);
      for (const head of queues.taskHeads(heads)) {
        const start = Math.max(head.due, limiter.gateOf(head.task)?.opensAt ?? -Infinity);
        if (!tasks.has(head.task) || (executor.hasBacklog && start <= this.#maxDue)) continue;
        if (start > due || (start === due && head.priority <= this.priority)) continue;
        due = start;
        this.priority = head.priority;
      }
    } catch {
      // The next try reports it.
      due = time.wall + POLL_INTERVAL;
    }
    this.#armAt(Math.max(due, retryAt));
  };

  /** Whether the pass under way, or the auto-loop, is about to fire it. */
  get isAboutToFire(): boolean {
    const { dueQueue, loop, time } = this.#parts.context;
    return this.heapIndex >= 0 && this.heapKey <= (loop.isOn && !dueQueue.isInPass ? time.wall : dueQueue.passEnd);
  }

  /** There may be work by then. */
  expect(due: number): void {
    if (due < this.#armedFor) this.#armAt(due);
  }

  fire(now: number, caller: Caller): void {
    const { context, table, transactions, queues } = this.#parts;
    const { dueQueue } = context;
    this.#armedFor = Infinity;
    try {
      if (!transactions.app.isOpen() && transactions.trySave() && queues.sweep(now)) {
        if (this.#pass !== dueQueue.passes) this.#maxRevision = table.revision();
        this.#pass = dueQueue.passes;
        this.#maxDue = dueQueue.passEnd;
        this.#open(caller);
      }
    } catch (error) {
      transactions.report(error);
    }
    this.arm();
  }

  /** A `runPending()` is about to begin. If an earlier one is still taking the backlog, what is due by now joins that. */
  beforePump(now: number): void {
    if (this.#parts.context.executor.hasBacklog) this.#armAt(now);
  }

  stop(): void {
    this.backlogs.stop();
    this.#parts.context.executor.closeBacklog();
  }

  /** Whether some attempts of the last batch have not started. */
  get hasBatch(): boolean {
    const { executor } = this.#parts.context;
    while (this.#batch.size > 0 && !executor.isSubmitted(this.#batch.at(0) as Attempt)) this.#batch.shift();
    return this.#batch.size > 0;
  }

  /** Hands back the rest of a batch that has turned out slow. A `runPending()` keeps its own, since it waits for them. */
  releaseIfSlow(): void {
    const { context, mirror, transactions } = this.#parts;
    if (context.time.monotonic - this.#claimedAt < LONGEST_BATCH_TIME || !this.hasBatch) return;
    const runs = this.#batch.toArray().filter(({ caller }) => caller?.kind === "start");
    const caller = runs[0]?.caller;
    if (!caller) return;
    for (const job of runs.map(({ owner }) => owner as StoreJob))
      transactions.defer(job, mirror.bind(job, edit(release)));
    transactions.trySave();
    // They must compete for the place that has just come free.
    this.#open(caller);
  }

  #open(caller: Caller): void {
    this.#parts.context.executor.openBacklog({ caller, supply: () => this.#supply(caller) });
  }

  /** Claims the next batch, and gives whether another may follow at once. */
  #supply(caller: Caller): boolean {
    const { context, table, transactions } = this.#parts;
    const { dueQueue, executor, time } = context;
    if (this.hasBatch) return false;
    if (transactions.app.isOpen()) {
      transactions.app.afterwards(this.#drain);
      return false;
    }
    this.backlogs.look();
    let [maxDue, hasMore, rows] = [this.#maxDue, false, [] as Row[]];
    const permits = this.#reserve(caller.kind === "start" ? time.wall : this.#maxDue);
    const isUp = transactions.tryRun(() => {
      // The auto-loop goes on with what has fallen due meanwhile.
      if (caller.kind === "start" && time.wall > this.#maxDue) {
        this.#maxDue = time.wall;
        this.#maxRevision = table.revision();
      }
      // Jobs in memory that are due earlier go first. The clock may have been set back since the pump.
      maxDue = Math.min(this.#maxDue, time.wall, dueQueue.isInPass ? dueQueue.nextInPass : Infinity);
      const picked = this.#pick(maxDue, permits);
      rows = this.#claim(picked.rows, caller);
      hasMore = picked.hasMore || rows.length < picked.rows.length;
    });
    for (const [task, count] of permits) context.limiter.gateOf(task)?.unreserve(count);
    this.#batchSize = rows.length;
    for (const { name } of rows)
      for (const run of this.#parts.mirror.get(name)?.runs?.active ?? []) this.#batch.push(run as Attempt);
    this.#claimedAt = time.clock.monotonic();
    if (isUp && hasMore && rows.length > 0) return true;

    // If more are left, they wait for runs of their task to end.
    if (!isUp || !hasMore) executor.closeBacklog();
    this.arm();
    const hasMoreInPass = isUp && dueQueue.isInPass && maxDue < dueQueue.passEnd && this.#armedFor <= dueQueue.passEnd;
    if (hasMoreInPass) dueQueue.set(this, Math.max(this.#armedFor, maxDue + 1), true);
    return false;
  }

  /** The most jobs that the next batch may have. */
  get #limit(): number {
    const { executor, time } = this.#parts.context;
    const growth = Math.min(2, BATCH_TIME / Math.max(time.monotonic - this.#claimedAt, 0));
    const least = executor.concurrency < Infinity ? executor.room : 1;
    return Math.min(LARGEST_BATCH, Math.max(least, Math.floor(this.#batchSize * growth)));
  }

  /** Sets permits aside for each task that has a gate and jobs that are due, and gives how many. */
  #reserve(maxDue: number): Map<string, number> {
    const { context, queues, transactions } = this.#parts;
    const { driver, executor, limiter, tasks } = context;
    const permits = new Map<string, number>();
    try {
      driver.ledger.readPauses?.();
      for (const { task, due } of limiter.hasGates ? queues.taskHeads().sort((a, b) => a.due - b.due) : []) {
        if (!tasks.has(task) || due > maxDue || permits.has(task)) continue;
        const count = Math.min(this.#limit, executor.room);
        limiter
          .gateOf(task)
          ?.reserve({ count, due, isPatient: false, answer: (granted) => permits.set(task, granted) });
      }
    } catch (error) {
      transactions.report(error);
    }
    return permits;
  }

  #pick(maxDue: number, permits: ReadonlyMap<string, number>): ReturnType<typeof pickRows> {
    const { context, queues } = this.#parts;
    const { executor, limiter, tasks } = context;
    const heads = queues.taskHeads().flatMap((head) => {
      const gate = limiter.gateOf(head.task);
      const room = Math.max(0, Math.min(this.#roomOf(head.task), gate ? (permits.get(head.task) ?? 0) : Infinity));
      // The backlog waits for the start or the end of a run, but not for the clock or for another process.
      const isHeld = gate && !permits.get(head.task) && !gate.awaitsOwnEnd && !gate.hasReady;
      return tasks.has(head.task) && head.due <= maxDue && !isHeld ? { ...head, room } : [];
    });
    const isByPriority = executor.concurrency < Infinity;
    return pickRows(queues, { heads, maxDue, maxRevision: this.#maxRevision, limit: this.#limit, isByPriority });
  }

  /** Inside a transaction: claims the first of these rows, as many as a batch holds, and gives them. */
  #claim(rows: readonly TaskRow[], caller: Caller): Row[] {
    const { context, mirror, queues, transactions } = this.#parts;
    const { loop, time } = context;
    if (rows.length === 0) return [];
    const shared = transactions.readValue(BACKLOGS);
    const claimOf = (task: string): Edit => {
      // The limit that held a job may be one that only other processes have.
      const isOverdue = rows.some((row) => row.task === task && row.due < time.wall - TOLERANCE);
      const usage = isOverdue ? (transactions.readValue(keyOfUsage(task)) as Usage | undefined) : undefined;
      const spans = union(this.backlogs.spansOf(task, shared), context.limiter.spansOf(task, usage));
      // Without the auto-loop, nobody has looked since the last pump.
      const now = loop.isOn ? time.wall : Math.min(seenAt(spans, this.#maxDue), time.wall);
      return edit(take(now, spans), begin(time.wall, hasNotCrashed));
    };
    const claims = new Map([...new Set(rows.map(({ task }) => task))].map((task) => [task, claimOf(task)]));
    const editOf =
      ({ name, task }: TaskRow) =>
      (record: JobRecord | undefined) =>
        record && claims.get(task)?.(record, mirror.localFor(name, record), context);
    const start = transactions.textWritten;
    const claimed: Row[] = [];
    for (const row of rows) {
      if (transactions.textWritten - start > LONGEST_BATCH_TEXT) break;
      queues.update(row, { edit: editOf(row), caller, isClaim: true });
      claimed.push(row);
    }
    return claimed;
  }

  #roomOf(task: string | undefined): number {
    if (this.#parts.context.executor.concurrency < Infinity) return Infinity;
    return MOST_UNDER_WAY - (this.#claimed.get(task)?.size ?? 0);
  }

  /** Whether a queue is another scheduler's runs, of a task that this one would take over after a crash. */
  #mayInherit(queue: string): boolean {
    const { context, leases, queues, transactions } = this.#parts;
    const token = readHeldQueue(queue);
    if (token === undefined || token === leases.token) return false;
    return queues.rowsIn(queue, { limit: 10 }).some(({ name }) => {
      const task = transactions.peek(name)?.task;
      return task !== undefined && context.tasks.has(task);
    });
  }

  #share(change: (shared: unknown) => unknown): void {
    const { context, transactions } = this.#parts;
    context.change(() => transactions.tryRun(() => transactions.updateValue(BACKLOGS, change)));
  }

  readonly #drain = (): void => this.#parts.context.executor.drainSoon();

  #armAt(due: number): void {
    const { dueQueue, limiter } = this.#parts.context;
    const wasAwaited = limiter.hasGates && this.isAboutToFire;
    this.#armedFor = due;
    dueQueue.set(this, due === Infinity ? null : due);
    // Gates have held their attempts back for it.
    if (wasAwaited && !this.isAboutToFire) this.#drain();
  }
}
