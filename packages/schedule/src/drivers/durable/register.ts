import { saysTheSame } from "../../dsl/identity.js";
import { JobSpec } from "../../dsl/job-spec.js";
import { carryOver } from "../../job/replace.js";
import type { JobState } from "../../job/state.js";
import { open } from "../../job/transitions.js";
import { findZone } from "../../time/read/zone.js";
import { Draft, type EditContext, type Edited } from "./draft.js";
import { unknownTiming } from "./from-record.js";
import type { Local } from "./local.js";
import { hasFinished, isGone } from "./placement.js";
import { identityOf, type JobRecord, type ScheduleIdentity } from "./record.js";

/** A job that is being registered. */
export interface Registration {
  /** The record that it gets if its name is free. */
  readonly fresh: JobRecord;
  readonly spec: JobSpec;
  /** It comes from `.enqueue()`, which makes a job from data also of one that was declared. */
  readonly isEnqueued: boolean;
  readonly now: number;
}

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

/** A reschedule lasts until the code changes. */
function keepsReschedule({ declared, portable }: JobRecord, code: ScheduleIdentity): boolean {
  return !!declared && portable && saysTheSame(declared.schedule, code.schedule, "whole") && isSameZone(declared, code);
}

function draftOf(old: JobRecord, local: Local, context: EditContext): Draft {
  try {
    return new Draft(old, local, context);
  } catch {
    // A later release has written its schedule. That is being replaced, so it does no harm.
    return new Draft(old, local, context, unknownTiming(old));
  }
}

/** A job that has nothing of the one before it, whose worker may yet have to abort a run. */
function registerAnew(old: JobRecord | undefined, fresh: JobRecord): Edited {
  const birth = Math.max(fresh.birth ?? 0, (old?.birth ?? 0) + 1);
  const record = old ? { ...fresh, birth, holder: old.holder, abort: old.abort } : fresh;
  return { record, events: hasFinished(fresh) ? [{ type: "hasNothingToRun" }] : [] };
}

/** Registers a job over the record that has its name. `job/replace.ts` says what it takes over. */
export function register(old: JobRecord | undefined, registration: Registration, context: EditContext): Edited {
  const { fresh, spec, isEnqueued, now } = registration;
  if (!old || isGone(old)) return registerAnew(old, fresh);
  const wasFromData = old.transient || isEnqueued;
  const isRescheduled = !isEnqueued && keepsReschedule(old, identityOf(fresh));
  const hasSameGrid = isRescheduled || isSameGrid(identityOf(old), identityOf(fresh));
  // A job that is kept as failed leaves its name as free as one that has succeeded.
  if (fresh.transient && hasFinished(old) && (wasFromData || !hasSameGrid)) return registerAnew(old, fresh);

  const draft = draftOf(old, { specs: [spec], runs: [] }, context);
  const { cursor } = draft.job;
  const chain = new JobSpec(isRescheduled ? cursor.spec : spec, { ...spec.policy, state: () => fresh.history.state });
  const job: JobState = { cursor: { ...cursor, spec: chain }, phase: "active", runs: undefined, summary: undefined };
  const isCarried = carryOver(job, draft.job, { hasSameGrid, isFromData: fresh.transient, wasFromData }, now, draft);
  open(job, now, draft);

  const transient = fresh.transient && (wasFromData || !isCarried);
  const { schedule, grid, portable, declared } = isRescheduled ? old : fresh;
  const { version, declarers } = fresh.transient && !transient ? old : fresh;
  const birth = old.birth ?? fresh.birth;
  const base = { ...old, ...fresh, schedule, grid, portable, declared, transient, version, declarers, birth };
  // The draft has none of this process's attempts, so a job cannot take it on.
  const { record, events } = draft.toEdited(job, base);
  return { record, events };
}
