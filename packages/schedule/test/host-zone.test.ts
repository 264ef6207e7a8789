import { Scheduler } from "@everydo/schedule";
import { afterEach, expect, test, vi } from "vitest";

afterEach(() => {
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

const hoursOfNine = () =>
  new Scheduler()
    .every()
    .month.on(1)
    .at("09:00")
    .preview(12)
    .map((run) => run.getHours() + run.getMinutes() / 60);

test.each([
  "CST-8",
  "JST-9",
  "UTC+3",
  "GMT-4",
  "GMT-13",
  "XXX15",
  "IST",
  "IST-5:30",
  "EST5EDT",
  "CET-1CEST,M3.5.0,M10.5.0/3",
  ":/etc/localtime",
  ":/usr/share/zoneinfo/Asia/Tokyo",
  ":Europe/Berlin",
  "",
])("with TZ=%s, a 09:00 job runs at 09:00 as Date shows it", (setting) => {
  vi.stubEnv("TZ", setting);
  expect(hoursOfNine()).toEqual(Array(12).fill(9));
});

test("a host zone with daylight saving and no name is followed through the year", () => {
  vi.stubEnv("TZ", "Australia/Adelaide");
  vi.spyOn(Intl.DateTimeFormat.prototype, "resolvedOptions").mockReturnValue({});
  expect(hoursOfNine()).toEqual(Array(12).fill(9));
});
