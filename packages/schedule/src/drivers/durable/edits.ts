import { applyCommand, type Command, passDue, pause } from "../../job/commands.js";
import type { Outcome } from "../../job/effects.js";
import { isLocal, withdraw } from "../../job/runs.js";
import type { Span } from "../../job/spans.js";
import { type RunState, runsOf, summaryOf } from "../../job/state.js";
import { finishAttempt, releaseRuns, takeDueAsSeen, takeRequest, takeWaiting } from "../../job/transitions.js";
import { storable } from "../../runtime/json.js";
import { assertStorable } from "../../runtime/storable.js";
import { Draft, type EditContext, type Edited } from "./draft.js";
import { isClaimedElsewhere, type Local, NOTHING_LOCAL } from "./local.js";
import { hasFinished, startedRunOf } from "./placement.js";
import { identityOf, type JobRecord, withRuns } from "./record.js";
import { toTimingRecord } from "./to-record.js";

// All that can happen to a stored job after `register.ts`, in the order of its life. An edit changes nothing, but gives
// a new record. So it can be dropped if its write fails, or be applied again to a record that has changed meanwhile.

/** A change to a record, by a process that knows this much more of its job. */
export type Edit = (record: JobRecord, local: Local, context: EditContext) => Edited;

/** A change to a draft. */
export type Step = (draft: Draft) => void;

/** The edit that takes these steps. */
export function edit(...steps: readonly Step[]): Edit {
  return (record, local, context) => {
    const draft = new Draft(record, local, context);
    for (const step of steps) step(draft);
    // Only the process that has claimed a job may start its runs.
    if (isClaimedElsewhere(record, local)) release(draft);
    return draft.toEdited();
  };
}

/** The result of an edit that needs no draft. */
export function withoutEvents(record: JobRecord): Edited {
  return { record, events: [] };
}

// 1. A user changes it.

/** Applies a command that was given at `now`, and then any further steps. A job that has finished for good takes only a new schedule. */
export function control(command: Command, now: number, ...steps: readonly Step[]): Edit {
  const apply = edit((draft) => applyCommand(draft.job, command, now, draft), ...steps);
  return (record, local, context) => {
    if (command.type === "reschedule") return reschedule(record, command, apply(record, local, context));
    if (hasFinished(record) && !record.history.failure && !local.isUnconfirmed && local.runs.length === 0)
      return withoutEvents(record);
    const edited = apply(record, local, context);
    return command.type === "cancel" ? { ...edited, record: cancelled(record, command.abort) } : edited;
  };
}

function reschedule(old: JobRecord, { spec }: Command & { type: "reschedule" }, edited: Edited): Edited {
  assertStorable(spec, old.transient);
  const declared = old.transient ? undefined : (old.declared ?? identityOf(old));
  const record = { ...edited.record, ...toTimingRecord(spec), declared };
  if (!spec.policy.state) return { ...edited, record };
  return { ...edited, record: withRuns(record, { state: storable(record.history.state, "state") }), resetsState: true };
}

/** A record that says only that its job was cancelled. A run under way goes on, but is owed no longer. */
export function cancelled(record: JobRecord, isAborted = false): JobRecord {
  return {
    ...withRuns(record, { pending: [], unowed: undefined, requestedAt: undefined, failure: undefined }),
    cursor: { ...record.cursor, slot: null },
    payload: undefined,
    declarers: undefined,
    cancelled: true,
    abort: isAborted ? { birth: record.birth } : record.abort,
  };
}

// 2. A worker takes what is due, and runs it.

/** Takes what is due at `now`. What fell due in or before one of the `spans` is taken as of then. */
export function take(now: number, spans: readonly Span[] = []): Step {
  return (draft) => takeDueAsSeen(draft.job, spans, now, draft);
}

/** Takes only the retries of this process's manual runs. */
export function takeLocal(now: number): Step {
  return (draft) => {
    takeWaiting(draft.job, now, draft);
    release(draft);
  };
}

/** Marks the attempts that are about to start, so that other processes show them, and a crash counts. */
export function begin(now: number, picks: (run: RunState) => boolean = () => true): Step {
  return ({ job }) => {
    for (const run of runsOf(job).active) if (run.phase === "ready" && picks(run)) run.startedAt ??= now;
  };
}

/** An attempt that has ended. */
export interface Ending {
  readonly run: RunState;
  readonly outcome: Outcome;
  readonly now: number;
  /** It did not call the function of a job that this one has replaced. */
  readonly isOwnFunction: boolean;
  /** `run.state` as the attempt found it, and as it left it. */
  readonly stateBefore: unknown;
  readonly stateAfter: unknown;
}

/** Records the end of an attempt. */
export function finish({ run, outcome, now, isOwnFunction, stateBefore, stateAfter }: Ending): Step {
  return (draft) => {
    const { job } = draft;
    const summary = summaryOf(job);
    // A reschedule may have given the job a new state meanwhile.
    if (summary.state === undefined || isSameJson(summary.state, stateBefore)) summary.state = stateAfter;
    // A request that came during the attempt has overlapped it, however late this process hears of it.
    takeRequest(job, now, draft);
    const ended = runsOf(job).active.find(({ original }) => original === run);
    // A copy stands for the job that was replaced: it has the same summary, but its `CancelJob` does not count.
    if (ended) finishAttempt(job, isOwnFunction ? job : { ...job }, ended, outcome, now, draft);
  };
}

/** Whether two stored values are equal. */
export function isSameJson(a: unknown, b: unknown): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

// 3. The worker lets go of it.

/** Takes back the owed attempts that have not started, so that any process may take them. */
export function release(draft: Draft): void {
  releaseRuns(draft.job, draft);
}

/** Drops this process's manual attempts that have not started, which no other could take. */
export function dropLocal(draft: Draft): void {
  withdraw(draft.job.runs, draft.effects, isLocal);
}

/** The worker has no attempt of the job under way, whatever the record says. */
export function giveBack(record: JobRecord, context: EditContext): JobRecord {
  const { holder, abort, history } = record;
  const started = startedRunOf(record);
  if (!started && !holder && !abort && !history.unowed) return record;
  const pending = history.pending.map((run) => ({ ...run, started: undefined, startedAt: undefined }));
  const free = { ...withRuns(record, { pending, unowed: undefined }), holder: undefined, abort: undefined };
  if (!started || started.manual || !record.paused) return free;
  // A pause that came after the claim took the run for one under way, and left it.
  return edit((draft) => pause(draft.job, draft))(free, NOTHING_LOCAL, context).record;
}

/** A failed job is forgotten once it has been kept long enough. */
export function expire(record: JobRecord, now: number): JobRecord {
  const { failure } = record.history;
  return failure && failure.keptUntil <= now ? withRuns(record, { failure: undefined }) : record;
}

/** The record for a job whose storage has lost it. Some of the slots since this process last saw it have run elsewhere. */
export function recreate(last: JobRecord, { specs }: Local, now: number, context: EditContext): JobRecord {
  const record = withRuns(last, { pending: [], unowed: undefined });
  return edit((draft) => passDue(draft.job, now, draft))(record, { specs, runs: [] }, context).record;
}
