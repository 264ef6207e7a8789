import { dueTime, isSpent } from "../../job/cursor.js";
import { isBusy } from "../../job/runs.js";
import { policyOf, runsOf } from "../../job/state.js";
import {
  end,
  passDue,
  pause,
  reconcile,
  releaseRuns,
  setCursor,
  skipOverlapped,
  takeDue,
  takeWaiting,
} from "../../job/transitions.js";
import { Caller } from "../../runtime/caller.js";
import type { SchedulerContext } from "../../runtime/context.js";
import type { JobEntry } from "../../runtime/driver.js";
import { actionFrom, adoptHistory, adoptRuns, cursorFrom, lastSlotOf, timingOf } from "../from-record.js";
import { type DurableData, toCursorRecord, toHistoryRecord } from "../to-record.js";
import { type Carried, type Order, standingOf } from "./records.js";

/** What the engine keeps for a job. */
export interface FleetData {
  saved: Promise<void>;
  /** Counts local changes, so that what was read before one is not taken on after it. */
  version: number;
  /** How many of those changes the server has yet to confirm. */
  unsaved: number;
  /** A delivery is under way, and has the latest progress. */
  isServing: boolean;
  /** The order that the cursor and the history come from. */
  followed: Order | undefined;
}

/** A job that replicas share. It is not in the due queue: its runs come as deliveries, and its controls go out as orders. */
export type FleetJob = JobEntry<DurableData & FleetData>;

/** The data of a new job. */
export function newFleetData(isTransient: boolean, state: unknown): FleetJob["data"] {
  return {
    isTransient,
    declared: undefined,
    grid: undefined,
    state,
    saved: Promise.resolve(),
    version: 0,
    unsaved: 0,
    isServing: false,
    followed: undefined,
  };
}

/** When a job next needs a delivery, or `Infinity`. */
export function nextDelivery({ phase, runs, cursor }: FleetJob): number {
  return phase === "paused" ? Infinity : (runs?.waiting?.at(0)?.at ?? dueTime(cursor) ?? Infinity);
}

/** Whether a job's schedule has run out, and no run is owed. */
export function isFinished({ cursor, runs }: FleetJob): boolean {
  return isSpent(cursor, cursor.spec) && !isBusy(runs);
}

/** How far a job has come. */
export function progressOf(job: FleetJob): Carried["progress"] {
  const { generation, birth } = job.data.followed as Order;
  return { generation, birth, cursor: toCursorRecord(job.cursor), history: toHistoryRecord(job) };
}

/** Takes on the fleet's view. Gives `false` if the job has ended here. */
export function follow(job: FleetJob, order: Order, carried: Carried | undefined, context: SchedulerContext): boolean {
  if (job.phase === "done") return false;
  const { data } = job;
  const timing = order.task === job.call?.task ? timingOf(order, job.cursor.spec) : undefined;
  if (order.cancelled || (!data.isServing && !timing)) {
    end(job, context);
    return false;
  }
  if (timing && !data.isServing) {
    const { cursor, history } = standingOf(order, carried);
    setCursor(
      job,
      cursorFrom({ ...order, cursor }, timing, policyOf(job).state, lastSlotOf(history), context),
      context,
    );
    if (job.call) job.action = actionFrom(order);
    Object.assign(data, { followed: order, isTransient: order.transient, declared: order.declared });
    if (!job.runs?.running) adoptHistory(job, history);
    adoptRuns(job, history.pending, context);
    passDue(job, order.resumedAt ?? -Infinity, context);
  }
  if (order.paused) pause(job, context);
  else job.phase = "active";
  return true;
}

/** Ends a job if nothing is left of it, and tells the listeners. */
export function review(job: FleetJob, context: SchedulerContext): void {
  reconcile(job, context.now(), context);
  context.flush();
}

/** Takes the slots that are due. Gives whether an attempt is to start now. */
export function prepare(job: FleetJob, context: SchedulerContext): boolean {
  const now = context.now();
  if (context.executor.isHalted || job.phase !== "active") return false;
  const owed = job.runs?.waiting?.at(0);
  context.executor.caller = undefined;
  if (!owed) takeDue(job, now, context);
  else if (owed.attempt > 1) skipOverlapped(job, now, context);
  releaseRuns(job, context);
  review(job, context);
  return !!job.runs?.waiting?.size && nextDelivery(job) <= now;
}

/** Makes one attempt. Its retry, if any, is left for a later delivery, perhaps to another replica. */
export async function attempt(job: FleetJob, context: SchedulerContext): Promise<void> {
  const { executor } = context;
  const caller = new Caller("runPending");
  const began = context.now();
  const wasBehind = (dueTime(job.cursor) ?? Infinity) <= began;
  executor.caller = caller;
  if (!executor.isHalted && job.phase === "active") takeWaiting(job, began, context);
  executor.drain();
  const hasRun = (await caller.settled()) > 0;
  const now = context.now();
  releaseRuns(job, context);
  // Slots that were late before the run began are for `.missed` to judge.
  if (wasBehind) runsOf(job).isCatchingUp ||= policyOf(job).missed?.mode === "all";
  else if (hasRun && job.phase === "active") skipOverlapped(job, now, context);
  review(job, context);
}
