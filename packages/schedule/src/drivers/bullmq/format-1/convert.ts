import { createHash } from "node:crypto";
import type { SchedulerContext } from "../../../runtime/context.js";
import { crash } from "../../durable/admission.js";
import { cancelled, control, edit } from "../../durable/edits.js";
import { lastSlotOf } from "../../durable/from-record.js";
import { NOTHING_LOCAL } from "../../durable/local.js";
import { type CursorRecord, decode, type JobRecord, type RunsRecord } from "../../durable/record.js";
import { type EngineRecord, FORMAT } from "../packing.js";
import type { OldRows } from "../server/table.js";

// Format 1 kept two BullMQ jobs for each job: its definition, in a queue that no worker read, and its progress,
// which BullMQ delivered. The data of each is `{ record }`, with JSON text in it.

/** What a job is to do. */
interface Definition extends JobRecord {
  readonly format: number;
  /** Changes when the schedule starts afresh from `cursor`. */
  readonly generation: number;
  /** The generation in which the job was born. */
  readonly birth: number;
  readonly resumedAt?: number;
  /** The generation in which a reschedule last set the state in `history`. */
  readonly stateSetIn?: number;
}

/** How far a job has come. */
interface Progress {
  /** Absent until the first delivery. */
  readonly progress?: Pick<Definition, "generation" | "birth"> & { cursor: CursorRecord; history: RunsRecord };
  /** An attempt is under way. */
  readonly startedIn?: string;
}

/** The data of a definition that has been converted. An old replica that reads it says that it needs an upgrade. */
export const MARK: string = JSON.stringify({ record: JSON.stringify({ format: FORMAT }) });

/** The id that format 1 has for a name. */
export function oldIdOf(name: string): string {
  return `job-${createHash("sha256").update(name).digest("hex").slice(0, 32)}`;
}

/** Whether format 1 can have made an id. */
export function isOldId(id: string): boolean {
  return /^job-[0-9a-f]{32}$/.test(id);
}

const textIn = (data: string): string => String(JSON.parse(data)?.record);

/** Whether nothing is left to convert. */
export function isRetired({ definition, progress }: OldRows): boolean {
  return progress === undefined && isMark(definition);
}

function isMark(definition: string | undefined): boolean {
  return definition !== undefined && textIn(definition) === textIn(MARK);
}

/** A definition with its progress, as far as that still applies to it. */
function combine(definition: Definition, { progress, startedIn }: Progress, context: SchedulerContext): EngineRecord {
  const { format: _, generation, birth, resumedAt, stateSetIn = -Infinity, ...rest } = definition;
  const isSameJob = progress?.birth === birth;
  const { pending, state, ...history } = isSameJob ? progress.history : definition.history;
  const combined: EngineRecord = {
    ...rest,
    birth,
    listed: true,
    upgradedFrom: { birth, generation },
    cursor: progress?.generation === generation ? progress.cursor : definition.cursor,
    history: {
      ...history,
      pending: pending.map((run, index) => (index === 0 && startedIn ? { ...run, started: true } : run)),
      state: stateSetIn > (progress?.generation ?? Infinity) ? definition.history.state : state,
    },
  };
  const record = crash(combined);
  if (record.cancelled) return cancelled(record);
  // A pause and a resume took effect only at the next delivery.
  if (record.paused) return control({ type: "pause" }, context.now())(record, NOTHING_LOCAL, context).record;
  if (resumedAt === undefined) return edit()(record, NOTHING_LOCAL, context).record;
  const resume = control({ type: "resume" }, Math.max(resumedAt, lastSlotOf(record.history)));
  return resume({ ...record, paused: true }, NOTHING_LOCAL, context).record;
}

/**
 * The record that is to hold for a job of format 1, or `undefined` if `current` stays. There is one already if an old
 * replica has written since the job was converted, which it does without looking at what it overwrites.
 */
export function convert(
  rows: OldRows,
  current: EngineRecord | undefined,
  context: SchedulerContext,
): EngineRecord | undefined {
  const { name, definition, progress } = rows;
  if (isMark(definition)) return undefined;
  // To cancel a job made at run time, an old replica removes the definition.
  if (definition === undefined) return current?.upgradedFrom && !current.cancelled ? cancelled(current) : undefined;

  const old = decode<Definition>(name, textIn(definition));
  const record = combine(old, progress === undefined ? {} : decode(name, textIn(progress)), context);
  if (!current) return record;
  if (current.upgradedFrom?.birth !== old.birth) {
    // To declare a job again is not to start it afresh.
    if (!old.transient && !current.transient && !current.cancelled) return undefined;
    return old.cursor.origin >= current.cursor.origin ? record : undefined;
  }
  if (current.cancelled) return undefined;
  if (record.cancelled) return cancelled(current);
  // It has changed the same job, whose progress is now in the current record. Newer code has the last word on the rest.
  if (current.version !== undefined) return { ...current, paused: record.paused, parked: undefined };
  const cursor = old.generation === current.upgradedFrom.generation ? current.cursor : record.cursor;
  return { ...record, cursor, history: current.history };
}
