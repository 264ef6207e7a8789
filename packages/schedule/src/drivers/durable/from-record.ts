import { JobSpec } from "../../dsl/job-spec.js";
import { parseTiming } from "../../dsl/parse.js";
import { NO_STEPS, type Timing } from "../../dsl/timing.js";
import { type Cursor, cursorAt, type Defaults, realign } from "../../job/cursor.js";
import type { PendingRun, Summary } from "../../job/state.js";
import type { TaskCall } from "../../runtime/driver.js";
import { BoundedCache } from "../../time/cache.js";
import { findZone } from "../../time/read/zone.js";
import type { JobRecord, RunRecord, RunsRecord } from "./record.js";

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
export function timingOf({ schedule, portable }: JobRecord, own: readonly JobSpec[]): Timing | undefined {
  const same = own.find((spec) => String(spec) === schedule && !isUnknownTiming(spec));
  return same ?? (portable ? (timings.get(schedule) ?? timings.keep(schedule, parseTiming(schedule))) : undefined);
}

/** The latest slot that a recorded job has dealt with. Earlier releases recorded only when its run began. */
export function lastSlotOf({ lastSlot, lastRun }: RunsRecord): number {
  return (lastSlot === undefined ? lastRun : lastSlot) ?? -Infinity;
}

/** A record's cursor. */
export function cursorFrom(record: JobRecord, timing: Timing, defaults: Defaults): Cursor {
  const { origin, shift, seed, zone: zoneName, slot: next, firstSlots, delay, taken, awaitsEnd, spent } = record.cursor;
  const spec = new JobSpec(timing, record.policy);
  const zone = zoneName === undefined ? undefined : findZone(zoneName);
  const slot = spent && spec.steps.times === undefined ? null : next;
  const cursor = cursorAt(spec, { origin, shift, seed, zone, slot, firstSlots, delay, taken, awaitsEnd }, defaults);
  try {
    if (!firstSlots) realign(cursor, lastSlotOf(record.history), defaults);
  } catch {
    // A predicate that throws ends the job when the slot is due.
  }
  return cursor;
}

/** What a recorded job calls, if the record alone can tell. */
export function callFrom({ task, payload }: JobRecord): TaskCall | undefined {
  return task === undefined ? undefined : { task, payload, isStored: true };
}

/** A recorded run. A manual one that `isOwed` has been requested. */
export function runFrom(
  { slot, serial, manual, attempt, at, crashes, deferrals }: RunRecord,
  isOwed: boolean,
): PendingRun {
  return { slot, serial, isManual: manual, isRequested: manual && isOwed, attempt, at, crashes, deferrals };
}

/** What a recorded job's runs have left behind. Its state is the record's own, and must not be changed. */
export function summaryFrom({ tally, lastRun, lastError, state, failure }: RunsRecord): Summary {
  const { runs, failures, skips, lastDuration, totalDuration } = tally;
  const error = lastError && Object.assign(new Error(lastError.message), lastError);
  // The stack of this place would mislead.
  if (error) error.stack = String(error);
  return { runs, failures, skips, lastDuration, totalDuration, lastRun, lastError: error, state, failure };
}
