import { makeReady } from "../../job/runs.js";
import { type RunState, runsOf } from "../../job/state.js";
import { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { systemClock } from "../../time/system-clock.js";
import { actionFrom, adoptHistory, adoptRuns, keyOf } from "../durable/from-record.js";
import { hasNoRunLeft, type RunRecord } from "../durable/record.js";
import type { HeldEvent } from "./draft.js";
import { crash, type Ending, finish, release, start, startedRunOf } from "./edits.js";
import type { EngineJob } from "./engine-job.js";
import type { Jobs } from "./jobs.js";
import type { EngineRecord, Stored } from "./packing.js";
import { dueOf } from "./placement.js";
import type { Records } from "./records.js";
import type { Connection } from "./server/connection.js";

/** What a delivery needs of its replica. */
export interface DeliveryHost {
  readonly context: SchedulerContext;
  readonly connection: Connection;
  readonly records: Records;
  readonly jobs: Jobs;
  /** The replica is leaving, although its scheduler may have been started again. */
  readonly isStopped: boolean;
  /** For a run that may kill the process: resolves when it may start. */
  admit(delivery: Delivery, job: EngineJob, crashes: number | undefined): Promise<void> | undefined;
  /** Calls back in the async context of `start()`. */
  inStartContext(work: () => void): void;
}

/** One delivery of a job: at most one attempt, and then the job goes back. BullMQ's lock keeps other replicas off it. */
export class Delivery {
  readonly id: string;
  /** The attempt, from when the executor has it until it has ended. */
  run: RunState | undefined;
  readonly #host: DeliveryHost;
  readonly #takenAt: number;
  #stored: Stored | undefined;
  #birth: number | undefined;
  #released: Promise<unknown> | undefined;

  constructor(host: DeliveryHost, id: string, stored: Stored) {
    this.id = id;
    this.#host = host;
    this.#stored = stored;
    this.#takenAt = stored.takenAt as number;
  }

  /** `isStalled` says that the last worker to take the job never gave it back. */
  async serve(isStalled: boolean, onAttemptEnded?: () => void): Promise<void> {
    const { id } = this;
    const { context, connection, jobs } = this.#host;
    if (isStalled) await this.#recover();
    const job = jobs.get(id) ?? jobs.follow(id, this.#stored);
    if (job?.runs?.running) await connection.whileOpen(context.executor.idleOf(job.runs));
    const admitted = job && this.#host.admit(this, job, this.#stored?.record.history.pending[0]?.crashes);
    if (admitted) await admitted;

    // This replica's own changes that are on their way go first, and later ones wait.
    const isBehind = jobs.outbox.has(id);
    const caller = await jobs.outbox.add(id, () => this.#start(isBehind));
    if (caller) await connection.whileOpen(caller.settled());
    this.run = undefined;
    if (this.#released) onAttemptEnded?.();
    await (this.#released ?? jobs.outbox.add(id, () => this.#giveBack()));
  }

  /** The attempt has ended. Its end is written in the same step that gives the job back. */
  finish(job: EngineJob, ending: Ending): void {
    const { context, jobs } = this.#host;
    const { spec } = job.cursor;
    let events: readonly HeldEvent[] = [];
    const edit = ({ record, takenAt }: Stored): EngineRecord | undefined => {
      events = [];
      const isHeld = takenAt === this.#takenAt;
      const started = startedRunOf(record);
      const isOwed = started && keyOf(started) === keyOf(ending.run) && started.attempt === ending.run.attempt;
      // The lock may have lapsed in an outage. The attempt still counts, unless it has been taken for a crash.
      if (record.birth !== this.#birth || record.cancelled || !(isHeld || isOwed))
        return isHeld ? release(record, ending.endedAt) : undefined;
      const finished = finish(record, ending, spec, context);
      events = finished.events;
      return release(finished.record, ending.endedAt);
    };
    this.run = undefined;
    const saved = jobs.save(job, async () => {
      await this.#update(edit, true);
      for (const emit of events) emit(jobs.get(this.id) ?? job, context.effects);
      return this.#stored;
    });
    // A failure has been reported.
    this.#released = saved.catch(() => {});
  }

  /** The last worker has crashed, or was cut off from the server and is about to report its attempt. */
  async #recover(): Promise<void> {
    const { connection, records } = this.#host;
    await connection.wait(connection.settings.lockDuration / 6);
    this.#stored = await records.read(this.id);
    await this.#updateIfHeld((record) => (startedRunOf(record) ? crash(record) : undefined), false);
  }

  /** Takes what is due, and hands the attempt to the executor. Gives the call that waits for it, if there is one. */
  async #start(isBehind: boolean): Promise<Caller | undefined> {
    const { id } = this;
    const { context, jobs, records } = this.#host;
    if (isBehind || this.#mayBeStale()) this.#stored = await records.read(id);

    let job: EngineJob | undefined;
    let events: readonly HeldEvent[] = [];
    let followed: Stored | undefined;
    await this.#updateIfHeld((record) => {
      const now = context.now();
      followed = this.#stored;
      job = jobs.follow(id, followed);
      events = [];
      if (!job || !this.#mayRun(job, record) || startedRunOf(record) || dueOf(record) > now) return undefined;
      const started = start(record, now, job.cursor.spec, context);
      events = started.events;
      return started.record;
    }, false);

    const stored = this.#stored;
    if (job) for (const emit of events) emit(job, context.effects);
    if (stored !== followed) job = jobs.follow(id, stored);
    context.flush();
    const run = stored?.takenAt === this.#takenAt ? startedRunOf(stored.record) : undefined;
    if (!job || !stored || !run || !this.#mayRun(job, stored.record)) return undefined;
    return this.#submit(job, stored.record, run);
  }

  /** What the delivery has brought may be older than what this replica has written or read. */
  #mayBeStale(): boolean {
    const revision = this.#host.jobs.get(this.id)?.data.revision;
    return revision !== undefined && revision !== this.#stored?.revision;
  }

  #mayRun(job: EngineJob, record: EngineRecord): boolean {
    const { context, connection, jobs, isStopped } = this.#host;
    // After a long wait, as in an outage, the lock may have lapsed. The next delivery brings a new one.
    if (systemClock.now() - this.#takenAt >= connection.settings.lockDuration) return false;
    if (isStopped || context.executor.isHalted || job.phase !== "active" || job.runs?.running) return false;
    return job === jobs.get(this.id) && job.call?.task === record.task && jobs.canRun(job);
  }

  #submit(job: EngineJob, record: EngineRecord, pending: RunRecord): Caller {
    const { context } = this.#host;
    const { executor, effects } = context;
    const runs = runsOf(job);
    if (job.data.unsaved > 0) {
      // The job has not taken on the record, and its changes come after this attempt's start.
      adoptHistory(job, record.history);
      adoptRuns(job, [], context);
      job.action = actionFrom(record) ?? job.action;
    }
    runs.isHeldElsewhere = false;
    this.#birth = record.birth;
    this.run = effects.createRun(job, pending);
    this.#host.inStartContext(() => {
      executor.caller = new Caller("runPending");
    });
    const caller = executor.caller as Caller;
    makeReady(runs, this.run, effects);
    executor.drain();
    return caller;
  }

  /** Gives the job back without an attempt. If it is due and this replica cannot run it, it is parked for one that can. */
  async #giveBack(): Promise<void> {
    const { context, jobs, records } = this.#host;
    if (this.#mayBeStale()) this.#stored = await records.read(this.id);
    await this.#updateIfHeld((held) => {
      const now = context.now();
      const record = release(held, now);
      const job = jobs.follow(this.id, this.#stored);
      const isDue = dueOf(record) <= now && !hasNoRunLeft(record);
      if (!isDue || !job || job.data.unsaved > 0 || jobs.canRun(job)) return record;
      context.tasks.reportIfUnknown(job);
      return { ...record, parked: true };
    }, true);
    jobs.follow(this.id, this.#stored);
    context.flush();
  }

  #updateIfHeld(edit: (record: EngineRecord) => EngineRecord | undefined, isEnding: boolean): Promise<void> {
    return this.#update(({ record, takenAt }) => (takenAt === this.#takenAt ? edit(record) : undefined), isEnding);
  }

  async #update(edit: (stored: Stored) => EngineRecord | undefined, isEnding: boolean): Promise<void> {
    const apply = (stored: Stored | undefined) => {
      this.#stored = stored;
      return stored && edit(stored);
    };
    this.#stored = await this.#host.records.update(this.id, this.#stored, apply, { takenAt: this.#takenAt, isEnding });
  }
}
