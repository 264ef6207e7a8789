import type { JobSpec } from "../../dsl/job-spec.js";
import { applyCommand, type Command, cancel } from "../../job/commands.js";
import { startCursor } from "../../job/cursor.js";
import { takeOn } from "../../job/drafts.js";
import type { Lease } from "../../job/limits.js";
import { returnRuns, takeOverRuns } from "../../job/replace.js";
import { listRuns } from "../../job/runs.js";
import { type JobState, runsOf, summaryOf } from "../../job/state.js";
import { finishAttempt } from "../../job/transitions.js";
import type { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { type Action, type Ended, type JobDriver, type JobEntry, taskCallOf } from "../../runtime/driver.js";
import { createJob } from "../../runtime/job-handle.js";
import { copyJson } from "../../runtime/json.js";
import { assertStorable, nameOfCall, storableCall, storableState } from "../../runtime/storable.js";
import { Declarations } from "./declarations.js";
import { announce, Draft, type Edited, needsClaim } from "./draft.js";
import { cancelled, type Edit, type Ending, isSameJson } from "./edits.js";
import { callFrom, isUnknownTiming, timingOf } from "./from-record.js";
import { draftRun, type Local, NOTHING_LOCAL } from "./local.js";
import { hasFinished, isGone } from "./placement.js";
import type { JobRecord } from "./record.js";
import { type Registration, register } from "./register.js";
import { toNewRecord } from "./to-record.js";
import { type BoundEdit, UnsavedEdits } from "./unsaved.js";
import { WeakJobs } from "./weak-jobs.js";

/** What a stored job has beside its state. `Own` is what its driver keeps. */
export interface Mirrored<Own> {
  /** Its name, or what the storage makes of that. */
  readonly key: string;
  /** The record that it shows. */
  record: JobRecord;
  /** The chain of a reschedule that the app has yet to commit. */
  chain?: JobSpec;
  /** The job whose runs it has taken over, until its record confirms that. */
  predecessor?: StoredJob<Own>;
  /** `run.state` as it was last stored. The live one may be half changed. */
  state: unknown;
  /** The record is gone, or is another job's. This one only reports the end of its runs. */
  isDetached: boolean;
  readonly own: Own;
}

/** What users see of a record, and what its attempts run on. */
export type StoredJob<Own = unknown> = JobEntry<Mirrored<Own>>;

/** What a mirror needs of its driver. */
export interface MirrorHost<Own> {
  readonly driver: JobDriver;
  keyOf(name: string): string;
  /** The birth of a job that is registered now. */
  birthAt(now: number): number;
  createOwn(): Own;
  /** What the driver's claims are made of, if they are part of the record. */
  lease?(): Lease;
  /** Whether a record is one that `getJobs()` cannot read at once, and so must find in memory. Default: none is. */
  isListed?(record: JobRecord): boolean;
  /** A job has changed, and may belong in the due queue, or no longer. */
  schedule(job: StoredJob<Own>): void;
}

const isSameBirth = (a: number | undefined, b: number | undefined): boolean =>
  a === undefined || b === undefined || a === b;

/**
 * This process's jobs for stored records. A job changes only by taking on a record, so it never needs an undo. One that
 * has no attempt and no listener lasts only as long as the registry or a user holds it.
 */
export class Mirror<Own> {
  readonly declarations: Declarations;
  /** The jobs that have listeners of their own. */
  readonly retained: Set<StoredJob<Own>> = new Set();
  readonly unsaved: UnsavedEdits = new UnsavedEdits();
  readonly #context: SchedulerContext;
  readonly #host: MirrorHost<Own>;
  readonly #busy = new Map<string, StoredJob<Own>>();
  readonly #idle = new WeakJobs<StoredJob<Own>>();

  constructor(context: SchedulerContext, host: MirrorHost<Own>) {
    this.#context = context;
    this.#host = host;
    this.declarations = new Declarations(context);
  }

  get(key: string): StoredJob<Own> | undefined {
    return this.#busy.get(key) ?? this.#idle.get(key);
  }

  /** Some of these may have no job any more. */
  keys(): string[] {
    return [...this.#busy.keys(), ...this.#idle.keys()];
  }

  // Registering

  /** A new job, with the record that it gets if its name is free. It throws if that cannot be stored. */
  create(chain: JobSpec, action: Action, isFromData: boolean): StoredJob<Own> {
    const context = this.#context;
    const given = taskCallOf(action);
    const spec = given && chain.policy.name === undefined ? chain.withPolicy({ name: nameOfCall(given) }) : chain;
    assertStorable(spec, isFromData);
    const call = given && !given.isStored ? storableCall(given) : given;
    const now = context.now();
    const cursor = startCursor(spec, now, context);
    const record = toNewRecord(cursor, call, isFromData, this.#host.birthAt(now));
    const job = this.#createJob({ cursor, phase: "active" }, call ?? action, record);
    if (spec.policy.state) summaryOf(job).state = copyJson(record.history.state);
    return job;
  }

  /** Applies a new job's registration to the record that has its name. From then on the job goes by the resulting birth. */
  register(job: StoredJob<Own>, old: JobRecord | undefined, registration: Registration): Edited {
    const edited = register(old, registration, this.#context);
    const { birth } = edited.record;
    const { predecessor } = job.data;
    job.data.predecessor = undefined;
    // Another process has cancelled that job, and this one had not heard of it.
    if (predecessor && old && (isGone(old) || !isSameBirth(predecessor.data.record.birth, birth))) {
      returnRuns(job, predecessor);
      summaryOf(job).state = copyJson(edited.record.history.state);
    }
    if (birth !== job.data.record.birth) job.data.record = { ...job.data.record, birth };
    return edited;
  }

  /** Puts a new job in the stead of any other with its name. If that may be the same job, it takes over the runs. */
  install(job: StoredJob<Own>, isSame: boolean | "unknown"): void {
    const { key, record } = job.data;
    const old = this.get(key);
    if (!record.transient) this.declarations.set(key, { spec: job.cursor.spec, action: job.action }, record);
    if (old && isSame && needsClaim(old)) {
      takeOverRuns(job, old, () => true, this.#context);
      job.summary = summaryOf(old);
      job.data.state = old.data.state;
      if (isSame === "unknown") job.data.predecessor = old;
    }
    this.#keep(job);
    if (old) this.detach(old);
  }

  // Editing

  /** Whether this process has a record's function and its schedule. */
  canRun(key: string, record: JobRecord): boolean {
    const known = this.get(key);
    const job = known && this.isJobOf(known, record) ? known : undefined;
    const { task, portable } = record;
    const hasFunction =
      task === undefined ? !!(job?.action ?? this.declarations.serving(key, record)) : this.#context.tasks.has(task);
    return hasFunction && (portable || timingOf(record, this.#specsOf(key, job)) !== undefined);
  }

  /** Whether a record is still a job's. A declared job goes on with one that has been made anew, unless it is running. */
  isJobOf(job: StoredJob<Own>, record: JobRecord, isRunning: boolean = !!job.runs?.running): boolean {
    const { key, record: shown } = job.data;
    if (record.cancelled || record.task !== job.call?.task) return false;
    if (!isSameBirth(shown.birth, record.birth) && (shown.transient || isRunning)) return false;
    const isServed = this.declarations.serving(key, record) !== undefined;
    // It stood for another program's function, and this process's own is in force now.
    if (job.action === undefined) return !isServed;
    const needsTiming = !isUnknownTiming(job.cursor.spec) && (!job.call || this.declarations.get(key) !== undefined);
    return record.portable || !needsTiming || timingOf(record, this.#specsOf(key, job)) !== undefined;
  }

  /** What this process knows of a job now. */
  localOf(key: string, job: StoredJob<Own> | undefined): Local {
    const runs = job?.runs;
    return {
      specs: this.#specsOf(key, job),
      runs: listRuns(runs).map((run) => ({ ...draftRun(run, run), original: run })),
      lastRun: job?.summary?.lastRun,
      streak: runs?.streak,
      serial: runs?.serial,
      isEnding: runs?.isEnding,
      isUnconfirmed: runs?.isUnconfirmed,
      lease: this.#host.lease?.(),
    };
  }

  /** {@link localOf} the job that this process has for a record, if any. */
  localFor(key: string, record: JobRecord): Local {
    const job = this.get(key);
    return this.localOf(key, job && this.isJobOf(job, record) ? job : undefined);
  }

  /** Binds an edit to a job as that is now. Given the same record again, it gives the same result. */
  bind(job: StoredJob<Own>, edit: Edit): BoundEdit {
    const local = this.localOf(job.data.key, job);
    const isRunning = !!job.runs?.running;
    let last: { readonly record: JobRecord; readonly edited: Edited } | undefined;
    return (record) => {
      if (last?.record === record) return last.edited;
      if (!this.isJobOf(job, record, isRunning)) return undefined;
      last = { record, edited: edit(record, local, this.#context) };
      return last.edited;
    };
  }

  /** Whether a job has a record for a command to change. If not, the command has done all that it can. */
  accept(job: StoredJob<Own>, command: Command, now: number): boolean {
    if (!job.data.isDetached) return true;
    if (command.type === "cancel") applyCommand(job, command, now, this.#context);
    this.warnIfTooLate(job, command);
    return false;
  }

  /** Warns of a reschedule that has found no job. The other commands have nothing to do then. */
  warnIfTooLate(job: JobEntry, { type }: Command): void {
    if (type !== "reschedule") return;
    this.#context.warn(job, "NOTHING_TO_RUN", `Job ${job.label} was not rescheduled: it has ended in another process.`);
  }

  /** Ends an attempt of a job that has no record any more. */
  endDetached(job: StoredJob<Own>, { starter, run, outcome, now }: Ended): void {
    finishAttempt(job, starter, run, outcome, now, this.#context);
    this.#host.schedule(job);
  }

  /** What an edit needs to know of an attempt that has ended. */
  endingOf(job: StoredJob<Own>, { run, starter, outcome, now }: Ended): Ending {
    const stateBefore = job.data.state;
    job.data.state = storableState(job, stateBefore, this.#context.events);
    return { run, outcome, now, isOwnFunction: starter === job, stateBefore, stateAfter: job.data.state };
  }

  // Following

  /** The job that this process has for a record. Any other with its key ends. */
  match(key: string, record: JobRecord | undefined): StoredJob<Own> | undefined {
    const context = this.#context;
    const job = this.get(key);
    if (!job || (record && this.isJobOf(job, record))) return job;
    const isRedefined = record && !record.cancelled && isSameBirth(job.data.record.birth, record.birth);
    if (isRedefined && context.jobs.has(job) && (!job.call || this.declarations.has(key)))
      context.events.warn(job, "REPLACED", `Job ${job.label} has ended here: another process has redefined it.`);
    this.detach(job);
    if (record?.abort && isSameBirth(job.data.record.birth, record.abort.birth)) context.effects.aborted(job);
    return undefined;
  }

  /** Gives the job for a record, brought up to date. It throws if the record makes no sense. */
  follow(key: string, record: JobRecord | undefined): StoredJob<Own> | undefined {
    const job = this.match(key, record);
    if (record && (job || !isGone(record))) return this.show(key, job, { record, events: [] });
    if (record) this.declarations.follow(key, record);
    return undefined;
  }

  /** Has a job take on an edit's result, and emits its events. Without a job, it makes one. */
  show(key: string, known: StoredJob<Own> | undefined, edited: Edited, caller?: Caller): StoredJob<Own> {
    const { record, events } = edited;
    if (known?.data.record === record && !edited.draft && events.length === 0) return known;
    const context = this.#context.onBehalfOf(caller);
    const draft = edited.draft ?? new Draft(record, this.localOf(key, known), context).job;
    // A job that had finished before this process heard of it is not announced as done.
    const job =
      known ?? this.#build(key, record, { cursor: draft.cursor, phase: edited.draft ? "active" : draft.phase });
    const { data } = job;
    const summary = summaryOf(job);
    if (!known || edited.resetsState || !isSameJson(data.state, record.history.state))
      summary.state = copyJson(record.history.state);
    // What was thrown in this process says more than its record does.
    const { lastError, tally } = record.history;
    const isSameError = tally.runs === summary.runs && isSameJson(lastError, data.record.history.lastError);
    const thrown = isSameError ? summary.lastError : undefined;
    data.record = record;
    data.state = record.history.state;
    if (job.call && !record.cancelled) job.action = callFrom(record);
    takeOn(job, draft, context, () => announce(job, events, context.effects));
    summary.lastError = thrown ?? summary.lastError;
    this.declarations.follow(key, record);
    if (isGone(record) && job.phase === "done") this.detach(job);
    else this.#keep(job);
    return job;
  }

  /** A copy of a job as it would be with a record, or with none. It is only for reading. */
  preview(job: StoredJob<Own>, record: JobRecord | undefined): StoredJob<Own> {
    const { key, record: shown } = job.data;
    const own = record && this.isJobOf(job, record) ? record : { ...cancelled(shown), holder: undefined };
    const draft = new Draft(own, { ...this.localOf(key, job), runs: [] }, this.#context).job;
    const copy = Object.assign(this.#build(key, own, draft), draft);
    runsOf(copy).job = copy;
    if (!job.call) copy.action = job.action;
    return copy;
  }

  /** Ends a job whose record is gone, or is another job's. */
  detach(job: StoredJob<Own>): void {
    const { key } = job.data;
    job.data.isDetached = true;
    if (!isGone(job.data.record)) job.data.record = cancelled(job.data.record);
    cancel(job, this.#context);
    if (this.#busy.get(key) === job) this.#busy.delete(key);
    this.#idle.delete(key, job);
    this.retained.delete(job);
    this.#list(job);
  }

  /** Ends a job that never was registered after all, without an event. */
  discard(job: StoredJob<Own>): void {
    cancel(job, new Draft(job.data.record, NOTHING_LOCAL, this.#context));
    this.detach(job);
  }

  /** Holds on to a job for its listeners, as long as it may run. */
  retain(job: StoredJob<Own>): void {
    const { isDetached, record } = job.data;
    if (!isDetached && (job.phase !== "done" || record.history.failure)) this.retained.add(job);
  }

  #keep(job: StoredJob<Own>): void {
    const { key, record } = job.data;
    if (needsClaim(job)) this.#busy.set(key, job);
    else {
      this.#busy.delete(key);
      this.#idle.set(key, job);
    }
    if (job.phase === "done" && hasFinished(record) && !record.history.failure) this.retained.delete(job);
    this.#list(job);
  }

  /** Where records can be read at once, the registry has only the jobs that this process declares or has claimed. */
  #list(job: StoredJob<Own>): void {
    const { key, record } = job.data;
    const isNeeded =
      this.#host.isListed?.(record) ?? (needsClaim(job) || (!record.transient && this.declarations.has(key)));
    const isRunnable = job.phase !== "done" && job.action !== undefined && !isUnknownTiming(job.cursor.spec);
    if (isNeeded && isRunnable) this.#context.jobs.add(job);
    else this.#context.jobs.delete(job);
    this.#host.schedule(job);
  }

  #specsOf(key: string, job: StoredJob<Own> | undefined): JobSpec[] {
    return [job?.cursor.spec, job?.data.chain, this.declarations.get(key)?.spec].filter((spec) => spec !== undefined);
  }

  #build(key: string, record: JobRecord, state: Pick<JobState, "cursor" | "phase">): StoredJob<Own> {
    const action = callFrom(record) ?? this.declarations.serving(key, record)?.action;
    return this.#createJob(state, action, record, key);
  }

  #createJob(
    state: Pick<JobState, "cursor" | "phase">,
    action: Action,
    record: JobRecord,
    key: string = this.#host.keyOf(record.policy.name),
  ): StoredJob<Own> {
    const host = this.#host;
    const data = {
      key,
      record,
      state: record.history.state,
      isDetached: false,
      own: host.createOwn(),
    };
    return createJob(this.#context, host.driver, state, action, data);
  }
}
