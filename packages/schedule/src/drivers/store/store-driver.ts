import type { Job, JobFilter } from "../../api/job.js";
import type { JobSpec } from "../../dsl/job-spec.js";
import type { Command } from "../../job/commands.js";
import { isSpent } from "../../job/cursor.js";
import type { Outcome } from "../../job/effects.js";
import { isKeptAsFailed, type RunState } from "../../job/state.js";
import { finishAttempt, takeDue, wakeTime } from "../../job/transitions.js";
import type { Attempt } from "../../runtime/attempt.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { Action, Driver, JobEntry, TaskCall } from "../../runtime/driver.js";
import { fits } from "../../runtime/find.js";
import { nextTurn, resolveFairly } from "../../time/turn.js";
import { CrashedRuns } from "../durable/admission.js";
import { snapshotState } from "../durable/to-record.js";
import { applyDurableCommand, createDurableJob, type Declaration, StartUp, warnIfTooLate } from "../durable.js";
import { Claims } from "./claims.js";
import { Declarations } from "./declarations.js";
import { FAILED } from "./filing.js";
import { IndexedStore } from "./indexed-store.js";
import { Poller } from "./poller.js";
import { Queues } from "./queues.js";
import { insertJob, installJob, type StoreParts, writeJob } from "./register.js";
import type { Store } from "./store.js";
import { detach, newStoreData, type StoredJob } from "./stored-job.js";
import { allRows, type Row, tableOf } from "./table.js";
import { Records, type RecordsHost } from "./transactions.js";

const PAGE = 100;
/** The end of a run waits at most this many milliseconds for others to be written with it. */
const LONGEST_UNSAVED = 10;

/** Jobs that live in a {@link Store}, which other processes may share. */
export class StoreDriver implements Driver, RecordsHost, StoreParts {
  readonly isDurable = true;
  readonly context: SchedulerContext;
  readonly records: Records;
  readonly queues: Queues;
  readonly declarations: Declarations;
  readonly #claims: Claims;
  readonly #poller: Poller;
  readonly #crashed = new CrashedRuns();
  readonly #startUp = new StartUp();
  #unsavedSince = 0;
  #isSaveQueued = false;

  constructor(context: SchedulerContext, store: Store) {
    const table = tableOf(store) ?? new IndexedStore(store);
    this.context = context;
    this.records = new Records(context, this, store, table);
    this.declarations = new Declarations(context, this.records);
    this.queues = new Queues(this.records, context.events);
    this.#claims = new Claims(context, this.records, this.queues);
    this.#poller = new Poller(this, this.#claims, (name, text) => this.#review(name, text));
  }

  // Registering

  add(spec: JobSpec, action: Action): StoredJob {
    const job = this.#create(spec, action, this.#startUp.isMadeAtRunTime(spec, action));
    installJob(this, job, writeJob(this, job, false));
    return this.#added(job);
  }

