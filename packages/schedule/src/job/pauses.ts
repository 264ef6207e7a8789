import { type Span, union } from "./spans.js";

// Stores and engines keep `TaskPause`s as JSON, so that type is part of the stored format.

/** A task that is paused, or has been. */
export interface TaskPause {
  readonly task: string;
  /** When the present pause began. */
  readonly since?: number;
  readonly past: readonly Span[];
}

/** Of the tasks that have been resumed, only the latest are remembered. */
const MOST_RESUMED = 100;

/** The pauses after `pauseTask()` or `resumeTask()`. */
export function withPause(
  pauses: readonly TaskPause[],
  task: string,
  isPaused: boolean,
  now: number,
): readonly TaskPause[] {
  const { since, past = [] } = pauses.find((pause) => pause.task === task) ?? {};
  if (isPaused === (since !== undefined)) return pauses;
  const own = since === undefined ? { task, since: now, past } : { task, past: union(past, [[since, now]]) };
  let resumed = 0;
  return [
    own,
    ...pauses.filter((pause) => pause.task !== task && (pause.since !== undefined || ++resumed < MOST_RESUMED)),
  ];
}
