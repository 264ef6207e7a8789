import type { Job, JobFilter } from "../../api/job.js";
import { fits, isFindable } from "../../runtime/find.js";
import { mayFit } from "../durable/placement.js";
import type { EngineJob } from "./jobs.js";
import { idOf } from "./packing.js";
import { FAILED } from "./placement.js";
import type { Records } from "./records.js";
import type { Replica } from "./replica.js";

// Both look at the server after this process's own changes have reached it.

/** `findJob()` */
export function findJob(replica: Replica, name: string): Promise<Job | undefined> {
  const { context, connection, jobs, upgrade } = replica;
  const id = idOf(name);
  const find = async (records: Records) => {
    const readAt = jobs.tick;
    let stored = await records.read(id);
    if (!stored && (await upgrade.convert(name))) stored = await records.read(id);
    const job = jobs.follow(id, stored, readAt);
    return stored && job && isFindable(job, context.now()) ? job.handle : undefined;
  };
  return connection.calls.make("read", (call) => jobs.outbox.add(id, () => find(replica.records.forCall(call))));
}

/** `findJobs()` */
export async function* findJobs(replica: Replica, filter: JobFilter): AsyncIterable<EngineJob> {
  const { context, connection, jobs, upgrade } = replica;
  // The whole may take any time, so each request has the timeout.
  const records = replica.records.forCall();
  await connection.calls.make("read", (call) => Promise.all([jobs.outbox.allSent(), call.wait(upgrade.convertAll())]));
  let readAt = jobs.tick;
  for await (const page of records.scan(filter.failed ? FAILED : undefined)) {
    const found = page
      .filter(([, { record }]) => mayFit(record, filter))
      .map(([id, stored]) => records.tolerate(id, () => jobs.follow(id, stored, readAt)));
    for (const job of found) if (job && fits(job, filter, context.now())) yield job;
    readAt = jobs.tick;
  }
}
