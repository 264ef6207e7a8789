import { BoundedCache } from "../cache.js";
import { cannotRead } from "../errors.js";
import { luxon } from "../libraries.cjs";
import { HOUR, MINUTE } from "../units.js";
import { Zone } from "../zone.js";
import { cleanText } from "./text.js";

const FORMS = 'write an IANA name such as "Europe/Berlin", "UTC", or an offset such as "+05:30"';
const zones = new BoundedCache<string, Zone>(1024);
const typedZones = new BoundedCache<unknown, Zone>(1024);

/** The milliseconds east of UTC in text such as `"+05:30"`, `"UTC-3"` or `"Z"`. */
export function matchOffset(text: string): number | undefined {
  if (/^(?:z|(?:etc\/)?(?:utc|gmt))$/i.test(text)) return 0;
  const [, sign, hours, minutes = 0] = /^(?:utc|gmt)? ?([+-]) ?(\d{1,2})(?::?([0-5]\d))?$/i.exec(text) ?? [];
  const offset = Number(hours) * HOUR + Number(minutes) * MINUTE;
  if (sign === "-") return offset <= 12 * HOUR ? -offset : undefined;
  return offset <= 14 * HOUR ? offset : undefined;
}

function fixedZone(offset: number): Zone {
  const name =
    offset === 0 ? "UTC" : `${offset < 0 ? "-" : "+"}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
  return new Zone(name, name, () => offset);
}

function namedZone(typed: string, value: unknown): Zone {
  let id: string;
  try {
    id = new Intl.DateTimeFormat("en-US", { timeZone: typed }).resolvedOptions().timeZone;
  } catch {
    throw cannotRead("INVALID_ZONE", "a time zone", value, `there is no such zone; ${FORMS}`);
  }
  const rules = luxon.IANAZone.create(id);
  // `Intl` swaps some names for old aliases (Asia/Calcutta), so its spelling only settles the letter case.
  const name = id.toLowerCase() === typed.toLowerCase() ? id : typed;
  return new Zone(name, id, (instant) => Math.round(rules.offset(instant) * MINUTE));
}

/** The zone with a name that a host or a store gave, which may be an abbreviation. */
export function findZone(name: string): Zone {
  const known = zones.get(name);
  if (known) return known;
  const text = cleanText(name, "INVALID_ZONE", "a time zone");
  const offset = matchOffset(text);
  const typed = text.replace(/ ?\/ ?/g, "/").replaceAll(" ", "_");
  return zones.keep(name, offset === undefined ? namedZone(typed, name) : fixedZone(offset));
}

/** Reads a zone that a person typed. */
export function readZone(value: unknown): Zone {
  const known = typedZones.get(value);
  if (known) return known;
  const text = cleanText(value, "INVALID_ZONE", "a time zone");
  // `Intl` takes some abbreviations, and reads "BST" as Asia/Dhaka.
  if (/^(?!utc|gmt|egypt)(?:[a-z]{2,3}|[a-z]{3,4}t)$/i.test(text)) {
    throw cannotRead("INVALID_ZONE", "a time zone", value, `abbreviations are ambiguous; ${FORMS}`);
  }
  return typedZones.keep(value, findZone(text));
}
