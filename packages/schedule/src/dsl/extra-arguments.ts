import { ScheduleError, show } from "../time/errors.js";

/** `lines.map(cron)` adds an index, and other mapping functions a key with the collection. */
function comeFromMapping([key, collection]: readonly unknown[]): boolean {
  if (typeof key === "number") return typeof collection !== "function";
  if (typeof key !== "string" || typeof collection !== "object" || collection === null) return false;
  return key in collection || (collection as Partial<Set<string>>).has?.(key) === true;
}

function zoneIn(value: unknown): unknown {
  if (typeof value === "string") return /\/|^(?:UTC|GMT|[+-]\d)/i.test(value) ? value : undefined;
  const { timezone, timeZone, tz, zone } = Object(value);
  return timezone ?? timeZone ?? tz ?? zone;
}

/**
 * Other libraries take the function and the options beside the schedule. Ignoring them here would leave a job
 * that never runs, or runs in the wrong zone. `form` is how the chain starts, such as `cron(line)`.
 */
export function refuseExtraArguments(form: string, extra: readonly unknown[]): void {
  if (extra.length === 0 || comeFromMapping(extra)) return;
  const given = extra.filter((value) => value !== undefined && value !== null);
  if (given.length === 0) return;
  const hasZone = given.some((value) => zoneIn(value) !== undefined);
  const hasOthers = given.some((value) => typeof value !== "function" && zoneIn(value) === undefined);
  const name = form.slice(0, form.indexOf("("));
  throw new ScheduleError(
    "INVALID_ARGUMENT",
    `${name}() only starts a chain, and cannot take ${given.map(show).join(" and ")}: ` +
      `write ${form}${hasZone ? ".in(zone)" : ""}.do(fn)` +
      `${hasOthers ? ", with options as steps, such as .in(zone) or .named(name)" : ""}.`,
  );
}
