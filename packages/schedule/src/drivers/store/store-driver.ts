import type { Job, JobFilter } from "../../api/job.js";
import type { JobSpec } from "../../dsl/job-spec.js";
import type { Command } from "../../job/commands.js";
import { isLocal } from "../../job/runs.js";
import type { RunState } from "../../job/state.js";
import { wakeTime } from "../../job/transitions.js";
import type { Attempt } from "../../runtime/attempt.js";
import type { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { Action, Driver, Ended, JobDriver, TaskCall } from "../../runtime/driver.js";
import { isFindable } from "../../runtime/find.js";
import type { Ledger } from "../../runtime/ledger.js";
import { ScheduleError } from "../../time/errors.js";
import { Admission } from "../durable/admission.js";
import { declare, type Peers } from "../durable/declarations.js";
import { needsClaim } from "../durable/draft.js";
import {
  begin,
  control,
  dropLocal,
  type Edit,
  edit,
  finish,
  giveBack,
  release,
  type Step,
  take,
  withoutEvents,
} from "../durable/edits.js";
import { isSameAttempt } from "../durable/local.js";
import { Mirror } from "../durable/mirror.js";
import { dueOf } from "../durable/placement.js";
import type { JobRecord } from "../durable/record.js";
import { StartUp } from "../durable/start-up.js";
import { Claims, hasNotCrashed } from "./claims.js";
import { Declarers, peersOf } from "./declarers.js";
import { findJobs, isListed, listJobs, resolveInTurn, viewOf } from "./find.js";
import { IndexedStore } from "./indexed-store.js";
import { Leases } from "./leases.js";
import type { StoreParts } from "./parts.js";
import { Poller } from "./poller.js";
import { Queues } from "./queues.js";
import type { Store } from "./store.js";
import { storeLedger } from "./store-ledger.js";
import { type Table, tableOf } from "./table.js";
import { POLL_INTERVAL, type StoreJob, Transactions } from "./transactions.js";

/** The end of a run waits at most this many milliseconds for others to be written with it. */
const LONGEST_UNSAVED = 10;

/** The commands that the scheduler gives by itself, and that must not throw. */
const OWN_COMMANDS: readonly Command["type"][] = ["withdraw", "stepBack", "replan"];

/** Jobs that live in a {@link Store}, which other processes may share. A change is an edit in a transaction. */
export class StoreDriver implements Driver, JobDriver, StoreParts {
  readonly isDurable = true;
  readonly context: SchedulerContext;
  readonly table: Table;
  readonly leases: Leases<StoreJob>;
  readonly mirror: StoreParts["mirror"];
  readonly peers: Peers;
  readonly transactions: Transactions;
  readonly queues: Queues;
  readonly ledger: Ledger;
  readonly #claims: Claims;
  readonly #declarers: Declarers;
  readonly #poller: Poller;
  readonly #admission = new Admission();
  readonly #startUp = new StartUp();
  /** Why the last listing of jobs may have left some out. */
  #listingFault: { readonly error: unknown } | undefined;

  constructor(context: SchedulerContext, store: Store) {
    this.context = context;
    this.table = tableOf(store) ?? new IndexedStore(store);
    this.leases = new Leases(context.clock, store, {
      renew: (names) => this.#inBackground(() => this.#renew(names)),
      check: (names) => this.#inBackground(() => names.map((name) => this.transactions.refresh(name))),
    });
    this.mirror = new Mirror(context, {
      driver: this,
      keyOf: (name) => name,
      // A name's record may go and come again within one millisecond.
      birthAt: () => Math.floor(Math.random() * 2 ** 32),
      createOwn: () => ({ seen: undefined }) as StoreJob["data"]["own"],
      lease: () => this.leases.issue(context.time.wall),
      schedule: (job) => this.#schedule(job),
    });
    this.peers = peersOf(this.leases, this.mirror.declarations);
    this.transactions = new Transactions(this);
    this.queues = new Queues(context, this.table, this.transactions);
    this.#claims = new Claims(this);
    this.ledger = storeLedger(this, this.#claims, () => this.#rearm());
    this.#declarers = new Declarers(this);
    this.#poller = new Poller(this, this.#claims, this.#declarers);
  }

  // Registering

  add(spec: JobSpec, action: Action): StoreJob {
    return this.#register(this.mirror.create(spec, action, this.#startUp.isFromData(spec, action)), false);
  }

  enqueue(spec: JobSpec, call: TaskCall): Promise<Job> {
    return resolveInTurn(this, this.#register(this.mirror.create(spec, call, true), true).handle);
  }

  async prune(): Promise<string[]> {
    return this.#inBackground(() => this.#declarers.prune());
  }

  #register(job: StoreJob, isEnqueued: boolean): StoreJob {
    const { context, mirror, transactions } = this;
    const { data } = job;
    const { record: fresh } = data;
    const { spec } = job.cursor;
    let isSame = false;
    const registered = (old: JobRecord | undefined) => {
      const edited = mirror.register(job, old, {
        fresh: declare(fresh, old, this.peers),
        spec,
        isEnqueued,
        now: context.time.wall,
      });
      const known = mirror.get(data.key);
      isSame = !!old && !!known && (known.data.record.birth ?? data.record.birth) === data.record.birth;
      if (edited.record.transient && context.tasks.canRun(job)) this.#claims.expect(dueOf(edited.record));
      return edited;
    };
    const update = {
      job,
      edit: registered,
      onCommit: () => mirror.install(job, isSame),
      onRollback: () => mirror.discard(job),
    };
    transactions.run(() => transactions.update(data.key, update));
    this.#poller.checkRetained();
    return job;
  }

  // Changing

  command(job: StoreJob, command: Command, now: number, caller?: Caller): void {
    const { context, mirror, transactions } = this;
    const { key } = job.data;
    const isJoined = transactions.app.isOpen();
    if (!mirror.accept(job, command, now)) return;
    const controlled = control(command, now, this.#beginIfRoom(job, now, isLocal));
    if (OWN_COMMANDS.includes(command.type)) {
      const { record: shown } = job.data;
      // Each process sees a step of the clock, and the record must follow it only once.
      const isDue = (record: JobRecord) => command.type === "withdraw" || record === shown;
      const bound = mirror.bind(job, controlled);
      transactions.defer(job, (record) => (isDue(record) ? bound(record) : undefined));
      return;
    }
    if (isJoined && command.type === "runNow")
      throw new ScheduleError(
        "STORE_FAILED",
        `Cannot run job ${job.label} inside a transaction of its database: commit first.`,
      );
    const apply = (record: JobRecord | undefined) => {
      if (record && mirror.isJobOf(job, record)) return controlled(record, mirror.localOf(key, job), context);
      mirror.warnIfTooLate(job, command);
      return undefined;
    };
    transactions.run(() => transactions.update(key, { job, edit: apply, caller }));
  }

  saved(job: StoreJob): Promise<void> {
    const { context, transactions } = this;
    return new Promise((resolve) => {
      if (this.mirror.unsaved.has(job.data.key)) context.change(() => transactions.run(() => {}));
      resolve(resolveInTurn(this, undefined));
    });
  }

  // Running

  fire(job: StoreJob, now: number, caller: Caller): void {
    const { transactions } = this;
    const { key } = job.data;
    if (transactions.app.isOpen()) {
      this.context.schedule(job, now + POLL_INTERVAL);
      transactions.app.afterwards(() => this.#schedule(job));
      return;
    }
    this.#poller.recheck(key);
    const isTaken =
      !job.data.isDetached &&
      !job.runs?.isHeldElsewhere &&
      this.#tryEdit(job, edit(take(now), this.#beginIfRoom(job, now, hasNotCrashed)), caller);
    if (!isTaken) this.#schedule(job);
  }

  mayStart(starter: StoreJob, run: RunState): boolean {
    const { context, mirror, transactions } = this;
    const attempt = run as Attempt;
    const askAgain = (): void => {
      if (run.phase !== "ready") return;
      context.executor.submit(attempt);
      context.executor.drainSoon();
    };
    // What the job's function writes would become part of that transaction.
    if (transactions.app.isOpen()) {
      transactions.app.afterwards(askAgain);
      return false;
    }
    // Another process's change counts up to the last moment.
    transactions.refresh(starter.data.key);
    const job = attempt.owner as StoreJob;
    const { record } = job.data;
    if (run.phase !== "ready") return false;
    if (job.call) this.#poller.tolerate(() => this.ledger.readPauses?.());
    if ((context.limiter.gateOf(job.call?.task)?.opensAt ?? -Infinity) > context.time.wall) {
      context.executor.submit(attempt);
      return false;
    }
    if (!isLocal(run) && !this.#admission.admit(run, record, run.crashes ?? 0, askAgain)) return false;

    const { pending, unowed = [] } = record.history;
    const isMarked = (isLocal(run) ? unowed : pending).some((entry) => entry.started && isSameAttempt(entry, run));
    const mark = edit(begin(context.time.wall, ({ original }) => original === run));
    if (isMarked) {
      if (context.time.monotonic - transactions.unsavedSince > LONGEST_UNSAVED) transactions.save();
    } else if (!this.#tryEdit(job, mark)) transactions.defer(job, mirror.bind(job, edit(release)));
    if (run.phase !== "ready") this.#admission.leave(run);
    return run.phase === "ready";
  }

  postponeEnd(end: () => void): boolean {
    return this.transactions.app.postpone(end);
  }

  finish(job: StoreJob, ended: Ended, caller: Caller | undefined): void {
    const { context, mirror, transactions } = this;
    // Another process may have asked for a run, or taken the retry away.
    if (!job.data.isDetached) transactions.refresh(job.data.key);
    const owner = (ended.run as Attempt).owner as StoreJob;
    const { record, isDetached } = owner.data;
    if (isDetached) mirror.endDetached(owner, ended);
    else {
      const steps = [finish(mirror.endingOf(owner, ended)), ...(context.executor.isHalted ? [dropLocal, release] : [])];
      transactions.defer(owner, mirror.bind(owner, edit(...steps)), caller);
      // Nobody hears of an end before it is written.
      if (context.events.hasQueued || !record.transient) transactions.save();
    }
    this.#claims.releaseIfSlow();
    this.#admission.leave(ended.run);
  }

  afterDrain(): void {
    this.#claims.backlogs.look();
    // Otherwise more ends are about to follow, and are written together.
    if (!this.#claims.hasBatch && !this.context.executor.hasBacklog) this.transactions.save();
  }

  afterWrite(): void {
    const { loop, executor, time } = this.context;
    // The timer must not pass a time that the app's transaction has brought forward.
    if (this.transactions.app.hasJoined) this.#claims.expect(time.wall);
    else if ((loop.isOn && !executor.hasBacklog) || this.transactions.retryAt > -Infinity) this.#claims.arm();
  }

  taskDefined(name: string): void {
    const { context } = this;
    if (context.tasks.isReported(name))
      for (const job of context.jobs.list()) if (job.driver === this) this.#schedule(job as StoreJob);
    this.#rearm();
  }

  start(): void {
    this.#wake();
    this.#poller.start();
  }

  beforePump(): void {
    this.#wake();
    this.#poller.beforePump();
  }

  stop(drained: Promise<boolean>): Promise<unknown> {
    const { mirror, transactions } = this;
    this.#poller.stop();
    this.#claims.stop();
    // This settles what the app has committed, before it may close its database.
    const isBlocked = transactions.app.isOpen();
    for (const job of this.leases.jobs()) transactions.defer(job, mirror.bind(job, edit(dropLocal, release)));
    transactions.trySave();
    const leave = (): void => this.#declarers.setLeft(!this.context.loop.isOn);
    if (isBlocked) transactions.app.afterwards(leave);
    else this.#declarers.setLeft(true);
    return drained;
  }

  // Finding

  read(job: StoreJob): StoreJob {
    this.context.now();
    if (!job.data.isDetached) this.transactions.refresh(job.data.key);
    return viewOf(this, job);
  }

  retain(job: StoreJob): void {
    this.mirror.retain(job);
  }

  get(name: string): StoreJob | undefined {
    this.context.now();
    let job = this.mirror.get(name);
    this.#poller.tolerate(() => {
      job = this.transactions.load(name);
    });
    return job && isListed(this, job) ? job : undefined;
  }

  async find(name: string): Promise<Job | undefined> {
    const job = this.#inBackground(() => this.transactions.load(name));
    return job && isFindable(viewOf(this, job), this.context.time.wall) ? job.handle : undefined;
  }

  listOthers(tag: string | undefined): StoreJob[] {
    const { context, transactions } = this;
    context.now();
    for (const job of context.jobs.list(tag)) if (job.driver === this) transactions.refresh(job.name as string);
    let jobs: StoreJob[] = [];
    // After the store has been closed, what is in memory can still be listed.
    this.#listingFault = this.#poller.tolerate(() => {
      jobs = listJobs(this, this.#poller, tag);
    });
    return jobs;
  }

  afterClear(): void {
    if (this.#listingFault) throw this.#listingFault.error;
  }

  findAll(filter: JobFilter): AsyncIterable<Job> {
    return findJobs(this, this.#poller, filter);
  }

  nextDue(onlyRunnable: boolean): number {
    const { limiter, tasks } = this.context;
    let due = Infinity;
    this.#poller.tolerate(() => {
      this.#poller.followChanges();
      this.#claims.arm();
      for (const head of this.queues.taskHeads())
        if (!onlyRunnable || tasks.has(head.task))
          due = Math.min(due, limiter.gateOf(head.task)?.startOf(head.due) ?? head.due);
    });
    return Math.max(due, this.transactions.retryAt);
  }

  #rearm(): void {
    if (this.context.loop.isOn) this.#claims.arm();
  }

  #wake(): void {
    this.#declarers.setLeft(false);
    this.#startUp.end(() => this.#poller.beginReports());
  }

  #inBackground<Result>(work: () => Result): Result {
    this.context.now();
    return this.context.change(work);
  }

  #tryEdit(job: StoreJob, change: Edit, caller?: Caller): boolean {
    const { mirror, transactions } = this;
    const bound = mirror.bind(job, change);
    return transactions.tryRun(
      () => transactions.update(job.data.key, { job, edit: (record) => record && bound(record), caller }),
      job,
    );
  }

  /** An attempt that may have to wait for a place or a permit is marked only when it starts. */
  #beginIfRoom(job: StoreJob, now: number, picks: (run: RunState) => boolean): Step {
    const { executor, limiter } = this.context;
    return begin(now, (run) => !run.original && executor.room > 0 && !limiter.gateOf(job.call?.task) && picks(run));
  }

  #renew(names: readonly string[]): void {
    const { context, leases, transactions } = this;
    const holder = leases.issue(context.time.wall);
    for (const name of names)
      transactions.saveLater(name, (record) =>
        record.holder?.token === holder.token ? withoutEvents({ ...record, holder }) : undefined,
      );
    transactions.trySave();
  }

  /** Keeps a job's lease and its time in the due queue in step with it. */
  #schedule(job: StoreJob): void {
    const { context, leases, mirror } = this;
    const { key, record } = job.data;
    const isClaimed = needsClaim(job);
    const isMine = record.holder?.token === leases.token;
    leases.track(key, job, isClaimed);
    this.#claims.track(job, isClaimed && !mirror.declarations.has(key));
    context.schedule(job, context.jobs.has(job) && mirror.canRun(key, record) ? this.#wakeTime(job) : null);
    // Its attempts have been taken away, or have ended after it was detached.
    if (isMine && !leases.has(key))
      this.transactions.saveLater(key, (latest) =>
        latest.holder?.token === leases.token ? withoutEvents(giveBack(latest, context)) : undefined,
      );
  }

  #wakeTime(job: StoreJob): number | null {
    const now = this.context.time.wall;
    const { cursor, runs, data } = job;
    // The run that the next period counts from may have gone with its process.
    const due = cursor.awaitsEnd && !data.record.holder ? dueOf(data.record) : (wakeTime(job) ?? Infinity);
    if (runs?.isHeldElsewhere) return Math.min(due > now ? due : Infinity, now + POLL_INTERVAL);
    return due === Infinity ? null : Math.max(due, this.transactions.retryAt);
  }
}
