import { messageOf, ScheduleError, show } from "../time/errors.js";
import { Lane } from "./lane.js";
import { type Isolation, pack, type Reply, type Request, rebuild, unpack } from "./messages.js";

/** A pool's checked options. */
interface PoolSettings {
  readonly module: string;
  readonly workerFile: string;
  readonly size: number;
  readonly isolation: Isolation;
  readonly maxQueue: number;
}

/** Hands calls to at most `size` workers, in order. Workers start when they are first needed. */
export class Pool {
  readonly #settings: PoolSettings;
  readonly #idle: Lane[] = [];
  readonly #waiting = new Set<() => void>();
  readonly #calls = new Set<Promise<unknown>>();
  #busy = 0;
  #closed: Promise<void> | undefined;

  constructor(settings: PoolSettings) {
    this.#settings = settings;
  }

  /** Copies a call's arguments, so that later changes to them don't travel. It throws if they cannot be cloned. */
  request(name: string, args: unknown[]): Request {
    const { module, isolation } = this.#settings;
    try {
      return { module, name, isolation, args: pack(args, isolation) };
    } catch (cause) {
      throw new ScheduleError(
        "INVALID_ARGUMENT",
        `An argument of ${show(name)} cannot be cloned: ${messageOf(cause)} Pass plain data.`,
        { cause },
      );
    }
  }

  async call(request: Request, signal?: AbortSignal): Promise<unknown> {
    if (this.#closed) throw new ScheduleError("STOPPED", `Cannot call ${show(request.name)}: the pool is closed.`);
    signal?.throwIfAborted();
    const call = this.#serve(request, signal);
    this.#calls.add(call);
    const reply = await call.finally(() => this.#calls.delete(call));
    if ("thrown" in reply) {
      const error = rebuild(reply.thrown) as ScheduleError;
      throw error?.name === "ScheduleError"
        ? new ScheduleError(error.code, error.message, { cause: error.cause })
        : error;
    }
    return "symbol" in reply ? Symbol.for(reply.symbol) : unpack(reply.result, request.isolation);
  }

  close(): Promise<void> {
    this.#closed ??= Promise.allSettled(this.#calls).then(async () => {
      await Promise.all(this.#idle.splice(0).map((lane) => lane.kill()));
    });
    return this.#closed;
  }

  async #serve(request: Request, signal: AbortSignal | undefined): Promise<Reply> {
    await this.#takeTurn(request, signal);
    let lane: Lane | undefined;
    try {
      const { Tinypool } = await import("tinypool");
      signal?.throwIfAborted();
      do lane = this.#idle.pop();
      while (lane?.isLost);
      lane ??= new Lane(Tinypool, this.#settings.workerFile, request.isolation);
      return await lane.call(request, signal);
    } finally {
      if (lane?.isLost) await lane.kill();
      else if (lane) this.#idle.push(lane);
      this.#passTurn();
    }
  }

  #takeTurn({ name }: Request, signal: AbortSignal | undefined): Promise<void> | undefined {
    const { size, maxQueue } = this.#settings;
    if (this.#busy < size) {
      this.#busy++;
      return undefined;
    }
    if (this.#waiting.size >= maxQueue) {
      throw new ScheduleError(
        "LIMIT_EXCEEDED",
        `Cannot call ${show(name)}: the pool's queue is full at ${maxQueue} waiting calls; raise maxQueue or size.`,
      );
    }
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.delete(begin);
        reject(signal?.reason);
      };
      const begin = (): void => {
        this.#waiting.delete(begin);
        signal?.removeEventListener("abort", leave);
        resolve();
      };
      this.#waiting.add(begin);
      signal?.addEventListener("abort", leave, { once: true });
    });
  }

  #passTurn(): void {
    const [next] = this.#waiting;
    if (next) next();
    else this.#busy--;
  }
}
