import { ATTACH, type Attachable, type Engine } from "./drivers/engine.js";
import type { Store } from "./drivers/store/store.js";
import { StoreBackend } from "./drivers/store/store-backend.js";
import { Core } from "./runtime/core.js";
import type { Clock } from "./time/clock.js";
import { cannotRead, ScheduleError } from "./time/errors.js";
import { readWholeNumber } from "./time/read/number.js";
import { readOptions } from "./time/read/options.js";
import { readZone } from "./time/read/zone.js";
import { systemClock } from "./time/system-clock.js";

/** The options of `new Scheduler()`. */
export interface SchedulerOptions {
  /** Where time comes from. Default: the system. In tests: `new TestClock()`. */
  clock?: Clock;
  /** The zone of jobs that name none, such as `"Europe/Berlin"`. Default: the clock's. */
  zone?: string;
  /** How many runs may be under way at once. Default: no limit. */
  concurrency?: number;
  /** Keeps named jobs and tasks across restarts, on one machine: `sqliteStore("jobs.db")`. */
  store?: Store;
  /** Runs named jobs and tasks once across replicas: `bullmq({ queue, connection })`. */
  engine?: Engine;
}

function withMethods<Value>(value: Value, what: string, methods: readonly PropertyKey[], example: string): Value {
  if (methods.every((method) => typeof Object(value)[method] === "function")) return value;
  throw cannotRead("INVALID_ARGUMENT", what, value, `pass one such as ${example}`);
}

/** Checks a clock. */
export function readClock(clock: Clock): Clock {
  return withMethods(clock, "a clock", ["now", "monotonic", "zone", "random", "setTimer"], "new TestClock()");
}

/** Checks a signal, if there is one. */
export function readSignal(signal: AbortSignal | undefined): AbortSignal | undefined {
  return signal === undefined
    ? signal
    : withMethods(signal, "a signal", ["addEventListener"], "new AbortController().signal");
}

/** Builds a scheduler's parts from its options. */
export function createCore(options: SchedulerOptions | undefined): Core {
  const known = ["clock", "zone", "concurrency", "store", "engine"] as const;
  const {
    clock = systemClock,
    zone,
    concurrency = Infinity,
    store,
    engine,
  } = readOptions(options, "new Scheduler()", known);
  if (store && engine)
    throw new ScheduleError(
      "INVALID_ARGUMENT",
      "A scheduler takes a store or an engine, not both: an engine keeps its own jobs.",
    );
  const limit = concurrency === Infinity ? concurrency : readWholeNumber(concurrency, "concurrency", 1);
  const core = new Core(readClock(clock), zone === undefined ? undefined : readZone(zone), limit);
  if (store !== undefined) {
    core.backend = new StoreBackend(
      core,
      withMethods(store, "a store", ["read", "update", "changesSince"], 'sqliteStore("jobs.db")'),
    );
  }
  if (engine !== undefined) {
    const attach = withMethods(engine, "an engine", [ATTACH], "bullmq({ queue, connection })") as unknown as Attachable;
    core.backend = attach[ATTACH](core);
  }
  return core;
}
