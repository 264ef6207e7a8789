/** Jobs by name, for as long as something else holds them. One name so has one handle, and an unheld job costs nothing. */
export class WeakJobs<Job extends object> {
  readonly #byName = new Map<string, WeakRef<Job>>();
  readonly #collected = new FinalizationRegistry<string>((name) => {
    if (!this.get(name)) this.#byName.delete(name);
  });

  get(name: string): Job | undefined {
    return this.#byName.get(name)?.deref();
  }

  /** Some of these may have no job any more. */
  keys(): Iterable<string> {
    return this.#byName.keys();
  }

  set(name: string, job: Job): void {
    if (this.get(name) === job) return;
    this.#byName.set(name, new WeakRef(job));
    this.#collected.register(job, name);
  }

  delete(name: string, job: Job): void {
    if (this.get(name) === job) this.#byName.delete(name);
  }
}
