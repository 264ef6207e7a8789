import type { JobSpec } from "../../dsl/job-spec.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { carryOver } from "../carry-over.js";
import { lastSlotOf } from "../from-record.js";
import { FORMAT } from "../record.js";
import { type Connection, isRefusal } from "./connection.js";
import { type Carried, idOf, type Order, standingOf, unwrap, wrap } from "./records.js";

function unlessRefused(error: unknown): void {
  if (!isRefusal(error)) throw error;
}

/** Reads a job's order. */
export async function readOrder(connection: Connection, name: string): Promise<Order | undefined> {
  const job = await connection.ask(({ orders }) => orders.getJob(idOf(name)));
  return job && unwrap(job);
}

/** Reads how far a job has come. */
export async function readCarried(connection: Connection, name: string): Promise<Carried | undefined> {
  const job = await connection.ask(({ carriers }) => carriers.getJob(idOf(name)));
  return job && unwrap(job);
}

/** Some of the orders' names, in a stable sequence, with whether each has a task. */
export async function listOrders(
  connection: Connection,
  from: number,
  count: number,
): Promise<{ name: string; hasTask: boolean }[]> {
  const jobs = await connection.ask(({ orders }) => orders.getJobs(["delayed"], from, from + count - 1, true));
  return jobs.filter(Boolean).map((job) => ({ name: job.name, hasTask: unwrap<Order>(job).task !== undefined }));
}

/** Changes a job's order, if it has one. */
export function amendOrder(connection: Connection, name: string, amend: (order: Order) => Order): Promise<void> {
  return connection.ask(async ({ orders }) => {
    const job = await orders.getJob(idOf(name));
    const amended = job && wrap(amend(unwrap(job)));
    if (job && amended?.record !== job.data.record) await job.updateData(amended).catch(unlessRefused);
  });
}

/** Removes a job's order. Its carrier goes at its next delivery. */
export async function removeOrder(connection: Connection, name: string): Promise<void> {
  await connection.ask(({ orders }) => orders.remove(idOf(name)));
}

/** Records what code has registered. The first replica sets the grid; after that only a changed schedule does. */
export async function placeOrder(
  connection: Connection,
  order: Order,
  spec: JobSpec,
  context: SchedulerContext,
): Promise<void> {
  const { name } = order.policy;
  // BullMQ ignores a job whose id exists. The delay files it in a sorted set, where removal is cheap.
  await connection.ask(({ orders }) => orders.add(name, wrap(order), { jobId: idOf(name), delay: 1 }));
  const stored = await readOrder(connection, name);
  if (JSON.stringify(stored) === JSON.stringify(order)) return;
  const carried = await readCarried(connection, name);
  await amendOrder(connection, name, (old) => {
    // Replicas that make the same change at once arrive at the same generation, so it starts only once.
    const generation = old.generation + 1;
    const { birth, paused } = old;
    if (old.cancelled) return { ...order, generation, birth: generation };
    const { cursor, history } = standingOf(old, carried);
    const { record, isCarried } = carryOver(
      { ...old, cursor },
      lastSlotOf(history),
      order,
      spec,
      order.cursor.origin,
      context,
    );
    if (!isCarried) return { ...order, ...record, generation, birth, paused };
    const kept = { ...old, ...record, birth, paused };
    return record.schedule === old.schedule
      ? { ...kept, cursor: old.cursor, generation: old.generation }
      : { ...kept, generation };
  });
}

/** Has a job's carrier delivered soon, so that it follows a changed order. A replica that holds it looks by itself. */
export function summonCarrier(connection: Connection, name: string): Promise<void> {
  return connection.ask(async ({ carriers }) => {
    const jobId = idOf(name);
    const carrier = await carriers.getJob(jobId);
    if (carrier) await carrier.promote().catch(unlessRefused);
    else
      await carriers.add(name, wrap({ format: FORMAT }), {
        jobId,
        removeOnComplete: true,
        removeOnFail: true,
      });
  });
}
