import type { Job, Run } from "./api/job.js";
import { specOf } from "./dsl/job-spec.js";
import { assertNotGenerator } from "./runtime/register.js";
import { cannotRead, ScheduleError } from "./time/errors.js";

/**
 * A standard decorator that schedules a method for each instance of its class; a static method, once.
 * Tag the chain to find the jobs again. With `.named`, each instance's job replaces the one before.
 *
 * @example
 * class Cache {
 *   \@repeat(every(5).minutes.tag("cache"))
 *   refresh() {}
 * }
 */
export function repeat<State>(chain: {
  do(work: (run: Run<State>) => unknown): Job;
  state: unknown;
}): <This>(method: (this: This, run: Run<State>) => unknown, context: ClassMethodDecoratorContext<This>) => void {
  if (!specOf(chain)) throw cannotRead("INVALID_ARGUMENT", "a chain", chain, "write @repeat(every(5).minutes)");
  return (method, context) => {
    if (context?.kind !== "method") {
      const advice =
        "it goes on a method, and needs standard decorators (not experimentalDecorators); in NestJS, use @Scheduled from @everydo/schedule/nestjs";
      throw new ScheduleError("INVALID_ARGUMENT", `Cannot apply @repeat(${String(chain)}): ${advice}.`);
    }
    assertNotGenerator(method, "a job's function");
    context.addInitializer(function () {
      // Looked up at each run, so that other decorators and overriding methods take effect.
      const work = (run: Run<State>): unknown => context.access.get(this).call(this, run);
      chain.do(Object.defineProperty(work, "name", { value: String(context.name) }));
    });
  };
}
