import { ScheduleError, show } from "../../../time/errors.js";
import { formatDuration } from "../../../time/format.js";
import { systemClock } from "../../../time/system-clock.js";
import { nextTurn } from "../../../time/turn.js";

/** A call that a user waits for. It may fail, where the engine's own work is repeated until the server answers. */
export class Call {
  /** Why it has failed. From then on, none of its requests is sent. */
  error: ScheduleError | undefined;
  /** A write of its own is under way. */
  isWriting = false;
  /** Whether one of its writes can have reached the server. */
  mayBeStored: (() => boolean) | undefined;
  readonly isChange: boolean;
  #listeners: ((error: ScheduleError) => void)[] | undefined;

  constructor(isChange: boolean) {
    this.isChange = isChange;
  }

  onFail(listener: (error: ScheduleError) => void): void {
    if (this.error) listener(this.error);
    else if (this.#listeners) this.#listeners.push(listener);
    else this.#listeners = [listener];
  }

  fail(cause: string): void {
    if (this.error) return;
    const fate = this.mayBeStored?.()
      ? " The change may have been stored, and will not be sent again."
      : " The change was not stored, and will not be sent.";
    this.error = new ScheduleError("STORE_FAILED", cause + (this.isChange ? fate : ""));
    for (const listener of this.#listeners ?? []) listener(this.error);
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
  make<Result>(kind: "read" | "change", work: (call: Call) => Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const call = new Call(kind === "change");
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
