import { isOneOff } from "../../dsl/timing.js";
import type { EditContext } from "../durable/draft.js";
import { begin, edit, take } from "../durable/edits.js";
import { timingOf } from "../durable/from-record.js";
import { NOTHING_LOCAL } from "../durable/local.js";
import { dueOf, startedRunOf } from "../durable/placement.js";
import type { EngineRecord } from "./packing.js";

/**
 * A record as it stands once a worker has taken its job. The first attempt of a one-off follows from that alone, on
 * every replica alike, so it needs no write before it starts. Any other attempt is written first.
 */
export function asTaken(record: EngineRecord, takenAt: number, context: EditContext): EngineRecord {
  const { pending, requestedAt } = record.history;
  if (!record.portable || pending.length > 0 || requestedAt !== undefined || dueOf(record) > takenAt) return record;
  const timing = timingOf(record, []);
  if (!timing || !isOneOff(timing) || timing.steps.immediately) return record;
  const started = edit(take(takenAt), begin(takenAt))(record, NOTHING_LOCAL, context);
  return started.events.length === 0 && startedRunOf(started.record) ? started.record : record;
}
