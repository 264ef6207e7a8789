import type { SchedulerEvents } from "../api/job.js";
import { Queue } from "../job/queue.js";
import { cannotRead } from "../time/errors.js";
import type { JobEntry } from "./driver.js";

type EventName = keyof SchedulerEvents;
type Subscription = { readonly listener: (payload: never) => unknown };
// Lists are replaced and never changed, so listeners may come and go during an event.
type Listeners = Record<EventName, readonly Subscription[]>;

const NONE: readonly Subscription[] = [];

/** Whether a value is a promise or acts as one. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === "function";
}

function noListeners(): Listeners {
  return { start: NONE, success: NONE, error: NONE, skip: NONE, done: NONE, warning: NONE };
}

function reportListener(error: unknown): void {
  console.error("everydo: an event listener failed:", error);
}

function call({ listener }: Subscription, payload: unknown): void {
  try {
    const result = listener(payload as never);
    if (isThenable(result)) result.then(undefined, reportListener);
  } catch (error) {
    reportListener(error);
  }
}

/** The listeners of one scheduler and of its jobs, and the events that wait for them. A listener that fails harms nothing. */
export class Events {
  readonly #ofScheduler = noListeners();
  #ofJobs: WeakMap<JobEntry, Listeners> | undefined;
  readonly #pending = new Queue<() => void>();
  /** The event whose listeners are being called. */
  #current: { readonly name: EventName; readonly deliver: () => void } | undefined;
  #isFlushing = false;

  /** Listens to one job, or to all. Gives the function that unsubscribes. */
  on<Name extends EventName>(
    job: JobEntry | undefined,
    name: Name,
    listener: (payload: SchedulerEvents[Name]) => unknown,
  ): () => void {
    let lists = this.#ofScheduler;
    if (!Object.hasOwn(lists, name)) {
      throw cannotRead("INVALID_ARGUMENT", "an event", name, `the events are ${Object.keys(lists).join(", ")}`);
    }
    if (typeof listener !== "function") throw cannotRead("INVALID_ARGUMENT", "a listener", listener, "pass a function");
    if (job) {
      this.#ofJobs ??= new WeakMap();
      lists = this.#ofJobs.get(job) ?? noListeners();
      this.#ofJobs.set(job, lists);
    }
    const subscription = { listener };
    lists[name] = [...lists[name], subscription];
    return () => {
      lists[name] = lists[name].filter((other) => other !== subscription);
    };
  }

  /** Lets a caller spare itself a payload. */
  isHeard(job: JobEntry, name: EventName): boolean {
    return this.#ofScheduler[name].length > 0 || !!this.#ofJobs?.get(job)?.[name].length;
  }

  /** Calls the job's listeners and then the scheduler's, at once. Gives whether there were any. */
  emit<Name extends EventName>(job: JobEntry | undefined, name: Name, payload: SchedulerEvents[Name]): boolean {
    const own = (job && this.#ofJobs?.get(job)?.[name]) ?? NONE;
    const shared = this.#ofScheduler[name];
    const all = own.length > 0 ? [...own, ...shared] : shared;
    let index = 0;
    const deliver = (): void => {
      while (index < all.length) call(all[index++] as Subscription, payload);
    };
    const outer = this.#current;
    this.#current = { name, deliver };
    deliver();
    this.#current = outer;
    return all.length > 0;
  }

  /** Whether a listener for this event is on the stack. */
  isEmitting(name: EventName): boolean {
    return this.#current?.name === name;
  }

  get hasQueued(): boolean {
    return this.#pending.size > 0;
  }

  /** Keeps an event until the change under way is whole. */
  queue(emit: () => void): void {
    this.#pending.push(emit);
  }

  /** Queues a warning, which goes to the console if nobody listens. */
  warn(job: JobEntry | undefined, code: SchedulerEvents["warning"]["code"], message: string): void {
    this.queue(() => {
      if (!this.emit(job, "warning", { job: job?.handle, code, message })) console.warn("everydo: %s", message);
    });
  }

  /** Emits the queued events in order. Inside a listener it leaves them to the flush under way, unless it is `forced`. */
  flush(forced = false): void {
    if (forced) this.#current?.deliver();
    if (this.#pending.size === 0) return;
    const wasFlushing = this.#isFlushing;
    if (wasFlushing && !forced) return;
    this.#isFlushing = true;
    try {
      while (this.#pending.size > 0) this.#pending.shift()?.();
    } finally {
      this.#isFlushing = wasFlushing;
    }
  }
}
