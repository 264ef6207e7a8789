import { JobSpec } from "../../dsl/job-spec.js";
import { parseTiming } from "../../dsl/parse.js";
import type { Policy } from "../../dsl/policy.js";
import { NO_STEPS, type Timing } from "../../dsl/timing.js";
import { setCursor } from "../../job/commands.js";
import { type Cursor, cursorAt, type Defaults, realign } from "../../job/cursor.js";
import type { JobContext } from "../../job/effects.js";
import { withdraw } from "../../job/runs.js";
import { policyOf, type RunKey, runsOf, summaryOf } from "../../job/state.js";
import { endSchedule, restoreRuns } from "../../job/transitions.js";
import type { Action } from "../../runtime/driver.js";
import { copyJson } from "../../runtime/json.js";
import { BoundedCache } from "../../time/cache.js";
import { extend } from "../../time/extend.js";
import { findZone } from "../../time/read/zone.js";
import type { HistoryRecord, JobRecord, RunRecord, WholeRecord } from "./record.js";
import type { DurableJob, DurableState } from "./to-record.js";

const timings = new BoundedCache<string, Timing>(256);
const unknownStarts = new WeakSet<Timing["start"]>();

/** Stands in for a timing that only another program's code has. It knows the text and the next slot, and never runs. */
export function unknownTiming({ schedule, cursor: { slot } }: JobRecord): Timing {
  const trigger = { next: (after: number) => Math.max(slot ?? after, after + 1), toString: () => schedule };
  const start = { kind: "anyOf", members: [trigger] } as const;
  unknownStarts.add(start);
  return { start, steps: NO_STEPS };
}

/** Whether a timing comes from {@link unknownTiming}. */
export function isUnknownTiming({ start }: Timing): boolean {
  return start.kind === "anyOf" && unknownStarts.has(start);
}

/** A record's timing: one of this process's own if that has the same text, or else what the text says, if it can be read. */
export function timingOf(record: JobRecord, ...own: (JobSpec | undefined)[]): Timing | undefined {
  const { schedule, portable } = record;
  const same = own.find((spec) => spec && String(spec) === schedule);
  return same ?? (portable ? (timings.get(schedule) ?? timings.keep(schedule, parseTiming(schedule))) : undefined);
}

/** The latest slot that a recorded job has dealt with. Earlier releases recorded only when its run began. */
export function lastSlotOf({ lastSlot, lastRun }: HistoryRecord): number {
  return (lastSlot === undefined ? lastRun : lastSlot) ?? -Infinity;
}

/** A record's cursor. `state` makes the job's first state, which only code can do. */
export function cursorFrom(
  record: JobRecord,
  timing: Timing,
  state: (() => unknown) | undefined,
  lastSlot: number,
  defaults: Defaults,
): Cursor {
  const { origin, shift, seed, zone, slot, firstSlots, delay, taken, awaitsEnd, spent } = record.cursor;
  const spec = new JobSpec(timing, extend<Policy>(record.policy, { state }));
  const cursor = cursorAt(
    spec,
    {
      origin,
      shift,
      seed,
      zone: zone === undefined ? undefined : findZone(zone),
      slot: spent && spec.steps.times === undefined ? null : slot,
      firstSlots,
      delay,
      taken,
      awaitsEnd,
    },
    defaults,
  );
  try {
    if (!firstSlots) realign(cursor, lastSlot, defaults);
  } catch {
    // A predicate that throws ends the job when the slot is due.
  }
  return cursor;
}

/** What a recorded job does, if the record alone can tell. */
export function actionFrom({ task, payload }: JobRecord): Action {
  return task === undefined ? undefined : { task, payload, isStored: true };
}

/** Takes on a record's definition and cursor. `own` is the job as this process declares it. Gives `false` if it is another job. */
export function adoptDefinition(
  job: DurableJob,
  record: WholeRecord,
  own: JobSpec | undefined,
  context: JobContext,
): boolean {
  const known = timingOf(record, own, job.cursor.spec);
  const isOwnFunction = job.action !== undefined && !job.call;
  if (record.task !== job.call?.task || (!known && (own || isOwnFunction))) return false;
  const { origin } = job.cursor;
  const cursor = cursorFrom(
    record,
    known ?? unknownTiming(record),
    policyOf(job).state,
    lastSlotOf(record.history),
    context,
  );
  setCursor(job, cursor, context);
  if (job.call) job.action = actionFrom(record);
  if (job.runs?.isEnding && cursor.origin === origin) endSchedule(job, context);
  else if (job.runs) job.runs.isEnding = false;
  return true;
}

/** Tells a job's runs apart. */
export function keyOf({ slot, serial }: RunKey): string {
  return `${slot}#${serial}`;
}

/** Takes on a recorded `run.state`. */
export function adoptState(job: DurableState, state: unknown): void {
  if (state !== undefined) job.data.state = state;
  summaryOf(job).state = copyJson(job.data.state);
}

/** Takes on a recorded history, but not its runs. */
export function adoptHistory(job: DurableState, history: HistoryRecord): void {
  const { tally, lastRun, lastError, failure, lastDelay = 0, catchingUp = false, serial = 0 } = history;
  let error: Error | undefined;
  if (lastError) {
    error = Object.assign(new Error(lastError.message), lastError);
    // The stack of this place would mislead.
    error.stack = String(error);
  }
  Object.assign(summaryOf(job), tally, { lastRun, lastError: error, failure });
  const runs = Object.assign(runsOf(job), { lastSlot: lastSlotOf(history), lastDelay, isCatchingUp: catchingUp });
  runs.serial = Math.max(runs.serial, serial);
  adoptState(job, history.state);
}

/** Makes these the scheduled runs that a job owes, beside any that it has under way. */
export function adoptRuns(job: DurableJob, pending: readonly RunRecord[], context: JobContext): void {
  const runs = runsOf(job);
  withdraw(runs, context.effects, (run) => !run.isManual);
  const underWay = new Set(runs.active.filter((run) => !run.isSuperseded).map(keyOf));
  restoreRuns(job, underWay.size > 0 ? pending.filter((run) => !underWay.has(keyOf(run))) : pending, context);
}

/** The runs of a process that has died. Those that it had started have used up an attempt. */
export function afterCrash(pending: readonly RunRecord[]): RunRecord[] {
  return pending.map(({ started, ...run }) =>
    started ? { ...run, attempt: run.attempt + 1, crashes: (run.crashes ?? 0) + 1 } : run,
  );
}
