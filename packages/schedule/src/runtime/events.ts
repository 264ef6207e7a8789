import type { Job, SchedulerEvents } from "../api/job.js";
import { cannotRead } from "../time/errors.js";

type EventName = keyof SchedulerEvents;
type Subscription = { readonly listener: (payload: never) => unknown };

/** Whether a value is a promise or acts as one. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}

function reportListener(error: unknown): void {
  console.error("everydo: an event listener failed:", error);
}

/** The listeners of one scheduler. One that throws or rejects harms nothing. */
export class Events {
  // Lists are replaced and never changed, so listeners may come and go during an event.
  readonly #lists: Record<EventName, readonly Subscription[]> = {
    start: [],
    success: [],
    error: [],
    skip: [],
    done: [],
    warning: [],
  };

  on<Name extends EventName>(name: Name, listener: (payload: SchedulerEvents[Name]) => unknown): () => void {
    const lists = this.#lists;
    if (!Object.hasOwn(lists, name)) {
      throw cannotRead("INVALID_ARGUMENT", "an event", name, `the events are ${Object.keys(lists).join(", ")}`);
    }
    if (typeof listener !== "function") throw cannotRead("INVALID_ARGUMENT", "a listener", listener, "pass a function");
    const subscription = { listener };
    lists[name] = [...lists[name], subscription];
    return () => {
      lists[name] = lists[name].filter((other) => other !== subscription);
    };
  }

  /** Lets a caller spare itself a payload. */
  isHeard(name: EventName): boolean {
    return this.#lists[name].length > 0;
  }

  /** Gives whether anyone listened. */
  emit<Name extends EventName>(name: Name, payload: SchedulerEvents[Name]): boolean {
    const list = this.#lists[name];
    for (const { listener } of list) {
      try {
        const result = listener(payload as never);
        if (isThenable(result)) result.then(undefined, reportListener);
      } catch (error) {
        reportListener(error);
      }
    }
    return list.length > 0;
  }

  warn(job: Job | undefined, code: SchedulerEvents["warning"]["code"], message: string): void {
    if (!this.emit("warning", { job, code, message })) console.warn("everydo: %s", message);
  }
}
