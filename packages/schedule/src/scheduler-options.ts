import { ATTACH, type Attachable, type Engine } from "./drivers/engine.js";
import type { Store } from "./drivers/store/store.js";
import { StoreDriver } from "./drivers/store/store-driver.js";
import { Internals } from "./internals.js";
import type { Settings } from "./runtime/context.js";
import type { Clock } from "./time/clock.js";
import { cannotRead, ScheduleError } from "./time/errors.js";
import { type Duration, readDuration } from "./time/read/duration.js";
import { readWholeNumber } from "./time/read/number.js";
import { readOptions } from "./time/read/options.js";
import { readZone } from "./time/read/zone.js";
import { systemClock } from "./time/system-clock.js";
import { DAY } from "./time/units.js";

/** The options of `new Scheduler()`. */
export interface SchedulerOptions {
  /** Where time comes from. Default: the system. In tests: `new TestClock()`. */
  clock?: Clock;
  /** The zone of jobs that name none, such as `"Europe/Berlin"`. Default: the clock's. */
  zone?: string;
  /** How many runs may be under way at once. Default: no limit. */
  concurrency?: number;
  /** How long a one-off that has failed for good is kept, for `findJobs({ failed: true })`. Default: 30 days. */
  keepFailed?: Duration;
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

/** The settings of a scheduler without options. */
export const DEFAULT_SETTINGS: Settings = {
  clock: systemClock,
  zone: undefined,
  concurrency: Infinity,
  keepFailed: 30 * DAY,
};

/** Builds a scheduler's parts from its options. */
export function internalsFor(options: SchedulerOptions | undefined): Internals {
  const known = ["clock", "zone", "concurrency", "keepFailed", "store", "engine"] as const;
  const {
    clock = DEFAULT_SETTINGS.clock,
    zone,
    concurrency = DEFAULT_SETTINGS.concurrency,
    keepFailed = DEFAULT_SETTINGS.keepFailed,
    store,
    engine,
  } = readOptions(options, "new Scheduler()", known);
  if (store && engine)
    throw new ScheduleError(
      "INVALID_ARGUMENT",
      "A scheduler takes a store or an engine, not both: an engine keeps its own jobs.",
    );
  const internals = new Internals({
    clock: readClock(clock),
    zone: zone === undefined ? undefined : readZone(zone),
    concurrency: concurrency === Infinity ? concurrency : readWholeNumber(concurrency, "concurrency", 1),
    keepFailed: keepFailed === Infinity ? Infinity : readDuration(keepFailed),
  });
  const { context } = internals;
  if (store !== undefined) {
    const checked = withMethods(store, "a store", ["read", "update", "changesSince"], 'sqliteStore("jobs.db")');
    context.driver = new StoreDriver(context, checked);
  }
  if (engine !== undefined) {
    const attach = withMethods(engine, "an engine", [ATTACH], "bullmq({ queue, connection })") as unknown as Attachable;
    context.driver = attach[ATTACH](context);
  }
  return internals;
}
