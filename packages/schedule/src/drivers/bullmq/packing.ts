import { createHash } from "node:crypto";
import { type JobRecord, ofOtherFormat, unreadable } from "../durable/record.js";
import type { Row } from "./server/table.js";

// These types, and the way they are packed, are the stored format.

/** The version of the engine's records. */
export const FORMAT = 2;

/** A job on the server. It is the data of one BullMQ job. */
export interface EngineRecord extends JobRecord {
  /** It was made with `.do()`, so `getJobs()` lists it. */
  readonly listed?: boolean;
  /** It is due, and waits for a replica that can run it. */
  readonly parked?: boolean;
  /** The job of format 1 that it was made from. */
  readonly upgradedFrom?: { readonly birth: number; readonly generation: number };
}

/** A record as it was read or written. */
export interface Stored {
  /** Random, and new at each write. */
  readonly revision: string;
  readonly takenAt: Row["takenAt"];
  readonly record: EngineRecord;
  /** The record as the server has it, without what follows from its job being taken. */
  readonly untaken?: EngineRecord;
}

/** A record that has been changed. It is parked no longer, since any replica may now be able to run it. */
export function unparked(record: EngineRecord): EngineRecord {
  return record.parked ? { ...record, parked: undefined } : record;
}

type Fields = Record<string, unknown>;

/** Stands for a field that has its own place in the packed array. */
const PLACED = Symbol();

/** What a record need not say. A waiting one-off says nothing else, and so takes little more room than in plain BullMQ. */
const DEFAULTS: Fields = {
  schedule: PLACED,
  task: PLACED,
  payload: PLACED,
  birth: PLACED,
  portable: true,
  transient: true,
  paused: false,
  policy: { name: PLACED },
  cursor: { origin: PLACED, slot: PLACED, zone: PLACED, shift: 0, delay: 0, taken: 0, awaitsEnd: false },
  history: { pending: [], lastRun: null, tally: { runs: 0, failures: 0, skips: 0, lastDuration: 0, totalDuration: 0 } },
};

const isNested = (value: unknown): value is Fields => typeof value === "object" && !!value && !Array.isArray(value);

function withoutDefaults(fields: object, defaults: Fields): Fields | undefined {
  let rest: Fields | undefined;
  for (const key in fields) {
    const value = (fields as Fields)[key];
    const usual = defaults[key];
    if (value === undefined || value === usual || usual === PLACED) continue;
    if (Array.isArray(usual) && (value as unknown[]).length === 0) continue;
    const own = isNested(usual) ? withoutDefaults(value as Fields, usual) : value;
    if (own === undefined) continue;
    rest ??= {};
    rest[key] = own;
  }
  return rest;
}

function withDefaults(fields: unknown, defaults: Fields): Fields {
  const whole: Fields = Object.assign({}, defaults, fields);
  for (const key in defaults) {
    const usual = defaults[key];
    if (isNested(usual)) whole[key] = withDefaults((fields as Fields | undefined)?.[key], usual);
  }
  return whole;
}

/** A record as a job's data. The revision has a fixed place, where a table can compare it. */
export function pack(revision: string, record: EngineRecord): string {
  const { policy, schedule, cursor, birth, task, payload } = record;
  const { origin, slot, zone } = cursor;
  const rest = withoutDefaults(record, DEFAULTS) ?? {};
  const fields: unknown[] = [FORMAT, revision, policy.name, schedule, origin, slot, zone, task, rest];
  if (birth !== origin) rest.birth = birth;
  if (payload !== undefined) fields.push(payload);
  return JSON.stringify(fields);
}

/** Reads a job's data. It throws if that is corrupt, or of another version. */
export function unpack({ id, data, takenAt }: Row): Stored {
  let fields = data;
  try {
    if (typeof data === "string") fields = JSON.parse(data);
  } catch {
    // It is reported as corrupt below.
  }
  const [format, revision, name = id, schedule, origin, slot, zone, task, rest, payload] = Array.isArray(fields)
    ? fields
    : [];
  if (format > FORMAT) throw ofOtherFormat(name, format, FORMAT);
  if (format !== FORMAT || !isNested(rest)) throw unreadable(name, "it is corrupt");
  const record = withDefaults(rest, DEFAULTS);
  Object.assign(record, { schedule, task: task ?? undefined, payload, birth: rest.birth ?? origin });
  Object.assign(record.policy as Fields, { name });
  Object.assign(record.cursor as Fields, { origin, slot, zone: zone ?? undefined });
  return { revision, takenAt, record: record as unknown as EngineRecord };
}

/** The BullMQ id for a name. Ids share their key space with `wait`, `meta` and the like, so a name cannot be one. */
export function idOf(name: string): string {
  return createHash("sha256").update(name).digest("base64url").slice(0, 16);
}
