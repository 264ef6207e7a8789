import type { Job, JobFilter } from "../api/job.js";
import { readLabel } from "../api/tags.js";
import { readySince } from "../job/runs.js";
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
  const others = [...driver.listOthers(tag)];
  context.flush();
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
  const elsewhere = context.driver.nextDue?.(onlyRunnable) ?? Infinity;
  context.flush();
  return Math.min(elsewhere, context.dueQueue.nextDue, context.executor.readySince);
}

/** Whether a job has the tag and the task that a filter asks for. */
export function fits(job: JobEntry, { tag, task }: JobFilter): boolean {
  return (tag === undefined || job.tags.includes(tag)) && (task === undefined || job.call?.task === task);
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
