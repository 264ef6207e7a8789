import { brand } from "./brand.js";

/** The stable codes of a {@link ScheduleError}. */
export type ScheduleErrorCode =
  | "INVALID_TIME"
  | "INVALID_DAY"
  | "INVALID_DATE"
  | "INVALID_DURATION"
  | "INVALID_ZONE"
  | "INVALID_CRON"
  | "INVALID_TEXT"
  | "INVALID_CHAIN"
  | "INVALID_ARGUMENT"
  | "INVALID_TRIGGER"
  | "NEVER_MATCHES"
  | "LIMIT_EXCEEDED"
  | "TIMEOUT"
  | "CANCELLED"
  | "STOPPED"
  | "CRASHED"
  | "MISSING_PEER"
  | "WORKER_FAILED"
  | "NOT_STORABLE"
  | "STORE_FAILED";

/** Every error that everydo raises. The message names the value, the cause and the valid form. */
export class ScheduleError extends Error {
  override readonly name = "ScheduleError";
  /** The kind of fault. Match on this: messages may be reworded. */
  readonly code: ScheduleErrorCode;

  constructor(code: ScheduleErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }

  static {
    brand(ScheduleError, "ScheduleError");
  }
}

const LONGEST_SHOWN = 120;
const SECRET_KEY = /^(?:connection|connectionString|passphrase|\w*password)$/i;

/** Leaves out what may be a password: settings of a connection, and the rest of a URL that has a user. */
function withoutSecrets(key: string, value: unknown): unknown {
  if (SECRET_KEY.test(key)) return "…";
  return typeof value === "string" && /@|password=/i.test(value)
    ? value.replace(/(:\/\/|password=).*/is, "$1…")
    : value;
}

/** A value as it appears in a message: quoted, on one line, short, and with no password. */
export function show(value: unknown): string {
  const text = describe(value);
  return text.length > LONGEST_SHOWN ? `${text.slice(0, LONGEST_SHOWN)}…` : text;
}

function describe(value: unknown): string {
  if (typeof value === "function") return "a function";
  if (value instanceof Promise) return "a promise";
  if (value instanceof Date && Number.isNaN(value.getTime())) return "Invalid Date";
  if (typeof value !== "object" && typeof value !== "string") return String(value);
  try {
    return JSON.stringify(value, withoutSecrets) ?? "an object";
  } catch {
    return "an object";
  }
}

/** The error for a value that was not understood, in the one form all of them take. */
export function cannotRead(code: ScheduleErrorCode, what: string, value: unknown, advice: string): ScheduleError {
  return new ScheduleError(code, `Cannot read ${show(value)} as ${what}: ${advice}.`);
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  const message = (error as { message?: unknown } | null | undefined)?.message;
  return typeof message === "string" ? message : show(error);
}
