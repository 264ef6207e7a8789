import { anyOf, CronTrigger, DateTrigger, IntervalTrigger } from "@everydo/schedule";
import { DateTime, Duration } from "luxon";
import { describe, expect, test } from "vitest";
import { iso, next, refusal, START, setup } from "./support/setup";

const { s } = setup({ now: "2027-03-10T12:00:05Z" });
const short = (chain, count) =>
  next(chain, count)
    .map((run) => run.replace(/^2027-|(?::00)?Z$/g, ""))
    .join(" ");

test.each([
  [s.every(10).minutes.at(":17"), "03-10T12:10:17 03-10T12:20:17"],
  [s.every(2).hours.at([":45", ":15"]), "03-10T14:15 03-10T14:45 03-10T16:15"],
  [s.every(1 / 30).seconds, "03-10T12:00:05.033 03-10T12:00:05.067 03-10T12:00:05.100"],
  [s.every().monday.at("24:00"), "03-16T00:00 03-23T00:00"],
  [s.every().day.at("09:00").at("17:00"), "03-10T17:00 03-11T09:00"],
  [s.every(2).days.on("mon-fri").at("09:00"), "03-12T09:00 03-16T09:00"],
  [s.every().month.starting("2027-01-31 08:00"), "03-31T08:00 04-30T08:00 05-31T08:00"],
  [s.every().year.on("4th thu of nov").at("12:00"), "11-25T12:00 2028-11-23T12:00"],
  [s.every(2).weeks.aligned(), "03-22T00:00 04-05T00:00"],
  [s.every(3).months.aligned(), "04-01T00:00 07-01T00:00"],
  [s.every(7).hours.aligned(), "03-10T17:00 03-11T00:00"],
  [s.every(5).hours.aligned().at(":15").in("Asia/Kolkata"), "03-10T12:45 03-10T17:45"],
  [s.schedule(anyOf(s.every(2).weeks.on("mon"), s.every().year)).starting("2027-06-07"), "06-07T00:00 06-21T00:00"],
  [s.schedule(anyOf(s.every().day.between("20:00", "22:00"))).in("Asia/Tokyo"), "03-11T12:00:05"],
  [s.cron({ hour: [9, 17] }), "03-10T17:00 03-11T09:00"],
  [s.every(15).minutes.starting("22:00"), "03-10T22:00 03-10T22:15"],
  [s.every(10).minutes.at(":17").starting("2027-03-10 13:00:30"), "03-10T13:10:17 03-10T13:20:17"],
  [s.every().hour.starting("2027-03-10 12:00:05"), "03-10T12:00:05 03-10T13:00:05"],
  [s.every().hour.immediately(), "03-10T12:00:05 03-10T13:00:05"],
  [s.cron("0 * * * *").between("09:00", "09:00").between("23:00", "00:00"), "03-10T23:00 03-11T00:00 03-11T09:00"],
  [s.every().day.at("09:00").except("03-11", "sat").except(new Date("2027-03-14T20:00Z")), "03-12T09:00 03-15T09:00"],
  [
    s
      .every()
      .day.at("09:00")
      .except((_, date) => date < "2027-04"),
    "04-01T09:00",
  ],
  [s.every().second.between("09:00", "09:01").on("mon"), "03-15T09:00 03-15T09:00:01"],
  [s.cron("0 0 29 2 *").on("mon"), "2044-02-29T00:00 2072-02-29T00:00 2112-02-29T00:00"],
  [s.cron({ month: 2, day: 29, dayOfWeek: "mon" }), "2044-02-29T00:00 2072-02-29T00:00"],
  [s.cron("0 9 L-3 * *"), "03-28T09:00 04-27T09:00"],
  [s.cron("0 9 1W,31W 5,10 *"), "05-03T09:00 05-31T09:00 10-01T09:00 10-29T09:00"],
  [s.cron("0 9 * * FRIL,1#2"), "03-26T09:00 04-12T09:00"],
  [s.cron("0 22-2/2 * * *"), "03-10T22:00 03-11T00:00 03-11T02:00"],
  [s.cron("0 0 1 November-january *"), "11-01T00:00 12-01T00:00 2028-01-01T00:00"],
  [s.cron("1-2,2-3 13 * * *"), "03-10T13:01 03-10T13:02 03-10T13:03"],
  [s.cron("0 0 0 1 1 ? 2030/10"), "2030-01-01T00:00 2040-01-01T00:00"],
  [s.schedule(anyOf(s.every().day.at("09:00"), s.cron("0 9,13 * * *"))).in("Asia/Tokyo"), "03-11T00:00 03-11T04:00"],
])("%s runs at %s", (chain, expected) => {
  expect(short(chain, expected.split(" ").length)).toBe(expected);
});

