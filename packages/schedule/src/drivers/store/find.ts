import type { Job, JobFilter } from "../../api/job.js";
import { fits } from "../../runtime/find.js";
import { resolveFairly } from "../../time/turn.js";
import { FAILED } from "./filing.js";
import type { StoreParts } from "./parts.js";
import type { Poller } from "./poller.js";
import { allRows, type Row } from "./table.js";
import type { StoreJob } from "./transactions.js";

const PAGE = 100;

/** `resolveFairly`. In the app's transaction the event loop must not turn, or other requests' writes would join it. */
export function resolveInTurn<Value>({ transactions }: StoreParts, value: Value): Promise<Value> {
  return transactions.app.isOpen() ? Promise.resolve(value) : resolveFairly(value);
}

/** A job as a user is to see it. In the app's transaction that is a copy, with what the transaction has written. */
export function viewOf({ mirror, transactions }: StoreParts, job: StoreJob): StoreJob {
  const { key, isDetached } = job.data;
  const isAhead = !isDetached && transactions.app.hasChanged(key) && transactions.app.isOpen();
  return isAhead ? mirror.preview(job, transactions.peek(key)) : job;
}

/** Whether `getJob` and `getJobs` give a job. They leave out the functions of other programs. */
export function isListed(parts: StoreParts, job: StoreJob, tag?: string): boolean {
  return job.action !== undefined && fits(viewOf(parts, job), { tag }, parts.context.time.wall);
}

/** The stored jobs that `getJobs` lists, in the order in which they were written. It throws if the store fails. */
export function listJobs(parts: StoreParts, poller: Poller, tag: string | undefined): StoreJob[] {
  return [...allRows((last) => parts.table.page({ tag }, last?.name ?? "", 10 * PAGE))]
    .sort((a, b) => a.revision - b.revision)
    .flatMap(({ name }) => poller.load(name) ?? [])
    .filter((job) => isListed(parts, job, tag));
}

/** `findJobs()` */
export async function* findJobs(parts: StoreParts, poller: Poller, filter: JobFilter): AsyncIterable<Job> {
  const { context, table } = parts;
  const readPage = (last: Row | undefined): Row[] =>
    filter.failed ? table.rowsIn(FAILED, { after: last, limit: PAGE }) : table.page(filter, last?.name ?? "", PAGE);
  const [began, maxRevision] = [context.now(), table.revision()];
  for (const { name, revision } of allRows(readPage)) {
    await resolveInTurn(parts, undefined);
    const now = context.now();
    const job = context.change(() => poller.load(name));
    // Jobs that the caller adds, or requeues until they fail again, would otherwise keep the list from ending.
    if (!job || (revision > maxRevision && (filter.failed || job.cursor.origin >= began))) continue;
    if (fits(viewOf(parts, job), filter, now)) yield job.handle;
  }
}
