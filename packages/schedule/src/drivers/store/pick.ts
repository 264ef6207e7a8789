import type { Queues, TaskHead } from "./queues.js";
import type { Row } from "./table.js";

/** The most jobs that one transaction claims. */
export const LARGEST_BATCH = 100;

/** What to claim from. */
export interface Choice {
  /** The queues that have a row in range, each with the most that its task may give. */
  readonly heads: readonly (TaskHead & { readonly room: number })[];
  readonly maxDue: number;
  readonly maxRevision: number;
  readonly limit: number;
  /** Jobs compete for places, which go by priority. Otherwise they start in the order of their times. */
  readonly isByPriority: boolean;
}

/** A row in the queue of a task. */
export interface TaskRow extends Row {
  readonly task: string;
}

interface Candidate {
  readonly row: TaskRow;
  readonly priority: number;
  /** Its queue has more than a batch due. Shorter queues go first, so that one task's backlog holds up no other. */
  readonly isBehind: boolean;
}

const byTime = (a: Candidate, b: Candidate): number =>
  Number(a.isBehind) - Number(b.isBehind) ||
  a.row.due - b.row.due ||
  b.priority - a.priority ||
  a.row.revision - b.row.revision;
const byPriority = (a: Candidate, b: Candidate): number => b.priority - a.priority || byTime(a, b);

/** The rows to claim next, in the order in which they are to start, and whether more may be left. */
export function pickRows(
  queues: Queues,
  { heads, maxDue, maxRevision, limit, isByPriority }: Choice,
): { rows: TaskRow[]; hasMore: boolean } {
  let hasMore = false;
  const candidates = heads.flatMap(({ queue, task, priority, room }) => {
    const most = Math.min(limit, room);
    const rows = queues.rowsIn(queue, { maxDue, maxRevision, limit: most });
    hasMore ||= rows.length === most;
    const isBehind =
      heads.length > 1 && queues.rowsIn(queue, { maxDue, maxRevision, limit: 1, offset: LARGEST_BATCH }).length > 0;
    return rows.map((row) => ({ row: { task, ...row }, priority, isBehind }));
  });
  const rooms = new Map(heads.map(({ task, room }) => [task, room]));
  const takeRoom = ({ row: { task } }: Candidate): boolean => {
    const room = rooms.get(task) ?? 0;
    rooms.set(task, room - 1);
    return room > 0;
  };
  // A task has a queue for each priority.
  const fitting = candidates.sort(isByPriority ? byPriority : byTime).filter(takeRoom);
  // The executor starts a batch by priority, so a batch ends before a job whose priority is higher than the last one's.
  const rise = fitting.findIndex(({ priority }, index) => priority > (fitting[index - 1]?.priority ?? Infinity));
  const rows = fitting.slice(0, Math.min(limit, rise < 0 ? Infinity : rise)).map(({ row }) => row);
  return { rows, hasMore: hasMore || rows.length < candidates.length };
}