test("a schedule that ends gives fewer runs", () => {
  expect(short(s.every().hour.immediately().times(2), 9)).toBe("03-10T12:00:05 03-10T13:00:05");
  expect(short(s.every().hour.at(":00").until("14:00"), 9)).toBe("03-10T13:00 03-10T14:00");
  expect(short(s.every().hour.until(Duration.fromObject({ hours: 1 })), 9)).toBe("03-10T13:00:05");
  expect(short(s.after(1).month, 9)).toBe("04-10T12:00:05");
  expect(s.cron("0 0 0 1 1 ? 2020").preview(1)).toEqual([]);
});

test("each kind of when is the same instant", () => {
  const instant = Date.UTC(2027, 5, 1, 7);
  const whens = [
    new Date(instant),
    instant,
    DateTime.fromMillis(instant),
    { epochMilliseconds: instant },
    "2027-06-01 09:00",
  ];
  for (const when of whens) expect(s.once(when).in("Europe/Berlin").preview(2)).toEqual([new Date(instant)]);
});

test("a half-built chain can be reused", () => {
  const daily = s.every().day;
  daily.at("09:00").times(1).in("Asia/Tokyo");
  expect(short(daily.at("10:00"), 2)).toBe("03-11T10:00 03-12T10:00");
});

test("chains compile to the public triggers, whose text reads back", () => {
  const kinds = [
    [s.every(48).hours, IntervalTrigger],
    [s.after(5).seconds, DateTrigger],
    [s.cron("0 9 * * *").in("Asia/Tokyo"), CronTrigger],
    [s.every().day.at("09:00").between("08:00", "10:00").until("2027-03-12"), Object],
  ];
  for (const [chain, kind] of kinds) {
    expect(chain.toTrigger()).toBeInstanceOf(kind);
    expect(next(s.schedule(String(s.schedule(chain.toTrigger()))))).toEqual(next(chain));
  }
  expect(iso(new CronTrigger("0 9 * * *", "Asia/Tokyo").next(Date.parse(START)))).toBe("2027-03-11T00:00:00Z");
});

test("random gaps take each whole value in the range, and no other", () => {
  for (const [chain, unit] of [
    [s.every(5).to(8).seconds, 1000],
    [s.every(5).to(8).minutes.at(":17"), 60_000],
    [s.every(5).to(8).days.at("09:00"), 86_400_000],
  ]) {
    const runs = chain.preview(300);
    expect(new Set(runs.slice(1).map((run, index) => (run - runs[index]) / unit))).toEqual(new Set([5, 6, 7, 8]));
  }
});

test("H is decided by the job's name", () => {
  const minuteOf = (name) => s.cron("H 9 * * *").named(name).preview(1)[0].getUTCMinutes();
  expect(minuteOf("a")).toBe(minuteOf("a"));
  expect(new Set(["a", "b", "c", "d", "e"].map(minuteOf)).size).toBeGreaterThan(2);
});

test("a filter asks its trigger once per stretch that it excludes", () => {
  let calls = 0;
  const secondly = { next: (after) => ++calls && Math.floor(after / 1000) * 1000 + 1000, toString: () => "secondly" };
  expect(short(s.schedule(secondly).between("09:00", "09:01").on("mon"), 1)).toBe("03-15T09:00");
  expect(calls).toBeLessThan(12);
});

