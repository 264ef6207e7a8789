import type { Middleware, Run } from "../api/job.js";
import { cannotRead } from "../time/errors.js";

/** The functions that wrap each attempt of a scheduler. */
export class Middlewares {
  // Replaced and never changed, so an attempt keeps the list that it began with.
  #list: readonly { readonly middleware: Middleware }[] = [];

  isEmpty = true;

  /** Adds one inside those so far, and gives the function that removes it. */
  add(middleware: Middleware): () => void {
    if (typeof middleware !== "function")
      throw cannotRead("INVALID_ARGUMENT", "a middleware", middleware, "pass (run, next) => next()");
    const added = { middleware };
    this.#list = [...this.#list, added];
    this.isEmpty = false;
    return () => {
      this.#list = this.#list.filter((other) => other !== added);
      this.isEmpty = this.#list.length === 0;
    };
  }

  /** Calls `work` inside all of them. */
  call(run: Run, work: () => unknown): unknown {
    return this.#list.reduceRight(
      (next, { middleware }) =>
        () =>
          middleware(run, next),
      work,
    )();
  }
}
