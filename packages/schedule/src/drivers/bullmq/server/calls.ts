import { ScheduleError, show } from "../../../time/errors.js";
import { formatDuration } from "../../../time/format.js";
import { systemClock } from "../../../time/system-clock.js";
import { nextTurn } from "../../../time/turn.js";

/** What a call does. One that is `"waiting"` only waits for a change that is sent until the server has it. */
export type CallKind = "read" | "change" | "waiting";

/** Who waits for each piece of shared work. */
const waitersOf = new WeakMap<Promise<unknown>, Set<() => void>>();

/** A call that a user waits for. It may fail, where the engine's own work is repeated until the server answers. */
export class Call {
  /** Why it has failed. From then on, none of its requests is sent. */
  error: ScheduleError | undefined;
  /** A write of its own is under way. */
  isWriting = false;
  /** Whether one of its writes can have reached the server. */
  mayBeStored: (() => boolean) | undefined;
  readonly #kind: CallKind;
  #listeners: ((error: ScheduleError) => void)[] | undefined;

  constructor(kind: CallKind) {
    this.#kind = kind;
  }

  onFail(listener: (error: ScheduleError) => void): void {
    if (this.error) listener(this.error);
    else if (this.#listeners) this.#listeners.push(listener);
    else this.#listeners = [listener];
  }

  /** Waits for work that others wait for too. In a long outage, that must not hold on to every call that has failed. */
  wait<Result>(shared: Promise<Result>): Promise<Result> {
    const waiters = waitersOf.get(shared) ?? new Set();
    if (!waitersOf.has(shared)) {
      const wakeAll = (): void => {
        waitersOf.delete(shared);
        for (const wake of waiters) wake();
      };
      waitersOf.set(shared, waiters);
      shared.then(wakeAll, wakeAll);
    }
    return new Promise((resolve, reject) => {
      const wake = () => resolve(shared);
      waiters.add(wake);
      this.onFail((error) => {
        waiters.delete(wake);
        reject(error);
      });
    });
  }

  fail(cause: string): void {
    if (this.error) return;
    this.error = new ScheduleError("STORE_FAILED", cause + this.#fate());
    for (const listener of this.#listeners ?? []) listener(this.error);
  }

  #fate(): string {
    if (this.#kind === "read") return "";
    if (this.#kind === "waiting") return " A declaration or the end of a run is still sent, once the server is back.";
    return this.mayBeStored?.()
      ? " The change may have been stored, and will not be sent again."
      : " The change was not stored, and will not be sent.";
  }
}

/** One replica's calls that are under way. */
export class Calls {
  readonly #open = new Set<Call>();
  readonly #server: string;
  readonly #timeout: number | undefined;

  constructor(queue: string, timeout: number | undefined) {
    this.#server = `The server of queue ${show(queue)}`;
    this.#timeout = timeout;
  }

  /** Settles as `work` does, unless its call fails first. The work passes the call on with each request. */
  make<Result>(kind: CallKind, work: (call: Call) => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const call = new Call(kind);
      const result = work(call);
      const cancelTimer = this.#limit(call);
      const end = (): void => {
        this.#open.delete(call);
        cancelTimer?.();
      };
      this.#open.add(call);
      call.onFail(end);
      call.onFail(reject);
      result.then(end, end);
      result.then(resolve, reject);
    });
  }

  /** Fails the calls that `isHit` picks, or all. */
  fail(cause: string, isHit: (call: Call) => boolean = () => true): void {
    for (const call of this.#open) if (isHit(call)) call.fail(`${this.#server} has failed a request: ${cause}.`);
  }

  #limit(call: Call): (() => void) | undefined {
    const timeout = this.#timeout;
    if (timeout === undefined) return undefined;
    const expire = (): void => {
      if (this.#open.has(call)) call.fail(`${this.#server} has not answered within ${formatDuration(timeout)}.`);
    };
    // After a blocked event loop, the answer may be waiting to be read.
    return systemClock.setTimer(() => nextTurn(expire), timeout);
  }
}
