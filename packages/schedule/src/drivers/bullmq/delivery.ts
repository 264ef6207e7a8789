import type { Job as Carrier } from "bullmq";
import type { SchedulerContext } from "../../runtime/context.js";
import { systemClock } from "../../time/system-clock.js";
import { DAY, MINUTE } from "../../time/units.js";
import { FORMAT } from "../record.js";
import type { Connection } from "./connection.js";
import { attempt, type FleetJob, follow, isFinished, nextDelivery, prepare, progressOf } from "./fleet-job.js";
import { readCarried, readOrder, removeOrder, summonCarrier } from "./ledger.js";
import { type Carried, type Order, standingOf, unwrap, wrap } from "./records.js";

/** What a delivery needs of its replica. */
export interface Replica {
  readonly context: SchedulerContext;
  /** Resolves when this replica's own changes to a job have been sent. */
  sent(name: string): Promise<unknown>;
  /** This replica's job for an order, if it has or can make one. */
  jobFor(order: Order, carried: Carried): FleetJob | undefined;
}

const SOONEST_HAND_BACK = 100;

/** One delivery of a carrier. BullMQ's lock on it is what keeps other replicas from running the job meanwhile. */
export class Delivery {
  readonly #connection: Connection;
  readonly #replica: Replica;
  readonly #carrier: Carrier;
  readonly #token: string;

  constructor(connection: Connection, replica: Replica, carrier: Carrier, token: string) {
    this.#connection = connection;
    this.#replica = replica;
    this.#carrier = carrier;
    this.#token = token;
  }

  /** Runs what is due, and puts the carrier back. Gives `false` if the carrier is no longer needed. */
  async serve(): Promise<boolean> {
    const connection = this.#connection;
    const { name } = this.#carrier;
    let carried: Carried = unwrap(this.#carrier);
    if (carried.startedIn !== undefined) {
      // The last holder has crashed, or was cut off from the server and is about to report its run.
      await connection.wait(connection.settings.lockDuration / 6);
      carried = (await readCarried(connection, name)) ?? carried;
    }
    const order = await this.#readOrder();
    if (!order) return false;

    const job = order.cancelled ? undefined : this.#replica.jobFor(order, carried);
    const { context } = this.#replica;
    const isHere = job && context.tasks.canRun(job) && !job.data.isServing && follow(job, order, carried, context);
    const next = job && isHere ? await this.#advance(job) : handBackTime(order, carried);

    const isOver = order.transient && (isHere ? isFinished(job) : dueOf(order, carried) === null);
    if (isOver && (await this.#readOrder())?.generation === order.generation) {
      await removeOrder(connection, name);
      return false;
    }
    await this.#replica.sent(name);
    await connection.ask(() =>
      this.#carrier.moveToDelayed(Math.ceil(Math.min(next, systemClock.now() + DAY)), this.#token),
    );
    // Whoever changed the order during this delivery could not summon the carrier.
    if (JSON.stringify(await readOrder(connection, name)) !== JSON.stringify(order))
      await summonCarrier(connection, name);
    return true;
  }

  /** The order, with all of this replica's own changes in it. */
  async #readOrder(): Promise<Order | undefined> {
    const { name } = this.#carrier;
    for (;;) {
      const sent = this.#replica.sent(name);
      await sent;
      const order = await readOrder(this.#connection, name);
      if (this.#replica.sent(name) === sent) return order;
    }
  }

  async #advance(job: FleetJob): Promise<number> {
    job.data.isServing = true;
    job.data.version++;
    try {
      const isDue = prepare(job, this.#replica.context);
      await this.#assertLock();
      await this.#save({ format: FORMAT, progress: progressOf(job), startedIn: isDue ? this.#token : undefined });
      if (!isDue) return nextDelivery(job);
      await this.#connection.whileOpen(attempt(job, this.#replica.context));
      // The lock may have lapsed in an outage. The result still counts, unless another replica has begun the run again.
      const carried = await readCarried(this.#connection, this.#carrier.name);
      if (carried?.startedIn === this.#token) await this.#save({ format: FORMAT, progress: progressOf(job) });
      return nextDelivery(job);
    } finally {
      job.data.isServing = false;
      job.data.version++;
    }
  }

  async #assertLock(): Promise<void> {
    const connection = this.#connection;
    if (await connection.ask(() => this.#carrier.extendLock(this.#token, connection.settings.lockDuration))) return;
    throw Object.assign(new Error("The carrier's lock has lapsed."), { code: -2 });
  }

  #save(carried: Carried): Promise<void> {
    return this.#connection.ask(() => this.#carrier.updateData(wrap(carried)));
  }
}

/** When a job's next attempt is due, judging by its records alone. */
function dueOf(order: Order, carried: Carried): number | null {
  const { cursor, history } = standingOf(order, carried);
  return history.pending[0]?.at ?? cursor.slot;
}

/** When to offer a job that this replica cannot run to the others. The later it is, the rarer the offers. */
function handBackTime(order: Order, carried: Carried): number {
  const due = dueOf(order, carried);
  if (due === null || order.cancelled || order.paused) return Infinity;
  const now = systemClock.now();
  return Math.max(due, now + Math.min(Math.max(now - due, SOONEST_HAND_BACK), MINUTE));
}
