import { withdraw } from "../../job/runs.js";
import { type RunState, runsOf } from "../../job/state.js";
import { reconcile, releaseRuns, wakeTime } from "../../job/transitions.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { type JobDriver, taskCallOf } from "../../runtime/driver.js";
import { createJob } from "../../runtime/job-handle.js";
import { messageOf } from "../../time/errors.js";
import { SECOND } from "../../time/units.js";
import {
  actionFrom,
  adoptDefinition,
  adoptHistory,
  adoptRuns,
  afterCrash,
  cursorFrom,
  lastSlotOf,
  timingOf,
  unknownTiming,
} from "../durable/from-record.js";
import { asRecord, decode } from "../durable/record.js";
import { WeakJobs } from "../durable/weak-jobs.js";
import { type Declaration, warnRedefined } from "../durable.js";
import { Leases } from "./leases.js";
import type { Store } from "./store.js";
import type { StoreRecord } from "./store-record.js";
import {
  adoptPhase,
  adoptProgress,
  detach,
  lastRecordOf,
  needsLease,
  newStoreData,
  type StoredJob,
  toStoreRecord,
} from "./stored-job.js";
import type { Table } from "./table.js";

/** How soon to look again at a job that another process holds, or at a store that has failed. */
export const POLL_INTERVAL: number = SECOND;

interface Written {
  readonly job: StoredJob;
  readonly text: string | undefined;
  readonly hasLease: boolean;
}

/** What {@link Records} needs of the rest of the driver. */
export interface RecordsHost extends JobDriver {
  /** The job with this name as this process's code declares it. */
  declarationOf(name: string): Declaration | undefined;
  /** Whether a crash now would cut an attempt off. */
  isStarted(run: RunState): boolean;
  /** A transaction has ended, well or not. */
  afterWrite(): void;
}

/**
 * A store's records as jobs. A change is one transaction: take on the record, apply a transition, write it back.
 * The registry holds only the jobs that this process declares or is running.
 */
export class Records {
  readonly table: Table;
  readonly leases: Leases<StoredJob>;
  /** The jobs that are ahead of their records. */
  readonly unsaved: Map<string, StoredJob> = new Map();
  /** The jobs that have listeners of their own. */
  readonly retained: Set<StoredJob> = new Set();
  /** After a failure, nothing is tried by itself before this time. */
  retryAt: number = -Infinity;
  readonly #context: SchedulerContext;
  readonly #host: RecordsHost;
  /** The jobs that this process is running and does not declare, by task. */
  readonly #claimed = new Map<string | undefined, Set<StoredJob>>();
  readonly #others = new WeakJobs<StoredJob>();
  /** The jobs that the transaction under way has written, with what to go back to if it fails. */
  #written: Written[] = [];

  constructor(context: SchedulerContext, host: RecordsHost, store: Store, table: Table) {
    this.#context = context;
    this.#host = host;
    this.table = table;
    this.leases = new Leases(context.clock, store, (jobs) => {
      context.now();
      for (const job of jobs) this.unsaved.set(job.name as string, job);
      this.trySave();
      context.flush();
    });
  }

