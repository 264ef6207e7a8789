import type { SchedulerContext } from "../../runtime/context.js";
import type { Replica } from "./replica.js";

/** One scheduler's way to the server: a replica that opens at first use, and those that a stop is still closing. */
export class Replicas {
  current: Replica | undefined;
  readonly #context: SchedulerContext;
  readonly #create: () => Replica;
  readonly #leaving = new Set<Replica>();
  #users = 0;

  constructor(context: SchedulerContext, create: () => Replica) {
    this.#context = context;
    this.#create = create;
  }

  get all(): Replica[] {
    return this.current ? [this.current, ...this.#leaving] : [...this.#leaving];
  }

  open(): Replica {
    this.current ??= this.#create();
    return this.current;
  }

  /** Has this process's jobs follow their records, unless the scheduler has stopped. */
  listen(): void {
    if (!this.#context.executor.isHalted) this.open().follower.listen();
  }

  /** Gives a replica that stays open until {@link release}, or until the next stop. */
  acquire(): Replica {
    this.#users++;
    return this.open();
  }

  /** A call after a stop has opened connections, which nobody else would close. */
  readonly release = (): void => {
    if (--this.#users === 0 && this.#context.executor.isHalted) void this.stop(Promise.resolve(true));
  };

  use<Result>(work: (replica: Replica) => Promise<Result>): Promise<Result> {
    const result = work(this.acquire());
    result.then(this.release, this.release);
    return result;
  }

  /** {@link use}, for a change. A stop that is under way sends it, and so waits for it. */
  send(change: (replica: Replica) => Promise<void>): Promise<void> {
    const leaving = this.current ? undefined : this.all.find(({ hasSentAll }) => !hasSentAll);
    return leaving ? change(leaving) : this.use(change);
  }

  async stop(drained: Promise<boolean>): Promise<void> {
    const replica = this.current;
    if (!replica) return;
    this.current = undefined;
    this.#leaving.add(replica);
    await replica.leave(drained);
    this.#leaving.delete(replica);
    await replica.close();
  }
}
