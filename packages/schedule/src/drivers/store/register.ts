import { isOver, open, replace } from "../../job/transitions.js";
import type { SchedulerContext } from "../../runtime/context.js";
import { decode, FORMAT } from "../durable/record.js";
import { toHistoryRecord, toJobRecord } from "../durable/to-record.js";
import { mergeRecords, versionOf } from "../merge.js";
import type { Declarations } from "./declarations.js";
import { filingOf } from "./filing.js";
import type { Queues } from "./queues.js";
import type { StoreRecord } from "./store-record.js";
import { detach, type StoredJob, toStoreRecord } from "./stored-job.js";
import type { Records } from "./transactions.js";

/** The parts of a store's driver that a registration or a poll needs. */
export interface StoreParts {
  readonly context: SchedulerContext;
  readonly records: Records;
  readonly queues: Queues;
  readonly declarations: Declarations;
}

/** The record of a new job that is registered over `old`. */
function merge(
  { context, declarations }: StoreParts,
  job: StoredJob,
  old: StoreRecord | undefined,
  isEnqueued: boolean,
): StoreRecord {
  const fresh = toJobRecord(job);
  const version = fresh.transient ? undefined : versionOf(fresh);
  const lists = { version, declarers: version === undefined ? undefined : declarations.declarersOf(old, version) };
  const blank: StoreRecord = { format: FORMAT, paused: false, history: toHistoryRecord(job), ...fresh, ...lists };
  if (!old) return blank;

  const { holder } = old;
  const base = isEnqueued ? { ...old, transient: true } : old;
  const { kind, record } = mergeRecords(base, !!holder, blank, job.cursor.spec, context.time.wall, context);
  const keepsLists = kind === "carried" && version === undefined && !record.transient;
  return { ...blank, ...record, holder, ...(keepsLists && { version: old.version, declarers: old.declarers }) };
}

function isFinished({ transient, cursor, history, holder }: StoreRecord): boolean {
  return transient && cursor.slot === null && history.pending.length === 0 && !history.failure && !holder;
}

/** Stores a job whose name has no record, in one statement. Gives `false` if it has one. */
export function insertJob({ records }: StoreParts, job: StoredJob, isNameUnique: boolean): boolean {
  const name = job.name as string;
  if (isOver(job) || (!isNameUnique && records.known(name))) return false;
  const record = toStoreRecord(job, undefined, () => false) as StoreRecord;
  const text = JSON.stringify(record);
  if (!records.table.insert(name, text, filingOf(record), isNameUnique)) return false;
  job.data.text = text;
  records.place(job);
  return true;
}

/** Writes a job that has just been registered over its name's record, and gives the text. If it throws, nothing has changed. */
export function writeJob(parts: StoreParts, job: StoredJob, isEnqueued: boolean): string | undefined {
  const { records, declarations } = parts;
  const name = job.name as string;
  const { spec } = job.cursor;
  const { isTransient } = job.data;
  if (records.unsaved.has(name)) records.transact(() => records.saveAll(), isTransient);
  let record: StoreRecord | undefined;
  let text: string | undefined;
  const write = (): void =>
    records.table.update(name, (before) => {
      record = merge(parts, job, before === undefined ? undefined : decode(name, before), isEnqueued);
      text = isFinished(record) ? undefined : JSON.stringify(record);
      return text;
    });
  records.transact(write, isTransient);
  if (record?.transient) declarations.delete(name);
  else if (!isTransient) declarations.set(name, { spec, action: job.action, version: record?.version as string });
  return text;
}

/** Puts a job that has been written in the place of any other with its name, and takes over that one's runs. */
export function installJob({ context, records }: StoreParts, job: StoredJob, text: string | undefined): void {
  const old = records.known(job.name as string);
  if (old) {
    const { text: seen, hasLease, state } = old.data;
    if (hasLease) {
      replace(job, old, () => true, context);
      job.summary = old.summary;
      Object.assign(job.data, { text: seen, hasLease, state });
    }
    detach(old, context);
    records.place(old);
  }
  if (text !== undefined) {
    job.phase = "done";
    records.adopt(job, text, true);
  }
  if (text === undefined || job.phase === "done") {
    job.phase = "active";
    open(job, context.time.wall, context);
  }
  if (text === undefined) detach(job, context);
  records.place(job);
}
