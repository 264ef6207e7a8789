import type { TaskPause } from "../../job/pauses.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { systemClock } from "../../time/system-clock.js";
import { PAUSES } from "../durable/values.js";
import type { Records } from "./records.js";
import type { Connection } from "./server/connection.js";
import type { Values } from "./values.js";

/** A replica starts a job by pauses that it read at most this many milliseconds before it took the job. */
const OLDEST_READ = 250;

/**
 * Keeps the limiter's pauses in step with the server's. A notice may come late, and a read for each job would cost too
 * much. So a busy replica reads them a few times a second, and a change resolves only when all earlier reads are too old.
 */
export class Pauses {
  readonly #context: SchedulerContext;
  readonly #connection: Connection;
  readonly #records: Records;
  readonly #values: Values;
  /** When the latest read that has ended began. */
  #readAt = -Infinity;
  #latest: { readonly beganAt: number; readonly ended: Promise<void> } | undefined;

  constructor(context: SchedulerContext, connection: Connection, records: Records, values: Values) {
    this.#context = context;
    this.#connection = connection;
    this.#records = records;
    this.#values = values;
  }

  /** Resolves when a job that was taken then may be judged. It is `undefined` if that is so already. */
  knownFor(takenAt: number): Promise<void> | undefined {
    // The next read begins early, so that no job has to wait for it.
    if ((this.#latest?.beganAt ?? -Infinity) < takenAt - OLDEST_READ / 2) this.refresh();
    return this.#readAt > takenAt - OLDEST_READ ? undefined : this.#latest?.ended;
  }

  refresh(): void {
    const beganAt = systemClock.now();
    const ended = this.#values.read(PAUSES).then((pauses) => this.#follow(pauses as TaskPause[] | undefined, beganAt));
    ended.catch(this.#connection.reportFailure);
    this.#latest = { beganAt, ended };
  }

  async update(change: (pauses: readonly TaskPause[]) => readonly TaskPause[]): Promise<void> {
    let pauses: readonly TaskPause[] = [];
    const changeValue = (old: unknown = []): unknown => {
      pauses = change(old as TaskPause[]);
      return pauses;
    };
    await this.#connection.calls.make("change", (call) =>
      this.#values.update(PAUSES, changeValue, this.#records.forCall(call)),
    );
    this.#follow(pauses, systemClock.now());
    await new Promise<void>((resolve) => systemClock.setTimer(resolve, OLDEST_READ));
  }

  #follow(pauses: readonly TaskPause[] | undefined, readAt: number): void {
    if (readAt < this.#readAt && this.#readAt <= systemClock.now()) return;
    this.#readAt = readAt;
    this.#context.now();
    this.#context.change(() => this.#context.limiter.follow(pauses));
  }
}
