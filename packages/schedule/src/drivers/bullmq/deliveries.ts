import { randomUUID } from "node:crypto";
import { TOLERANCE } from "../../job/missed.js";
import type { Span } from "../../job/spans.js";
import type { RunState } from "../../job/state.js";
import { wakeTime } from "../../job/transitions.js";
import { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { command } from "../../runtime/control.js";
import { systemClock } from "../../time/system-clock.js";
import { Admission } from "../durable/admission.js";
import { BACKLOGS, Backlogs } from "../durable/backlogs.js";
import { dueOf } from "../durable/placement.js";
import { Chore } from "./chore.js";
import { Delivery, type DeliveryHost } from "./delivery.js";
import type { Jobs } from "./jobs.js";
import { formatNotice, TAKEN } from "./notice.js";
import type { EngineRecord, Stored } from "./packing.js";
import type { Records } from "./records.js";
import type { Connection } from "./server/connection.js";
import { lockDurationOf } from "./server/locks.js";
import type { Taken } from "./server/table.js";

/** The most jobs that a replica's worker has at a time. */
const MOST_DELIVERIES = 100;
/** A delivery that is this many milliseconds late shows a backlog. Then the declared jobs are looked at this often. */
const BACKLOG_DELAY = 150;

/** An attempt that takes longer than this is made known to the other processes. */
const ANNOUNCE_DELAY = 100;

/** One outage can outlast the locks of the takes that fill a worker. More such takes in a row mean that nothing can start. */
const MOST_LATE_TAKES = 3;

interface UnderWay {
  readonly delivery: Delivery;
  readonly served: Promise<void>;
}

/** A started replica's deliveries: those that BullMQ's worker brings, and the jobs that it takes by itself. */
export class Deliveries implements DeliveryHost {
  readonly context: SchedulerContext;
  readonly connection: Connection;
  readonly records: Records;
  readonly jobs: Jobs;
  readonly #concurrency: number;
  /** The latest delivery of each job, and all of them. An earlier one may still run after its lock has lapsed. */
  readonly #latest = new Map<string, UnderWay>();
  readonly #all = new Map<Delivery, UnderWay>();
  readonly #admission = new Admission();
  readonly #backlogs: Backlogs;
  /** The latest read of the replicas' backlogs. */
  #sharedBacklogs: { readonly value: Promise<unknown>; readonly readAt: number } | undefined;
  readonly #unannounced: Delivery[] = [];
  readonly #wantedIndexes = new Set<string>();
  readonly #takeParked: Chore;
  readonly #takeDeclared: Chore;
  /** The takes whose locks were too old to start a run, since a run last started. */
  readonly #lateTakes = new Set<number>();
  #lookedAt = 0;
  #start: Caller | undefined;
  #isWorking = false;
  isStopped = false;

  constructor(context: SchedulerContext, connection: Connection, records: Records, jobs: Jobs) {
    this.context = context;
    this.connection = connection;
    this.records = records;
    this.jobs = jobs;
    this.#concurrency = Math.min(context.executor.concurrency, MOST_DELIVERIES);
    this.#backlogs = new Backlogs(context, {
      isFull: () => this.#all.size >= this.#concurrency || (this.#all.size > 0 && context.executor.room === 0),
      share: (change) => connection.finishAfter(records.updateValue(BACKLOGS, change).catch(connection.reportFailure)),
    });
    this.#takeParked = new Chore(() => this.#takeWanted(), connection.reportFailure);
    this.#takeDeclared = new Chore(() => this.#takeDueDeclared(), connection.reportFailure);
  }

  start(): void {
    const isFirst = !this.#start;
    this.#start = new Caller("start");
    if (!isFirst) return;
    const work = {
      concurrency: this.#concurrency,
      deliver: this.#deliver.bind(this),
      onLostLock: (id: string) => this.#reportLostLock(id),
    };
    this.connection.work(work).then(() => {
      // After a stop there may be no worker, which would renew the locks and wait for the jobs.
      this.#isWorking = !this.isStopped;
      void this.#takeParked.request();
    }, this.connection.reportFailure);
  }

  /** Takes no more jobs, gives back those that have not started, and resolves when all are back. */
  stop(): Promise<void> {
    this.#isWorking = false;
    this.isStopped = true;
    this.#backlogs.stop();
    for (const { id, run } of this.#all.keys()) {
      const job = this.jobs.get(id);
      if (job && run?.phase === "ready") command(this.context, job, { type: "withdraw", runs: [run] });
    }
    return this.connection.finishWork();
  }

  /** The delivery that an attempt belongs to. */
  of(id: string, run: RunState): Delivery | undefined {
    const latest = this.#latest.get(id)?.delivery;
    return latest?.run === run ? latest : [...this.#all.keys()].find((delivery) => delivery.run === run);
  }

  /** This replica can run the jobs that are parked in an index. */
  want(index: string): void {
    this.#wantedIndexes.add(index);
    void this.#takeParked.request();
  }

  admit(delivery: Delivery, record: EngineRecord): Promise<void> | undefined {
    let start: () => void;
    const ask = (): boolean =>
      this.#admission.admit(delivery, record, record.history.pending[0]?.crashes ?? 0, () => ask() && start());
    if (ask()) return undefined;
    return new Promise((resolve) => {
      start = resolve;
    });
  }

  holdsLock(id: string, takenAt: number): boolean {
    if (this.connection.holdsLock(id, takenAt)) return true;
    const late = this.#lateTakes;
    if (late.size < MOST_LATE_TAKES && late.add(takenAt).size === MOST_LATE_TAKES) {
      const cause = "The server answers too slowly, or the event loop is blocked: raise lockDuration.";
      this.context.warn(undefined, "STORE_FAILED", `No job can start before its lock lapses. ${cause}`);
    }
    return false;
  }

  async readSpans(task: string | undefined): Promise<Span[]> {
    const now = systemClock.now();
    if (!this.#sharedBacklogs || now - this.#sharedBacklogs.readAt > TOLERANCE)
      this.#sharedBacklogs = { value: this.records.readValue(BACKLOGS), readAt: now };
    return this.#backlogs.spansOf(task, await this.#sharedBacklogs.value);
  }

  createCaller(): Caller {
    this.#lateTakes.clear();
    let caller: Caller | undefined;
    this.#start?.run(() => {
      caller = new Caller("runPending");
    }, undefined);
    return caller as Caller;
  }

  onUnannounced(delivery: Delivery): void {
    if (this.#unannounced.push(delivery) === 1) systemClock.setTimer(this.#announce, ANNOUNCE_DELAY, { unref: true });
  }

  readonly #announce = (): void => {
    const { connection } = this;
    const running = this.#unannounced.splice(0).filter(({ run }) => run);
    const notices = running.map(({ id }) => formatNotice({ id, revision: TAKEN, indexes: [] }));
    if (notices.length > 0) connection.ask((table) => table.notify(notices)).catch(connection.reportFailure);
  };

  /** A job that is unreadable stays taken until its lock lapses, and is then delivered again. */
  #deliver({ row, isStalled }: Taken, onAttemptEnded: () => void): Promise<void> {
    const stored = this.records.tolerate(row.id, () => this.records.decode(row));
    if (!stored) return Promise.resolve();
    this.#watchForBacklog(stored);
    return this.#serve(row.id, stored, isStalled, onAttemptEnded);
  }

  /** BullMQ delivers in the order of due times, so a backlog of jobs made at run time would stop the declared ones. */
  #watchForBacklog({ record, takenAt = 0 }: Stored): void {
    if (Math.abs(takenAt - this.#lookedAt) < BACKLOG_DELAY || !record.transient) return;
    if (takenAt - dueOf(record) < BACKLOG_DELAY) return;
    this.#lookedAt = takenAt;
    void this.#takeDeclared.request();
  }

  async #takeDueDeclared(): Promise<void> {
    for (const id of this.jobs.mirror.declarations.keys()) {
      const job = this.jobs.get(id);
      if (!job || this.#latest.has(id) || !this.jobs.canRun(id)) continue;
      if ((wakeTime(job) ?? Infinity) > systemClock.now()) continue;
      // In a backlog the worker fills every place of its own at once.
      await this.#fewerThan(2 * this.#concurrency);
      const stored = (await this.records.readSome([id])).found.get(id);
      if (!this.#isWorking) return;
      if (stored && stored.takenAt === undefined && dueOf(stored.record) <= systemClock.now())
        await this.#take(id, stored);
    }
  }

  #serve(id: string, stored: Stored, isStalled: boolean, onAttemptEnded?: () => void): Promise<void> {
    const delivery = new Delivery(this, id, stored);
    const served: Promise<void> = (this.#latest.get(id)?.served ?? Promise.resolve())
      .then(() => delivery.serve(isStalled, onAttemptEnded))
      .catch((error) => this.records.report(id, error))
      .then(() => {
        this.#all.delete(delivery);
        this.#admission.leave(delivery);
        if (this.#latest.get(id) === underWay) this.#latest.delete(id);
      });
    const underWay = { delivery, served };
    this.#latest.set(id, underWay);
    this.#all.set(delivery, underWay);
    this.context.now();
    this.#backlogs.look();
    return served;
  }

  async #takeWanted(): Promise<void> {
    for (const index of this.#wantedIndexes) {
      if (!this.#isWorking) return;
      this.#wantedIndexes.delete(index);
      for await (const page of this.records.scan(index)) {
        for (const [id, stored] of page) {
          await this.#fewerThan(this.#concurrency);
          if (!this.#isWorking) return;
          if (stored.record.parked) await this.#take(id, stored);
        }
      }
    }
  }

  async #fewerThan(deliveries: number): Promise<void> {
    while (this.#all.size >= deliveries) await Promise.race([...this.#all.values()].map(({ served }) => served));
  }

  async #take(id: string, waiting: Stored): Promise<void> {
    const token = randomUUID();
    const taken = this.records.take(id, waiting, token, lockDurationOf(this.connection.settings));
    const served = taken.then((stored) => {
      // If the take has failed, this replica's own worker may have the job, under another token.
      if (!stored) return undefined;
      const delivered = this.#serve(id, stored, false);
      this.connection.hold(id, token, stored.takenAt as number, delivered);
      return delivered;
    });
    this.connection.finishAfter(served);
    await taken;
  }

  #reportLostLock(id: string): void {
    const job = this.jobs.get(id);
    if (!job || this.#latest.get(id)?.delivery.run?.phase !== "running") return;
    const advice = "Keep the event loop free, or raise lockDuration";
    this.context.warn(
      job,
      "STORE_FAILED",
      `Job ${job.label} has lost its lock, so its run may be repeated. ${advice}.`,
    );
  }
}
