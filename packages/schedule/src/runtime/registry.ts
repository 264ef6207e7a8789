import type { ScheduledJob } from "./scheduled-job.js";

/** A scheduler's jobs that are not done, indexed by name and by tag. */
export class Registry {
  readonly #all = new Set<ScheduledJob>();
  readonly #byName = new Map<string, ScheduledJob>();
  readonly #byTag = new Map<string, Set<ScheduledJob>>();

  /** Also call it again when a job has gained tags. */
  add(job: ScheduledJob): void {
    this.#all.add(job);
    if (job.name !== undefined) this.#byName.set(job.name, job);
    for (const tag of job.tags) this.#byTag.set(tag, (this.#byTag.get(tag) ?? new Set()).add(job));
  }

  delete(job: ScheduledJob): void {
    this.#all.delete(job);
    if (job.name !== undefined && this.#byName.get(job.name) === job) this.#byName.delete(job.name);
    for (const tag of job.tags) {
      const tagged = this.#byTag.get(tag);
      if (tagged?.delete(job) && tagged.size === 0) this.#byTag.delete(tag);
    }
  }

  has(job: unknown): boolean {
    return this.#all.has(job as ScheduledJob);
  }

  named(name: string): ScheduledJob | undefined {
    return this.#byName.get(name);
  }

  /** A copy, so that jobs may end while it is walked. */
  list(tag?: string): ScheduledJob[] {
    return [...(tag === undefined ? this.#all : (this.#byTag.get(tag) ?? []))];
  }
}
