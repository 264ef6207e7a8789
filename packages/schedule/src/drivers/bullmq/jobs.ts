import { runToStart } from "../../job/drafts.js";
import { isLocal } from "../../job/runs.js";
import type { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { JobDriver } from "../../runtime/driver.js";
import { messageOf } from "../../time/errors.js";
import { Draft, type Edited } from "../durable/draft.js";
import { runFrom } from "../durable/from-record.js";
import { draftRun } from "../durable/local.js";
import { Mirror, type StoredJob } from "../durable/mirror.js";
import type { RunRecord } from "../durable/record.js";
import type { StartUp } from "../durable/start-up.js";
import type { BoundEdit } from "../durable/unsaved.js";
import { Outbox } from "./outbox.js";
import { type EngineRecord, idOf, type Stored } from "./packing.js";
import type { Call, Calls } from "./server/calls.js";
import { ignore } from "./server/server.js";

/** What the engine keeps for a job. */
export interface EngineData {
  /** The revision of the record that it last took on, and when a worker had taken that. */
  revision: string | undefined;
  takenAt: number | undefined;
  /** Says when that was, so that what was read before is not taken on after. */
  seenAt: number;
  /** The latest that the server is known to have. The job goes back to it if a change fails. */
  confirmed: Stored | undefined;
  saved: Promise<void>;
  /** `saved` is that of a user's call, and so may fail before the server has answered. */
  isSavedByCall: boolean;
}

/** Sends an edit, and gives the job as that leaves it. */
type Send = (call: Call | undefined) => Promise<Stored | undefined>;

/** A job on an engine. */
export type EngineJob = StoredJob<EngineData>;

const SAVED = Promise.resolve();

/** Whether this process has sent the server any change to a job. */
export function hasSent({ data }: EngineJob): boolean {
  return data.own.saved !== SAVED;
}

/** This process's jobs for the server's records. A job shows its own edits at once, and so may be ahead of its record. */
export class Jobs {
  readonly mirror: Mirror<EngineData>;
  readonly outbox: Outbox = new Outbox();
  /** Rises with each record that is taken on. */
  tick = 0;
  readonly #context: SchedulerContext;
  readonly #startUp: StartUp;

  constructor(context: SchedulerContext, driver: JobDriver, startUp: StartUp) {
    this.#context = context;
    this.#startUp = startUp;
    this.mirror = new Mirror(context, {
      driver,
      keyOf: idOf,
      birthAt: (now) => now,
      createOwn: (): EngineData => ({
        revision: undefined,
        takenAt: undefined,
        seenAt: 0,
        confirmed: undefined,
        saved: SAVED,
        isSavedByCall: false,
      }),
      isListed: ({ listed }: EngineRecord) => listed === true,
      schedule: (job) => this.#schedule(job),
    });
  }

  get(id: string): EngineJob | undefined {
    return this.mirror.get(id);
  }

  isUnsaved(id: string): boolean {
    return this.mirror.unsaved.has(id);
  }

  /** Whether this process knows a job better than a read that began at the tick `readAt`. */
  isAhead(id: string, readAt: number): boolean {
    return this.isUnsaved(id) || (this.get(id)?.data.own.seenAt ?? 0) > readAt;
  }

  /** Whether this process can run the job that it has with this id. */
  canRun(id: string): boolean {
    const job = this.get(id);
    return job !== undefined && this.mirror.canRun(id, job.data.record);
  }

  /**
   * Has `send` send an edit that a job has had already, after its earlier ones. `job.saved` follows it. With `calls` it
   * is a user's call, and is taken back if that fails. Without, it is sent until the server has it.
   */
  save(job: EngineJob, edit: BoundEdit, send: Send, calls?: Calls): Promise<void> {
    const { key: id, own } = job.data;
    const earlier = this.isUnsaved(id) && own.isSavedByCall ? own.saved : undefined;
    const saved = calls
      ? calls.make("change", (call) => this.#send(job, edit, send, call))
      : this.#send(job, edit, send, undefined);
    saved.catch((error) =>
      this.#context.warn(job, "STORE_FAILED", `A change to job ${job.label} may not be saved. ${messageOf(error)}`),
    );
    // It stands for the changes that are still on their way, too.
    own.saved = earlier ? earlier.then(() => saved) : saved;
    own.isSavedByCall = calls !== undefined;
    if (earlier) own.saved.catch(ignore);
    return saved;
  }

  /** Gives the job for a record, brought up to date unless it {@link isAhead}. It throws if the record makes no sense. */
  follow(id: string, stored: Stored | undefined, readAt: number = this.tick): EngineJob | undefined {
    return this.isAhead(id, readAt) ? this.get(id) : this.#takeOn(id, stored);
  }

  /** Inside the outbox: has a job take on what its delivery has made of it, with the run to `start`, if there is one. */
  deliver(
    id: string,
    stored: Stored,
    { record, events }: Edited,
    start?: { run: RunRecord; caller: Caller },
  ): EngineJob {
    const { mirror } = this;
    const known = mirror.match(id, record);
    const local = mirror.localOf(id, known);
    const runs = start ? [...local.runs, runToStart(draftRun(runFrom(start.run, true)))] : local.runs;
    const draft = new Draft(record, { ...local, runs, isUnconfirmed: false }, this.#context).job;
    return this.#note(mirror.show(id, known, { record, events, draft }, start?.caller), stored);
  }

  /** Ends a job that has been removed on purpose, unless this process has registered it since. */
  forget(id: string): void {
    if (this.isUnsaved(id)) return;
    this.mirror.declarations.delete(id);
    this.#takeOn(id, undefined);
  }

  #send(job: EngineJob, edit: BoundEdit, send: Send, call: Call | undefined): Promise<void> {
    const { key: id, own } = job.data;
    const { unsaved } = this.mirror;
    unsaved.add(id, edit);
    // The job now differs from the record that it took on, even if the write should leave that as it is.
    own.revision = undefined;
    const drop = (): void => unsaved.drop(id, edit);
    call?.onFail(() => {
      drop();
      this.#takeBack(job);
    });
    return this.outbox.add(id, async () => {
      let stored: Stored | undefined;
      try {
        stored = await send(call);
      } finally {
        drop();
      }
      const known = this.get(id);
      if (known === job) own.confirmed = stored;
      // A job that has just been registered must learn what it has taken over before it is changed again.
      if (known && (!this.isUnsaved(id) || known.data.own.seenAt === 0)) this.#takeOn(id, stored);
    });
  }

  /** A change has failed. A job that the server has never had ends with it, unless it is declared. */
  #takeBack(job: EngineJob): void {
    const { key: id, own } = job.data;
    if (this.get(id) === job && (own.confirmed || !this.isUnsaved(id))) this.#takeOn(id, own.confirmed);
  }

  #takeOn(id: string, stored: Stored | undefined): EngineJob | undefined {
    const { mirror } = this;
    const known = this.get(id);
    // A declared job is declared again if the server has lost it.
    if (!stored && mirror.declarations.has(id)) return undefined;
    // A one-off starts without a write.
    const { revision, takenAt } = known?.data.own ?? {};
    if (
      stored &&
      stored.revision === revision &&
      (stored.takenAt === takenAt || stored.record.history.pending.length === 0)
    )
      return known;
    if (known?.runs) known.runs.isUnconfirmed = false;
    const job = this.#context.change(() => mirror.follow(id, stored && mirror.unsaved.applyTo(id, stored.record)));
    return job && stored && !job.data.isDetached ? this.#note(job, stored) : undefined;
  }

  #note(job: EngineJob, stored: Stored): EngineJob {
    const { revision, takenAt } = stored;
    const { key, own } = job.data;
    own.revision = this.isUnsaved(key) ? undefined : revision;
    own.takenAt = takenAt;
    own.confirmed = stored;
    own.seenAt = ++this.tick;
    return job;
  }

  /** Only the retry of a local manual run is in the due queue. */
  #schedule(job: EngineJob): void {
    const { jobs, dueQueue, tasks } = this.#context;
    const { phase, runs } = job;
    if (jobs.has(job) && this.#startUp.isOver) tasks.reportIfUnknown(job);
    const retry = phase === "active" ? runs?.waiting?.at(0) : undefined;
    dueQueue.set(job, retry && isLocal(retry) ? retry.at : null);
  }
}
