import type { Job, Task, Work } from "./api/job.js";
import { MemoryDriver } from "./drivers/memory/memory-driver.js";
import { ticks } from "./drivers/memory/ticks.js";
import type { ChainOwner } from "./dsl/builder.js";
import type { JobSpec } from "./dsl/job-spec.js";
import { SchedulerContext, type Settings } from "./runtime/context.js";
import { belongsTo } from "./runtime/job-handle.js";
import { enqueue, register } from "./runtime/register.js";
import type { Clock } from "./time/clock.js";
import type { Zone } from "./time/zone.js";

/** Marks the class, in a way that another copy of the package knows too. */
const INTERNALS = Symbol.for("everydo.internals");

/** All that lies behind one scheduler: its parts, and what its chains need of them. */
export class Internals implements ChainOwner {
  readonly context: SchedulerContext;
  /** The scheduler, unless a bundler has left the class out. Calls that make other calls go through it, for a subclass's sake. */
  scheduler:
    | { start(options: { signal?: AbortSignal }): void; stop(): unknown; getJobs(tag?: string): Job[] }
    | undefined = undefined;

  constructor(settings: Settings) {
    this.context = new SchedulerContext(settings, (own) => new MemoryDriver(own));
    Object.assign(this, { [INTERNALS]: true });
  }

  static is(value: unknown): value is Internals {
    return INTERNALS in Object(value);
  }

  get clock(): Clock {
    return this.context.clock;
  }

  get zone(): Zone {
    return this.context.zone;
  }

  now(): number {
    return this.context.now();
  }

  /** Whether a job is one of this scheduler's. */
  has(job: Job): boolean {
    return belongsTo(job, this.context);
  }

  register(spec: JobSpec, work: Work | Task<never>, args: unknown[]): Job {
    return register(this.context, spec, work, args);
  }

  enqueue(spec: JobSpec, task: Task<never> | string, args: unknown[]): Promise<Job> {
    return enqueue(this.context, spec, task, args);
  }

  ticks(spec: JobSpec): AsyncIterableIterator<Date> {
    return ticks(spec, this.context);
  }
}
