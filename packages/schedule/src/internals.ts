import type { Job, Task, Work } from "./api/job.js";
import { MemoryDriver } from "./drivers/memory/memory-driver.js";
import { ticks } from "./drivers/memory/ticks.js";
import type { ChainOwner } from "./dsl/builder.js";
import type { JobSpec } from "./dsl/job-spec.js";
import { SchedulerContext, type Settings } from "./runtime/context.js";
import { enqueue, register } from "./runtime/register.js";
import type { Clock } from "./time/clock.js";
import type { Zone } from "./time/zone.js";

/** All that lies behind one scheduler: its parts, and what its chains need of them. */
export class Internals implements ChainOwner {
  readonly context: SchedulerContext;
  /** The scheduler, unless a bundler has left the class out. Calls that make other calls go through it, for a subclass's sake. */
  scheduler:
    | { start(options: { signal?: AbortSignal }): void; stop(): unknown; getJobs(tag?: string): Job[] }
    | undefined = undefined;

  constructor(settings: Settings) {
    this.context = new SchedulerContext(settings, (own) => new MemoryDriver(own));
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
