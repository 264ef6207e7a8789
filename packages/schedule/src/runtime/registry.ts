import type { Job } from "../api/job.js";
import type { JobEntry } from "./driver.js";

/** The jobs that a scheduler keeps in memory, in the order of their arrival, and indexed by name and by tag. */
export class Registry {
  // A list through the jobs themselves is smaller and faster than a `Set`.
  #first: JobEntry | undefined;
  #last: JobEntry | undefined;
  readonly #byName = new Map<string, JobEntry>();
  // Users ask for the handles of a tag, and to copy a set is the quickest way to list them.
  readonly #byTag = new Map<string, Set<Job>>();
  readonly #taggedByHandle = new Map<Job, JobEntry>();

  add(job: JobEntry): void {
    const { name, tags } = job.cursor.spec.policy;
    if (!this.has(job)) {
      job.previous = this.#last;
      if (this.#last) this.#last.next = job;
      else this.#first = job;
      this.#last = job;
    }
    if (name !== undefined) this.#byName.set(name, job);
    if (!tags) return;
    this.#taggedByHandle.set(job.handle, job);
    for (const tag of tags) this.#byTag.set(tag, (this.#byTag.get(tag) ?? new Set<Job>()).add(job.handle));
  }

  delete(job: JobEntry): void {
    if (!this.has(job)) return;
    const { previous, next, cursor } = job;
    const { name, tags } = cursor.spec.policy;
    if (previous) previous.next = next;
    else this.#first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    job.previous = job.next = undefined;
    if (name !== undefined && this.#byName.get(name) === job) this.#byName.delete(name);
    if (!tags) return;
    this.#untag(job, tags);
    this.#taggedByHandle.delete(job.handle);
  }

  /** A job had other tags before. */
  retag(job: JobEntry, before: readonly string[]): void {
    if (!this.has(job)) return;
    const lost = before.filter((tag) => !job.tags.includes(tag));
    this.#untag(job, lost);
    this.add(job);
  }

  has(job: JobEntry): boolean {
    return job.previous !== undefined || job === this.#first;
  }

  named(name: string): JobEntry | undefined {
    return this.#byName.get(name);
  }

  /** A copy, so that jobs may end while it is walked. */
  list(tag?: string): JobEntry[] {
    if (tag !== undefined)
      return this.handlesWith(tag)?.map((handle) => this.#taggedByHandle.get(handle) as JobEntry) ?? [];
    const jobs: JobEntry[] = [];
    for (let job = this.#first; job; job = job.next) jobs.push(job);
    return jobs;
  }

  /** The handles of the jobs with a tag, if there are any. */
  handlesWith(tag: string): Job[] | undefined {
    const tagged = this.#byTag.get(tag);
    return tagged && [...tagged];
  }

  #untag(job: JobEntry, tags: readonly string[]): void {
    for (const tag of tags) {
      const tagged = this.#byTag.get(tag);
      if (tagged?.delete(job.handle) && tagged.size === 0) this.#byTag.delete(tag);
    }
  }
}
