import { isOneOff } from "../../dsl/timing.js";
import { BoundedCache } from "../../time/cache.js";
import { systemClock } from "../../time/system-clock.js";
import { LAST_INSTANT } from "../../time/units.js";
import { timingOf } from "../durable/from-record.js";
import { dueOf, hasFinished } from "../durable/placement.js";
import { type EngineRecord, idOf } from "./packing.js";
import { indexesOf, isObsolete } from "./placement.js";
import type { Filing } from "./server/catalog.js";

// A job's section of the catalog is 8 characters for its task, and a letter for its state. These are the stored format.

/** A job that is running stays where it was filed. BullMQ knows which those are, and they are few. */
const STATES = {
  /** By the time of its next attempt, which may have passed. */
  waiting: "w",
  /** By the time at which it fell due. */
  parked: "k",
  /** After all others. */
  paused: "p",
  /** By the time at which it will be forgotten. */
  failed: "f",
};

/** The section of the records that are no job any more, or cannot be read. */
const NO_JOB = "________x";

/** Where a job is in the catalog. */
export type State = keyof typeof STATES;

const digests = new BoundedCache<string, string>(256);

/** The section for the jobs of a task, or for those with a function. */
export function sectionOf(task: string | undefined, state: State): string {
  if (task === undefined) return `function${STATES[state]}`;
  return (digests.get(task) ?? digests.keep(task, idOf(task).slice(0, 8))) + STATES[state];
}

/** On Redis, `clean` compares timestamps as text, so each must have 13 digits. */
const LAST_TIMESTAMP = 10 ** 13 - 1;

/** The filing of a record that cannot be read. `clean` leaves it to a release that can. */
export const UNREADABLE: Filing = { section: NO_JOB, time: 0, indexes: [], timestamp: LAST_TIMESTAMP };

function stateOf(record: EngineRecord): State | undefined {
  if (record.cancelled) return undefined;
  if (hasFinished(record)) return record.history.failure ? "failed" : undefined;
  return record.parked ? "parked" : record.paused ? "paused" : "waiting";
}

/**
 * A one-off made at run time ages from its last change, as a BullMQ job does from when it was added. Any other job stands
 * for a schedule, which `clean` is not meant to end, so it ages only while it is overdue.
 */
function timestampOf(record: EngineRecord, due: number): number {
  const now = systemClock.now();
  if (isObsolete(record)) return now;
  return record.transient && record.value === undefined && isReadableOneOff(record)
    ? now
    : Math.min(Math.max(now, due), LAST_TIMESTAMP);
}

function isReadableOneOff(record: EngineRecord): boolean {
  try {
    const timing = timingOf(record, []);
    return timing !== undefined && isOneOff(timing);
  } catch {
    // Whoever follows the job reports that.
    return false;
  }
}

/** Where a record is to be found. */
export function filingOf(record: EngineRecord): Filing {
  const state = stateOf(record);
  const time = Math.min(Math.max(0, Math.ceil(dueOf(record))), LAST_INSTANT);
  const section = state ? sectionOf(record.task, state) : NO_JOB;
  return { section, time, indexes: indexesOf(record), timestamp: timestampOf(record, time) };
}
