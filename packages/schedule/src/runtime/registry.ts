import type { JobEntry } from "./driver.js";

/** The jobs that a scheduler keeps in memory, in the order of their arrival, and indexed by name and by tag. */
export class Registry {
  readonly #all = new Set<JobEntry>();
  readonly #byName = new Map<string, JobEntry>();
  readonly #byTag = new Map<string, Set<JobEntry>>();

  add(job: JobEntry): void {
    this.#all.add(job);
    if (job.name !== undefined) this.#byName.set(job.name, job);
    for (const tag of job.tags) this.#byTag.set(tag, (this.#byTag.get(tag) ?? new Set<JobEntry>()).add(job));
  }

  delete(job: JobEntry): void {
    if (!this.#all.delete(job)) return;
    if (job.name !== undefined && this.#byName.get(job.name) === job) this.#byName.delete(job.name);
    this.#untag(job, job.tags);
  }

  /** A job had other tags before. */
  retag(job: JobEntry, before: readonly string[]): void {
    if (!this.has(job)) return;
    const lost = before.filter((tag) => !job.tags.includes(tag));
    this.#untag(job, lost);
    this.add(job);
  }

  has(job: JobEntry): boolean {
    return this.#all.has(job);
  }

  named(name: string): JobEntry | undefined {
    return this.#byName.get(name);
  }

  /** A copy, so that jobs may end while it is walked. */
  list(tag?: string): JobEntry[] {
    return [...(tag === undefined ? this.#all : (this.#byTag.get(tag) ?? []))];
  }

  #untag(job: JobEntry, tags: readonly string[]): void {
    for (const tag of tags) {
      const tagged = this.#byTag.get(tag);
      if (tagged?.delete(job) && tagged.size === 0) this.#byTag.delete(tag);
    }
  }
}
