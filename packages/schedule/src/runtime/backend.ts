import type { Work } from "../api/job.js";
import type { JobSpec } from "../dsl/job-spec.js";
import type { ScheduledJob } from "./scheduled-job.js";

/** A task with the payload of one job. */
interface TaskCall {
  readonly task: string;
  readonly payload?: unknown;
}

/** What a job does: call a task, or a function with arguments. */
export type Action = TaskCall | { readonly work: Work; readonly args: readonly unknown[] | undefined };

/** The seam to a store or an engine. It takes the jobs that have a name or a task. */
export interface Backend {
  /** Whether its jobs fall due elsewhere, and are not in the agenda. */
  readonly keepsTime: boolean;
  add(spec: JobSpec, action: Action): ScheduledJob;
  /** A task now has its function. */
  taskDefined(name: string): void;
  /** The auto-loop has started. */
  start(unref: boolean): void;
  /** `runPending` is about to look for due jobs. */
  beforePump(): void;
  /** No new run may start. `drained` resolves when the runs under way have ended, or the wait for them has. */
  stop(drained: Promise<boolean>): Promise<unknown>;
}
