import type { Run, Task } from "../api/job.js";
import { show } from "../time/errors.js";
import type { JobEntry } from "./driver.js";
import type { Events } from "./events.js";
import { copyJson } from "./json.js";

/** A scheduler's tasks, by name. */
export class Tasks {
  readonly #byName = new Map<string, Task<never>>();
  readonly #reported = new Set<string>();
  readonly #events: Events;

  constructor(events: Events) {
    this.#events = events;
  }

  /** A second task with the name replaces the first, also for existing jobs. */
  define(task: Task<never>): void {
    this.#byName.set(task.name, task);
  }

  names(): string[] {
    return [...this.#byName.keys()];
  }

  has(name: string): boolean {
    return this.#byName.has(name);
  }

  /** Whether this process has a job's function. */
  canRun({ action }: JobEntry): boolean {
    if (typeof action !== "object") return action !== undefined;
    return "work" in action || this.#byName.has(action.task);
  }

  /** Calls the function of a job that {@link canRun}. */
  call({ action }: JobEntry, run: Run): unknown {
    if (typeof action !== "object") return action?.(run as never);
    if ("work" in action) return Reflect.apply(action.work, undefined, action.args);
    const { task, payload, isStored } = action;
    return this.#byName.get(task)?.handler((isStored ? copyJson(payload) : payload) as never, run);
  }

  /** Whether a task has been reported as unknown. */
  isReported(name: string): boolean {
    return this.#reported.has(name);
  }

  /** Warns, once for each task, that a job needs one which is not defined. */
  reportIfUnknown(job: JobEntry): void {
    const name = job.call?.task;
    if (name === undefined || this.has(name) || this.#reported.has(name) || job.phase === "done") return;
    this.#reported.add(name);
    const advice = `They are kept, and run once scheduler.task(${show(name)}, …) defines it`;
    this.#events.warn(job, "UNKNOWN_TASK", `Jobs such as ${job.label} need the unknown task ${show(name)}. ${advice}.`);
  }
}
