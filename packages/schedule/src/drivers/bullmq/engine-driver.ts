import type { Job, JobFilter } from "../../api/job.js";
import type { JobSpec } from "../../dsl/job-spec.js";
import type { Command } from "../../job/commands.js";
import { isLocal } from "../../job/runs.js";
import { runsOf } from "../../job/state.js";
import { wakeTime } from "../../job/transitions.js";
import type { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { Action, Driver, Ended, JobDriver, JobEntry, TaskCall } from "../../runtime/driver.js";
import type { Ledger } from "../../runtime/ledger.js";
import { ScheduleError, show } from "../../time/errors.js";
import { declare } from "../durable/declarations.js";
import { announce, type Edited } from "../durable/draft.js";
import { control, type Edit, edit, finish, release, takeLocal } from "../durable/edits.js";
import { lastSlotOf } from "../durable/from-record.js";
import { hasFinished } from "../durable/placement.js";
import type { JobRecord } from "../durable/record.js";
import { StartUp } from "../durable/start-up.js";
import type { BoundEdit } from "../durable/unsaved.js";
import { engineLedger } from "./engine-ledger.js";
import { findJob, findJobs } from "./find.js";
import { type EngineJob, hasSent, Jobs } from "./jobs.js";
import { type EngineRecord, type Stored, unparked } from "./packing.js";
import { Replica } from "./replica.js";
import { Replicas } from "./replicas.js";
import type { Call } from "./server/calls.js";
import { ignore } from "./server/server.js";
import type { Settings } from "./server/settings.js";

/** The commands that concern only this replica's attempts, or its clock. */
const LOCAL_COMMANDS: readonly Command["type"][] = ["runNow", "withdraw", "stepBack", "replan"];

/** A change counts from when it was asked for, unless a slot has been taken since. That one must not come again. */
function timeOfChange(record: JobRecord | undefined, now: number): number {
  return record ? Math.max(now, lastSlotOf(record.history)) : now;
}

/**
 * Jobs that replicas share through BullMQ. An edit is applied to the record that the job shows, so that its handle
 * changes at once, and then to the record on the server, which decides. The job takes on the result.
 */
export class EngineDriver implements Driver, JobDriver {
  readonly isDurable = true;
  readonly ledger: Ledger;
  readonly #context: SchedulerContext;
  readonly #startUp = new StartUp();
  readonly #jobs: Jobs;
  readonly #replicas: Replicas;
  #hasWarnedOfPump = false;

  constructor(context: SchedulerContext, settings: Settings) {
    this.#context = context;
    this.#jobs = new Jobs(context, this, this.#startUp);
    this.#replicas = new Replicas(context, () => new Replica(context, settings, this.#jobs));
    this.ledger = engineLedger(context, this.#replicas, settings.lockDuration);
  }

  // Registering

  add(spec: JobSpec, action: Action): EngineJob {
    assertShareable(spec);
    const job = this.#jobs.mirror.create(spec, action, this.#startUp.isFromData(spec, action));
    if (!this.#context.executor.isHalted) this.#replicas.open().join();
    this.#register(job, false);
    return job;
  }

  enqueue(spec: JobSpec, call: TaskCall): Promise<Job> {
    assertShareable(spec);
    const job = this.#jobs.mirror.create(spec, call, true);
    return this.#register(job, true).then(() => job.handle);
  }

  prune(): Promise<string[]> {
    return this.#replicas.use(async ({ upgrade, declarers }) => {
      await upgrade.convertAll();
      return declarers.prune();
    });
  }

  #register(job: EngineJob, isEnqueued: boolean): Promise<void> {
    const context = this.#context;
    const { data, cursor } = job;
    const fresh: EngineRecord = { ...data.record, listed: !isEnqueued || undefined };
    data.record = fresh;
    // The record may have runs left where the new chain has none.
    if (hasFinished(fresh)) runsOf(job).isUnconfirmed = true;
    const isReplacing = this.#jobs.get(data.key) !== undefined;
    this.#jobs.mirror.install(job, "unknown");

    return this.#replicas.send(({ connection, records, upgrade, heartbeat, follower }) => {
      let last: Edited | undefined;
      const registered = (old: JobRecord | undefined): Edited => {
        const now = timeOfChange(old, cursor.origin);
        last = this.#jobs.mirror.register(job, old, {
          fresh: declare(fresh, old, heartbeat),
          spec: cursor.spec,
          isEnqueued,
          now,
        });
        return last;
      };
      const send = async (call: Call | undefined) => {
        // The job that it was to replace is still there.
        if (isReplacing) call?.onFail(() => follower.readAll());
        await upgrade.convertIfPending(fresh.policy.name, call);
        if (!fresh.transient) await heartbeat.known;
        // Most declared jobs have a record, and most others have none.
        const seen = fresh.transient ? undefined : await records.read(data.key);
        const stored = await (call ? records.forCall(call) : records).update(data.key, seen, (old) =>
          unparked(registered(old?.record).record),
        );
        announce(job, last?.events ?? [], context.effects);
        return stored;
      };
      // Nobody would declare a job again, so that is never given up.
      return this.#jobs.save(job, registered, send, fresh.transient ? connection.calls : undefined);
    });
  }

  // Changing

  command(job: EngineJob, command: Command, now: number, caller?: Caller): void {
    const { mirror } = this.#jobs;
    if (command.type === "reschedule") assertShareable(command.spec);
    if (!mirror.accept(job, command, now)) return;
    if (LOCAL_COMMANDS.includes(command.type)) {
      this.#show(job, control(command, now), caller);
      return;
    }
    const shown = job.data.record;
    const bound = this.#show(job, (record, ...rest) => {
      const isHeld = command.type === "reschedule" && (record as EngineRecord).parked;
      return control(isHeld ? { ...command, isHeld } : command, timeOfChange(record, now))(record, ...rest);
    });
    if (job.data.record !== shown) this.#send(job, bound, true, () => mirror.warnIfTooLate(job, command));
  }

  /** Only the retry of a local manual run is in the due queue. */
  fire(job: EngineJob, now: number, caller: Caller): void {
    this.#show(job, edit(takeLocal(now)), caller);
  }

  finish(job: EngineJob, ended: Ended): void {
    const { mirror } = this.#jobs;
    const { key, isDetached } = job.data;
    const delivery = this.#replicas.all.map(({ deliveries }) => deliveries.of(key, ended.run)).find(Boolean);
    if (isDetached) mirror.endDetached(job, ended);
    else if (delivery) delivery.finish(job, mirror.endingOf(job, ended));
    else {
      // An owed run starts only in a delivery.
      const bound = this.#show(job, edit(finish(mirror.endingOf(job, ended)), release), undefined);
      if (isLocal(ended.run)) this.#send(job, bound, false);
    }
  }

  watch(): void {
    this.#replicas.listen();
  }

  retain(job: EngineJob): void {
    this.#jobs.mirror.retain(job);
    this.#replicas.listen();
  }

  saved(job: EngineJob): Promise<void> {
    const { key, own } = job.data;
    const [replica] = this.#replicas.all;
    if (own.isSavedByCall || !replica || !this.#jobs.isUnsaved(key)) return own.saved;
    const saved = replica.connection.calls.make("waiting", (call) => call.wait(own.saved));
    saved.catch(ignore);
    return saved;
  }

  /** Has a job show an edit. Gives that edit, for the server. */
  #show(job: EngineJob, change: Edit, caller?: Caller): BoundEdit {
    const { mirror } = this.#jobs;
    const bound = mirror.bind(job, change);
    const edited = bound(job.data.record);
    if (edited) mirror.show(job.data.key, job, edited, caller);
    return bound;
  }

  /** Edits a job's record, unless that has ended or has become another job's. Only a user's call may fail. */
  #send(job: EngineJob, bound: BoundEdit, isCall: boolean, onGone?: () => void): void {
    const { key } = job.data;
    const editIfSame = (stored: Stored | undefined): EngineRecord | undefined => {
      const edited = stored && bound(stored.record);
      if (!edited) onGone?.();
      return edited && unparked(edited.record);
    };
    void this.#replicas.send(({ connection, records: all }) => {
      const send = async (call: Call | undefined) => {
        const records = call ? all.forCall(call) : all;
        return records.update(key, await records.read(key), editIfSame);
      };
      return this.#jobs.save(job, bound, send, isCall ? connection.calls : undefined);
    });
  }

  // Finding

  get(name: string): JobEntry | undefined {
    return this.#context.jobs.named(name);
  }

  nextDue(): number {
    return this.#listed().reduce((due, job) => Math.min(due, wakeTime(job) ?? due), Infinity);
  }

  find(name: string): Promise<Job | undefined> {
    this.#replicas.listen();
    return this.#replicas.use((replica) => findJob(replica, name));
  }

  async *findAll(filter: JobFilter): AsyncIterable<Job> {
    this.#replicas.listen();
    try {
      for await (const job of findJobs(this.#replicas.acquire(), filter)) yield job.handle;
    } finally {
      this.#replicas.release();
    }
  }

  afterClear(tag: string | undefined): void {
    const context = this.#context;
    const { jobCount } = context;
    const warnIfLeft = async (replica: Replica): Promise<void> => {
      for await (const job of findJobs(replica, { tag })) {
        // This process has registered it since.
        if (job.age > jobCount && hasSent(job)) continue;
        const advice = `On an engine it cancels only what getJobs() lists: use cancelJobs({ tag: ${show(tag)} })`;
        context.warn(job, "NOT_CLEARED", `clear(${show(tag)}) has left jobs such as ${job.label}. ${advice}.`);
        return;
      }
    };
    if (tag !== undefined) this.#replicas.use(warnIfLeft).catch(ignore);
  }

  #listed(): JobEntry[] {
    return this.#context.jobs.list().filter((job) => job.driver === this);
  }

  // Running

  taskDefined(name: string): void {
    this.#replicas.current?.deliveries.parked.wantTask(name);
  }

  start(): void {
    const context = this.#context;
    this.#startUp.end(() =>
      context.change(() => {
        for (const job of this.#listed()) context.tasks.reportIfUnknown(job);
      }),
    );
    this.#replicas.open().start();
  }

  beforePump(): void {
    if (this.#context.loop.isOn || this.#hasWarnedOfPump) return;
    this.#hasWarnedOfPump = true;
    const message = "With an engine, runPending() runs only unnamed functions. Call start() for the shared jobs.";
    this.#context.warn(undefined, "NOT_STARTED", message);
  }

  stop(drained: Promise<boolean>): Promise<void> {
    return this.#replicas.stop(drained);
  }
}

function assertShareable({ policy: { overlap = 1, priority = 0 } }: JobSpec): void {
  const step =
    overlap !== 1 && overlap !== "queue"
      ? `.overlap(${overlap})`
      : priority !== 0
        ? `.priority(${priority})`
        : undefined;
  if (step === undefined) return;
  throw new ScheduleError(
    "INVALID_CHAIN",
    `${step} cannot hold across replicas: leave it out, or leave the job unnamed to run it on each replica.`,
  );
}
