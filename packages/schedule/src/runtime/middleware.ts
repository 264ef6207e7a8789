import type { Middleware, Run } from "../api/job.js";
import { cannotRead } from "../time/errors.js";

/** The functions that wrap each attempt of a scheduler. */
export class Middlewares {
  // Replaced and never changed, so an attempt keeps the list that it began with.
  #list: readonly { readonly middleware: Middleware }[] = [];

  /** Adds one inside those so far, and gives the function that removes it. */
  add(middleware: Middleware): () => void {
    if (typeof middleware !== "function")
      throw cannotRead("INVALID_ARGUMENT", "a middleware", middleware, "pass (run, next) => next()");
    const added = { middleware };
    this.#list = [...this.#list, added];
    return () => {
      this.#list = this.#list.filter((other) => other !== added);
    };
  }

  /** Calls `work` inside all of them. A middleware may wait until the attempt has been given up, so `check` follows each. */
  call(run: Run, work: () => unknown, check: () => void): unknown {
    const list = this.#list;
    const enter = (depth: number): unknown => {
      const layer = list[depth];
      if (!layer) return work();
      return layer.middleware(run, () => {
        check();
        return enter(depth + 1);
      });
    };
    return enter(0);
  }
}