describe("clock changes", () => {
  const around = (now, zone) => setup({ now, zone }).s;

  test("two wall times that land on one instant are one run", () => {
    const berlin = around("2027-03-28T00:00Z", "Europe/Berlin");
    expect(short(berlin.every().day.at(["02:30", "03:00", "03:30"]), 3)).toBe("03-28T01:00 03-28T01:30 03-29T00:30");
  });

  test("a start in the skipped hour keeps its written time afterwards", () => {
    const berlin = around("2027-03-28T00:00Z", "Europe/Berlin");
    expect(short(berlin.every().day.starting("02:30"), 2)).toBe("03-28T01:30 03-29T00:30");
  });

  test("a change between two quarter hours is found to the second", () => {
    const monrovia = around("1972-01-07T00:44:28Z", "Africa/Monrovia");
    expect(next(monrovia.cron("0,31 * * * * *"), 1)).toEqual(["1972-01-07T00:44:31Z"]);
  });

  test("a window is open in both passes of a repeated hour", () => {
    const berlin = around("2027-10-31T00:20Z", "Europe/Berlin");
    expect(short(berlin.every(20).minutes.between("02:00", "02:20"), 2)).toBe("10-31T01:00 10-31T01:20");
  });

  test("Troll's two-hour change and Nuuk's at 23:00 neither double nor lose a run", () => {
    expect(next(around("2025-10-25T22:00Z", "Antarctica/Troll").cron("30 0-3,23 * * *"), 5)).toEqual(
      ["25T22:30", "25T23:30", "26T00:30", "26T03:30", "26T23:30"].map((time) => `2025-10-${time}:00Z`),
    );
    expect(next(around("2024-03-30T12:00Z", "America/Nuuk").cron("15 23 * * *"), 2)).toEqual([
      "2024-03-31T01:15:00Z",
      "2024-04-01T00:15:00Z",
    ]);
  });

  test("the day that Samoa skipped merges with the next", () => {
    expect(next(around("2011-12-29T00:00Z", "Pacific/Apia").cron("0 9 * * *"))).toEqual(
      ["29", "30", "31"].map((day) => `2011-12-${day}T19:00:00Z`),
    );
  });
});

test.each([
  [() => s.every(5).seconds.at(":30"), "INVALID_CHAIN", "minutes"],
  [() => s.every(2).monday, "INVALID_CHAIN", '.weeks.on("monday")'],
  [() => s.every(5).do(() => {}), "INVALID_CHAIN", "needs a unit"],
  [() => s.every().day.minutes, "INVALID_CHAIN", "one unit"],
  [() => s.every(undefined), "INVALID_CHAIN", "undefined"],
  [() => s.every("5"), "INVALID_CHAIN", '"5"'],
  [() => s.every(0.1).milliseconds, "INVALID_CHAIN", "1 ms"],
  [() => s.every().day.in("Asia/Tokyo").at("09:00", "UTC"), "INVALID_CHAIN", "Asia/Tokyo"],
  [() => s.every().day.at("09:00", "17:00"), "INVALID_ZONE", "array"],
  [() => s.every().day.aligned().starting("09:00"), "INVALID_CHAIN", "keep one"],
  [() => s.every().day.starting("09:00").immediately(), "INVALID_CHAIN", "keep one"],
  [() => s.every().day.afterCompletion(), "INVALID_CHAIN", "hours"],
  [() => s.after(1).hour.times(2), "INVALID_CHAIN", "runs once"],
  [() => s.every().week.on(1), "INVALID_DAY", "name"],
  [() => s.every().year.on("02-30"), "INVALID_DAY", "02-30"],
  [() => s.every().day.retry(1, { dealy: 5 }), "INVALID_ARGUMENT", "dealy"],
  [() => s.every().day.timeout("1 month"), "INVALID_DURATION", "days"],
  [() => s.cron({ day_of_week: "mon" }), "INVALID_ARGUMENT", "dayOfWeek"],
  [() => s.cron({ year: "1970-9999,1971-9999,1972-9999" }), "INVALID_CRON", "20,000"],
  [() => s.cron("61 * * * *"), "INVALID_CRON", "0 to 59"],
  [() => s.cron("0 0 31 4,6 *"), "NEVER_MATCHES", "31 4,6"],
  [() => s.cron({ week: 1, day: 15 }), "NEVER_MATCHES", "week: 1"],
  [
    () =>
      s
        .every()
        .day.at("09:00")
        .between("10:00", "11:00")
        .in("Europe/Berlin")
        .do(() => {}),
    "NEVER_MATCHES",
    "between 10:00",
  ],
  [
    () =>
      s
        .every(7)
        .days.on("mon")
        .do(() => {}),
    "NEVER_MATCHES",
    "monday",
  ],
  [
    () =>
      s
        .every()
        .second.except(() => true)
        .do(() => {}),
    "NEVER_MATCHES",
    "except",
  ],
  [() => s.every().second.preview(1_000_001), "LIMIT_EXCEEDED", "1,000,000"],
  [() => s.schedule("x".repeat(4097)), "LIMIT_EXCEEDED", "4,096"],
  [() => s.every().second.do(undefined), "INVALID_ARGUMENT", ".do(job), not .do(job())"],
  [() => s.every().second.do((async () => {})()), "INVALID_ARGUMENT", "a promise"],
  [() => s.schedule({ next: (after) => after }).do(() => {}), "INVALID_TRIGGER", "later"],
  [() => anyOf(s.every().day.times(2)), "INVALID_CHAIN", "belongs to the job"],
])("%s is refused and registers nothing", (work, code, words) => {
  expect(refusal(work)).toMatchObject({ code, message: expect.stringContaining(words) });
  expect(s.getJobs()).toEqual([]);
});

