import {
  type Clock,
  type Duration,
  defaultScheduler,
  type RunWatch,
  readDuration,
  readInstant,
  ScheduleError,
  type TimerOptions,
  type When,
} from "@everydo/schedule";
import { fakeGlobals } from "./globals.js";
import { watchLoop } from "./loops.js";
import { seededRandom } from "./random.js";
import { nextTurn, repeatAfterMicrotasks } from "./real.js";
import { Runs } from "./runs.js";
import { guardStop } from "./stops.js";
import { type Timer, Timers } from "./timers.js";
import { WatchedPromise } from "./watched-promise.js";

/** The options of `new TestClock()`. */
export interface TestClockOptions {
  /** The zone of typed times, and of jobs that name none. Default: `"UTC"`. */
  zone?: string;
  /** A whole number that decides random gaps and jitter. Default: 1. */
  seed?: number;
}

/** The options of the calls that move time. */
export interface AdvanceOptions {
  /** With `false`, time moves on even while a run is neither finished nor asleep. Default: `true`. */
  wait?: boolean;
}

const RUNAWAY = 20_000;
const TIMERS_PER_TURN = 1000;
const TURNS_AT_ONE_INSTANT = 1000;

/**
 * A clock that moves only when a test says so.
 *
 * @example
 * const clock = new TestClock("2027-03-27 12:00", { zone: "Europe/Berlin" });
 * const scheduler = new Scheduler({ clock });
 * scheduler.every().day.at("02:30").do(backup);
 * scheduler.start();
 * await clock.advance("2d");
 */
export class TestClock implements Clock {
  readonly #zone: string;
  readonly #random: () => number;
  readonly #timers = new Timers();
  readonly #runs = new Runs();
  #monotonic = 0;
  /** Wall time less monotonic time. */
  #skew: number;
  /** The errors that nobody heard, while a call is moving time. */
  #unheard: unknown[] | undefined;

  /** @param start The time to start at. Default: 2000-01-01 00:00 in the clock's zone. */
  constructor(start: When = "2000-01-01", { zone = "UTC", seed = 1 }: TestClockOptions = {}) {
    if (!Number.isInteger(seed))
      throw new ScheduleError("INVALID_ARGUMENT", `Cannot read ${String(seed)} as a seed: it must be a whole number.`);
    this.#skew = readInstant(start, zone);
    this.#zone = zone;
    this.#random = seededRandom(seed);
  }

  /** Wall time, in epoch milliseconds. */
  now(): number {
    return this.#skew + this.#monotonic;
  }

  /**
   * Moves time forward, and fires each timer with the clock at its time. Before time moves on, each run has finished,
   * real I/O included, or is asleep on this clock. A job's error that nobody listens for rejects the call.
   */
  async advance(duration: Duration, options?: AdvanceOptions): Promise<void> {
    const end = this.#monotonic + Math.round(readDuration(duration));
    await this.#moveUntil(() => end, options);
  }

