import type { Run, Task, Work } from "../api/job.js";
import { readLabel } from "../api/tags.js";
import type { JobSpec } from "../dsl/job-spec.js";
import { cannotRead } from "../time/errors.js";
import type { Action } from "./backend.js";
import type { Core } from "./core.js";
import { Cursor } from "./cursor.js";
import { ScheduledJob } from "./scheduled-job.js";

/** Gives a task its function. A second one with the name replaces the first, also for existing jobs. */
export function defineTask<Payload>(core: Core, name: string, handler: Task<Payload>["handler"]): Task<Payload> {
  const task = { name: readLabel(name, "a task's name"), handler };
  if (typeof handler !== "function")
    throw cannotRead("INVALID_ARGUMENT", "a task's function", handler, "pass (payload, run) => …");
  core.tasks.set(name, task);
  core.backend?.taskDefined(name);
  return task;
}

/** The function of a job that calls a task. */
export function workOfTask(core: Core, name: string, payload: () => unknown): Work {
  const work = (run: Run) => (core.tasks.get(name) as Task<unknown>).handler(payload(), run);
  return Object.defineProperty(work, "name", { value: name });
}

function actionOf(core: Core, work: Work | Task<never>, args: unknown[]): Action {
  if (typeof work === "function") return { work, args: args.length > 0 ? args : undefined };
  if (typeof work?.handler !== "function") {
    throw cannotRead(
      "INVALID_ARGUMENT",
      "a job's function",
      work,
      "pass the function itself: .do(job), not .do(job())",
    );
  }
  if (!core.tasks.has(work.name)) {
    throw cannotRead(
      "INVALID_ARGUMENT",
      "a task",
      work.name,
      "this scheduler does not know it; define it with scheduler.task()",
    );
  }
  if (args.length > 1)
    throw cannotRead("INVALID_ARGUMENT", "a task's payload", args, "a task takes one; put the values in an object");
  return { task: work.name, payload: args[0] };
}

/** The end of `.do()`. Whatever can fail does so before anything is registered. */
export function register(core: Core, spec: JobSpec, work: Work | Task<never>, args: unknown[]): ScheduledJob {
  const action = actionOf(core, work, args);
  if (core.backend && ("task" in action || spec.policy.name !== undefined)) return core.backend.add(spec, action);
  const cursor = new Cursor(spec, core, core.now());
  const job =
    "task" in action
      ? new ScheduledJob(
          core,
          cursor,
          workOfTask(core, action.task, () => action.payload),
          undefined,
        )
      : new ScheduledJob(core, cursor, action.work, action.args);
  job.register();
  return job;
}
