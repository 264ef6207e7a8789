import type { Run } from "../api/job.js";
import type { Outcome } from "../job/effects.js";
import { missesWindows } from "../job/missed.js";
import { type JobRuns, runsOf } from "../job/state.js";
import { startAttempt } from "../job/transitions.js";
import { ScheduleError } from "../time/errors.js";
import type { Attempt } from "./attempt.js";
import type { Caller } from "./caller.js";
import { type Events, isThenable } from "./events.js";
import type { Limiter } from "./limiter.js";
import type { Middlewares } from "./middleware.js";
import { ReadyQueue } from "./ready-queue.js";
import { handleOf } from "./run-handle.js";
import type { StepWatch } from "./step-watch.js";
import type { Tasks } from "./tasks.js";
import { limitAttempt } from "./timeout.js";
import { Waiters } from "./waiters.js";

/** Due jobs that are not in memory, and that a pump has not had the room or the time to take yet. */
export interface Backlog {
  readonly caller: Caller;
  /** Submits some more attempts, if there is room. Gives whether it has taken a batch, and has more. */
  supply(): boolean;
}

/** What the executor needs of its scheduler. */
export interface ExecutorHost {
  readonly time: StepWatch;
  readonly events: Events;
  readonly tasks: Tasks;
  readonly middlewares: Middlewares;
  readonly limiter: Limiter;
  /** Whether attempts that end in one round of microtasks should be followed by one drain. */
  readonly batchesEnds: boolean;
  /** Tells whether the auto-loop may start another attempt before it lets I/O through. */
  readonly loop: { hasTime(): boolean };
  afterDrain(): void;
}

const MISSED: Outcome = { kind: "missed", value: undefined, duration: 0 };

/** Calls the jobs' functions, at most `concurrency` at a time, and never one from inside another. */
export class Executor {
  readonly concurrency: number;
  #isHalted = false;
  /** The latest `start()` or `runPending()`, which drives the attempts that have no caller of their own. */
  #defaultCaller: Caller | undefined;
  /** `runPending()` is on the stack. It waits for all that it starts, and has no time budget. */
  #isPumping = false;
  #isBehind = false;
  #backlog: Backlog | undefined;
  readonly #host: ExecutorHost;
  readonly #ready: ReadyQueue;
  readonly #running = new Set<Attempt>();
  readonly #waiters = new Waiters();
  #order = 0;
  #isDraining = false;
  #isDrainQueued = false;

  constructor(host: ExecutorHost, concurrency: number) {
    this.#host = host;
    this.#ready = new ReadyQueue(host.limiter);
    this.concurrency = concurrency;
  }

  /** Whether no attempt may start. */
  get isHalted(): boolean {
    return this.#isHalted;
  }

  /** Whether the last drain ran out of time. */
  get isBehind(): boolean {
    return this.#isBehind;
  }

  get hasBacklog(): boolean {
    return this.#backlog !== undefined;
  }

  /** How many more attempts may start now. */
  get room(): number {
    return this.#isHalted ? 0 : this.concurrency - this.#running.size;
  }

  /** Whether an attempt waits for a drain. */
  get hasReady(): boolean {
    return this.#ready.hasAny;
  }

  /** When the earliest of those was due, or `Infinity`. */
  get readySince(): number {
    return this.#ready.nextDue;
  }

