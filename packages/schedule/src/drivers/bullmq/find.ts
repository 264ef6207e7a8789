import type { Job, JobFilter } from "../../api/job.js";
import { fits, isFindable } from "../../runtime/find.js";
import { mayFit } from "../durable/placement.js";
import { fileAll } from "./file-all.js";
import { type State, sectionOf } from "./filing.js";
import type { EngineJob } from "./jobs.js";
import { idOf, type Stored } from "./packing.js";
import { FAILED, indexOfTag } from "./placement.js";
import type { List, Records } from "./records.js";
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
  if (filter.tag !== undefined || filter.task !== undefined) await fileAll(records);
  let readAt = jobs.tick;
  for await (const page of scanShortest(records, listsFor(filter))) {
    const found = page
      .filter(([, { record }]) => mayFit(record, filter))
      .map(([id, stored]) => records.tolerate(id, () => jobs.follow(id, stored, readAt)));
    for (const job of found) if (job && fits(job, filter, context.now())) yield job;
    readAt = jobs.tick;
  }
}

/** The lists of which each has all the jobs that fit a filter. */
function listsFor({ tag, task, failed }: JobFilter): List[] {
  const lists: List[] = tag === undefined ? [] : [indexOfTag(tag)];
  const states: State[] = failed ? ["failed"] : ["waiting", "parked", "paused"];
  if (task !== undefined) lists.push(states.map((state) => sectionOf(task, state)));
  else if (failed) lists.push(FAILED);
  return lists.length > 0 ? lists : [undefined];
}

/** Reads the lists by turns until one has ended, and so costs by the shortest. Each job comes once. */
async function* scanShortest(records: Records, lists: List[]): AsyncGenerator<[id: string, stored: Stored][]> {
  if (lists.length === 1) return yield* records.scan(lists[0]);
  const scans = lists.map((list) => records.scan(list));
  const seen = new Set<string>();
  for (;;) {
    for (const scan of scans) {
      const page = await scan.next();
      if (page.done) return;
      yield page.value.filter(([id]) => !seen.has(id) && seen.add(id));
    }
  }
}
