import { CancelJob, type Job, type JobFilter } from "../../api/job.js";
import type { JobSpec } from "../../dsl/job-spec.js";
import type { Command } from "../../job/commands.js";
import type { Outcome } from "../../job/effects.js";
import { isKeptAsFailed, type RunState, runsOf } from "../../job/state.js";
import { finishAttempt, releaseRuns, takeWaiting, wakeTime } from "../../job/transitions.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { Action, Driver, JobDriver, JobEntry, TaskCall } from "../../runtime/driver.js";
import { ScheduleError } from "../../time/errors.js";
import { hasNoRunLeft } from "../durable/record.js";
import { snapshotState } from "../durable/to-record.js";
import { applyDurableCommand, createDurableJob, StartUp, warnIfTooLate } from "../durable.js";
import { versionOf } from "../merge.js";
import { control, type Ending, finish, register } from "./edits.js";
import { type EngineJob, newEngineData, toNewRecord } from "./engine-job.js";
import { findJob, findJobs } from "./find.js";
import { Jobs } from "./jobs.js";
import { type EngineRecord, idOf, type Stored } from "./packing.js";
import { isObsolete, parkedIndexOfTask } from "./placement.js";
import type { Edit } from "./records.js";
import { Replica } from "./replica.js";
import { Replicas } from "./replicas.js";
import type { Settings } from "./server/settings.js";

/**
 * Jobs that replicas share through BullMQ. A change is applied to the job at once, so that its handle shows it, and
 * then to the record on the server, which decides. The job takes on the result.
 */
export class EngineDriver implements Driver, JobDriver {
  readonly isDurable = true;
  readonly #context: SchedulerContext;
  readonly #startUp = new StartUp();
  readonly #jobs: Jobs;
  readonly #taskIndexes = new Set<string>();
  readonly #replicas: Replicas;
  #hasWarnedOfPump = false;

  constructor(context: SchedulerContext, settings: Settings) {
    this.#context = context;
    this.#jobs = new Jobs(context, this, this.#startUp);
    this.#replicas = new Replicas(context, () => new Replica(context, settings, this.#jobs, this.#taskIndexes));
  }

  // Registering

