import { checkFormat, FORMAT, isSameSchedule } from "../persistence/record.js";
import { isRefusal, type Link } from "./link.js";
import { type Carried, idOf, type Order } from "./records.js";

function unlessRefused(error: unknown): void {
  if (!isRefusal(error)) throw error;
}

/** Reads a job's order. */
export async function readOrder(link: Link, name: string): Promise<Order | undefined> {
  const job = await link.ask(({ orders }) => orders.getJob(idOf(name)));
  return job && checkFormat(name, job.data);
}

/** Reads how far a job has come. */
export async function readCarried(link: Link, name: string): Promise<Carried | undefined> {
  const job = await link.ask(({ carriers }) => carriers.getJob(idOf(name)));
  return job && checkFormat(name, job.data);
}

/** Some of the orders, in a stable sequence. */
export async function listOrders(link: Link, from: number, count: number): Promise<{ name: string; data: Order }[]> {
  const jobs = await link.ask(({ orders }) => orders.getJobs(["delayed"], from, from + count - 1, true));
  return jobs.filter(Boolean);
}

/** Changes a job's order, if it has one. */
export function amendOrder(link: Link, name: string, amend: (order: Order) => Order): Promise<void> {
  return link.ask(async ({ orders }) => {
    const job = await orders.getJob(idOf(name));
    const amended = job && amend(checkFormat(name, job.data));
    if (job && JSON.stringify(amended) !== JSON.stringify(job.data)) await job.updateData(amended).catch(unlessRefused);
  });
}

/** Removes a job's order. Its carrier goes at its next delivery. */
export async function removeOrder(link: Link, name: string): Promise<void> {
  await link.ask(({ orders }) => orders.remove(idOf(name)));
}

/** Records what code has registered. The first replica sets the grid; after that only a changed schedule does. */
export async function placeOrder(link: Link, order: Order): Promise<void> {
  const { name } = order.policy;
  // BullMQ ignores a job whose id exists. The delay files it in a sorted set, where removal is cheap.
  await link.ask(({ orders }) => orders.add(name, order, { jobId: idOf(name), delay: 1 }));
  await amendOrder(link, name, (old) => {
    const transient = order.transient && old.transient;
    if (!old.cancelled && isSameSchedule(old, order)) {
      return { ...old, policy: order.policy, task: order.task, payload: order.payload, transient };
    }
    // Replicas that make the same change at once arrive at the same generation, so it starts only once.
    return { ...order, generation: old.generation + 1, paused: old.paused && !old.cancelled, transient };
  });
}

/** Has a job's carrier delivered soon, so that it follows a changed order. A replica that holds it looks by itself. */
export function summonCarrier(link: Link, name: string): Promise<void> {
  return link.ask(async ({ carriers }) => {
    const jobId = idOf(name);
    const carrier = await carriers.getJob(jobId);
    if (carrier) await carrier.promote().catch(unlessRefused);
    else
      await carriers.add(name, { format: FORMAT } satisfies Carried, {
        jobId,
        removeOnComplete: true,
        removeOnFail: true,
      });
  });
}
