import { replace } from "../../job/transitions.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { type JobDriver, taskCallOf } from "../../runtime/driver.js";
import { createJob } from "../../runtime/job-handle.js";
import { messageOf } from "../../time/errors.js";
import {
  actionFrom,
  adoptDefinition,
  cursorFrom,
  isUnknownTiming,
  lastSlotOf,
  timingOf,
  unknownTiming,
} from "../durable/from-record.js";
import { asRecord, hasNoRunLeft } from "../durable/record.js";
import { WeakJobs } from "../durable/weak-jobs.js";
import { type Declaration, type StartUp, warnRedefined } from "../durable.js";
import { adoptProgress, detach, type EngineJob, newEngineData } from "./engine-job.js";
import { Outbox } from "./outbox.js";
import type { EngineRecord, Stored } from "./packing.js";
import { isObsolete } from "./placement.js";

/**
 * The jobs that this process has for records. It holds on to those that `getJobs()` lists and those that have listeners.
 * Any other lasts as long as a user or a run holds it.
 */
export class Jobs {
  readonly outbox: Outbox = new Outbox();
  /** What the code declares, by id. Of a job that has finished for good, only the version is kept. */
  readonly declarations: Map<string, Declaration | Pick<Declaration, "version">> = new Map();
  /** Rises with each record that is taken on. */
  tick = 0;
  readonly #context: SchedulerContext;
  readonly #driver: JobDriver;
  readonly #startUp: StartUp;
  readonly #byId = new WeakJobs<EngineJob>();
  /** The jobs that are being delivered. Most end then, and a weak reference would only keep them from being collected early. */
  readonly #held = new Map<string, EngineJob | undefined>();
  readonly #retained = new Set<EngineJob>();

  constructor(context: SchedulerContext, driver: JobDriver, startUp: StartUp) {
    this.#context = context;
    this.#driver = driver;
    this.#startUp = startUp;
  }

  get(id: string): EngineJob | undefined {
    return this.#held.get(id) ?? this.#byId.get(id);
  }

