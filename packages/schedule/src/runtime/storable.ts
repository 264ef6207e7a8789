import type { JobSpec } from "../dsl/job-spec.js";
import { summaryOf } from "../job/state.js";
import { messageOf, ScheduleError, show } from "../time/errors.js";
import { systemClock } from "../time/system-clock.js";
import type { JobEntry, TaskCall } from "./driver.js";
import type { Events } from "./events.js";
import { storable } from "./json.js";

function assertWholeText(text: string, what: string): void {
  if (/[\0\ud800-\udfff]/u.test(text))
    throw new ScheduleError("NOT_STORABLE", `Cannot store ${what} ${show(text)}: it holds a NUL or half a character.`);
}

/** A call with a copy of its payload. It throws if that cannot be stored, or is over `mostBytes` as JSON. */
export function storableCall({ task, payload }: TaskCall, mostBytes?: number): TaskCall {
  assertWholeText(task, "the task's name");
  return { task, payload: storable(payload, "payload", mostBytes), isStored: true };
}

/** Throws if a named job cannot be stored. One that is made at run time must come back from its text alone. */
export function assertStorable(spec: JobSpec, isMadeAtRunTime: boolean): void {
  assertWholeText(spec.policy.name ?? "", "the name");
  if (!isMadeAtRunTime || spec.isPortable) return;
  const advice =
    "a predicate, a ready trigger or text over 4,096 characters cannot come back after a restart; use dates and chains, or declare a named job at start-up";
  throw new ScheduleError("NOT_STORABLE", `Cannot store the schedule (${spec}): ${advice}.`);
}

/** A copy of the state that an attempt has left. If that cannot be stored, it warns, and gives the `earlier` one. */
export function storableState(job: JobEntry, earlier: unknown, events: Events): unknown {
  try {
    return storable(summaryOf(job).state, "state");
  } catch (error) {
    events.warn(job, "NOT_STORABLE", `Job ${job.label} keeps its earlier stored state. ${messageOf(error)}`);
    return earlier;
  }
}

let stamp = { time: Number.NaN, text: "" };

/** A name for a job that has none. Its UUID (version 7) begins with the time, so an index of names grows at one end. */
export function nameOfCall({ task }: TaskCall): string {
  const time = systemClock.now();
  if (time !== stamp.time) stamp = { time, text: time.toString(16).padStart(12, "0").replace(/^.{8}/, "$&-") };
  return `${task}:${stamp.text}-7${crypto.randomUUID().slice(15)}`;
}
