import type { Job, JobFilter } from "../../api/job.js";
import { fits, isFindable } from "../../runtime/find.js";
import { mayFit } from "../durable/placement.js";
import type { EngineJob } from "./jobs.js";
import { idOf } from "./packing.js";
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
    return stored && job && isFindable(job, context.now()) ? job.handle : undefined;
  });
}

/** `findJobs()` */
export async function* findJobs(
  { context, jobs, records, upgrade }: Replica,
  filter: JobFilter,
): AsyncIterable<EngineJob> {
  await Promise.all([jobs.outbox.allSent(), upgrade.convertAll()]);
  let readAt = jobs.tick;
  for await (const page of records.scan(filter.failed ? FAILED : undefined)) {
    const found = page
      .filter(([, { record }]) => mayFit(record, filter))
      .map(([id, stored]) => records.tolerate(id, () => jobs.follow(id, stored, readAt)));
    for (const job of found) if (job && fits(job, filter, context.now())) yield job;
    readAt = jobs.tick;
  }
}