  ids(): Iterable<string> {
    return [...this.#byId.keys(), ...this.#held.keys()];
  }

  /** Holds on to the job with this id, also one that is yet to be made, until {@link letGo}. */
  hold(id: string): void {
    this.#held.set(id, this.get(id));
  }

  letGo(id: string): void {
    const job = this.#held.get(id);
    this.#held.delete(id);
    if (job) this.#byId.set(id, job);
  }

  declarationOf(id: string): Declaration | undefined {
    const declaration = this.declarations.get(id);
    return declaration && "spec" in declaration ? declaration : undefined;
  }

  /** Whether this process has a job's function and its schedule. */
  canRun(job: EngineJob): boolean {
    return this.#context.tasks.canRun(job) && !isUnknownTiming(job.cursor.spec);
  }

  /** Puts a job that has just been registered in the place of any other with its name, and gives it that one's runs. */
  install(job: EngineJob): void {
    const old = this.get(job.data.id);
    if (old?.runs?.active.length) {
      replace(job, old, () => !job.data.isTransient, this.#context);
      job.summary = old.summary;
      job.data.state = old.data.state ?? job.data.state;
    }
    if (old) this.#detach(old);
    this.#add(job);
    this.place(job);
  }

  /** Sends a change that a job has had already, after its earlier ones. `job.saved` follows it. */
  save(job: EngineJob, write: () => Promise<Stored | undefined>): Promise<void> {
    const { events } = this.#context;
    const { data } = job;
    data.unsaved++;
    // The job now differs from the record that it took on, even if the write should leave that as it is.
    data.revision = undefined;
    data.saved = this.outbox.add(data.id, async () => {
      let stored: Stored | undefined;
      try {
        stored = await write();
      } finally {
        data.unsaved--;
      }
      if (this.get(data.id)) this.follow(data.id, stored);
      this.#context.flush();
    });
    data.saved.catch((error) => {
      events.warn(job, "STORE_FAILED", `A change to job ${job.label} may not be saved. ${messageOf(error)}`);
      this.#context.flush();
    });
    return data.saved;
  }

  /**
   * Gives the job for a record, brought up to date unless it knows better than a read that began at the tick `readAt`.
   * It throws if the record makes no sense.
   */
  follow(id: string, stored: Stored | undefined, readAt: number = this.tick): EngineJob | undefined {
    const known = this.get(id);
    if (known && (known.data.unsaved > 0 || known.data.seenAt > readAt)) return known;
    if (!stored) {
      // A declared job is declared again if the server has lost it.
      if (known && !this.declarations.has(id)) this.#detach(known);
      return undefined;
    }
    const { record } = stored;
    if (record.transient || record.cancelled) this.declarations.delete(id);
    return asRecord(record.policy.name, () => {
      if (known && this.#adopt(known, stored)) return known;
      if (known) this.#detach(known);
      return record.cancelled || isObsolete(record) ? undefined : this.#restore(id, stored);
    });
  }

  /** Ends a job that has been removed on purpose, unless this process has registered it since. */
  forget(id: string): void {
    const job = this.get(id);
    if (job?.data.unsaved) return;
    this.declarations.delete(id);
    if (job) this.#detach(job);
  }

  retain(job: EngineJob): void {
    if (job.phase !== "done") this.#retained.add(job);
  }

  /** Lists a job or lets go of it. Only the retry of a manual run is in the due queue. */
  place(job: EngineJob): void {
    const { jobs, dueQueue, tasks } = this.#context;
    const { phase, data, action, runs, cursor } = job;
    const isListed = phase !== "done" && data.isListed && action !== undefined && !isUnknownTiming(cursor.spec);
    if (isListed) jobs.add(job);
    else jobs.delete(job);
    if (isListed && this.#startUp.isOver) tasks.reportIfUnknown(job);
    if (phase === "done") this.#retained.delete(job);
    const retry = phase === "active" ? runs?.waiting?.at(0) : undefined;
    dueQueue.set(job, retry?.isManual ? retry.at : null);
  }

  /** Gives `false` if the job has ended with the record, or the record is another job's. */
  #adopt(job: EngineJob, stored: Stored): boolean {
    const { record, revision, takenAt } = stored;
    const context = this.#context;
    const { data } = job;
    // A one-off starts without a write.
    if (revision === data.revision && (takenAt === data.takenAt || record.history.pending.length === 0)) return true;
    if (record.cancelled || (data.isTransient && (data.birth ?? record.birth) !== record.birth)) return false;
    const own = this.#declarationFor(data.id, record);
    // It stood for another program's function, and this process's own is in force now.
    if (own && job.action === undefined) return false;
    if (!adoptDefinition(job, record, own?.spec, context)) {
      if (context.jobs.has(job) && (!job.call || this.declarations.has(data.id))) warnRedefined(job, context);
      return false;
    }
    this.#takeOn(job, stored);
    return !isObsolete(record);
  }

  #restore(id: string, stored: Stored): EngineJob {
    const { record } = stored;
    const context = this.#context;
    const own = this.#declarationFor(id, record);
    const timing = timingOf(record, own?.spec) ?? unknownTiming(record);
    const cursor = cursorFrom(record, timing, own?.spec.policy.state, lastSlotOf(record.history), context);
    const action = actionFrom(record) ?? own?.action;
    const job = createJob(context, this.#driver, cursor, action, newEngineData(record.transient, undefined));
    job.data.id = id;
    // It comes to life only if it has something left to do, so a finished job is not announced as done again.
    job.phase = "done";
    this.#add(job);
    this.#takeOn(job, stored);
    return job;
  }

  #takeOn(job: EngineJob, { record, revision, takenAt }: Stored): void {
    const { data } = job;
    data.revision = revision;
    data.takenAt = takenAt;
    data.seenAt = ++this.tick;
    adoptProgress(job, record, this.#context);
    this.place(job);
    const version = this.declarations.get(data.id)?.version;
    if (version !== undefined && version === record.version && hasNoRunLeft(record) && !record.history.failure)
      this.declarations.set(data.id, { version });
  }

  /** This process's declaration, if its function can serve the record. */
  #declarationFor(id: string, record: EngineRecord): Declaration | undefined {
    const own = this.declarationOf(id);
    if (!own || taskCallOf(own.action)?.task !== record.task) return undefined;
    return record.portable || timingOf(record, own.spec) ? own : undefined;
  }

  #add(job: EngineJob): void {
    const { id } = job.data;
    if (this.#held.has(id)) this.#held.set(id, job);
    else this.#byId.set(id, job);
  }

  #detach(job: EngineJob): void {
    detach(job, this.#context);
    this.place(job);
    this.#byId.delete(job.data.id, job);
    if (this.#held.get(job.data.id) === job) this.#held.set(job.data.id, undefined);
  }
}
