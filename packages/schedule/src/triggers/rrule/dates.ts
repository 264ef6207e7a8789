import { cannotRead } from "../../time/errors.js";
import { formatInstant } from "../../time/format.js";
import { readWhen } from "../../time/read/moment.js";
import { cleanText } from "../../time/read/text.js";
import { readZone, ZONE_NAME } from "../../time/read/zone.js";
import type { Zone } from "../../time/zone.js";
import { refuse } from "./lines.js";

/** An iCalendar date, which is its local midnight, a local time, or an instant. */
export interface DateValue {
  readonly kind: "date" | "local" | "instant";
  readonly value: number;
}

/** Reads `20270601`, `20270601T090000` or `20270601T090000Z`. */
export function readDateValue(text: string): DateValue {
  const [isValue, time, utc] = /^\d{8}(t(?:[01]\d|2[0-3])(?:[0-5]\d){2}(z)?)?$/i.exec(text) ?? [];
  if (!isValue) throw refuse(text, "write a date as 20270601, and a time as 20270601T090000, with Z for UTC");
  return { kind: utc ? "instant" : time ? "local" : "date", value: readWhen(text).value };
}

/** A value as its reader reads it back. */
export function formatDateValue({ kind, value }: DateValue): string {
  return formatInstant(value).replace(/[-:]/g, "").slice(0, { date: 8, local: 15, instant: 16 }[kind]);
}

function readZoneId(typed: string): Zone {
  const id = cleanText(typed, "INVALID_ZONE", "a time zone");
  if (/ time\b|^\(/i.test(id)) {
    const advice = 'Windows zone names are not known here; write the IANA name, such as "TZID=Europe/Berlin"';
    throw cannotRead("INVALID_ZONE", "a time zone", id, advice);
  }
  // Some apps put their own path in front, as in "/example.org/2024a/Europe/Berlin".
  return readZone(new RegExp(`^/(?:.*?/)??(${ZONE_NAME})$`, "i").exec(id)?.[1] ?? id);
}

/** Reads the values of a `DTSTART`, `RDATE` or `EXDATE` line, and the zone that it names. */
export function readDates(name: string, parameters: string, list: string): { dates: DateValue[]; zone?: Zone } {
  const parameter = (key: string) =>
    new RegExp(`; ?${key}=(?:"([^"]*)"|([^;]*))`, "i").exec(parameters)?.slice(1).join("");
  const [id, type] = [parameter("tzid"), parameter("value")?.toUpperCase()];
  const zone = id === undefined ? undefined : readZoneId(id);
  const dates = list.split(",").map((item) => {
    // A period's run is at its start.
    const date = readDateValue(name === "RDATE" ? (item.trim().split("/")[0] as string) : item.trim());
    const fits =
      date.kind === "date" ? type === "DATE" : type === "DATE-TIME" || (type === "PERIOD" && name === "RDATE");
    if (type !== undefined && !fits) throw refuse(item, `it does not fit ${name};VALUE=${type}`);
    if (zone && date.kind === "instant") throw refuse(item, `${name} has both a TZID and Z for UTC; keep one`);
    return date;
  });
  return { dates, zone };
}

/** The lines that hold these values, one for each kind. Local times are in `zone`. */
export function formatDates(name: string, dates: readonly DateValue[], zone: Zone | undefined): string[] {
  const id = zone ? `;TZID=${zone.name.includes(":") ? `"${zone.name}"` : zone.name}` : "";
  return Object.entries({ date: `${name === "DTSTART" ? id : ""};VALUE=DATE`, local: id, instant: "" }).flatMap(
    ([kind, parameters]) => {
      const values = new Set(dates.filter((date) => date.kind === kind).map(formatDateValue));
      return values.size > 0 ? `${name}${parameters}:${[...values].sort()}` : [];
    },
  );
}
