import { systemClock } from "../time/system-clock.js";
import { nextTurn } from "../time/turn.js";
import { LAST_INSTANT } from "../time/units.js";
import { Caller } from "./caller.js";
import type { DueQueue } from "./due-queue.js";
import type { Executor } from "./executor.js";
import type { StepWatch } from "./step-watch.js";

/** The auto-loop lets I/O through after this many milliseconds of work. */
const SLICE = 10;

/** The pump, which moves what is due to the executor, and the auto-loop, which calls the pump from one timer. */
export class Loop {
  readonly #time: StepWatch;
  readonly #dueQueue: DueQueue;
  readonly #executor: Executor;
  /** The call of `start()`, while the auto-loop is on. */
  #caller: Caller | undefined;
  #unref = false;
  #endKeepAlive: (() => void) | undefined;
  #armedFor = Infinity;
  #cancel: (() => void) | undefined;
  /** When the slice of work under way must end, in monotonic time. `Infinity` if none is under way. */
  #sliceEnd = Infinity;
  /** The wall time at which it began. */
  #sliceWall = Number.NaN;
  readonly #onStop = new Set<(stopped: Promise<boolean>) => void>();

  constructor(time: StepWatch, dueQueue: DueQueue, executor: Executor) {
    this.#time = time;
    this.#dueQueue = dueQueue;
    this.#executor = executor;
  }

  get isOn(): boolean {
    return this.#caller !== undefined;
  }

  /** Whether the auto-loop lets the process exit. */
  get isUnref(): boolean {
    return this.#unref;
  }

  start(unref: boolean): void {
    this.#caller = new Caller("start");
    this.#executor.driveBy(this.#caller, false);
    this.#unref = unref;
    this.reset();
  }

  /** Keeps the process alive until the next stop. Only a real timer can, whatever the scheduler's clock. */
  keepAlive(): void {
    this.#endKeepAlive ??= systemClock.setTimer(() => {}, LAST_INSTANT);
  }

  /** `stopped` resolves when the runs under way have ended too. */
  stop(stopped: Promise<boolean>): void {
    this.#caller = undefined;
    this.#endKeepAlive?.();
    this.#endKeepAlive = undefined;
    this.reset();
    const callbacks = [...this.#onStop];
    this.#onStop.clear();
    for (const callback of callbacks) callback(stopped);
  }

  /** Calls back at the next stop. Gives the function that calls it off. */
  onStop(callback: (stopped: Promise<boolean>) => void): () => void {
    this.#onStop.add(callback);
    return () => this.#onStop.delete(callback);
  }

  /** Fires what is due at `now`, and starts its runs. For the auto-loop, it ends when the slice does. */
  pump(now: number, caller: Caller): void {
    const dueQueue = this.#dueQueue;
    const executor = this.#executor;
    const isBudgeted = caller.kind === "start";
    // Left-over work could use up every slice. So all jobs that are due are fired first, and their runs join the line.
    const drainsEach = !(isBudgeted && executor.isBehind);
    executor.driveBy(caller, !isBudgeted);
    dueQueue.beginPass(now);
    try {
      if (drainsEach && executor.hasReady) executor.drain();
      for (let item: ReturnType<DueQueue["take"]>; !executor.isHalted && (!isBudgeted || this.hasTime()); ) {
        item = dueQueue.take();
        if (!item) break;
        item.fire(this.#time.wall, caller);
        if (drainsEach) executor.drain();
        this.#time.now();
      }
      if (!drainsEach || executor.hasBacklog) executor.drain();
    } finally {
      dueQueue.endPass();
      executor.driveBy(this.#caller ?? caller, false);
      this.follow();
    }
  }

  /** Whether the slice under way has time left. Work outside the timer's callback begins a slice of its own. */
  hasTime(): boolean {
    if (!this.#caller) return true;
    if (this.#sliceEnd === Infinity) {
      this.#beginSlice();
      nextTurn(this.#endSlice);
    }
    return !this.#isSliceUsedUp();
  }

  /** Sets the timer afresh. */
  reset(): void {
    this.#disarm();
    this.#sliceEnd = Infinity;
    this.follow();
  }

  /** Keeps the timer on the first item of the due queue, or on the next turn of the event loop if work is left over. */
  follow(): void {
    if (!this.#caller || this.#dueQueue.isInPass) return;
    const due = this.#executor.isBehind ? -Infinity : this.#dueQueue.nextDue;
    if (due === this.#armedFor) return;
    this.#disarm();
    if (due === Infinity) return;
    const { clock } = this.#time;
    this.#armedFor = due;
    this.#cancel = clock.setTimer(this.#wake, Math.max(due - clock.now(), 0), { unref: this.#unref, wakeOnStep: true });
  }

  #disarm(): void {
    this.#cancel?.();
    this.#cancel = undefined;
    this.#armedFor = Infinity;
  }

  #beginSlice(): void {
    this.#sliceEnd = this.#time.monotonic + SLICE;
    this.#sliceWall = this.#time.wall;
  }

  /** Never while the wall time stands still: some fake timers leave `performance.now` real, and a test must not depend on it. */
  #isSliceUsedUp(): boolean {
    return this.#time.monotonic >= this.#sliceEnd && this.#time.wall !== this.#sliceWall;
  }

  readonly #endSlice = (): void => {
    this.#sliceEnd = Infinity;
  };

  // The pump reads the clock itself, so a timer that fires early runs nothing.
  readonly #wake = (): void => {
    this.#cancel = undefined;
    this.#armedFor = Infinity;
    // The timer has the async context of whichever code has moved it.
    this.#caller?.run(this.#work, this.#caller);
  };

  readonly #work = (caller: Caller): void => {
    try {
      const now = this.#time.now();
      this.#beginSlice();
      this.pump(now, caller);
    } finally {
      // A slice that is used up stays so for the microtasks that follow it.
      if (this.#isSliceUsedUp()) nextTurn(this.#endSlice);
      else this.#endSlice();
    }
  };
}
