import { type DiscoveryService, MetadataScanner } from "@nestjs/core";
import type { Run, Work } from "../api/job.js";
import type { JobSpec } from "../dsl/job-spec.js";
import { ScheduleError, show } from "../time/errors.js";
import { specsOf } from "./scheduled.js";

/** One use of `@Scheduled`, on one instance. */
export interface ScheduledMethod {
  /** `Class.method`. */
  readonly place: string;
  /** It always has a name. */
  readonly spec: JobSpec;
  readonly work: Work;
}

type Instance = Record<string, (run: Run) => unknown>;

function methodsOf(instance: Instance, scanner: MetadataScanner): ScheduledMethod[] {
  const prototype = Object.getPrototypeOf(instance);
  return scanner.getAllMethodNames(prototype).flatMap((method) =>
    specsOf(prototype, method).map((spec) => {
      const place = `${prototype.constructor.name}.${method}`;
      // Looked up at each run, so that a test's spy takes effect.
      const work = (run: Run): unknown => instance[method]?.(run);
      return { place, spec: spec.withPolicy({ name: spec.policy.name ?? place }), work };
    }),
  );
}

/** The scheduled methods of all providers and controllers. It throws if one of them could never run. */
export function discoverMethods(discovery: DiscoveryService): ScheduledMethod[] {
  const scanner = new MetadataScanner();
  const seen = new Set<unknown>();
  const byName = new Map<unknown, ScheduledMethod>();
  for (const wrapper of [...discovery.getProviders(), ...discovery.getControllers()]) {
    const { instance } = wrapper;
    // An alias gives the same instance again.
    if (typeof instance !== "object" || instance === null || seen.has(instance)) continue;
    seen.add(instance);
    for (const method of methodsOf(instance, scanner)) {
      const refuse = (cause: string) =>
        new ScheduleError("INVALID_ARGUMENT", `Cannot schedule ${method.place}: ${cause}.`);
      if (wrapper.isTransient || !wrapper.isDependencyTreeStatic())
        throw refuse(
          "its class is transient or request-scoped, or injects one that is request-scoped; use a singleton",
        );
      const { name } = method.spec.policy;
      const other = byName.get(name);
      if (other) {
        const advice = "list a provider in one module only, or tell the jobs apart with .named(name)";
        throw refuse(`the name ${show(name)} is taken by ${other.place}; ${advice}`);
      }
      byName.set(name, method);
    }
  }
  return [...byName.values()];
}
