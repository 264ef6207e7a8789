import type { JobEntry } from "./driver.js";

/** The jobs that a scheduler keeps in memory, indexed by name and by tag. */
export class Registry {
  readonly #all = new Set<JobEntry>();
  readonly #byName = new Map<string, JobEntry>();
  readonly #byTag = new Map<string, Set<JobEntry>>();

  add(job: JobEntry): void {
    const { name, tags } = job.cursor.spec.policy;
    this.#all.add(job);
    if (name !== undefined) this.#byName.set(name, job);
    if (tags) for (const tag of tags) this.#byTag.set(tag, (this.#byTag.get(tag) ?? new Set()).add(job));
  }

  delete(job: JobEntry): void {
    const { name, tags } = job.cursor.spec.policy;
    if (!this.#all.delete(job)) return;
    if (name !== undefined && this.#byName.get(name) === job) this.#byName.delete(name);
    if (tags) this.#untag(job, tags);
  }

  /** A job had other tags before. */
  retag(job: JobEntry, before: readonly string[]): void {
    if (!this.#all.has(job)) return;
    const { tags } = job;
    this.#untag(
      job,
      before.filter((tag) => !tags.includes(tag)),
    );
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
