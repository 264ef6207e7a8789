import { assertAnchored } from "../dsl/anchored.js";
import { hasReadyTrigger } from "../dsl/timing.js";
import { hasPlace, isBackfilled, listRuns } from "../job/runs.js";
import { policyOf, type RunState, runsOf } from "../job/state.js";
import { ScheduleError } from "../time/errors.js";
import { formatInstant } from "../time/format.js";
import { sleep } from "../time/sleep.js";
import { resolveFairly } from "../time/turn.js";
import { SECOND } from "../time/units.js";
import { nextOf, runsUpTo } from "../triggers/trigger.js";
import type { Attempt } from "./attempt.js";
import { Caller } from "./caller.js";
import type { SchedulerContext } from "./context.js";
import { command, liftHalt, readJob, runManually } from "./control.js";
import type { JobEntry } from "./driver.js";

// A backfill runs a range of slots as manual runs. It keeps its own time, so it needs no pump and moves no cursor.

const MOST_SLOTS = 100_000;

interface Slot {
  readonly job: JobEntry;
  readonly slot: number;
}

/** Whether this process has a job's function and, where that is code too, its schedule. */
function isRunnable(context: SchedulerContext, job: JobEntry): boolean {
  return (
    job.phase !== "done" && context.tasks.canRun(job) && (context.jobs.has(job) || !hasReadyTrigger(job.cursor.spec))
  );
}

/** The slots of these jobs in a range, in the order in which they start. */
function listSlots(context: SchedulerContext, jobs: readonly JobEntry[], from: number, to: number): Slot[] {
  const slots: Slot[] = [];
  for (const job of jobs) {
    const { spec, origin, zone = context.zone } = job.cursor;
    assertAnchored(spec, "runBetween", `job ${job.label}`);
    if (!isRunnable(context, job)) continue;
    const trigger = spec.compile({ origin, zone, shift: 0, seed: 0 });
    for (const slot of runsUpTo(trigger, nextOf(trigger, from), to, MOST_SLOTS + 1)) slots.push({ job, slot });
    if (slots.length <= MOST_SLOTS) continue;
    const range = `from ${formatInstant(from)} to ${formatInstant(to)}`;
    throw new ScheduleError("LIMIT_EXCEEDED", `The range ${range} has over 100,000 slots; split it into shorter ones.`);
  }
  return slots.sort((a, b) => a.slot - b.slot || b.job.priority - a.job.priority);
}

const waitingOf = ({ runs }: JobEntry) => (runs?.waiting?.toArray() ?? []) as Attempt[];

const isRunOf = (slot: number, run: RunState) => isBackfilled(run) && run.slot === slot;

/** One call of `runBetween()`. */
class Backfill {
  readonly #context: SchedulerContext;
  /** The jobs that have been paused since before it began. A later pause ends a job's part in it. */
  readonly #paused: Set<JobEntry>;
  /** Each job's latest slot, and the promise of its end. */
  readonly #latest = new Map<JobEntry, { readonly slot: number; readonly ended: Promise<unknown> }>();
  /** Ends each wait that is under way. */
  readonly #waits = new Set<() => void>();
  #isStopped = false;

  constructor(context: SchedulerContext, jobs: readonly JobEntry[]) {
    this.#context = context;
    this.#paused = new Set(jobs.filter(({ phase }) => phase === "paused"));
  }

