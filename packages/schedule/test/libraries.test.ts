import { createRequire } from "node:module";
import { readDuration, readInstant } from "@everydo/schedule";
import { Settings } from "luxon";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { next, refusal, setup } from "./support/setup";

const { s } = setup();
// luxon has a build for `import` and one for `require`, which cron-parser uses. Each has its own settings.
const COPIES = [Settings, createRequire(import.meta.url)("luxon").Settings];

function set(settings) {
  for (const copy of COPIES) {
    const usual = Object.fromEntries(Object.keys(settings).map((key) => [key, copy[key]]));
    onTestFinished(() => void Object.assign(copy, usual));
    Object.assign(copy, settings);
  }
}

function fail() {
  throw new Error("The application's clock was read.");
}

// Zones and fields are cached, so each row has a zone that is nine hours east and a minute of its own.
describe.each([
  ["throwOnInvalid", { throwOnInvalid: true }, "Asia/Seoul", 10],
  ["a defaultZone", { defaultZone: "America/Lima" }, "Asia/Tokyo", 11],
  ["a defaultZone that does not exist", { defaultZone: "No/Where", throwOnInvalid: true }, "Asia/Dili", 12],
  ["a defaultLocale", { defaultLocale: "ar-EG-u-ca-islamic" }, "Asia/Jayapura", 13],
  ["other digits", { defaultNumberingSystem: "arab", defaultOutputCalendar: "hebrew" }, "Pacific/Palau", 14],
  ["a now that gives no time", { now: () => Number.NaN, throwOnInvalid: true }, "Asia/Yakutsk", 15],
  ["a now that throws", { now: fail }, "Asia/Chita", 16],
])("with %s in the application's luxon settings", (_, settings, zone, minute) => {
  test("cron lines, zones, dates and durations mean the same", () => {
    set(settings);
    const chain = s.cron(`${minute}-58/30 9 * * *`).in(zone).starting("2027-03-12").until("P2D");
    expect(next(chain, 2)).toEqual([`2027-03-12T00:${minute}:00Z`, `2027-03-12T00:${minute + 30}:00Z`]);
    expect(readInstant("20280229T090000", zone)).toBe(Date.UTC(2028, 1, 29));
    expect(readDuration("PT1H30M")).toBe(5_400_000);
  });

  test("bad input gets our errors, and the settings stay as they were", () => {
    set(settings);
    const before = [Settings.now, Settings.throwOnInvalid, Settings.defaultLocale];
    expect(refusal(() => readInstant("2027-02-29", "UTC")).message).toContain("the calendar has no such day");
    expect(refusal(() => readDuration("PT5X")).code).toBe("INVALID_DURATION");
    expect(refusal(() => s.cron("0 9 * * *").in("Mars/Base")).code).toBe("INVALID_ZONE");
    expect(refusal(() => s.cron("60 9 * * *")).code).toBe("INVALID_CRON");
    expect([Settings.now, Settings.throwOnInvalid, Settings.defaultLocale]).toEqual(before);
  });
});

test("reading a cron line draws no random number", () => {
  const random = vi.spyOn(Math, "random");
  onTestFinished(() => random.mockRestore());
  s.cron("3-47/11 9 * * *");
  expect(random).not.toHaveBeenCalled();
});

test.each([
  ["1880-01-01 00:00", "Europe/Berlin", "1879-12-31T23:06:32Z"],
  ["1971-01-01 00:00", "Africa/Monrovia", "1971-01-01T00:44:30Z"],
  ["0004-02-29 00:00", "America/New_York", "0004-02-29T04:56:02Z"],
  ["9999-07-01 00:00", "Europe/Berlin", "9999-06-30T22:00:00Z"],
])("%s in %s is %s", (local, zone, instant) => {
  expect(readInstant(local, zone)).toBe(Date.parse(instant));
});
