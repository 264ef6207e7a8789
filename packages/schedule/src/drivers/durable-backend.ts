import type { JobSpec } from "../dsl/job-spec.js";
import type { Action, Backend } from "../runtime/backend.js";
import type { Core } from "../runtime/core.js";
import { Cursor } from "../runtime/cursor.js";
import { show } from "../time/errors.js";
import { DurableJob } from "./durable-job.js";
import { type Plan, specFrom } from "./record.js";

/** What stores and engines do alike: naming jobs, bringing tasks back, and reporting unknown ones. */
export abstract class DurableBackend<Kind extends DurableJob> implements Backend {
  abstract readonly keepsTime: boolean;
  readonly core: Core;
  /** Start-up is over, so what is registered now is made at run time and not declared in code. */
  #isLive = false;
  readonly #reportedTasks = new Set<string | undefined>();

  constructor(core: Core) {
    this.core = core;
  }

  add(spec: JobSpec, action: Action): Kind {
    const task = "task" in action ? action.task : undefined;
    const { name } = spec.policy;
    const isTransient = task !== undefined && (name === undefined || this.#isLive);
    const named = name === undefined ? spec.withPolicy({ name: `${task}:${crypto.randomUUID()}` }) : spec;
    const job = this.create(new Cursor(named, this.core, this.core.now()), action, isTransient);
    this.declare(job);
    return job;
  }

  abstract taskDefined(name: string): void;
  abstract start(unref: boolean): void;
  abstract beforePump(): void;
  abstract stop(drained: Promise<boolean>): Promise<unknown>;

  protected abstract create(cursor: Cursor, action: Action, isTransient: boolean): Kind;
  /** Records a new job, and registers it. */
  protected abstract declare(job: Kind): void;

  protected get jobs(): Kind[] {
    return this.core.jobs.list().filter((job) => job instanceof DurableJob) as Kind[];
  }

  protected jobNamed(name: string): Kind | undefined {
    return this.core.jobs.named(name) as Kind | undefined;
  }

  /** A job, not yet registered, for a plan that needs no code but its task. */
  protected revive(plan: Plan): Kind | undefined {
    if (plan.task === undefined || !plan.portable) return undefined;
    const cursor = new Cursor(specFrom(plan), this.core, plan.cursor);
    return Object.assign(this.create(cursor, { task: plan.task, payload: plan.payload }, plan.transient), {
      isRevived: true,
    });
  }

  /** Ends start-up once the code that is running has had its say, since it may go on declaring after `start()`. */
  protected goLive(): void {
    if (this.#isLive) return;
    queueMicrotask(() => {
      this.#isLive = true;
      for (const job of this.jobs) this.reportIfUnknown(job);
    });
  }

  protected reportIfUnknown(job: Kind): void {
    if (!this.#isLive || job.canRun || job.status === "done" || this.#reportedTasks.has(job.task)) return;
    this.#reportedTasks.add(job.task);
    const advice = `They are kept, and run once scheduler.task(${show(job.task)}, …) defines it`;
    this.core.events.warn(
      job,
      "UNKNOWN_TASK",
      `Stored jobs, such as ${job.label}, need the unknown task ${show(job.task)}. ${advice}.`,
    );
  }
}
