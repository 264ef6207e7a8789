import type { Job, JobFilter } from "../api/job.js";
import { readLabel } from "../api/tags.js";
import { readySince } from "../job/runs.js";
import { isKeptAsFailed } from "../job/state.js";
import { wakeTime } from "../job/transitions.js";
import { cannotRead } from "../time/errors.js";
import { readOptions } from "../time/read/options.js";
import type { SchedulerContext } from "./context.js";
import type { JobEntry } from "./driver.js";

// Looking for a scheduler's jobs, in memory and wherever its driver keeps the others.

/** The jobs that are not done, or those of them with this tag, oldest first. */
export function listJobs(context: SchedulerContext, tag: string | undefined): JobEntry[] {
  const { driver, jobs } = context;
  if (!driver.listOthers) return jobs.list(tag);
  // Reading the others also brings those in memory up to date.
  const others = context.change(() => driver.listOthers?.(tag) ?? []);
  return [...new Set([...jobs.list(tag), ...others])]
    .filter(({ phase }) => phase !== "done")
    .sort((a, b) => a.cursor.origin - b.cursor.origin || a.age - b.age);
}

/** When the next run or retry is due, or `Infinity`. With `onlyRunnable`, jobs of unknown tasks don't count. */
export function nextDue(context: SchedulerContext, tag: string | undefined, onlyRunnable: boolean): number {
  context.now();
  if (tag !== undefined)
    return listJobs(context, tag).reduce(
      (due, job) => Math.min(due, wakeTime(job) ?? due, readySince(job.runs)),
      Infinity,
    );
  const elsewhere = context.change(() => context.driver.nextDue?.(onlyRunnable) ?? Infinity);
  return Math.min(elsewhere, context.dueQueue.nextDue, context.executor.readySince);
}

/** Whether `findJobs` lists a job. */
export function fits(job: JobEntry, { tag, task, failed }: JobFilter, now: number): boolean {
  if (failed ? !isKeptAsFailed(job, now) : job.phase === "done") return false;
  return (tag === undefined || job.tags.includes(tag)) && (task === undefined || job.call?.task === task);
}

/** Whether `findJob` gives a job. */
export function isFindable(job: JobEntry, now: number): boolean {
  return job.phase !== "done" || isKeptAsFailed(job, now);
}

/** `findJobs()`. A bad filter throws at once, and each iteration reads afresh. */
export function findJobs({ memory, driver }: SchedulerContext, options: JobFilter | undefined): AsyncIterable<Job> {
  const { tag, task, failed = false } = readOptions(options, "findJobs()", ["tag", "task", "failed"]);
  if (tag !== undefined) readLabel(tag, "a tag");
  if (task !== undefined) readLabel(task, "a task's name");
  if (typeof failed !== "boolean")
    throw cannotRead("INVALID_ARGUMENT", "the option failed", failed, "pass true or false");
  return {
    async *[Symbol.asyncIterator]() {
      for (const each of new Set([memory, driver])) yield* each.findAll({ tag, task, failed });
    },
  };
}

/** This many cancels may be on their way to a server. */
const CANCELLED_AT_ONCE = 200;

/** `cancelJobs()`. A bad filter throws at once. */
export function cancelJobs(context: SchedulerContext, options: Omit<JobFilter, "failed">): Promise<number> {
  const { tag, task } = readOptions(options, "cancelJobs()", ["tag", "task"]);
  if (tag === undefined && task === undefined)
    throw cannotRead("INVALID_ARGUMENT", "a filter for cancelJobs()", options, "name a tag or a task");
  // The failed ones come last, so that a job which fails meanwhile is not left out.
  return cancelAll([false, true].map((failed) => findJobs(context, { tag, task, failed })));
}

async function cancelAll(lists: readonly AsyncIterable<Job>[]): Promise<number> {
  let count = 0;
  for (const list of lists) {
    const saves: Promise<void>[] = [];
    for await (const job of list) {
      job.cancel();
      count++;
      if (saves.push(job.saved) === CANCELLED_AT_ONCE) await Promise.all(saves.splice(0));
    }
    await Promise.all(saves);
  }
  return count;
}
