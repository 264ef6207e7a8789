import { saysTheSame } from "../dsl/identity.js";
import type { JobSpec } from "../dsl/job-spec.js";
import { afterLastRun, continueCursor, restartCursor } from "../job/change-schedule.js";
import type { Cursor, Defaults } from "../job/cursor.js";
import { findZone } from "../time/read/zone.js";
import { cursorFrom, timingOf, unknownTiming } from "./durable/from-record.js";
import { identityOf, type JobRecord, type ScheduleIdentity } from "./durable/record.js";
import { toCursorRecord } from "./durable/to-record.js";

function isSameZone({ zone: a }: ScheduleIdentity, { zone: b }: ScheduleIdentity): boolean {
  // A grid that needs no zone has one only for its filters.
  return a === undefined || b === undefined || findZone(a).id === findZone(b).id;
}

/** Whether two schedules differ at most in `.between`, `.except`, `.inMonths`, `.roll` and `.jitter`. */
function isSameGrid(a: ScheduleIdentity, b: ScheduleIdentity): boolean {
  return (
    (a.schedule === b.schedule || saysTheSame(a.grid ?? a.schedule, b.grid ?? b.schedule, "grid")) && isSameZone(a, b)
  );
}

function cursorOfOld(old: JobRecord, spec: JobSpec, lastSlot: number, defaults: Defaults): Cursor {
  try {
    return cursorFrom(old, timingOf(old, spec) ?? unknownTiming(old), undefined, lastSlot, defaults);
  } catch {
    // A later release has written it. It is being replaced, so that does no harm.
    return cursorFrom(old, unknownTiming(old), undefined, lastSlot, defaults);
  }
}

/**
 * The record that holds when `fresh`, made from `spec`, is registered over `old`. The schedule is carried on if it has
 * the same grid. It starts afresh if not, or if a job made at run time follows one whose last run is taken.
 */
export function carryOver(
  old: JobRecord,
  lastSlot: number,
  fresh: JobRecord,
  spec: JobSpec,
  now: number,
  defaults: Defaults,
): { record: JobRecord; isCarried: boolean } {
  const cursor = cursorOfOld(old, spec, lastSlot, defaults);
  const transient = fresh.transient && old.transient;
  const identity = identityOf(fresh);
  const again = transient ? afterLastRun(spec, cursor, lastSlot, now, defaults) : undefined;
  if (again) return { record: { ...fresh, cursor: toCursorRecord(again.cursor) }, isCarried: again.isCarried };
  if (isSameGrid(identityOf(old), identity)) {
    const next = toCursorRecord(continueCursor(spec, cursor, lastSlot, now, defaults));
    return { record: { ...fresh, transient, cursor: next, declared: undefined }, isCarried: true };
  }
  // A reschedule lasts until the code changes.
  const { declared, schedule, portable } = old;
  if (
    declared &&
    portable &&
    saysTheSame(declared.schedule, fresh.schedule, "whole") &&
    isSameZone(declared, identity)
  ) {
    const record = { ...fresh, transient, schedule, grid: undefined, portable, cursor: old.cursor, declared };
    return { record, isCarried: true };
  }
  const next = toCursorRecord(restartCursor(spec, cursor, lastSlot, now, defaults));
  return { record: { ...fresh, cursor: next }, isCarried: false };
}
