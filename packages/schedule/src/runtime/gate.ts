import { type Grant, grant, type Limits, PLACE_POLL, UNUSED } from "../job/limits.js";
import type { Span } from "../job/spans.js";
import type { Clock } from "../time/clock.js";
import { SECOND } from "../time/units.js";
import type { Attempt } from "./attempt.js";
import type { DueItem, DueQueue } from "./due-queue.js";
import { Heap } from "./heap.js";
import type { Ledger } from "./ledger.js";

/** What gates need of their scheduler. */
export interface GateHost {
  readonly clock: Clock;
  readonly time: { readonly wall: number };
  readonly dueQueue: DueQueue;
  readonly driver: { readonly ledger: Ledger };
  readonly executor: { readonly room: number; drainSoon(): void };
  readonly loop: { readonly isOn: boolean };
  now(): number;
  change(work: () => void): void;
}

/** A driver's wish for permits, for jobs that it has not read yet. */
export interface Reservation {
  readonly count: number;
  /** When the first of them was due. */
  readonly due: number;
  /** It waits for a permit, and takes no refusal. */
  readonly isPatient: boolean;
  readonly answer: (granted: number) => void;
}

/**
 * Holds back the attempts of one task that has limits or is paused, in the order of their due times. It gets permits
 * from the ledger, and is in the due queue for the time at which it is worth asking again.
 */
export class Gate implements DueItem {
  readonly priority = 0;
  readonly age: number = Infinity;
  heapIndex = -1;
  heapKey = 0;
  /** When the task was at a limit, as of the last report. */
  held: readonly Span[] = [];
  readonly #task: string;
  readonly #host: GateHost;
  readonly #waiting = new Heap<Attempt>((a, b) => a.order < b.order);
  /** Those of them that have not been found to be held yet, and those that `runNow()` waits for. */
  readonly #watched = new Set<Attempt>();
  readonly #running = new Set<Attempt>();
  #reservations: Reservation[] = [];
  #limits: Limits | undefined;
  #isPaused = false;
  #permits = 0;
  /** How many of the permits have been reserved. */
  #reserved = 0;
  #permitsEnd = -Infinity;
  #placeAt = -Infinity;
  #rateAt = -Infinity;
  #started: number[] = [];
  /** How many places the ledger has down for this process. */
  #reportedPlaces = 0;
  #reportedAt = -Infinity;
  #lastOpensAt = -Infinity;
  #isReporting = false;
  #cancelRenewal: (() => void) | undefined;
  #cancelWake: (() => void) | undefined;

  constructor(task: string, host: GateHost) {
    this.#task = task;
    this.#host = host;
  }

  /** Whether it has nothing to hold back or to report. */
  get isIdle(): boolean {
    return !this.#limits && !this.#isPaused && !this.#isWanted && this.#reportedPlaces === 0 && !this.#isReporting;
  }