  /** Like {@link advance}, up to a time. */
  async advanceTo(when: When, options?: AdvanceOptions): Promise<void> {
    const distance = readInstant(when, this.#zone) - this.now();
    if (distance < 0) {
      const times = `${new Date(this.now() + distance).toISOString()}: the clock is already at ${new Date(this.now()).toISOString()}`;
      throw new ScheduleError("INVALID_ARGUMENT", `Cannot advance to ${times}; to set it back, use setWallTime().`);
    }
    await this.advance(distance, options);
  }

  /** Like {@link advance}, up to the next timer. Without one, time stays. */
  next(options?: AdvanceOptions): Promise<void> {
    return this.#moveUntil(() => Math.max(this.#timers.first?.due ?? 0, this.#monotonic), options);
  }

  /** Lets time pass while nothing fires, as for a sleeping laptop or a blocked event loop. */
  jump(duration: Duration): void {
    this.#monotonic += Math.round(readDuration(duration));
  }

  /** Sets the wall time, and leaves monotonic time. A started scheduler notices when time next moves. */
  setWallTime(when: When): void {
    this.#skew = readInstant(when, this.#zone) - this.#monotonic;
    this.#timers.wakeWatchers(this.#monotonic);
  }

  /** Waits on this clock. A run that awaits it is asleep. */
  sleep(duration: Duration): Promise<void> {
    const delay = readDuration(duration);
    return new Promise((resolve) => this.setTimer(resolve, delay, { sleeping: true }));
  }

  /**
   * Takes over the default scheduler, and plans its jobs afresh. With `globals`, `Date`, `performance.now`, `setTimeout`
   * and `setInterval` follow the clock too. `using`, or `uninstall()`, undoes it.
   */
  install({ globals = false }: { globals?: boolean } = {}): Disposable & { uninstall(): void } {
    // The scheduler's real timer is cancelled first, and set again last, while the real timer functions are in place.
    const previous = defaultScheduler.useClock(this);
    let restoreGlobals: (() => void) | undefined;
    let isInstalled = true;
    const uninstall = (): void => {
      if (!isInstalled) return;
      isInstalled = false;
      restoreGlobals?.();
      defaultScheduler.useClock(previous);
    };
    try {
      if (globals) restoreGlobals = fakeGlobals(this);
    } catch (error) {
      uninstall();
      throw error;
    }
    return { uninstall, [Symbol.dispose ?? Symbol.for("Symbol.dispose")]: uninstall } as never;
  }

  /** Part of `Clock`: milliseconds since the clock was made. */
  monotonic(): number {
    return this.#monotonic;
  }

  /** Part of `Clock`: the zone's name. */
  zone(): string {
    return this.#zone;
  }

  /** Part of `Clock`: the next seeded random number. */
  random(): number {
    return this.#random();
  }

  /** Part of `Clock`: sets a timer, and gives the function that cancels it. */
  setTimer(callback: () => void, delay: number, options?: TimerOptions): () => void {
    const wake = options?.sleeping ? this.#runs.fallAsleep() : undefined;
    const timer: Timer = {
      due: this.#monotonic + Math.max(Math.ceil(delay), 0),
      isInstant: delay <= 0,
      wakesOnStep: options?.wakeOnStep === true,
      fire: wake ? () => wake(callback) : callback,
    };
    this.#timers.add(timer);
    return () => {
      if (this.#timers.remove(timer)) wake?.();
    };
  }

  /** Part of `Clock`: follows a run, so that time can wait for it. */
  watchRun(job: { toString(): string }): RunWatch {
    return this.#runs.watch(job);
  }

  /** Part of `Clock`: a run that awaits sleeping runs is asleep, and a stop that awaits them in vain says so. */
  watchWait<Value>(wait: Promise<Value>, kind: "runs" | "stop"): Promise<Value> {
    if (this.#runs.areNone) return wait;
    const onAwait = () => this.#runs.countWait(wait);
    if (kind === "runs") return WatchedPromise.of(wait, { onAwait });
    const { guarded, arm } = guardStop(wait, this.#runs, () => this.#unheard !== undefined);
    // A stop that nobody waits for hangs nothing, and must not become an unhandled rejection.
    return WatchedPromise.of(guarded, { onAwait, onCatch: arm });
  }

  /** Part of `Clock`: follows the body of a `for await` loop, so that time can wait for it. */
  watchLoop(ticks: AsyncIterableIterator<Date>): AsyncIterableIterator<Date> {
    return watchLoop(ticks, this.#runs);
  }

  /** Part of `Clock`: keeps an error for the call that is moving time. Outside such a call it goes to the console. */
  unheardError(error: unknown): boolean {
    this.#unheard?.push(error);
    return this.#unheard !== undefined;
  }

  /** Part of `Clock`: a `continuously()` job that takes no time rests ever longer, so that any advance ends. */
  restAfter(streak: number): number {
    return streak < TURNS_AT_ONE_INSTANT ? 0 : Math.ceil(1.002 ** (streak - TURNS_AT_ONE_INSTANT));
  }

  /** `findEnd` is asked once the runs that are already under way have come to rest. */
  async #moveUntil(findEnd: () => number, { wait = true }: AdvanceOptions = {}): Promise<void> {
    if (this.#unheard)
      throw new Error("The test clock is already moving: await each advance. Inside a job, use sleep() or jump().");
    const unheard: unknown[] = [];
    this.#unheard = unheard;
    let end: number | undefined;
    let isOver = false;
    let fired = 0;
    let firedAtThisInstant = 0;

    /** Gives whether another timer may follow without a turn of the event loop. */
    const fireNext = (): boolean => {
      if (wait && !this.#runs.areAtRest) return false;
      if (unheard.length > 0)
        throw unheard.length === 1 ? unheard[0] : new AggregateError(unheard, unheard.map(String).join("; "));

      end ??= findEnd();
      const timer = this.#timers.first;
      if (!timer || timer.due > end) {
        this.#monotonic = Math.max(this.#monotonic, end);
        isOver = true;
        return false;
      }
      firedAtThisInstant = timer.due > this.#monotonic ? 0 : firedAtThisInstant + Number(timer.isInstant);
      if (firedAtThisInstant > RUNAWAY) {
        throw new Error(
          `Runaway: ${RUNAWAY} timers fired at ${new Date(this.now()).toISOString()} and time never moved. A job may be scheduling itself without a delay.`,
        );
      }
      this.#monotonic = Math.max(this.#monotonic, timer.due);
      this.#timers.remove(timer);
      timer.fire();
      return ++fired % TIMERS_PER_TURN !== 0;
    };

    try {
      while (!isOver) {
        if (fired % TIMERS_PER_TURN === 0) await nextTurn();
        if (wait) await this.#runs.comeToRest();
        await repeatAfterMicrotasks(fireNext);
      }
    } finally {
      this.#unheard = undefined;
      this.#runs.tellListeners();
    }
  }
}