  enqueue(spec: JobSpec, call: TaskCall, isNameUnique: boolean): Promise<Job> {
    const job = this.#create(spec, call, true);
    if (!insertJob(this, job, isNameUnique)) installJob(this, job, writeJob(this, job, true));
    return resolveFairly(this.#added(job).handle);
  }

  declarationOf(name: string): Declaration | undefined {
    return this.declarations.get(name);
  }

  async prune(): Promise<string[]> {
    this.context.now();
    const names = this.declarations.prune();
    this.context.flush();
    return names;
  }

  // Changing

  command(job: StoredJob, command: Command, now: number): void {
    const { context, records } = this;
    const name = job.name as string;
    // A job in memory could not follow the app's rollback.
    const mayJoin = !this.declarations.get(name) && command.type !== "runNow";
    if (job.data.isDetached) records.refresh(job);
    if (job.data.isDetached) {
      warnIfTooLate(job, command, context);
      return;
    }
    if (records.unsaved.has(name)) records.transact(() => records.saveAll(), mayJoin);
    let undoEvents: (() => void) | undefined;
    let removed: string | undefined;
    const transition = (): void => {
      if (job.phase === "done" && !job.summary?.failure && command.type !== "reschedule") return;
      undoEvents = context.events.checkpoint();
      if (command.type === "cancel") removed = job.data.text;
      applyDurableCommand(job, command, now, context);
      if (command.type === "cancel") detach(job, context);
    };
    try {
      records.transact(() => records.change(job, transition), mayJoin);
    } catch (error) {
      if (undoEvents) records.revert(job);
      undoEvents?.();
      throw error;
    }
    if (removed === undefined) return;
    this.declarations.delete(name);
    if (records.table.hasJoined) job.data.cancelledText = removed;
  }

  fire(job: StoredJob, now: number): void {
    const { context, records } = this;
    const own = this.declarations.get(job.name as string);
    if (own) records.refresh(job);
    if (own && (job.data.isDetached || own.version !== job.data.version)) this.#poller.recheck(job.name as string);
    const { caller } = context.executor;
    const take = (): void => {
      context.executor.caller = caller;
      takeDue(job, now, context);
    };
    records.tryTransact(() => records.changeUnattended(job, take), job);
    this.#noteIfFinished(job);
  }

  mayStart(job: StoredJob, run: RunState): boolean {
    const { context, records } = this;
    const name = job.name as string;
    if (run.isManual) return true;
    if (this.#crashed.isSuspect(job, run) && !this.#crashed.admit(run)) return false;
    if (run.crashes) records.unsaved.set(name, job);
    // Saving reads the record too. Either way, another process's change counts up to the last moment.
    if (!records.unsaved.has(name)) records.refresh(job);
    if (records.unsaved.has(name) || context.time.monotonic - this.#unsavedSince > LONGEST_UNSAVED) records.trySave();
    if (run.phase !== "ready") this.#releaseSuspects(run);
    return run.phase === "ready";
  }

  isStarted(run: RunState): boolean {
    return this.#crashed.isStarted(run);
  }

  finish(job: StoredJob, starter: JobEntry, run: RunState, outcome: Outcome, now: number): void {
    const { context, records } = this;
    const name = job.name as string;
    const isPlainEnd = job.data.isTransient && outcome.kind === "succeeded" && isSpent(job.cursor, job.cursor.spec);
    if (!isPlainEnd) records.refresh(job);
    snapshotState(job, context.events);
    finishAttempt(job, starter, run, outcome, now, context);
    if (!job.data.isDetached) {
      if (records.unsaved.size === 0) this.#unsavedSince = context.time.monotonic;
      records.unsaved.set(name, job);
      // Nobody hears of an end before it is written.
      if (context.events.hasQueued || !job.data.isTransient) this.#saveUnlessFailing();
    }
    records.place(job);
    this.#noteIfFinished(job);
    this.#claims.releaseIfSlow();
    this.#releaseSuspects(run);
  }

  afterDrain(): void {
    if (!this.#claims.hasBatch && !this.context.executor.backlog) this.#saveUnlessFailing();
    else if (this.records.unsaved.size > 0 && !this.#isSaveQueued) {
      // More ends are about to follow, and are written together: with the next claim, or else when this turn is over.
      this.#isSaveQueued = true;
      nextTurn(() => {
        this.#isSaveQueued = false;
        this.#saveUnlessFailing();
        this.context.flush();
      });
    }
  }

  afterWrite(): void {
    const { loop, executor } = this.context;
    if ((loop.isOn && !executor.backlog) || this.records.retryAt > -Infinity) this.#claims.arm();
  }

  place(job: StoredJob): void {
    // It may have followed a step of the clock, which its record must not undo.
    if (!job.data.isDetached) this.records.unsaved.set(job.name as string, job);
    this.records.place(job);
  }

  refresh(job: StoredJob): void {
    this.context.now();
    this.records.refresh(job);
    this.context.flush();
  }

  retain(job: StoredJob): void {
    if (job.phase !== "done") this.records.retained.add(job);
  }

  saved(job: StoredJob): Promise<void> {
    const { records } = this;
    return new Promise((resolve) => {
      if (records.unsaved.get(job.name as string) === job) records.transact(() => records.saveAll());
      resolve(resolveFairly(undefined));
    });
  }

  // Finding

  get(name: string): StoredJob | undefined {
    let job = this.records.known(name);
    this.#poller.tolerate(() => {
      job = this.#read(name);
    });
    this.context.flush();
    return job && isListed(job) ? job : undefined;
  }

  async find(name: string): Promise<Job | undefined> {
    const job = this.#read(name);
    return job && (job.phase !== "done" || isKeptAsFailed(job, this.context.time.wall)) ? job.handle : undefined;
  }

  listOthers(tag: string | undefined): StoredJob[] {
    const { table } = this.records;
    this.context.now();
    this.#poller.checkAll(tag);
    let rows: Row[] = [];
    // After the store has been closed, what is in memory can still be listed.
    this.#poller.tolerate(() => {
      rows = [...allRows((last) => table.page(tag, last?.name ?? "", 10 * PAGE))].sort(
        (a, b) => a.revision - b.revision,
      );
    });
    return rows.flatMap((row) => this.#readRow(row) ?? []).filter((job) => isListed(job) && fits(job, { tag }));
  }

  async *findAll(filter: JobFilter): AsyncIterable<Job> {
    const { context } = this;
    const { table } = this.records;
    const readPage = (last: Row | undefined): Row[] =>
      filter.failed
        ? table.rowsIn(FAILED, { after: last, limit: PAGE })
        : table.page(filter.tag, last?.name ?? "", PAGE);
    const [began, maxRevision] = [context.now(), table.revision()];
    for (const { name, record, revision } of allRows(readPage)) {
      await resolveFairly(undefined);
      const mayFit = filter.task === undefined || record.includes(JSON.stringify(filter.task));
      if (!mayFit) continue;
      const now = context.now();
      const job = this.#readRow({ name, record: table.read(name) });
      context.flush();
      // Jobs that the caller adds, or requeues until they fail again, would otherwise keep the list from ending.
      if (revision > maxRevision && (filter.failed || (job?.cursor.origin ?? 0) >= began)) continue;
      if (job && (filter.failed ? isKeptAsFailed(job, now) : job.phase !== "done") && fits(job, filter))
        yield job.handle;
    }
  }

  nextDue(onlyRunnable: boolean): number {
    const { tasks } = this.context;
    let due = Infinity;
    this.#poller.tolerate(() => {
      this.#poller.followChanges();
      this.#claims.arm();
      for (const head of this.queues.taskHeads())
        if (!onlyRunnable || tasks.has(head.task)) due = Math.min(due, head.due);
    });
    return Math.max(due, this.records.retryAt);
  }

  // Running

  taskDefined(name: string): void {
    const { context } = this;
    if (context.tasks.isReported(name)) for (const job of context.jobs.list()) job.driver.place(job);
    if (context.loop.isOn) this.#claims.arm();
  }

  start(): void {
    this.#wake();
    this.#poller.start();
  }

  beforePump(): void {
    this.#wake();
    this.#poller.beforePump();
  }

  stop(drained: Promise<boolean>): Promise<unknown> {
    const { context, records } = this;
    this.#poller.stop();
    this.#claims.close();
    // Writing a job while the executor is halted hands its unstarted runs back.
    for (const job of context.jobs.list() as StoredJob[])
      if (job.driver === this && job.data.hasLease) records.unsaved.set(job.name as string, job);
    records.trySave();
    this.declarations.setLeft(true);
    return drained;
  }

  #wake(): void {
    this.declarations.setLeft(false);
    this.#startUp.end(() => this.#poller.beginReports());
  }

  #create(spec: JobSpec, action: Action, isTransient: boolean): StoredJob {
    return createDurableJob(this.context, this, spec, action, isTransient, newStoreData);
  }

  #added(job: StoredJob): StoredJob {
    const due = wakeTime(job);
    if (due !== null && job.data.isTransient && this.context.tasks.canRun(job)) this.#claims.expect(due);
    this.#noteIfFinished(job);
    this.#poller.checkRetained();
    return job;
  }

  /** Registers this process's declaration again if the one in force has lost its last process. */
  #review(name: string, text: string | undefined): void {
    const own: Declaration | undefined = this.declarations.review(name, text);
    if (!own) return;
    const fresh = this.#create(own.spec, own.action, false);
    const written = writeJob(this, fresh, false);
    // The handle that the code holds goes on, if it has been able to follow the other declaration.
    const known = this.records.known(name);
    if (known && this.context.jobs.has(known)) this.records.read(name, written);
    else installJob(this, fresh, written);
  }

  #releaseSuspects(run: RunState): void {
    for (const waiting of this.#crashed.release(run)) this.context.executor.submit(waiting as Attempt);
  }

  #noteIfFinished({ name, phase, summary, data }: StoredJob): void {
    if (phase === "done" && !summary?.failure && !data.isDetached)
      this.declarations.finish(name as string, data.version);
  }

  #saveUnlessFailing(): void {
    if (this.context.time.wall >= this.records.retryAt) this.records.trySave();
  }

  #read(name: string): StoredJob | undefined {
    this.context.now();
    const job = this.records.read(name);
    this.context.flush();
    return job;
  }

  /** One bad record must not hold up the rest. */
  #readRow({ name, record }: { name: string; record: string | undefined }): StoredJob | undefined {
    try {
      return this.records.read(name, record);
    } catch (error) {
      this.#poller.reportUnreadable(name, error);
      return undefined;
    }
  }
}

/** Whether `getJob` and `getJobs` give a job. They leave out the functions of other programs. */
function isListed({ phase, action }: StoredJob): boolean {
  return phase !== "done" && action !== undefined;
}
