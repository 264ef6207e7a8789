import type { Schedule } from "../../api/job.js";
import type { Attempt } from "../../runtime/attempt.js";
import type { Action } from "../../runtime/backend.js";
import { Batch } from "../../runtime/batch.js";
import type { Core } from "../../runtime/core.js";
import type { Cursor } from "../../runtime/cursor.js";
import type { Outcome } from "../../runtime/runner.js";
import { messageOf, ScheduleError } from "../../time/errors.js";
import { DurableJob } from "../durable-job.js";
import { FORMAT } from "../record.js";
import { amendOrder, placeOrder, readCarried, readOrder, removeOrder, summonCarrier } from "./ledger.js";
import type { Link } from "./link.js";
import { type Carried, type Order, standingOf } from "./records.js";

/** Sends a change to the server, after those that the name has under way. */
export type Send = (name: string, change: (link: Link) => Promise<void>) => Promise<void>;

/** A job that replicas share. It is not in the agenda: its runs come as deliveries, and its controls go out as orders. */
export class FleetJob extends DurableJob {
  readonly #send: Send;
  #saved: Promise<void> = Promise.resolve();
  /** Counts local changes, so that what was read before one is not taken on after it. */
  version = 0;
  /** How many of those changes the server has yet to confirm. */
  #unsaved = 0;
  /** A delivery is under way, and has the latest progress. */
  isServing = false;
  /** The order that the cursor and the history come from. */
  #followed: Order | undefined;

  constructor(core: Core, cursor: Cursor, action: Action, isTransient: boolean, send: Send) {
    super(core, cursor, action, isTransient);
    this.#send = send;
  }

  override get saved(): Promise<void> {
    return this.#saved;
  }

  /** When the job next needs a delivery, or `Infinity`. */
  get nextDelivery(): number {
    return this.phase === "paused" ? Infinity : (this.unclaimed[0]?.at ?? this.cursor.due ?? Infinity);
  }

  /** Whether the schedule has run out, and no run is owed. */
  get isFinished(): boolean {
    return this.cursor.isSpent && !this.isBusy;
  }

  get progress(): Carried["progress"] {
    const { generation, birth } = this.#followed as Order;
    return { generation, birth, cursor: this.cursor.save(), history: this.history };
  }

  /** Sends the job as code has registered it, and then takes on what the fleet has made of it so far. */
  declare(): void {
    const generation = this.core.now();
    const order = {
      format: FORMAT,
      generation,
      birth: generation,
      paused: this.phase === "paused",
      history: this.history,
      ...this.plan,
    };
    this.#followed = undefined;
    this.#order((link) => placeOrder(link, order, (cursor) => this.isSpentAt(cursor)));
  }

  /** The server has no order for this job: it has finished, or the server has lost its data. */
  orderIsGone(): void {
    if (this.isTransient) this.retire();
    else {
      // Some of the slots since this replica last looked have run elsewhere.
      this.steer(() => this.cursor.dropDue(this.core.now(), 0));
      this.unclaimed = [];
      this.declare();
    }
  }

  /** Takes on the fleet's view. Gives `false` if the job has ended here. */
  follow(order: Order, carried: Carried | undefined): boolean {
    if (this.phase === "done") return false;
    const { cursor, history } = standingOf(order, carried);
    if (order.cancelled || (!this.isServing && !this.adoptPlan({ ...order, cursor }))) {
      this.retire();
      return false;
    }
    if (!this.isServing) {
      this.#followed = order;
      if (!this.activity.isRunning) this.adoptHistory(history);
      else this.unclaimed = history.pending;
      this.steer(() => this.cursor.dropDue(order.resumedAt ?? -Infinity, 0));
    }
    this.adoptPause(order.paused);
    return true;
  }

  /** Ends the job if nothing is left of it, and tells the listeners. */
  review(): void {
    this.settle();
    this.announce();
  }

  /** Takes the slots that are due. Gives whether an attempt is to start now. */
  prepare(): boolean {
    if (this.core.runner.halted) return false;
    this.control((now) => {
      if (this.unclaimed.length === 0) this.takeDue(now, undefined);
      else if ((this.unclaimed[0]?.attempt ?? 1) > 1) this.#skipOverlapped(now);
      this.release();
    });
    return this.unclaimed.length > 0 && this.nextDelivery <= this.core.now();
  }