  /** Whether a `runNow()` waits at it. */
  get isAwaited(): boolean {
    return [...this.#watched].some(({ caller }) => caller?.kind === "runNow");
  }

  get isLimited(): boolean {
    return this.#limits !== undefined;
  }

  /** Whether only the end of one of this process's attempts lets another start. */
  get awaitsOwnEnd(): boolean {
    const { wall } = this.#host.time;
    return !this.#isPaused && this.#running.size > 0 && this.#placeAt > wall && this.#rateAt <= wall;
  }

  /** From when on an attempt may be able to start. */
  get opensAt(): number {
    if (this.#isPaused) return Infinity;
    return this.#usablePermits > 0 ? -Infinity : Math.max(this.#placeAt, this.#rateAt);
  }

  /** When a run that is due then can start at the earliest, or `Infinity`. One that waits for a place is overdue. */
  startOf(due: number): number {
    if (this.#isPaused) return due > this.#host.time.wall ? due : Infinity;
    return this.#usablePermits > 0 ? due : Math.max(due, this.#rateAt);
  }

  /** {@link startOf} the first attempt that waits. */
  get nextDue(): number {
    return this.startOf(this.#waiting.firstKey);
  }

  /** Whether an attempt waits that a drain may start. */
  get hasReady(): boolean {
    return this.#waiting.first !== undefined && this.opensAt <= this.#host.time.wall;
  }

  configure(limits: Limits | undefined, isPaused: boolean): void {
    this.#limits = limits;
    this.#isPaused = isPaused;
    this.reset();
  }

  /** Forgets its permits and its times, as when the clock has been changed. */
  reset(): void {
    this.#permits = Math.min(this.#permits, this.#reserved);
    this.#placeAt = this.#rateAt = -Infinity;
    this.update();
  }

  // Attempts

  add(run: Attempt): void {
    run.gate = this;
    this.#waiting.add(run, run.at);
    this.#watched.add(run);
  }

  delete(run: Attempt): void {
    run.gate = undefined;
    this.#waiting.delete(run);
    this.#watched.delete(run);
    if (!this.#isWanted) this.#host.dueQueue.set(this, null);
    this.releaseProcess();
  }

  /** Lets the process end, unless a `runNow()` still waits here. */
  releaseProcess(): void {
    if (this.#cancelWake && !this.isAwaited) this.#cancelWake();
  }

  /** The attempt that may start now, if there is one. */
  first(): Attempt | undefined {
    if (!this.#waiting.first || this.#host.driver.ledger.isAboutToClaim?.()) return undefined;
    if (this.#usablePermits === 0) this.#ask();
    return this.#usablePermits > 0 ? this.#waiting.first : undefined;
  }

  /** An attempt is starting. */
  enter(run: Attempt): void {
    if (!this.#limits) return;
    this.#permits--;
    if (this.#limits.concurrency) this.#running.add(run);
  }

  /** Its function has been called. A start counts from the time after that, so that no span seems to have too many. */
  noteStart(): void {
    if (this.#limits?.rate) this.#started.push(this.#host.clock.now());
  }

  leave(run: Attempt): void {
    if (!this.#running.delete(run)) return;
    const { concurrency = 0, rate } = this.#limits ?? {};
    // Keeping the place spares a report if another attempt takes it at once. Now and then, other processes get their turn.
    const mayKeep = !rate && this.#host.time.wall < this.#reportedAt + PLACE_POLL;
    if (mayKeep && this.#running.size + this.#permits < concurrency) this.#permits++;
    else this.#placeAt = -Infinity;
  }

  // Jobs that are not in memory

  /** Sets up to `count` permits aside, until {@link unreserve}. With a synchronous ledger, it answers at once. */
  reserve(reservation: Reservation): void {
    this.#reservations.push(reservation);
    this.#ask();
    this.#answerReservations();
    this.#schedule();
  }

  /** The attempts for which permits were set aside are about to be lined up, or will not be. */
  unreserve(count: number): void {
    this.#reserved -= count;
  }

  /** Answers the reservations that wait with nothing. */
  refuseReservations(): void {
    for (const { answer } of this.#reservations.splice(0)) answer(0);
  }

  // Reports

  fire(): void {
    this.update();
  }

  /** Reports what has changed, asks for permits that are needed, and gives back those that are not. */
  update(): void {
    this.#ask();
    this.#answerReservations();
    const kept = Math.min(this.#permits, this.#wanted);
    if (kept < this.#permits) {
      this.#permits = kept;
      this.#placeAt = this.#rateAt = -Infinity;
    }
    if (this.#started.length > 0 || this.#running.size + kept !== this.#reportedPlaces) this.#report();
    this.#schedule();
  }

  get #isWanted(): boolean {
    return this.#waiting.first !== undefined || this.#reservations.length > 0;
  }

  get #usablePermits(): number {
    if (this.#isPaused) return 0;
    if (!this.#limits) return Infinity;
    return this.#host.time.wall < this.#permitsEnd ? Math.max(this.#permits, 0) : 0;
  }

  get #wanted(): number {
    if (this.#isPaused || !this.#limits) return 0;
    const reserving = this.#reservations.reduce((total, { count }) => total + count, this.#reserved);
    return reserving + Math.min(this.#waiting.items.length, this.#host.executor.room);
  }

  #ask(): void {
    if (this.#wanted > this.#usablePermits && Math.max(this.#placeAt, this.#rateAt) <= this.#host.time.wall)
      this.#report();
  }

  #report(): void {
    if (this.#isReporting) return;
    const { driver, time } = this.#host;
    const { ledger } = driver;
    const limits = this.#limits ?? {};
    const kept = Math.min(this.#usablePermits, Math.max(this.#permits, 0));
    const report = {
      running: this.#running.size,
      started: this.#started,
      kept,
      asked: Math.max(this.#wanted - kept, 0),
      due: Math.min(this.#waiting.firstKey, ...this.#reservations.map(({ due }) => due)),
      ownDue: this.#waiting.firstKey,
    };
    let answer: Grant | undefined;
    let isAtOnce = true;
    this.#permits = kept;
    this.#started = [];
    this.#isReporting = true;
    this.#reportedAt = time.wall;
    ledger.updateUsage(
      this.#task,
      (usage = UNUSED) => {
        const now = this.#host.clock.now();
        answer = grant(usage, limits, { lease: ledger.lease(now), ...report }, now, (lease) =>
          ledger.isLive(lease, now),
        );
        return answer.usage;
      },
      (isWritten) => {
        this.#isReporting = false;
        if (isWritten && answer) this.#takeGrant(answer, report.running + kept);
        else this.#tryLater(report.started, time.wall);
        if (isAtOnce) return;
        this.#answerReservations(true);
        // The drain ends with an update.
        this.#host.executor.drainSoon();
      },
    );
    isAtOnce = false;
  }

  #takeGrant({ usage, granted, permitsEnd, placeAt, rateAt }: Grant, placesBefore: number): void {
    const { clock, driver, time } = this.#host;
    this.held = usage.held;
    this.#reportedPlaces = placesBefore + granted;
    this.#permits += granted;
    this.#permitsEnd = permitsEnd;
    // Places may have come free, and permits been used, while the report was on its way.
    const hasChanged = this.#running.size + this.#permits < this.#reportedPlaces;
    this.#placeAt = hasChanged ? -Infinity : placeAt;
    this.#rateAt = rateAt;
    this.#cancelRenewal?.();
    const term = driver.ledger.lease(time.wall).leaseEnd - time.wall;
    const needsRenewal = this.#reportedPlaces > 0 && term < Infinity;
    this.#cancelRenewal = needsRenewal ? clock.setTimer(this.#renew, term / 3, { unref: true }) : undefined;
  }

  /** The ledger has failed, and its driver has warned of that. */
  #tryLater(started: readonly number[], now: number): void {
    this.#started.unshift(...started);
    this.#placeAt = now + SECOND;
    this.#cancelRenewal?.();
    this.#cancelRenewal = this.#host.clock.setTimer(this.#renew, SECOND, { unref: true });
  }

  readonly #renew = (): void => {
    this.#host.now();
    this.#host.change(() => {
      this.#report();
      this.update();
    });
    if (this.hasReady) this.#host.executor.drainSoon();
  };

  /** One that is not patient is refused when no report is on its way, or worth making. */
  #answerReservations(hasComeBack = false): void {
    if (this.#reservations.length === 0) return;
    const isWorthAsking = this.#usablePermits === 0 && this.opensAt <= this.#host.time.wall;
    const isSettled = hasComeBack ? !isWorthAsking : !this.#isReporting;
    const answers: (() => void)[] = [];
    this.#reservations = this.#reservations.filter(({ count, due, isPatient, answer }) => {
      const ahead = this.#waiting.firstKey <= due ? this.#waiting.items.length : 0;
      const granted = Math.max(0, Math.min(count, this.#usablePermits - this.#reserved - ahead));
      if (granted === 0 && (isPatient || !isSettled)) return true;
      this.#reserved += granted;
      answers.push(() => answer(granted));
      return false;
    });
    for (const answer of answers) answer();
  }

  /** Wakes when it may open, and tells of the attempts that are held until then. */
  #schedule(): void {
    const { clock, dueQueue, driver, loop, time } = this.#host;
    const { opensAt } = this;
    const isClosed = opensAt > time.wall;
    dueQueue.set(this, this.#isWanted && isClosed && opensAt < Infinity ? opensAt : null);
    this.#cancelWake?.();
    this.#cancelWake = undefined;
    const isSooner = opensAt < this.#lastOpensAt;
    this.#lastOpensAt = opensAt;
    if (isSooner) driver.ledger.onOpensSooner?.();
    if (!isClosed) return;
    for (const run of this.awaitsOwnEnd ? [] : [...this.#watched]) {
      if (run.caller?.kind === "runNow") continue;
      this.#watched.delete(run);
      driver.ledger.onHeld?.(run);
      // No pump waits for the clock.
      run.leave(false);
    }
    // `runNow()` needs no pump.
    if (!loop.isOn && !this.awaitsOwnEnd && this.isAwaited)
      this.#cancelWake = clock.setTimer(this.#wake, opensAt < Infinity ? opensAt - time.wall : SECOND);
  }

  readonly #wake = (): void => {
    this.#host.now();
    this.#host.change(() => this.#host.driver.ledger.readPauses?.());
    this.#host.executor.drainSoon();
  };
}