  /** Starts each slot when its job has finished the one before. Gives how many ran, and rejects if a store fails. */
  async run(slots: readonly Slot[]): Promise<number> {
    const { clock, loop } = this.#context;
    const forget = loop.onStop(() => this.#stop());
    const errors: unknown[] = [];
    let count = 0;
    for (const { job, slot } of slots) {
      const before = this.#latest.get(job);
      if (before) {
        await before.ended;
        // Synchronous jobs must not keep I/O waiting. A test clock, though, would move on meanwhile.
        if (!clock.watchRun) await resolveFairly(undefined);
      }
      if (this.#isStopped) break;
      const ended = this.#runSlot(job, slot).then(
        (hasRun) => {
          if (hasRun) count++;
        },
        (error) => {
          errors.push(error);
          this.#stop();
        },
      );
      this.#latest.set(job, { slot, ended });
    }
    for (const { ended } of this.#latest.values()) await ended;
    forget();
    if (errors.length > 0) throw errors[0];
    return count;
  }

  /** Gives whether the slot ran, once its last attempt has ended. */
  async #runSlot(job: JobEntry, slot: number): Promise<boolean> {
    const context = this.#context;
    // Only the end of a run in this process can be heard, so it also looks each second.
    while (this.#goesOn(job) && this.#mustWait(job))
      await this.#wait(SECOND, job.runs?.running ? context.executor.idleOf(job.runs) : undefined);
    if (!this.#goesOn(job)) return false;

    const caller = new Caller("runNow");
    runManually(context, job, { type: "runNow", slot }, caller);
    while (true) {
      const attempts = await caller.settled();
      if (this.#isStopped) this.#drop(job, (run) => isRunOf(slot, run));
      // A run that is queued behind a retry loses its caller, unless the auto-loop is on. Then the slot starts over.
      else if (this.#drop(job, (run) => run.phase === "queued" && isRunOf(slot, run) && !(run as Attempt).caller))
        return this.#runSlot(job, slot);
      const retry = waitingOf(job).find((run) => isRunOf(slot, run) && !run.caller);
      if (!retry) return attempts > 0;
      retry.join(caller);
      // A pump may start it first, and a stop, a pause or a cancel may drop it.
      const isWaiting = () => retry.phase === "waiting";
      while (isWaiting() && retry.at > context.now()) await this.#wait(retry.at - context.now(), caller.settled());
      if (isWaiting()) runManually(context, job, { type: "runNow", slot, retry }, caller);
    }
  }

  #stop(): void {
    this.#isStopped = true;
    for (const [job, { slot }] of this.#latest) this.#drop(job, (run) => isRunOf(slot, run));
    for (const end of this.#waits) end();
  }

  /** Drops attempts that have not started, so that none is left to run after the call has ended. Gives whether it did. */
  #drop(job: JobEntry, picks: (run: RunState) => boolean): boolean {
    const runs = listRuns(job.runs).filter((run) => run.phase !== "running" && picks(run));
    if (runs.length > 0) command(this.#context, job, { type: "withdraw", runs });
    return runs.length > 0;
  }

  #goesOn(job: JobEntry): boolean {
    readJob(this.#context, job);
    if (job.phase === "active") this.#paused.delete(job);
    return (
      !this.#isStopped &&
      !job.runs?.isEnding &&
      job.phase !== "done" &&
      (job.phase === "active" || this.#paused.has(job))
    );
  }

  /** Whether other runs have the job's places, and will end. A retry that waits for a pump may never do so. */
  #mustWait(job: JobEntry): boolean {
    const runs = runsOf(job);
    const policy = policyOf(job);
    if (runs.isHeldElsewhere) return true;
    if (hasPlace(runs, policy)) return false;
    if (runs.active.length > 0) return policy.overlap !== "queue";
    return (job.phase === "active" && this.#context.loop.isOn) || waitingOf(job).some(isBackfilled);
  }

  /** Waits for a duration, or until `event` or a stop. */
  async #wait(duration: number, event: Promise<unknown> | undefined): Promise<void> {
    const early = new AbortController();
    const end = () => early.abort();
    this.#waits.add(end);
    void event?.then(end);
    await sleep(this.#context.clock, duration, early.signal).catch(() => {});
    this.#waits.delete(end);
  }
}

/** `runBetween()`. It throws at once for a job that is not anchored, and for too many slots. */
export function backfill(
  context: SchedulerContext,
  jobs: readonly JobEntry[],
  [from, to]: readonly [number, number],
): Promise<number> {
  const slots = listSlots(context, jobs, from, to);
  if (!liftHalt(context)) return Promise.resolve(0);
  // Runs that a stop has left waiting go first.
  if (context.executor.hasReady) context.executor.drain();
  return new Backfill(context, jobs).run(slots);
}
