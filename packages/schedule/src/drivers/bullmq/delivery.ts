import { TOLERANCE } from "../../job/missed.js";
import { isLocal, listRuns } from "../../job/runs.js";
import type { Span } from "../../job/spans.js";
import type { RunState } from "../../job/state.js";
import type { Attempt } from "../../runtime/attempt.js";
import type { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { Gate } from "../../runtime/gate.js";
import { lengthOfTurn, nextTurn } from "../../time/turn.js";
import { crash } from "../durable/admission.js";
import { announce, type Edited, type JobEvent } from "../durable/draft.js";
import { begin, type Ending, edit, expire, finish, giveBack, release, take } from "../durable/edits.js";
import { isSameAttempt } from "../durable/local.js";
import { dueOf, hasFinished, startedRunOf } from "../durable/placement.js";
import type { EngineJob, Jobs } from "./jobs.js";
import type { EngineRecord, Stored } from "./packing.js";
import type { Pauses } from "./pauses.js";
import type { Records } from "./records.js";
import type { Connection } from "./server/connection.js";

/** What a delivery needs of its replica. */
export interface DeliveryHost {
  readonly context: SchedulerContext;
  readonly connection: Connection;
  readonly records: Records;
  readonly jobs: Jobs;
  readonly pauses: Pauses;
  /** The replica is leaving, although its scheduler may have been started again. */
  readonly isStopped: boolean;
  /** For a run that may kill the process: resolves when it may start. */
  admit(delivery: Delivery, record: EngineRecord): Promise<void> | undefined;
  /** For a task that has a gate: reserves a permit at it, unless the job must wait. */
  reserveOne(task: string, due: number): Promise<Gate | "held"> | undefined;
  /** A permit that was reserved at this gate will not be used. */
  unreserve(permit: Gate | undefined): void;
  /** A job has been parked because its task is held. */
  onHeld(task: string, record: EngineRecord): void;
  /** Whether the lock from a take is sure to hold still. It warns if they keep lapsing. */
  holdsLock(id: string, takenAt: number): boolean;
  /** When the due jobs of a task, or of functions, had to wait. */
  readSpans(task: string | undefined): Promise<Span[]>;
  /** A call in the async context of `start()`, for a run that is about to start. */
  createCaller(): Caller;
  /** The delivery's attempt has started without a write, so no other process has heard of that. */
  onUnannounced(delivery: Delivery): void;
}

/** The runs of a batch may each block the event loop. After this many milliseconds, renewals and results get their turn. */
const LONGEST_TURN = 25;

/** How a job has come to be delivered. */
export interface Serving {
  /** The last worker to take it never gave it back. */
  readonly isStalled: boolean;
  /** The gate at which a permit has been reserved for it. */
  readonly permit?: Gate;
  onAttemptEnded?(): void;
}

const isSkip = ({ type }: JobEvent): boolean => type === "skipped";

/** One delivery of a job: at most one attempt, and then the job goes back. BullMQ's lock keeps other replicas off it. */
export class Delivery {
  readonly id: string;
  /** The attempt, from when the executor has it until it has ended. */
  run: RunState | undefined;
  readonly #host: DeliveryHost;
  readonly #takenAt: number;
  #stored: Stored | undefined;
  #released: Promise<unknown> | undefined;
  #permit: Gate | undefined;
  /** A limit or a pause of its task keeps the job from starting. */
  #isHeld = false;

  constructor(host: DeliveryHost, id: string, stored: Stored) {
    this.id = id;
    this.#host = host;
    this.#stored = stored;
    this.#takenAt = stored.takenAt as number;
  }

  async serve({ isStalled, permit, onAttemptEnded }: Serving): Promise<void> {
    const { jobs } = this.#host;
    this.#permit = permit;
    try {
      await this.#attempt(isStalled);
    } finally {
      this.#host.unreserve(this.#permit);
    }
    this.run = undefined;
    if (this.#released) onAttemptEnded?.();
    await (this.#released ?? jobs.outbox.add(this.id, () => this.#giveBack()));
  }

  async #attempt(isStalled: boolean): Promise<void> {
    const { id } = this;
    const { context, connection, jobs } = this.#host;
    if (isStalled) await this.#recover();
    const runs = jobs.get(id)?.runs;
    if (runs?.running) await connection.whileOpen(context.executor.idleOf(runs));
    const admitted = this.#stored && this.#host.admit(this, this.#stored.record);
    if (admitted) await admitted;
    const record = this.#stored?.record;
    const task = record?.task;
    if (record && task !== undefined && context.tasks.has(task)) {
      await this.#host.pauses.knownFor(this.#takenAt);
      const permit = this.#permit ?? (await this.#host.reserveOne(task, dueOf(record)));
      this.#isHeld = permit === "held";
      if (permit === "held") return;
      this.#permit = permit;
    }

    // This replica's own changes that are on their way go first, and later ones wait.
    const isBehind = jobs.outbox.has(id);
    const caller = await jobs.outbox.add(id, () => this.#start(isBehind));
    if (caller) await connection.whileOpen(caller.settled());
    // Its gate has closed in the meantime.
    this.#isHeld = !!caller && !!context.limiter.gateOf(task) && !this.#host.isStopped;
  }

  /** The attempt has ended. Its end is written in the same step that gives the job back. */
  finish(job: EngineJob, ending: Ending): void {
    const { context, jobs } = this.#host;
    // Nobody could look at the job while it was taken, and an owed run starts only in a delivery.
    const meanwhile = take(ending.now, [[this.#takenAt, ending.now]]);
    const bound = jobs.mirror.bind(job, edit(meanwhile, finish(ending), release));
    const birth = this.#stored?.record.birth;
    let written: Edited | undefined;
    const end = ({ record, takenAt }: Stored): EngineRecord | undefined => {
      const isHeld = takenAt === this.#takenAt;
      const started = startedRunOf(record);
      // The lock may have lapsed in an outage. The attempt still counts, unless it has been taken for a crash.
      const counts = record.birth === birth && (isHeld || (started && isSameAttempt(started, ending.run)));
      written = counts ? bound(record) : undefined;
      return written || isHeld ? giveBack(written?.record ?? record, context) : undefined;
    };
    this.run = undefined;
    const saved = jobs.save(job, bound, async () => {
      await this.#update(end, true);
      // Only the record on the server tells which slots have overlapped.
      context.change(() => announce(jobs.get(this.id) ?? job, written?.events.filter(isSkip) ?? [], context.effects));
      return this.#stored;
    });
    // A failure has been reported.
    this.#released = saved.catch(() => {});
    const shown = bound(job.data.record) as Edited;
    jobs.mirror.show(this.id, job, { ...shown, events: shown.events.filter((event) => !isSkip(event)) });
  }

  /** The last worker has crashed, or was cut off from the server and is about to report its attempt. */
  async #recover(): Promise<void> {
    const { connection, records } = this.#host;
    await connection.wait(connection.settings.lockDuration / 6);
    this.#stored = await records.read(this.id);
    await this.#updateIfHeld(
      (record) => (startedRunOf(record) || record.history.unowed ? crash(record) : undefined),
      false,
    );
  }

  /** Takes what is due, and hands the attempt to the executor. Gives the call that waits for it, if there is one. */
  async #start(isBehind: boolean): Promise<Caller | undefined> {
    const { id } = this;
    const { context, jobs, records } = this.#host;
    if (isBehind || this.#mayBeStale()) this.#stored = await records.read(id);
    const delivered = this.#stored;
    const isOverdue =
      delivered && !startedRunOf(delivered.record) && dueOf(delivered.record) < this.#takenAt - TOLERANCE;
    const spans = isOverdue ? await this.#host.readSpans(delivered.record.task) : undefined;

    let events: readonly JobEvent[] = [];
    await this.#updateIfHeld((record) => {
      const now = context.now();
      events = [];
      if (!this.#mayRun(record) || startedRunOf(record) || dueOf(record) > now) return undefined;
      const { specs, streak } = jobs.mirror.localFor(id, record);
      const taken = edit(take(now, spans), begin(now))(record, { specs, streak, runs: [] }, context);
      events = taken.events;
      return taken.record;
    }, false);

    while (lengthOfTurn() > LONGEST_TURN) await new Promise<void>(nextTurn);
    const stored = this.#stored;
    if (!stored) return undefined;
    const record = jobs.mirror.unsaved.applyTo(id, stored.record);
    const run = stored.takenAt === this.#takenAt ? startedRunOf(record) : undefined;
    if (!run || !this.#mayRun(record) || (record.paused && !run.manual)) {
      if (events.length > 0) context.change(() => jobs.deliver(id, stored, { record, events }));
      return undefined;
    }
    const caller = this.#host.createCaller();
    this.#permit?.unreserve(1);
    this.#permit = undefined;
    context.change(() => {
      const job = jobs.deliver(id, stored, { record, events }, { run, caller });
      this.run = job.runs?.active.find((each) => !isLocal(each));
      // The runs behind it get deliveries of their own, which this one would hold up if it waited for them.
      for (const other of listRuns(job.runs) as Attempt[])
        if (other !== this.run && other.caller === caller) other.leave(false);
    });
    context.executor.drain();
    if (stored === delivered && this.run) this.#host.onUnannounced(this);
    return caller;
  }

  /** What the delivery has brought may be older than what this replica has written or read. */
  #mayBeStale(): boolean {
    const revision = this.#host.jobs.get(this.id)?.data.own.revision;
    return revision !== undefined && revision !== this.#stored?.revision;
  }

  #mayRun(record: EngineRecord): boolean {
    const { context, jobs, isStopped } = this.#host;
    // After a long wait, as in an outage, the lock may have lapsed. The next delivery brings a new one.
    if (!this.#host.holdsLock(this.id, this.#takenAt)) return false;
    if (isStopped || context.executor.isHalted || jobs.get(this.id)?.runs?.running) return false;
    return !record.cancelled && !hasFinished(record) && jobs.mirror.canRun(this.id, record);
  }

  /** Gives the job back without an attempt. If it is due, and is held or this replica cannot run it, it is parked. */
  async #giveBack(): Promise<void> {
    const { id } = this;
    const { context, jobs, records } = this.#host;
    if (this.#mayBeStale()) this.#stored = await records.read(id);
    await this.#updateIfHeld((taken, untaken = taken) => {
      const now = context.now();
      // A held one-off that cannot be too late goes back untouched, so that its next take needs no second write.
      const record = expire(giveBack(this.#isHeld && !taken.policy.missed ? untaken : taken, context), now);
      const isDue = dueOf(record) <= now && !hasFinished(record);
      const mustWait = this.#isHeld || !jobs.mirror.canRun(id, record);
      return isDue && mustWait && !jobs.isUnsaved(id) ? { ...record, parked: true } : record;
    }, true);
    const record = this.#stored?.record;
    const isUnknown = record?.parked && !this.#isHeld;
    const job = isUnknown || jobs.get(id) ? jobs.follow(id, this.#stored) : undefined;
    if (job && isUnknown) context.change(() => context.tasks.reportIfUnknown(job));
    if (record?.parked && this.#isHeld && record.task !== undefined) this.#host.onHeld(record.task, record);
  }

  #updateIfHeld(
    change: (record: EngineRecord, untaken?: EngineRecord) => EngineRecord | undefined,
    isEnding: boolean,
  ): Promise<void> {
    const apply = ({ record, untaken, takenAt }: Stored) =>
      takenAt === this.#takenAt ? change(record, untaken) : undefined;
    return this.#update(apply, isEnding);
  }

  async #update(change: (stored: Stored) => EngineRecord | undefined, isEnding: boolean): Promise<void> {
    const apply = (stored: Stored | undefined) => stored && change(stored);
    this.#stored = await this.#host.records.update(this.id, this.#stored, apply, { takenAt: this.#takenAt, isEnding });
  }
}