  /** Makes one attempt. Its retry, if any, is left for a later delivery, perhaps to another replica. */
  async attempt(): Promise<void> {
    const batch = new Batch();
    const began = this.core.now();
    const wasBehind = (this.cursor.due ?? Infinity) <= began;
    if (!this.core.runner.halted) this.control((now) => this.claim(1, now, batch));
    this.core.runner.drain();
    const hasRun = (await batch.settled()) > 0;
    this.control((now) => {
      this.release();
      // Slots that were late before the run began are for `.missed` to judge.
      if (hasRun && !wasBehind) this.#skipOverlapped(now);
    });
  }

  override tag(...tags: string[]): this {
    super.tag(...tags);
    const all = this.tags;
    this.#amend((order) => ({ ...order, policy: { ...order.policy, tags: all } }));
    return this;
  }

  override pause(): void {
    super.pause();
    this.#amend((order) => ({ ...order, paused: true }));
  }

  override resume(): void {
    const resumedAt = this.core.now();
    this.#amend((order) => (order.paused ? { ...order, paused: false, resumedAt } : order));
    super.resume();
  }

  override cancel(options?: { abort?: boolean }): void {
    if (this.isTransient) this.#order((link) => removeOrder(link, this.name));
    else this.#amend((order) => ({ ...order, cancelled: true }));
    super.cancel(options);
  }

  override reschedule(chain: Schedule): this {
    this.#unsaved++;
    try {
      super.reschedule(chain);
    } finally {
      this.#unsaved--;
    }
    const { plan } = this;
    this.#amend((order) => ({
      ...order,
      ...plan,
      declared: order.declared ?? plan.declared,
      generation: order.generation + 1,
      resumedAt: undefined,
    }));
    return this;
  }

  protected override conclude(run: Attempt, outcome: Outcome): void {
    this.noteEnd(run, outcome);
    if (!run.ticket.isManual) this.release();
    const wasSpent = this.cursor.isSpent;
    this.heedCancelJob(outcome);
    // A manual run has no delivery to carry the news.
    if (run.ticket.isManual && this.cursor.isSpent && !wasSpent) this.cancel();
    this.settle();
  }

  protected override admitSchedule(cursor: Cursor): void {
    super.admitSchedule(cursor);
    const { overlap = 1, priority = 0 } = cursor.spec.policy;
    const step =
      overlap !== 1 ? `.overlap(${JSON.stringify(overlap)})` : priority !== 0 ? `.priority(${priority})` : undefined;
    if (step === undefined) return;
    throw new ScheduleError(
      "INVALID_CHAIN",
      `${step} cannot hold across replicas: leave it out, or leave the job unnamed to run it on each replica.`,
    );
  }

  protected override get isUnsaved(): boolean {
    return this.#unsaved > 0;
  }

  protected override get wakeTime(): null {
    return null;
  }

  #skipOverlapped(now: number): void {
    this.steer(() => {
      const { afterCompletion, continuous } = this.cursor.spec.steps;
      if (!afterCompletion && !continuous) for (const slot of this.cursor.dropDue(now)) this.skip(slot, "overlap");
    });
  }

  #amend(amend: (order: Order) => Order): void {
    this.#order((link) => amendOrder(link, this.name, amend));
  }

  /** Takes on the fleet's view for the first time, unless a later change is under way and will do so. */
  async #readBack(link: Link): Promise<void> {
    const [order, carried] = [await readOrder(link, this.name), await readCarried(link, this.name)];
    if (!order || this.#unsaved > 1 || !this.follow(order, carried)) return;
    if (this.isFinished) this.warnOfNothingToRun();
  }

  #order(write: (link: Link) => Promise<void>): void {
    if (this.phase === "done") return;
    this.version++;
    this.#unsaved++;
    const sent = this.#send(this.name, async (link) => {
      await write(link);
      if (!this.#followed) await this.#readBack(link);
      await summonCarrier(link, this.name);
    });
    this.#saved = sent.finally(() => {
      this.#unsaved--;
      this.review();
    });
    this.#saved.catch((error) =>
      this.core.events.warn(
        this,
        "STORE_FAILED",
        `A change to job ${this.label} may not be saved. ${messageOf(error)}`,
      ),
    );
  }
}