  /** The job that this process has for a name, as it last saw it. */
  known(name: string): StoredJob | undefined {
    return (
      (this.#context.jobs.named(name) as StoredJob | undefined) ?? this.unsaved.get(name) ?? this.#others.get(name)
    );
  }

  /** How many jobs of a task this process is running, and does not declare. */
  countClaimed(task: string): number {
    return this.#claimed.get(task)?.size ?? 0;
  }

  /** The jobs in memory that this process does not declare, and that another may remove. */
  listWatched(): StoredJob[] {
    return [this.retained, ...this.#claimed.values()].flatMap((jobs) => [...jobs]);
  }

  /** The job of a record that has just been read. It throws if the record is unreadable. */
  load(name: string, text: string | undefined): StoredJob | undefined {
    let job = this.known(name);
    if (job) {
      this.adopt(job, text);
      if (!job.data.isDetached) return job;
      this.place(job);
    }
    if (text === undefined) return undefined;
    job = this.#restore(name, text);
    this.#takeOverIfLapsed(job);
    return job;
  }

  /** {@link load}, outside a transaction. */
  read(name: string, text: string | undefined = this.table.read(name)): StoredJob | undefined {
    const job = this.load(name, text);
    if (job) this.place(job);
    return job;
  }

  /** Brings a job up to date. If the store cannot be read, the job stays as it was. */
  refresh(job: StoredJob): void {
    const { data } = job;
    if (data.isDetached && data.cancelledText === undefined) return;
    try {
      const text = this.table.read(job.name as string);
      if (text !== undefined && text === data.cancelledText) this.#undoCancel(job);
      if (text === data.text && !data.owner) return;
      this.adopt(job, text);
      this.place(job);
    } catch {
      // Whatever needs the store reports its failure.
    }
  }

  /** Brings a job in line with its record. One that `isNew` has yet to take on even the record that it has seen. */
  adopt(job: StoredJob, text: string | undefined, isNew = false): void {
    const context = this.#context;
    const name = job.name as string;
    if (job.data.isDetached) return;
    if (text === undefined) detach(job, context);
    else if (isNew || text !== job.data.text) {
      const record = decode<StoreRecord>(name, text);
      const own = record.transient ? undefined : this.#host.declarationOf(name)?.spec;
      if (asRecord(name, () => adoptDefinition(job, record, own, context)))
        asRecord(name, () => adoptProgress(job, record, text, this.leases.token, context));
      else {
        if (context.jobs.has(job)) warnRedefined(job, context);
        detach(job, context);
      }
    }
    this.#takeOverIfLapsed(job);
  }

  /** Inside a transaction: applies a transition to a job as its record has it, and writes the result. */
  change(job: StoredJob, transition?: () => void): void {
    this.table.update(job.name as string, (text) => {
      this.adopt(job, text);
      return this.write(job, text, transition);
    });
  }

  /** Inside an update whose record the job has taken on: applies a transition, and gives the new record. */
  write(job: StoredJob, text: string | undefined, transition?: () => void): string | undefined {
    const { data } = job;
    const context = this.#context;
    this.#written.push({ job, text: data.text, hasLease: data.hasLease });
    if (this.unsaved.get(job.name as string) === job) this.unsaved.delete(job.name as string);
    if (data.isDetached) return text;
    transition?.();
    if (context.executor.isHalted && job.runs) {
      withdraw(job.runs, context.effects, (run) => run.isManual === true);
      releaseRuns(job, context);
    }
    // The run that the next period counts from may have gone with its process, or with a stop.
    if (job.cursor.awaitsEnd) reconcile(job, context.time.wall, context);
    data.hasLease = needsLease(job);
    const lease = data.hasLease ? this.leases.issue(context.time.wall) : undefined;
    const record = data.isDetached ? undefined : toStoreRecord(job, lease, (run) => this.#host.isStarted(run));
    data.text = record && JSON.stringify(record);
    return data.text;
  }

  /** Runs changes as one. If that fails, no run that they took starts, and their jobs count as unsaved. */
  transact(work: () => void, mayJoin = false): void {
    const written: Written[] = [];
    this.#written = written;
    try {
      this.table.transaction(work, mayJoin);
      this.retryAt = -Infinity;
      for (const { job } of written) if (job.data.text === undefined) detach(job, this.#context);
    } catch (error) {
      for (const { job, ...before } of written.reverse()) {
        Object.assign(job.data, before);
        releaseRuns(job, this.#context);
        if (!job.data.isDetached) this.unsaved.set(job.name as string, job);
      }
      throw error;
    } finally {
      this.#written = [];
      for (const { job } of written) this.place(job);
      this.#host.afterWrite();
    }
  }

  /** Undoes a change whose transaction has failed. The job had no other unsaved change. */
  revert(job: StoredJob): void {
    const context = this.#context;
    const { data } = job;
    const record = lastRecordOf(job);
    this.unsaved.delete(job.name as string);
    Object.assign(data, { isDetached: false, declared: record.declared, grid: record.grid });
    adoptDefinition(job, record, this.#host.declarationOf(job.name as string)?.spec, context);
    withdraw(job.runs, context.effects);
    if (!job.runs?.running) adoptHistory(job, record.history);
    adoptRuns(job, data.owner ? [] : record.history.pending, context);
    adoptPhase(job, record.paused, context);
    this.place(job);
  }

  /** Inside a transaction: writes the unsaved jobs. */
  saveAll(): void {
    for (const job of [...this.unsaved.values()]) this.changeUnattended(job);
  }

  /** {@link change}, for one that no caller waits on. A job whose record has become unreadable ends with a warning. */
  changeUnattended(job: StoredJob, transition?: () => void): void {
    this.table.update(job.name as string, (text) => {
      try {
        this.adopt(job, text);
      } catch (error) {
        this.#context.events.warn(job, "STORE_FAILED", messageOf(error));
        detach(job, this.#context);
      }
      return this.write(job, text, transition);
    });
  }

  /** Writes the unsaved jobs, if any. Gives `false` if the store has failed. */
  trySave(): boolean {
    return this.unsaved.size === 0 || this.tryTransact(() => {}, this.unsaved.values().next().value);
  }

  /** {@link transact}, with the unsaved jobs, for changes that no caller waits on. It warns once of a failure. */
  tryTransact(work: () => void, job?: StoredJob): boolean {
    const context = this.#context;
    try {
      this.transact(() => {
        this.saveAll();
        work();
      });
      return true;
    } catch (error) {
      this.report(error, job);
      for (const waiting of new Set([...this.unsaved.values(), ...(job ? [job] : [])])) {
        releaseRuns(waiting, context);
        this.place(waiting);
      }
      this.#host.afterWrite();
      return false;
    }
  }

  /** Warns once of a failing store, and puts off the next try. */
  report(error: unknown, job?: StoredJob): void {
    const { events, time } = this.#context;
    const subject = job
      ? `Job ${job.label} waits for its store, and tries`
      : "Stored jobs wait for their store, and try";
    if (this.retryAt === -Infinity)
      events.warn(job, "STORE_FAILED", `${subject} again each second. ${messageOf(error)}`);
    this.retryAt = time.wall + POLL_INTERVAL;
  }

  /** Keeps a job in memory and in the due queue if it is this process's business, and else lets go of it. */
  place(job: StoredJob): void {
    const context = this.#context;
    const { data } = job;
    const name = job.name as string;
    // A lease whose runs have been taken away is in the record until the job is next written.
    const hasRuns = needsLease(job);
    const isHeld = hasRuns || data.hasLease;
    if (data.hasLease && !hasRuns) this.unsaved.set(name, job);
    const isDeclared = !data.isTransient && job.action !== undefined && this.#host.declarationOf(name) !== undefined;
    const isResident = job.phase !== "done" && (isHeld || isDeclared);
    this.leases.track(job, isHeld);
    const task = job.call?.task;
    if (hasRuns && !isDeclared) this.#claimed.set(task, (this.#claimed.get(task) ?? new Set()).add(job));
    else this.#claimed.get(task)?.delete(job);
    if (isResident) context.jobs.add(job);
    else context.jobs.delete(job);
    context.schedule(job, isResident && context.tasks.canRun(job) ? this.#wakeTime(job) : null);

    if (data.isDetached) {
      this.#others.delete(name, job);
      this.retained.delete(job);
      if (this.unsaved.get(name) === job) this.unsaved.delete(name);
    } else if (!isResident && !this.unsaved.has(name)) this.#others.set(name, job);
    if (job.phase === "done") this.retained.delete(job);
  }

  /** The app has rolled a cancel back, so the handle that it holds is the job's again. */
  #undoCancel(job: StoredJob): void {
    const twin = this.known(job.name as string);
    if (twin?.data.hasLease) return;
    if (twin) {
      detach(twin, this.#context);
      this.place(twin);
    }
    Object.assign(job.data, { isDetached: false, cancelledText: undefined, text: undefined });
  }

  #wakeTime(job: StoredJob): number | null {
    const due = wakeTime(job);
    const now = this.#context.time.wall;
    if (job.data.owner && job.phase === "active")
      return Math.min(due !== null && due > now ? due : Infinity, now + POLL_INTERVAL);
    return due === null ? null : Math.max(due, this.retryAt);
  }

  #restore(name: string, text: string): StoredJob {
    const context = this.#context;
    const record = decode<StoreRecord>(name, text);
    return asRecord(name, () => {
      const own = record.transient ? undefined : this.#host.declarationOf(name);
      const timing = timingOf(record, own?.spec);
      const cursor = cursorFrom(
        record,
        timing ?? unknownTiming(record),
        undefined,
        lastSlotOf(record.history),
        context,
      );
      const isOwnFunction = timing && record.task === undefined && !taskCallOf(own?.action);
      const action = isOwnFunction ? own?.action : actionFrom(record);
      const data = newStoreData(record.transient, undefined);
      const job: StoredJob = createJob(context, this.#host, cursor, action, data);
      // It comes to life only if it has something left to do, so a finished job is not announced as done again.
      job.phase = "done";
      adoptProgress(job, record, text, this.leases.token, context);
      return job;
    });
  }

  #takeOverIfLapsed(job: StoredJob): void {
    const context = this.#context;
    const { data } = job;
    if (!data.owner || this.leases.holds(data.owner, context.time.wall)) return;
    const { history, paused } = lastRecordOf(job);
    data.owner = undefined;
    runsOf(job).isHeldElsewhere = false;
    adoptRuns(job, afterCrash(history.pending), context);
    adoptPhase(job, paused, context);
  }
}