  /** A copy of the attempts under way. */
  get underWay(): Attempt[] {
    return [...this.#running];
  }

  /** Resolves when no attempt is under way. */
  idle(): Promise<void> {
    return this.#isIdle() ? Promise.resolve() : this.#waiters.forAll();
  }

  /** Resolves when none of these attempts is under way. */
  idleOf(runs: JobRuns | undefined): Promise<void> {
    return runs?.running ? this.#waiters.forJob(runs) : Promise.resolve();
  }

  /** Resolves when the attempts that are under way now have ended, or is `undefined` if there are none. */
  whenEnded(): Promise<void> | undefined {
    return this.#running.size === 0 ? undefined : this.#waiters.forStarted(this.#order, this.#running.size);
  }

  /** Lines an attempt up. */
  submit(run: Attempt, caller?: Caller): void {
    // Nobody should wait for a run that a stop holds back.
    if (!this.#isHalted) run.join(caller);
    run.order = ++this.#order;
    this.#ready.add(run);
  }

  /** Whether an attempt is lined up, and no gate holds it. */
  isSubmitted({ heapIndex, gate }: Attempt): boolean {
    return heapIndex >= 0 && (gate?.opensAt ?? -Infinity) <= this.#host.time.wall;
  }

  withdraw(run: Attempt): void {
    this.#ready.delete(run);
    run.leave(false);
  }

  /** Starts attempts while there is room and time. Called from inside one, it leaves that to the drain under way. */
  drain(): void {
    if (this.#isDraining) return;
    this.#isDraining = true;
    this.#isBehind = false;
    try {
      for (let run = this.#next(); run; run = this.#next()) {
        this.#ready.delete(run);
        if (this.#isPumping) run.join(this.#defaultCaller);
        const caller = run.caller ?? this.#defaultCaller;
        if (caller) caller.run(this.#start, run);
        else this.#start(run);
      }
    } finally {
      this.#isDraining = false;
    }
    this.#host.afterDrain();
    if (this.#isIdle()) this.#waiters.allEnded();
  }

  /** Has a call drive the attempts that have no caller. While it `isPumping`, it waits for all that start. */
  driveBy(caller: Caller, isPumping: boolean): void {
    this.#defaultCaller = caller;
    this.#isPumping = isPumping;
  }

  /** Asks a backlog for attempts whenever there is room, unless it has one already. Its caller waits until it is closed. */
  openBacklog(backlog: Backlog): void {
    if (this.#backlog) return;
    backlog.caller.join();
    this.#backlog = backlog;
  }

  closeBacklog(): void {
    this.#backlog?.caller.leave(false);
    this.#backlog = undefined;
  }

  /** Undoes {@link halt}. */
  resume(): void {
    this.#isHalted = false;
  }

  /** Starts no more attempts. */
  halt(): void {
    this.#isHalted = true;
    this.#isBehind = false;
    if (this.#isIdle()) this.#waiters.allEnded();
  }

  /** Drains once the code that is running has had its turn. */
  drainSoon(): void {
    if (this.#isDrainQueued) return;
    this.#isDrainQueued = true;
    // Not `queueMicrotask`, which test runners fake.
    void Promise.resolve().then(() => {
      this.#isDrainQueued = false;
      this.#host.time.now();
      this.drain();
    });
  }

  /** Aborts the attempts under way, and counts them as failed at once. What they do afterwards is ignored. */
  abandonAll(reason: Error): void {
    for (const run of this.underWay) {
      run.abort(reason);
      this.#end(run, false, reason, this.#host.time.clock.monotonic());
    }
    if (this.#isIdle()) this.#waiters.allEnded();
  }

  /** Attempts that wait only for the next slice of time count as under way. */
  #isIdle(): boolean {
    return this.#running.size === 0 && !this.#isBehind;
  }

  #next(): Attempt | undefined {
    const { events, time } = this.#host;
    // Listeners hear of all that has happened before the next attempt starts, and may yet prevent it.
    events.flush(true);
    for (;;) {
      const first = this.#ready.first() ?? this.#backlog;
      if (!first || !this.#mayStartFor(first.caller)) return undefined;
      const hasMore = this.#backlog?.supply();
      events.flush(true);
      const run = this.#isHalted ? undefined : this.#ready.first();
      // A whole batch of the backlog may be skipped, and give no attempt.
      if (run || !hasMore) return run;
      time.now();
    }
  }

  /** Whether there is room for another attempt and, if the auto-loop drives it, time. */
  #mayStartFor(caller: Caller | undefined): boolean {
    if (this.#isHalted || this.#running.size >= this.concurrency) return false;
    if (this.#isPumping || (caller && caller.kind !== "start") || this.#host.loop.hasTime()) return true;
    this.#isBehind = true;
    return false;
  }

  // The life of an attempt, from here on down.

  readonly #start = (run: Attempt): void => {
    const { time, events, limiter } = this.#host;
    const { clock } = time;
    if (run.owner.driver.mayStart?.(run.owner, run) === false) return;
    const job = run.owner;
    run.job = job;
    const now = clock.now();
    if (isTooLate(run, now) && !limiter.mayHaveHeld(run)) {
      this.#finish(run, MISSED, now);
      return;
    }

    run.order = ++this.#order;
    this.#running.add(run);
    const gate = limiter.gateOf(job.call?.task);
    gate?.enter(run);
    startAttempt(job, run, now);
    const handle = handleOf(run, clock, now);
    const watch = clock.watchRun?.(job.handle);
    run.watch = watch;
    if (events.isHeard(job, "start")) events.emit(job, "start", { job: job.handle, run: handle });

    const began = clock.monotonic();
    let result: unknown;
    let isAsync = false;
    let hasSucceeded = true;
    try {
      result = watch ? watch.within(() => this.#call(run, handle)) : this.#call(run, handle);
      isAsync = isThenable(result);
    } catch (error) {
      hasSucceeded = false;
      result = error;
    }
    gate?.noteStart();
    if (isAsync) this.#await(run, result as PromiseLike<unknown>, began);
    else this.#end(run, hasSucceeded, result, began);
  };

  #call(run: Attempt, handle: Run): unknown {
    const { tasks, middlewares } = this.#host;
    return middlewares.call(
      handle,
      () => tasks.call(run.job, handle),
      () => run.throwIfAborted(),
    );
  }

  #await(run: Attempt, work: PromiseLike<unknown>, began: number): void {
    const { time } = this.#host;
    limitAttempt(run, Promise.resolve(work), time.clock, began).then(
      (result) => this.#endLater(run, true, result, began),
      (error) => this.#endLater(run, false, error, began),
    );
    // The time budget goes by the latest reading.
    time.now();
  }

  #endLater(run: Attempt, hasSucceeded: boolean, value: unknown, began: number): void {
    const { batchesEnds } = this.#host;
    // The drain is queued first, so that a store has written this end before those who await the attempt go on.
    if (batchesEnds) this.drainSoon();
    this.#end(run, hasSucceeded, value, began);
    if (!batchesEnds) this.drain();
  }

  #end(run: Attempt, hasSucceeded: boolean, value: unknown, began: number): void {
    const { time } = this.#host;
    time.now();
    if (!this.#running.has(run)) return;
    const kind = hasSucceeded ? "succeeded" : isCutOff(run, value) ? "cutOff" : "failed";
    this.#settle(run, { kind, value, duration: time.monotonic - began });
    run.watch?.end();
  }

  #settle(run: Attempt, outcome: Outcome): void {
    const { time, events } = this.#host;
    const settleLater = (): void => {
      time.now();
      this.drainSoon();
      this.#settle(run, outcome);
    };
    if (run.owner.driver.postponeEnd?.(settleLater)) return;
    this.#running.delete(run);
    this.#host.limiter.gateOf(run.job.call?.task)?.leave(run);
    this.#finish(run, outcome, time.wall);
    this.#waiters.ended(run.order, runsOf(run.job));
    events.flush();
  }

  #finish(run: Attempt, outcome: Outcome, now: number): void {
    const { owner, caller } = run;
    // If this end makes room for a queued attempt that has no caller, this attempt's caller waits for that one too.
    owner.driver.finish(owner, { run, starter: run.job, outcome, now }, caller?.kind === "runNow" ? undefined : caller);
    run.leave(outcome !== MISSED);
  }
}

/** Only a scheduled run's first start is kept to its windows. */
function isTooLate({ job, attempt, crashes, isManual, slot, at }: Attempt, now: number): boolean {
  return attempt === 1 && crashes === undefined && !isManual && missesWindows(job.cursor, slot, at, now);
}

function isCutOff(run: Attempt, error: unknown): boolean {
  const reason = run.job.driver.isDurable ? run.abortBehind(error) : undefined;
  return reason instanceof ScheduleError && reason.code === "STOPPED";
}
