import type { Job as Carrier } from "bullmq";
import { CancelJob, type Job, type JobFilter } from "../../api/job.js";
import type { JobSpec } from "../../dsl/job-spec.js";
import { isSpent } from "../../job/cursor.js";
import type { Outcome } from "../../job/effects.js";
import { type RunState, runsOf } from "../../job/state.js";
import {
  type Command,
  end,
  finishAttempt,
  passDue,
  releaseRuns,
  takeWaiting,
  wakeTime,
} from "../../job/transitions.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { Action, Driver, JobDriver, JobEntry, TaskCall } from "../../runtime/driver.js";
import { fits } from "../../runtime/find.js";
import { createJob } from "../../runtime/job-handle.js";
import { endsWithin } from "../../runtime/timeout.js";
import { messageOf, ScheduleError, show } from "../../time/errors.js";
import { systemClock } from "../../time/system-clock.js";
import { SECOND } from "../../time/units.js";
import { applyDurableCommand, createDurableJob, StartUp } from "../durable.js";
import { actionFrom, adoptRuns, cursorFrom, timingOf } from "../from-record.js";
import { FORMAT } from "../record.js";
import { snapshotState, toHistoryRecord, toJobRecord } from "../to-record.js";
import { Connection, isRefusal } from "./connection.js";
import { Delivery, type Replica } from "./delivery.js";
import { type FleetJob, follow, isFinished, newFleetData, review } from "./fleet-job.js";
import { amendOrder, listOrders, placeOrder, readCarried, readOrder, removeOrder, summonCarrier } from "./ledger.js";
import { Outbox } from "./outbox.js";
import type { Carried, Order } from "./records.js";
import type { Settings } from "./settings.js";

const MOST_DELIVERIES = 100;
/** How many orders, and how many of its own jobs, a replica looks at each second. */
const PAGE = 100;
/** How long a stop waits for the server. */
const FAREWELL = 3 * SECOND;

const ignore = (): void => {};

/** One replica's part in a fleet: it sends orders, takes deliveries, and keeps its job objects up to date. */
export class Fleet implements Driver, JobDriver, Replica {
  readonly isDurable = true;
  readonly context: SchedulerContext;
  readonly #settings: Settings;
  readonly #outbox = new Outbox();
  readonly #startUp = new StartUp();
  #connection: Connection | undefined;
  /** The connection that a stop is closing. Runs under way still send their changes through it. */
  #closing: Connection | undefined;
  #hasWarnedOfPump = false;

  constructor(context: SchedulerContext, settings: Settings) {
    this.context = context;
    this.#settings = settings;
  }

  add(spec: JobSpec, action: Action): FleetJob {
    return this.#add(spec, action, this.#startUp.isMadeAtRunTime(spec, action));
  }

  enqueue(spec: JobSpec, call: TaskCall): Promise<Job> {
    const job = this.#add(spec, call, true);
    return job.data.saved.then(() => job.handle);
  }