test("a member of anyOf whose year has passed does not stop the others", () => {
  expect(short(s.schedule(anyOf(s.cron({ year: 2020 }), s.every().day.at("09:00"))), 2)).toBe(
    "03-11T09:00 03-12T09:00",
  );
  expect(short(s.cron({ year: 2030, month: "jan,jul", day: 1 }), 3)).toBe("2030-01-01T00:00 2030-07-01T00:00");
});

test.each([
  ["a wait of no time", () => s.after(0).seconds, "03-10T12:00:05"],
  ["a time that has just passed", () => s.once("2027-03-10 12:00"), "03-10T12:00"],
  ["a start at this moment", () => s.every().year.starting("12:00:05"), "03-10T12:00:05"],
  ["a nested member", () => anyOf(s.after(0).seconds, s.every().year), "03-10T12:00:05"],
])("anyOf keeps a member's run at the registration: %s", (_, member, first) => {
  const chain = s.schedule(anyOf(member(), s.cron("*/2 * * * * *")));
  expect(short(chain, 2)).toBe(`${first} 03-10T12:00:06`);
  expect(short(chain.between("13:00", "14:00"), 1)).toBe("03-10T13:00");
});

test("a member of anyOf keeps the written time of a start that a clock change skips", () => {
  const berlin = setup({ zone: "Europe/Berlin" }).s;
  const chain = berlin.schedule(anyOf(berlin.every().week, berlin.once("2031-01-01"))).starting("2027-03-28 02:15");
  expect(short(chain, 2)).toBe("03-28T01:15 04-04T00:15");
});

test.each([1, 2])("with a start, 24:00 every %i units is never the end of the unit before", (count) => {
  expect(short(s.every(count).days.at("24:00").starting("2027-06-07"), 1)).toBe("06-08T00:00");
  expect(short(s.every(count).weeks.on("sun").at("24:00").starting("2027-06-07"), 1)).toBe("06-14T00:00");
  expect(short(s.every(count).months.on("last").at("24:00").starting("2027-06-01"), 1)).toBe("07-01T00:00");
});

test("schedules work from the year 1 to the year 9999, and say so when they pass it", () => {
  const first = (chain, from) => iso(chain.preview(1, from)[0]);
  expect(first(s.cron("0 9 * * *"), "0001-01-01")).toBe("0001-01-01T09:00:00Z");
  expect(first(s.every(7).hours.aligned(), "1969-12-31 12:00")).toBe("1969-12-31T17:00:00Z");
  expect(first(s.every(5).years.aligned(), "1901-06-01")).toBe("1905-01-01T00:00:00Z");
  for (const chain of [s.after(7995).years, s.every(96_000).months])
    expect(refusal(() => chain.preview(1)).message).toContain("after the year 9999");
  expect(s.after(1).day.preview(1, "9999-12-31 12:00")).toEqual([]);
});
