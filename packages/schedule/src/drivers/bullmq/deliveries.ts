import { randomUUID } from "node:crypto";
import { TOLERANCE } from "../../job/missed.js";
import { type Span, union } from "../../job/spans.js";
import type { RunState } from "../../job/state.js";
import { wakeTime } from "../../job/transitions.js";
import { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { command } from "../../runtime/control.js";
import type { Gate, Reservation } from "../../runtime/gate.js";
import { systemClock } from "../../time/system-clock.js";
import { nextTurn } from "../../time/turn.js";
import { Admission } from "../durable/admission.js";
import { BACKLOGS, Backlogs } from "../durable/backlogs.js";
import { dueOf } from "../durable/placement.js";
import { Chore } from "./chore.js";
import { Delivery, type DeliveryHost, type Serving } from "./delivery.js";
import type { Jobs } from "./jobs.js";
import { formatNotice, TAKEN } from "./notice.js";
import type { EngineRecord, Stored } from "./packing.js";
import { Parked, type ParkedHost } from "./parked.js";
import type { Pauses } from "./pauses.js";
import type { Records } from "./records.js";
import type { Connection } from "./server/connection.js";
import { lockDurationOf } from "./server/locks.js";
import { ignore } from "./server/server.js";
import type { Taken } from "./server/table.js";
import type { Values } from "./values.js";

/** The most jobs that a replica's worker has at a time. */
const MOST_DELIVERIES = 100;
/** A delivery that is this many milliseconds late shows a backlog. Then the declared jobs are looked at this often. */
const BACKLOG_DELAY = 150;

/** An attempt that takes longer than this is made known to the other processes. */
const ANNOUNCE_DELAY = 100;

/** One outage can outlast the locks of the takes that fill a worker. More such takes in a row mean that nothing can start. */
const MOST_LATE_TAKES = 3;

/** The parts of a replica that its deliveries build on. */
export interface DeliveriesParts extends Pick<DeliveryHost, "context" | "connection" | "records" | "jobs" | "pauses"> {
  readonly values: Values;
}

interface UnderWay {
  readonly delivery: Delivery;
  readonly served: Promise<void>;
}

/** A started replica's deliveries: those that BullMQ's worker brings, and the jobs that it takes by itself. */
export class Deliveries implements DeliveryHost, ParkedHost {
  readonly context: SchedulerContext;
  readonly connection: Connection;
  readonly records: Records;
  readonly jobs: Jobs;
  readonly pauses: Pauses;
  readonly parked: Parked;
  readonly #values: Values;
  readonly #concurrency: number;
  /** The latest delivery of each job, and all of them. An earlier one may still run after its lock has lapsed. */
  readonly #latest = new Map<string, UnderWay>();
  readonly #all = new Map<Delivery, UnderWay>();
  readonly #admission = new Admission();
  readonly #backlogs: Backlogs;
  /** The latest read of the replicas' backlogs. */
  #sharedBacklogs: { readonly value: Promise<unknown>; readonly readAt: number } | undefined;
  readonly #unannounced: Delivery[] = [];
  /** The deliveries of the jobs that have been taken out of turn. */
  readonly #outOfTurn = new Set<Promise<unknown>>();
  readonly #takeDeclared: Chore;
  /** The takes whose locks were too old to start a run, since a run last started. */
  readonly #lateTakes = new Set<number>();
  #lookedAt = 0;
  #start: Caller | undefined;
  #passedAt = 0;
  isWorking = false;
  isStopped = false;

  constructor({ context, connection, records, jobs, values, pauses }: DeliveriesParts) {
    this.#values = values;
    this.pauses = pauses;
    this.context = context;
    this.connection = connection;
    this.records = records;
    this.jobs = jobs;
    this.#concurrency = Math.min(context.executor.concurrency, MOST_DELIVERIES);
    this.#backlogs = new Backlogs(context, {
      isFull: () => this.#all.size >= this.#concurrency || (this.#all.size > 0 && context.executor.room === 0),
      share: (change) => connection.finishAfter(values.update(BACKLOGS, change).catch(connection.reportFailure)),
    });
    this.parked = new Parked(this);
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
      this.isWorking = !this.isStopped;
      this.parked.wantAll();
    }, this.connection.reportFailure);
  }

  /** Takes no more jobs, gives back those that have not started, and resolves when all are back. */
  stop(): Promise<void> {
    this.isWorking = false;
    this.isStopped = true;
    this.#backlogs.stop();
    for (const gate of this.context.limiter.gates) gate.refuseReservations();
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

  reserveOne(task: string, due: number): Promise<Gate | "held"> | undefined {
    const gate = this.context.limiter.gateOf(task);
    if (!gate) return undefined;
    if (this.parked.isBehind(task)) return Promise.resolve("held");
    return this.reserve(gate, { count: 1, due, isPatient: false }).then((count) => (count > 0 ? gate : "held"));
  }

  reserve(gate: Gate, wish: Omit<Reservation, "answer">): Promise<number> {
    this.context.now();
    return new Promise((answer) => this.context.change(() => gate.reserve({ ...wish, answer })));
  }

  onHeld(task: string, record: EngineRecord): void {
    const now = systemClock.now();
    this.parked.onHeld(task, dueOf(record));
    if (now - dueOf(record) < BACKLOG_DELAY || Math.abs(now - this.#passedAt) < BACKLOG_DELAY) return;
    this.#passedAt = now;
    this.parked.passBacklog();
  }

  async roomOutOfTurn(): Promise<number> {
    while (this.#outOfTurn.size >= this.#concurrency) await Promise.race(this.#outOfTurn);
    return this.#concurrency - this.#outOfTurn.size;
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
      this.#sharedBacklogs = { value: this.#values.read(BACKLOGS), readAt: now };
    return union(this.#backlogs.spansOf(task, await this.#sharedBacklogs.value), this.context.limiter.spansOf(task));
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
    return this.#serve(row.id, stored, { isStalled, onAttemptEnded });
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
      if (!this.isWorking) return;
      if (stored && stored.takenAt === undefined && dueOf(stored.record) <= systemClock.now())
        await this.take(id, stored);
    }
  }

  #serve(id: string, stored: Stored, how: Serving): Promise<void> {
    const delivery = new Delivery(this, id, stored);
    const served: Promise<void> = (this.#latest.get(id)?.served ?? Promise.resolve())
      .then(() => delivery.serve(how))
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

  async #fewerThan(deliveries: number): Promise<void> {
    while (this.#all.size >= deliveries) await Promise.race([...this.#all.values()].map(({ served }) => served));
  }

  async take(id: string, waiting: Stored, permit?: Gate): Promise<boolean> {
    const token = randomUUID();
    const lockDuration = lockDurationOf(this.connection.settings);
    const taken = this.isWorking ? this.records.take(id, waiting, token, lockDuration) : Promise.resolve(undefined);
    const served = taken.catch(ignore).then((stored) => {
      // If the take has failed, this replica's own worker may have the job, under another token.
      if (!stored) return this.unreserve(permit);
      const delivered = this.#serve(id, stored, { isStalled: false, permit });
      this.connection.hold(id, token, stored.takenAt as number, delivered);
      return delivered;
    });
    const counted: Promise<unknown> = served.then(() => this.#outOfTurn.delete(counted));
    this.#outOfTurn.add(counted);
    this.connection.finishAfter(served);
    return (await taken) !== undefined;
  }

  unreserve(permit: Gate | undefined, count = 1): void {
    if (!permit) return;
    permit.unreserve(count);
    // The permit is given back unless another job takes it in this turn.
    nextTurn(() => this.context.executor.drainSoon());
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
