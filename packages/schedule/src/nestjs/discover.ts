import { type DiscoveryService, MetadataScanner } from "@nestjs/core";
import type { Run, Work } from "../api/job.js";
import type { JobSpec } from "../dsl/job-spec.js";
import { ScheduleError, show } from "../time/errors.js";
import { specsOf } from "./scheduled.js";

/** One use of `@Scheduled`, on one instance. */
interface ScheduledMethod {
  /** `Class.method`. */
  readonly place: string;
  readonly module: string | undefined;
  /** It always has a name. */
  readonly spec: JobSpec;
  readonly work: Work;
}

type Provider = ReturnType<DiscoveryService["getProviders"]>[number];

/** Nest's `mixin()` gives a class another such name at each start. */
const RANDOM_NAME = /^[0-9a-f]{21}$/;

function refuse(place: string, cause: string): ScheduleError {
  return new ScheduleError("INVALID_ARGUMENT", `Cannot schedule ${place}: ${cause}.`);
}

/** The name of the nearest class that has a lasting one. Those that mixins and class decorators make often have none. */
function classNameOf(prototype: object): string | undefined {
  if (prototype === Object.prototype) return undefined;
  const { name } = prototype.constructor;
  return name === "" || RANDOM_NAME.test(name) ? classNameOf(Object.getPrototypeOf(prototype)) : name;
}

function methodsOf(provider: Provider, scanner: MetadataScanner): ScheduledMethod[] {
  const { instance, token, host } = provider;
  const isSingleton = !provider.isTransient && provider.isDependencyTreeStatic();
  // A factory that is not a singleton has made nothing yet, so only its token tells its class.
  const prototype = instance ? Object.getPrototypeOf(instance) : !isSingleton && Object(token).prototype;
  if (!prototype) return [];
  return scanner.getAllMethodNames(prototype).flatMap((method) =>
    specsOf(prototype, method).map((spec) => {
      const className = classNameOf(prototype);
      const place = `${className ?? "(anonymous)"}.${method}`;
      if (!isSingleton)
        throw refuse(
          place,
          "its class is transient or request-scoped, or injects one that is request-scoped; use a singleton",
        );
      if (className === undefined && spec.policy.name === undefined)
        throw refuse(place, "its class has no lasting name to give the job; use .named(name)");
      // Looked up at each run, so that a test's spy takes effect.
      const work = (run: Run): unknown => instance[method](run);
      return { place, module: host?.name, spec: spec.withPolicy({ name: spec.policy.name ?? place }), work };
    }),
  );
}

function refuseSameName(first: ScheduledMethod, second: ScheduledMethod): ScheduleError {
  const name = show(first.spec.policy.name);
  const advice = "give each job its own name with .named(name)";
  return refuse(
    second.place,
    first.module === second.module
      ? `the name ${name} is taken by another @Scheduled, on ${first.place}; ${advice}`
      : `the name ${name} is taken in both ${first.module} and ${second.module}; list a provider in one module only, or ${advice}`,
  );
}

/** The scheduled methods of all providers and controllers. It throws if one of them could never run. */
export function discoverMethods(discovery: DiscoveryService): ScheduledMethod[] {
  const scanner = new MetadataScanner();
  const seen = new Set<unknown>();
  const byName = new Map<unknown, ScheduledMethod>();
  for (const provider of [...discovery.getProviders(), ...discovery.getControllers()]) {
    // An alias gives the same instance again.
    if (provider.instance && seen.has(provider.instance)) continue;
    seen.add(provider.instance);
    for (const method of methodsOf(provider, scanner)) {
      const { name } = method.spec.policy;
      const other = byName.get(name);
      if (other) throw refuseSameName(other, method);
      byName.set(name, method);
    }
  }
  return [...byName.values()];
}
