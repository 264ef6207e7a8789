import type { Run } from "../api/job.js";
import { readSchedule } from "../dsl/any-of.js";
import type { Chain, ChainKind } from "../dsl/chain-types.js";
import { JobSpec, specOf } from "../dsl/job-spec.js";
import { NO_POLICY } from "../dsl/policy.js";
import { assertNotGenerator } from "../runtime/register.js";
import { cannotRead, ScheduleError, show } from "../time/errors.js";

// Kept on the class and not on the function, which another decorator may replace. Nest loads reflect-metadata.
const SPECS = "everydo:scheduled";

/**
 * Schedules a method of a Nest provider or controller, by a chain or by text. The job's name is `Class.method`,
 * unless the chain has `.named`. The method gets the {@link Run}.
 *
 * @example
 * \@Scheduled(every().day.at("02:30").retry(3))
 * async backUp() {}
 */
export function Scheduled<Kind extends ChainKind, State = unknown>(
  schedule: string | Chain<Kind, State>,
): <Method extends (run: Run<State>) => unknown>(
  target: object,
  key: string,
  descriptor: TypedPropertyDescriptor<Method>,
) => void;
export function Scheduled(schedule: unknown, ...extra: unknown[]): unknown {
  const spec = typeof schedule === "string" ? new JobSpec(readSchedule(schedule), NO_POLICY) : specOf(schedule);
  if (!spec) {
    const advice = 'write @Scheduled(every(5).minutes) or @Scheduled("every 5 minutes")';
    throw cannotRead("INVALID_ARGUMENT", "a chain or text", schedule, advice);
  }
  const refuse = (cause: string) =>
    new ScheduleError("INVALID_ARGUMENT", `Cannot apply @Scheduled(${show(String(spec))}): ${cause}.`);
  if (extra.length > 0) throw refuse("it takes no options; use steps, as in cron(line).in(zone).named(name)");

  return (target: object, key: unknown, descriptor?: PropertyDescriptor): void => {
    if (typeof key === "object") throw refuse("like Nest's own decorators, it needs experimentalDecorators");
    if (typeof target === "function" || typeof key !== "string" || typeof descriptor?.value !== "function")
      throw refuse("it goes on a named method that is not static");
    assertNotGenerator(descriptor.value, "a job's function");
    Reflect.defineMetadata(SPECS, [spec, ...(Reflect.getOwnMetadata(SPECS, target, key) ?? [])], target, key);
  };
}

/** What `@Scheduled` says on a method, or else on the method that it overrides. */
export function specsOf(prototype: object, method: string): readonly JobSpec[] {
  return Reflect.getMetadata(SPECS, prototype, method) ?? [];
}
