import type { Job, Task, TaskOptions, Work } from "../api/job.js";
import { readLabel } from "../api/tags.js";
import type { JobSpec } from "../dsl/job-spec.js";
import { cannotRead } from "../time/errors.js";
import type { SchedulerContext } from "./context.js";
import type { Action } from "./driver.js";
import { LARGEST_PAYLOAD } from "./json.js";
import { nameOfCall, storableCall } from "./storable.js";
import { readLimits } from "./task-options.js";

/** Throws for a generator function, since calling one runs none of its code. */
export function assertNotGenerator(work: unknown, what: string): void {
  const kind = (work as { [Symbol.toStringTag]?: unknown } | undefined)?.[Symbol.toStringTag];
  if (kind !== "GeneratorFunction" && kind !== "AsyncGeneratorFunction") return;
  throw cannotRead(
    "INVALID_ARGUMENT",
    what,
    work,
    "it is a generator, and would never run; pass a plain or async function",
  );
}

/** Checks the name of a task. */
export function readTaskName(name: unknown): string {
  return readLabel(name, "a task's name");
}

/** Gives a task its function and its limits. */
export function defineTask<Payload>(
  context: SchedulerContext,
  name: string,
  handler: Task<Payload>["handler"],
  options: TaskOptions | undefined,
): Task<Payload> {
  const task = { name: readTaskName(name), handler };
  if (typeof handler !== "function")
    throw cannotRead("INVALID_ARGUMENT", "a task's function", handler, "pass (payload, run) => …");
  assertNotGenerator(handler, "a task's function");
  const limits = readLimits(options);
  context.tasks.define(task);
  context.change(() => {
    context.limiter.setLimits(name, limits);
    context.driver.taskDefined(name);
  });
  return task;
}

function readPayload(args: readonly unknown[]): unknown {
  if (args.length <= 1) return args[0];
  throw cannotRead("INVALID_ARGUMENT", "a task's payload", args, "a task takes one; put the values in an object");
}

function readAction(context: SchedulerContext, work: Work | Task<never>, args: unknown[]): Action {
  if (typeof work === "function") {
    assertNotGenerator(work, "a job's function");
    return args.length > 0 ? { work, args } : work;
  }
  if (typeof work?.handler !== "function")
    throw cannotRead(
      "INVALID_ARGUMENT",
      "a job's function",
      work,
      "pass the function itself: .do(job), not .do(job())",
    );
  if (!context.tasks.has(work.name))
    throw cannotRead(
      "INVALID_ARGUMENT",
      "a task",
      work.name,
      "this scheduler does not know it; define it with scheduler.task()",
    );
  return { task: work.name, payload: readPayload(args) };
}

/** The end of `.do()`. Whatever can fail does so before anything is registered. */
export function register(context: SchedulerContext, spec: JobSpec, work: Work | Task<never>, args: unknown[]): Job {
  const action = readAction(context, work, args);
  const driver = typeof work === "function" && spec.policy.name === undefined ? context.memory : context.driver;
  return context.change(() => driver.add(spec, action)).handle;
}

/** The end of `.enqueue()`. It checks the same with a store and without, so that a test finds what production would. */
export function enqueue(
  context: SchedulerContext,
  spec: JobSpec,
  task: Task<never> | string,
  args: unknown[],
): Promise<Job> {
  if (typeof task !== "string" && typeof task?.handler !== "function") {
    const advice =
      "pass what scheduler.task() gave, or its name; a plain function cannot be stored, so give it to .do()";
    throw cannotRead("INVALID_ARGUMENT", "a task", task, advice);
  }
  const name = readTaskName(typeof task === "string" ? task : task.name);
  const call = storableCall({ task: name, payload: readPayload(args) }, LARGEST_PAYLOAD);
  const named = spec.policy.name === undefined ? spec.withPolicy({ name: nameOfCall(call) }) : spec;
  return context.change(() => context.driver.enqueue(named, call));
}
