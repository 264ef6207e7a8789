import type { JobEntry } from "../runtime/driver.js";
import type { Events } from "../runtime/events.js";
import { show } from "../time/errors.js";

const MOST_REPORTED = 100;

/** Warns, once for each, of the stored jobs that were declared in code and that no live process declares. */
export class UndeclaredJobs {
  readonly #events: Events;
  readonly #reported = new Set<string>();

  constructor(events: Events) {
    this.#events = events;
  }

  /** Whether a job would be reported. */
  isNews(name: string): boolean {
    return !this.#reported.has(name) && this.#reported.size < MOST_REPORTED;
  }

  report(name: string, job: JobEntry | undefined): void {
    this.#reported.add(name);
    const fate = job?.call && job.phase !== "done" ? "It goes on running" : "Its record stays";
    const more = this.#reported.size === MOST_REPORTED ? " Any further such jobs are not reported." : "";
    const message = `The stored job ${show(name)} was declared in code, and no live process declares it now. ${fate} until scheduler.prune() removes it.${more}`;
    this.#events.warn(job, "UNDECLARED", message);
  }
}