  command(job: FleetJob, command: Command, now: number): void {
    const { context } = this;
    const name = job.name as string;
    if (job.phase === "done") return;
    if (command.type === "reschedule") assertShareable(command.spec);
    if (command.type === "cancel") {
      if (job.data.isTransient) this.#order(job, (connection) => removeOrder(connection, name));
      else this.#amend(job, (order) => ({ ...order, cancelled: true }));
    } else if (command.type === "pause") this.#amend(job, (order) => ({ ...order, paused: true }));
    else if (command.type === "resume")
      this.#amend(job, (order) => (order.paused ? { ...order, paused: false, resumedAt: now } : order));
    runsOf(job).isUnconfirmed ||= command.type === "reschedule";
    try {
      applyDurableCommand(job, command, now, context);
      const record = toJobRecord(job);
      const { state } = job.data;
      if (command.type === "tag")
        this.#amend(job, (order) => ({ ...order, policy: { ...order.policy, tags: record.policy.tags } }));
      if (command.type !== "reschedule") return;
      this.#amend(job, (order) => ({
        ...order,
        ...record,
        ...(command.spec.policy.state && { history: { ...order.history, state }, stateSetIn: order.generation + 1 }),
        declared: order.declared ?? record.declared,
        generation: order.generation + 1,
        resumedAt: undefined,
      }));
    } finally {
      runsOf(job).isUnconfirmed = job.data.unsaved > 0;
    }
  }

  /** Only the retry of a manual run is in the due queue. */
  fire(job: FleetJob, now: number): void {
    takeWaiting(job, now, this.context);
    releaseRuns(job, this.context);
    this.place(job);
  }

  finish(job: FleetJob, starter: JobEntry, run: RunState, outcome: Outcome, now: number): void {
    const { context } = this;
    const { cursor } = job;
    const wasSpent = isSpent(cursor, cursor.spec);
    snapshotState(job, context.events);
    // A manual run has no delivery to carry the news.
    if (run.isManual && outcome.value === CancelJob && !wasSpent) this.command(job, { type: "cancel" }, now);
    finishAttempt(job, starter, run, outcome, now, context);
    if (!run.isManual) releaseRuns(job, context);
    this.place(job);
  }

  place(job: FleetJob): void {
    const retry = job.phase === "active" ? job.runs?.waiting?.at(0) : undefined;
    this.context.dueQueue.set(job, retry?.isManual ? retry.at : null);
  }

  saved(job: FleetJob): Promise<void> {
    return job.data.saved;
  }

  get(name: string): FleetJob | undefined {
    return this.context.jobs.named(name) as FleetJob | undefined;
  }

  nextDue(): number {
    return this.#jobs.reduce((due, job) => Math.min(due, wakeTime(job) ?? due), Infinity);
  }

  async find(name: string): Promise<Job | undefined> {
    await this.#send(name, (connection) => this.#refresh(connection, name, true));
    return this.get(name)?.handle;
  }

  async *findAll(filter: JobFilter): AsyncIterable<Job> {
    if (!filter.failed) yield* this.#jobs.filter((job) => fits(job, filter)).map(({ handle }) => handle);
  }

  async prune(): Promise<string[]> {
    throw new ScheduleError("INVALID_ARGUMENT", "An engine cannot prune: cancel the jobs that you no longer need.");
  }

  taskDefined(name: string): void {
    for (const job of this.#jobs) if (job.call?.task === name) this.#summon(job.name as string);
  }

  start(): void {
    this.#startUp.end(() => {
      for (const job of this.#jobs) this.context.tasks.reportIfUnknown(job);
      this.context.flush();
    });
    const connection = this.#open();
    const concurrency = Math.min(this.context.executor.concurrency, MOST_DELIVERIES);
    const deliver = (carrier: Carrier, token?: string) => this.#deliver(connection, carrier, token as string);
    // An order placed while its old carrier was completing needs a new one.
    const recheck = (name: string) =>
      readOrder(connection, name).then((order) => order && summonCarrier(connection, name));
    connection
      .work(deliver, concurrency, (name) => void recheck(name).catch(ignore))
      .catch((error) => this.#report(connection, error));
  }

  beforePump(): void {
    if (this.context.loop.isOn || this.#hasWarnedOfPump) return;
    this.#hasWarnedOfPump = true;
    this.context.events.warn(
      undefined,
      "NOT_STARTED",
      "With an engine, runPending() runs only unnamed functions. Call start() for the shared jobs.",
    );
    this.context.flush();
  }

  async stop(drained: Promise<boolean>): Promise<void> {
    const connection = this.#connection;
    if (!connection) return;
    this.#connection = undefined;
    this.#closing = connection;
    const handedBack = connection.finishWork();
    // A run that was aborted at the stop's timeout gets a moment to hand its carrier back.
    await endsWithin(handedBack, systemClock, (await drained) ? FAREWELL : SECOND);
    // A long queue of changes may take its time, as long as it moves.
    for (let before = -1; before < this.#outbox.finished && !this.#outbox.isEmpty; ) {
      before = this.#outbox.finished;
      await endsWithin(this.#outbox.allSent(), systemClock, FAREWELL);
    }
    if (this.#closing === connection) this.#closing = undefined;
    await endsWithin(connection.close(), systemClock, FAREWELL);
  }

  sent(name: string): Promise<void> {
    return this.#outbox.sent(name);
  }

  jobFor(order: Order, carried: Carried | undefined): FleetJob | undefined {
    const { context } = this;
    const known = this.get(order.policy.name);
    const timing = known || order.cancelled || order.task === undefined ? undefined : timingOf(order);
    if (!timing) return known;
    const data = newFleetData(order.transient, undefined);
    const job = createJob(
      context,
      this,
      cursorFrom(order, timing, undefined, -Infinity, context),
      actionFrom(order),
      data,
    );
    if (!follow(job, order, carried, context) || isFinished(job)) return undefined;
    context.jobs.add(job);
    if (this.#startUp.isOver) context.tasks.reportIfUnknown(job);
    return job;
  }

  get #jobs(): FleetJob[] {
    return this.context.jobs.list().filter((job) => job.driver === this) as FleetJob[];
  }

  #add(spec: JobSpec, action: Action, isTransient: boolean): FleetJob {
    assertShareable(spec);
    const job = createDurableJob(this.context, this, spec, action, isTransient, newFleetData);
    const old = this.get(job.name as string);
    this.#declare(job);
    if (old) end(old, this.context);
    this.context.jobs.add(job);
    return job;
  }

  /** Sends a job as code has registered it, and then takes on what the fleet has made of it so far. */
  #declare(job: FleetJob): void {
    const generation = this.context.now();
    const paused = job.phase === "paused";
    const order = {
      format: FORMAT,
      generation,
      birth: generation,
      paused,
      history: toHistoryRecord(job),
      ...toJobRecord(job),
    };
    const { spec } = job.cursor;
    job.data.followed = undefined;
    this.#order(job, (connection) => placeOrder(connection, order, spec, this.context));
  }

  #amend(job: FleetJob, amend: (order: Order) => Order): void {
    this.#order(job, (connection) => amendOrder(connection, job.name as string, amend));
  }

  #order(job: FleetJob, write: (connection: Connection) => Promise<void>): void {
    const { context } = this;
    const { data } = job;
    const name = job.name as string;
    data.version++;
    data.unsaved++;
    runsOf(job).isUnconfirmed = true;
    const sent = this.#send(name, async (connection) => {
      await write(connection);
      if (!data.followed) {
        // Takes on the fleet's view for the first time, unless a later change is under way and will do so.
        const [order, carried] = [await readOrder(connection, name), await readCarried(connection, name)];
        if (order && data.unsaved === 1 && follow(job, order, carried, context) && isFinished(job))
          context.effects.hasNothingToRun(job);
      }
      await summonCarrier(connection, name);
    });
    data.saved = sent.finally(() => {
      runsOf(job).isUnconfirmed = --data.unsaved > 0;
      review(job, context);
    });
    data.saved.catch((error) => {
      context.events.warn(job, "STORE_FAILED", `A change to job ${job.label} may not be saved. ${messageOf(error)}`);
      context.flush();
    });
  }

  readonly #send = (name: string, change: (connection: Connection) => Promise<void>): Promise<void> => {
    const connection = this.#connection ?? this.#closing ?? this.#open();
    const sent = this.#outbox.add(name, () => change(connection));
    // A change after a stop has opened a connection, which nobody else would close.
    void this.sent(name).then(async () => {
      if (this.context.executor.isHalted && this.#outbox.isEmpty) await this.stop(Promise.resolve(true));
    });
    return sent;
  };

  #summon(name: string): void {
    this.#send(name, (connection) => summonCarrier(connection, name)).catch(ignore);
  }

  #open(): Connection {
    if (this.#connection) return this.#connection;
    const connection: Connection = new Connection(this.#settings, (error) => this.#report(connection, error));
    this.#connection = connection;
    this.#watch(connection).catch(ignore);
    return connection;
  }

  #report(connection: Connection, error: unknown): void {
    if (connection.isClosed) return;
    const cause = messageOf(error) || (error as { code?: string }).code;
    const message = `The server of queue ${show(this.#settings.queue)} is unreachable or has failed a request: ${cause}. Work resumes by itself.`;
    this.context.events.warn(undefined, "STORE_FAILED", message);
    this.context.flush();
  }

  async #deliver(connection: Connection, carrier: Carrier, token: string): Promise<void> {
    try {
      if (!(await new Delivery(connection, this, carrier, token).serve())) return;
    } catch (error) {
      // The carrier's lock lapses, and BullMQ delivers it again.
      if (!isRefusal(error)) this.#report(connection, error);
    } finally {
      const job = this.get(carrier.name);
      if (job) review(job, this.context);
      this.context.flush();
    }
    throw new this.#settings.library.DelayedError();
  }

  /** Until the connection closes, finds other replicas' tasks and refreshes this one's jobs, a page each second. */
  async #watch(connection: Connection): Promise<void> {
    let offset = 0;
    let waiting: FleetJob[] = [];
    for (;;) {
      const page = await listOrders(connection, offset, PAGE);
      offset = page.length < PAGE ? 0 : offset + PAGE;
      if (waiting.length === 0) waiting = this.#jobs;
      const strangers = page.filter(({ name, hasTask }) => hasTask && !this.get(name));
      const names = [...strangers, ...waiting.splice(-PAGE)].map(({ name }) => name as string);
      await Promise.all(
        names.map((name) => this.#refresh(connection, name).catch((error) => this.#report(connection, error))),
      );
      await connection.wait(SECOND);
    }
  }

  async #refresh(connection: Connection, name: string, isInTurn = false): Promise<void> {
    const { context } = this;
    const job = this.get(name);
    const version = job?.data.version;
    const isChanging = () => !isInTurn && this.#outbox.has(name);
    if (isChanging()) return;
    const [order, carried] = [await readOrder(connection, name), await readCarried(connection, name)];
    if (isChanging() || this.get(name) !== job || job?.data.version !== version) return;
    if (order) {
      if (job) follow(job, order, carried, context);
      else this.jobFor(order, carried);
    } else if (job?.data.isTransient && !job.data.isServing) end(job, context);
    else if (job && !job.data.isServing) {
      // The server has lost its data. Some of the slots since this replica last looked have run elsewhere.
      passDue(job, context.now(), context);
      adoptRuns(job, [], context);
      this.#declare(job);
    }
    if (job) review(job, context);
    context.flush();
    if (order && !carried) await summonCarrier(connection, name);
  }
}

function assertShareable({ policy: { overlap = 1, priority = 0 } }: JobSpec): void {
  const step =
    overlap !== 1 ? `.overlap(${JSON.stringify(overlap)})` : priority !== 0 ? `.priority(${priority})` : undefined;
  if (step === undefined) return;
  throw new ScheduleError(
    "INVALID_CHAIN",
    `${step} cannot hold across replicas: leave it out, or leave the job unnamed to run it on each replica.`,
  );
}
