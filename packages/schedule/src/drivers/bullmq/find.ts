import type { Job, JobFilter } from "../../api/job.js";
import { isKeptAsFailed } from "../../job/state.js";
import { fits } from "../../runtime/find.js";
import type { EngineJob } from "./engine-job.js";
import { type EngineRecord, idOf } from "./packing.js";
import { FAILED } from "./placement.js";
import type { Replica } from "./replica.js";

// Both look at the server after this process's own changes have reached it.

/** `findJob()` */
export function findJob({ context, jobs, records, upgrade }: Replica, name: string): Promise<Job | undefined> {
  const id = idOf(name);
  return jobs.outbox.add(id, async () => {
    const readAt = jobs.tick;
    let stored = await records.read(id);
    if (!stored && (await upgrade.convert(name))) stored = await records.read(id);
    const job = jobs.follow(id, stored, readAt);
    context.flush();
    return stored && job && (job.phase !== "done" || isKeptAsFailed(job, context.now())) ? job.handle : undefined;
  });
}

/** `findJobs()` */
export async function* findJobs({ context, jobs, records, upgrade }: Replica, filter: JobFilter): AsyncIterable<Job> {
  const isFound = (job: EngineJob): boolean =>
    (filter.failed ? isKeptAsFailed(job, context.now()) : job.phase !== "done") && fits(job, filter);
  await Promise.all([jobs.outbox.allSent(), upgrade.convertAll()]);
  let readAt = jobs.tick;
  for await (const page of records.scan(filter.failed ? FAILED : undefined)) {
    const found = page
      .filter(([, { record }]) => mayFit(record, filter))
      .map(([id, stored]) => records.tolerate(id, () => jobs.follow(id, stored, readAt)));
    context.flush();
    for (const job of found) if (job && isFound(job)) yield job.handle;
    readAt = jobs.tick;
  }
}

/** Spares a job for each record that a filter leaves out. */
function mayFit({ task, policy }: EngineRecord, filter: JobFilter): boolean {
  return (filter.task ?? task) === task && (filter.tag === undefined || !!policy.tags?.includes(filter.tag));
}