  add(spec: JobSpec, action: Action): EngineJob {
    const job = this.#create(spec, action, this.#startUp.isMadeAtRunTime(spec, action), true);
    if (!this.#context.executor.isHalted) this.#replicas.open().join();
    this.#register(job);
    return job;
  }

  enqueue(spec: JobSpec, call: TaskCall): Promise<Job> {
    const job = this.#create(spec, call, true, false);
    return this.#register(job).then(() => job.handle);
  }

  prune(): Promise<string[]> {
    return this.#replicas.use(async ({ upgrade, declarations }) => {
      await upgrade.convertAll();
      return declarations.prune();
    });
  }

  #create(chain: JobSpec, action: Action, isTransient: boolean, isListed: boolean): EngineJob {
    assertShareable(chain);
    const job = createDurableJob(this.#context, this, chain, action, isTransient, newEngineData);
    job.data.id = idOf(job.name as string);
    job.data.isListed = isListed;
    return job;
  }

  #register(job: EngineJob): Promise<void> {
    const context = this.#context;
    const { data, action } = job;
    const { spec } = job.cursor;
    const fresh = toNewRecord(job, data.isListed);
    const version = data.isTransient ? undefined : versionOf(fresh);
    if (version !== undefined) this.#jobs.declarations.set(data.id, { spec, action, version });
    this.#jobs.install(job);
    // The record may have runs left where the new chain has none.
    runsOf(job).isUnconfirmed = true;
    return this.#save(job, async ({ records, upgrade, heartbeat, declarations }) => {
      await upgrade.convertIfPending(fresh.policy.name);
      if (version !== undefined) await heartbeat.known;
      const edit: Edit = (old) =>
        register(
          old?.record,
          version === undefined ? fresh : declarations.declare(fresh, version, old?.record),
          spec,
          context,
        );
      // Most declared jobs have a record, and most others have none.
      const stored = await records.update(
        data.id,
        version === undefined ? undefined : await records.read(data.id),
        edit,
      );
      data.birth = stored?.record.birth;
      if (stored && hasNoRunLeft(stored.record)) context.effects.hasNothingToRun(job);
      return stored;
    });
  }

  // Changing

  command(job: EngineJob, command: Command, now: number): void {
    const context = this.#context;
    if (job.data.isDetached || (job.phase === "done" && !isKeptAsFailed(job, now))) return;
    if (command.type === "reschedule") assertShareable(command.spec);
    const { spec } = job.cursor;
    applyDurableCommand(job, command, now, context);
    if (command.type === "cancel") this.#jobs.declarations.delete(job.data.id);
    const onGone = () => warnIfTooLate(job, command, context);
    if (command.type !== "runNow") this.#change(job, (record) => control(record, command, now, spec, context), onGone);
    this.place(job);
  }

  /** Only the retry of a manual run is in the due queue. */
  fire(job: EngineJob, now: number): void {
    takeWaiting(job, now, this.#context);
    releaseRuns(job, this.#context);
    this.place(job);
  }

  finish(job: EngineJob, starter: JobEntry, run: RunState, outcome: Outcome, now: number): void {
    const context = this.#context;
    const { data } = job;
    const stateBefore = data.state;
    snapshotState(job, context.events);
    const ending: Ending = {
      run,
      // Only the job's own function can end it.
      outcome: outcome.value === CancelJob && starter !== job ? { ...outcome, value: undefined } : outcome,
      startedAt: starter.summary?.lastRun ?? now,
      endedAt: now,
      stateBefore,
      stateAfter: data.state,
    };
    if (run.isManual) this.#change(job, (record) => finish(record, ending, job.cursor.spec, context).record);
    else for (const replica of this.#replicas.all) replica.deliveries.of(data.id, run)?.finish(job, ending);
    finishAttempt(job, starter, run, outcome, now, context);
    // A scheduled run starts only in a delivery.
    releaseRuns(job, context);
    this.place(job);
  }

  place(job: EngineJob): void {
    this.#jobs.place(job);
  }

  retain(job: EngineJob): void {
    this.#jobs.retain(job);
    this.#replicas.listen();
  }

  saved(job: EngineJob): Promise<void> {
    return job.data.saved;
  }

  /** Edits a job's record, unless that has ended or has become another job's. */
  #change(job: EngineJob, edit: (record: EngineRecord) => EngineRecord, onGone?: () => void): void {
    const { data } = job;
    const editIfSame: Edit = (stored) => {
      const record = stored?.record;
      const isLive = record && !record.cancelled && !isObsolete(record);
      if (isLive && (!data.isTransient || record.birth === data.birth)) return edit(record);
      onGone?.();
      return undefined;
    };
    void this.#save(job, async ({ records }) => records.update(data.id, await records.read(data.id), editIfSame));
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
      yield* findJobs(this.#replicas.acquire(), filter);
    } finally {
      this.#replicas.release();
    }
  }

  #listed(): JobEntry[] {
    return this.#context.jobs.list().filter((job) => job.driver === this);
  }

  // Running

  taskDefined(name: string): void {
    const index = parkedIndexOfTask(name);
    this.#taskIndexes.add(index);
    this.#replicas.current?.deliveries.want(index);
  }

  start(): void {
    this.#startUp.end(() => {
      for (const job of this.#listed()) this.#context.tasks.reportIfUnknown(job);
      this.#context.flush();
    });
    this.#replicas.open().start();
  }

  beforePump(): void {
    if (this.#context.loop.isOn || this.#hasWarnedOfPump) return;
    this.#hasWarnedOfPump = true;
    const message = "With an engine, runPending() runs only unnamed functions. Call start() for the shared jobs.";
    this.#context.events.warn(undefined, "NOT_STARTED", message);
    this.#context.flush();
  }

  stop(drained: Promise<boolean>): Promise<void> {
    return this.#replicas.stop(drained);
  }

  #save(job: EngineJob, write: (replica: Replica) => Promise<Stored | undefined>): Promise<void> {
    return this.#replicas.send((replica) => this.#jobs.save(job, () => write(replica)));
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
