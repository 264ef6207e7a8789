import type { Job, Run } from "../api/job.js";
import { summaryOf } from "../job/state.js";
import type { Clock } from "../time/clock.js";
import { formatInstant } from "../time/format.js";
import { type Duration, readDuration } from "../time/read/duration.js";
import { sleep } from "../time/sleep.js";
import type { Attempt } from "./attempt.js";

/** Most functions read few of a run's fields or none, so each is made when it is read. */
class RunHandle implements Run {
  readonly #run: Attempt;
  readonly #clock: Clock;
  readonly #startedAt: number;

  constructor(run: Attempt, clock: Clock, startedAt: number) {
    this.#run = run;
    this.#clock = clock;
    this.#startedAt = startedAt;
  }

  get job(): Job {
    return this.#run.job.handle;
  }

  get id(): string {
    const { job, slot, serial } = this.#run;
    return `${job.name ?? job.age}@${formatInstant(slot)}${serial === undefined ? "" : `#${serial}`}`;
  }

  get scheduledAt(): Date {
    return new Date(this.#run.slot);
  }

  get startedAt(): Date {
    return new Date(this.#startedAt);
  }

  get attempt(): number {
    return this.#run.attempt;
  }

  get signal(): AbortSignal {
    return this.#run.signal;
  }

  get state(): unknown {
    return summaryOf(this.#run.job).state;
  }

  set state(state: unknown) {
    summaryOf(this.#run.job).state = state;
  }

  get sleep(): (duration: Duration) => Promise<void> {
    return (duration) => {
      const { watch, signal } = this.#run;
      const wait = () => sleep(this.#clock, readDuration(duration), signal);
      return watch ? watch.within(wait) : wait();
    };
  }

  toJSON(): object {
    return { id: this.id, scheduledAt: this.scheduledAt, startedAt: this.startedAt, attempt: this.attempt };
  }

  static {
    Object.assign(RunHandle.prototype, { [Symbol.for("nodejs.util.inspect.custom")]: RunHandle.prototype.toJSON });
  }
}

const FIELDS = ["job", "id", "scheduledAt", "startedAt", "attempt", "signal", "state", "sleep"] as const;

/** Gives a handle its fields as its own properties, which is what a spread copies. */
function withOwnFields(handle: RunHandle): RunHandle {
  if (Object.hasOwn(handle, "id")) return handle;
  for (const field of FIELDS) {
    const { get, set } = Object.getOwnPropertyDescriptor(RunHandle.prototype, field) as PropertyDescriptor;
    Object.defineProperty(handle, field, {
      get: get?.bind(handle),
      set: set?.bind(handle),
      enumerable: true,
      configurable: true,
    });
  }
  return handle;
}

// Own properties would cost more than all the rest of a run, so a proxy adds them when something asks for them.
const TRAPS: ProxyHandler<RunHandle> = {
  get: (handle, key) => handle[key as keyof RunHandle],
  set: (handle, key, value) => Reflect.set(handle, key, value),
  ownKeys: (handle) => Reflect.ownKeys(withOwnFields(handle)),
  getOwnPropertyDescriptor: (handle, key) => Reflect.getOwnPropertyDescriptor(withOwnFields(handle), key),
  defineProperty: (handle, key, property) => Reflect.defineProperty(withOwnFields(handle), key, property),
  preventExtensions: (handle) => Reflect.preventExtensions(withOwnFields(handle)),
};

/** What users hold of an attempt. It is made at the first call. */
export function handleOf(run: Attempt, clock: Clock, startedAt: number = run.at): Run {
  run.handle ??= new Proxy(new RunHandle(run, clock, startedAt), TRAPS);
  return run.handle;
}
