import { IANAZone } from "luxon";
import { BoundedCache } from "../cache.js";
import { cannotRead } from "../errors.js";
import { DAY, HOUR, MINUTE } from "../units.js";
import { Zone } from "../zone.js";
import { cleanText } from "./text.js";

const FORMS = 'write an IANA name such as "Europe/Berlin", "UTC", or an offset such as "+05:30"';
/** The name of the zone that `Date` follows, for a host whose zone has no other. */
const HOST_ZONE = "localtime";

/** The names that are plainly zones wherever they stand in a text, as the source of a regular expression. */
export const ZONE_NAME: string = String.raw`(?:africa|america|antarctica|arctic|asia|atlantic|australia|brazil|canada|chile|etc|europe|indian|mexico|pacific|us)/[\w/+-]+|(?:utc|gmt)(?:[+-]\d\d?(?::?\d\d)?)?`;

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

function formatOffset(offset: number): string {
  return offset === 0 ? "UTC" : `${offset < 0 ? "-" : "+"}${new Date(Math.abs(offset)).toISOString().slice(11, 16)}`;
}

function hostOffset(instant: number): number {
  return Math.round(-new Date(instant).getTimezoneOffset() * MINUTE);
}

function renewHostZone(): Zone {
  return zones.keep(HOST_ZONE, new Zone(HOST_ZONE, HOST_ZONE, hostOffset));
}

function fixedZone(offset: number): Zone {
  const name = formatOffset(offset);
  return new Zone(name, name, () => offset);
}

function namedZone(typed: string, value: unknown): Zone {
  if (!IANAZone.isValidZone(typed)) {
    throw cannotRead("INVALID_ZONE", "a time zone", value, `there is no such zone; ${FORMS}`);
  }
  // luxon does not know which names are aliases of one zone, and keeps each spelling that it is given for ever.
  const id = new Intl.DateTimeFormat("en-US", { timeZone: typed }).resolvedOptions().timeZone;
  const rules = IANAZone.create(id);
  // `Intl` swaps some names for old aliases (Asia/Calcutta), so its spelling only settles the letter case.
  const name = id.toLowerCase() === typed.toLowerCase() ? id : typed;
  // luxon gives minutes, with a fraction for the old offsets that have seconds.
  return new Zone(name, id, (instant) => Math.round(rules.offset(instant) * MINUTE));
}

/** The zone with a name that a host or a store gave, which may be an abbreviation. */
export function findZone(name: string): Zone {
  const known = zones.get(name);
  if (known) return known;
  if (name === HOST_ZONE) return renewHostZone();
  const text = cleanText(name, "INVALID_ZONE", "a time zone");
  const offset = matchOffset(text);
  const typed = text.replace(/ ?\/ ?/g, "/").replaceAll(" ", "_");
  return zones.keep(name, offset === undefined ? namedZone(typed, name) : fixedZone(offset));
}

/**
 * The name of the zone in which `Date` shows times around `now`. For a POSIX value or a path in `TZ`, `Intl` has no
 * name, or a wrong one: it calls `GMT-4`, which is four hours east, "GMT-04:00".
 */
export function hostZoneName(now: number): string {
  const name: string | undefined = new Intl.DateTimeFormat().resolvedOptions().timeZone;
  const isKnown = name !== undefined && !/^(?:Etc\/Unknown|GMT[+-])/.test(name);
  const seasons = [0, 1, 2, 3].map((quarter) => now + quarter * 91 * DAY);
  if (isKnown && seasons.every((instant) => findZone(name).toLocal(instant) - instant === hostOffset(instant)))
    return name;
  const fixed = formatOffset(hostOffset(now));
  return seasons.every((instant) => hostOffset(instant) === matchOffset(fixed)) ? fixed : renewHostZone().name;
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
