import { DateTime, Duration, Settings } from "luxon";

const OWN_SETTINGS = { throwOnInvalid: false, defaultLocale: "en-US", now: () => 0 };

/** The application may share this copy of luxon, and no option of a call overrides `throwOnInvalid` or `now`. */
function withOwnSettings<Result>(read: () => Result): Result {
  const { throwOnInvalid, defaultLocale, now } = Settings;
  Object.assign(Settings, OWN_SETTINGS);
  try {
    return read();
  } finally {
    Object.assign(Settings, { throwOnInvalid, defaultLocale, now });
  }
}

/** The local midnight of an ISO date such as `"2027-06-01"` or `"20270601"`, if the calendar has that day. */
export function matchIsoDate(text: string): number | undefined {
  const date = withOwnSettings(() => DateTime.fromISO(text, { zone: "utc" }));
  return date.isValid ? date.toMillis() : undefined;
}

/** The amount of each unit in an ISO duration such as `"PT5M"`. Other text has none. */
export function unitsOfIsoDuration(text: string): Record<string, number> {
  return { ...withOwnSettings(() => Duration.fromISO(text.toUpperCase())).toObject() };
}
