import { anyOf } from "@everydo/schedule";
import { describe, expect, test } from "vitest";
import { iso, refusal, setup } from "./support/setup";

const { s } = setup();
const previous = (chain, count, from) => chain.previous(count, from).map(iso);

describe("previous", () => {
  test("gives the runs before now or an instant, latest first, through a clock change", () => {
    const chain = s.every().day.at("02:30", "Europe/Berlin");
    expect(previous(chain, 1)).toEqual(["2027-03-10T01:30:00Z"]);
    expect(previous(chain, 2, "2027-03-29 02:30")).toEqual(["2027-03-28T01:30:00Z", "2027-03-27T01:30:00Z"]);
    expect(previous(chain, 0)).toEqual([]);
  });

  test("ends where the schedule began, and finds one that ended long ago", () => {
    expect(previous(s.every(2).days.starting("2027-03-07 08:00"), 9)).toEqual([
      "2027-03-09T08:00:00Z",
      "2027-03-07T08:00:00Z",
    ]);
    expect(previous(s.cron("* * * * * *").until("1980-01-01"), 1)).toEqual(["1980-01-01T00:00:00Z"]);
    expect([previous(s.once("1850-01-01"), 2), previous(s.once("2030-01-01"), 2)]).toEqual([
      ["1850-01-01T00:00:00Z"],
      [],
    ]);
    expect(previous(s.cron("0 0 1 1 *"), 5, "0002-06-01")).toHaveLength(2);
  });

  test("ends where a predicate stops keeping dates, and refuses filters that keep none", () => {
    const recent = s.cron("0 9 * * *").except((_, day) => day < "2027-03-10");
    expect(previous(recent, 3)).toEqual(["2027-03-10T09:00:00Z"]);
    expect(refusal(() => s.cron("0 9 * * *").between("10:00", "11:00").previous(1)).code).toBe("NEVER_MATCHES");
  });

  test("asks a user's trigger a bounded number of times", () => {
    let calls = 0;
    const next = (after) => {
      calls++;
      return after < 5000 ? Math.max(Math.floor(after) + 1, 0) : null;
    };
    expect(s.schedule({ next }).previous(2).map(Number)).toEqual([5000, 4999]);
    expect(calls).toBeLessThan(150);
  });
});

test("matches is exact, and ignores jitter and an immediate run", () => {
  const chain = s.every().weekday.at("09:00", "Asia/Tokyo").except("2027-03-12").jitter("1h").immediately();
  const instants = ["2027-03-11 09:00", "2027-03-11 09:00:01", "2027-03-12 09:00", "2027-03-10T12:00Z"];
  expect(instants.map((when) => chain.matches(when))).toEqual([true, false, false, false]);
  expect(refusal(() => chain.matches()).code).toBe("INVALID_DATE");
});

test("occurrences leaves out its start, takes in its end, is lazy, and can be read twice", () => {
  const range = s.cron("0 9 * * *").occurrences("2020-01-01 09:00", "2020-01-03 09:00");
  expect([...range].map(iso)).toEqual(["2020-01-02T09:00:00Z", "2020-01-03T09:00:00Z"]);
  expect([...range]).toHaveLength(2);
  const [first] = s.every().millisecond.aligned().occurrences(0, "2070-01-01");
  expect(+first).toBe(1);
  expect(refusal(() => s.cron("0 9 * * *").occurrences(5, 4)).code).toBe("INVALID_ARGUMENT");
});

test.each([
  ["every 10 minutes", /\.aligned\(\)/],
  ["every monday", /name the day and the time/],
  ["every month at 09:00", /name the day and the time/],
  ["every 2 days at 09:00", /\.starting with a date/],
  ["every day starting 09:00", /a date/],
  ["0 9 * * * until 2h", /a date/],
  ["0 9 * * * for 2 months", /a date/],
  ["0 9 * * * times 3", /\.times/],
  ["every 5 to 10 days starting 2027-01-01", /\.to /],
  ["every 5 minutes after completion starting 2027-01-01", /end of the last/],
  ["continuously", /end of the last/],
  ["after 5 minutes", /once\(\)/],
  ["FREQ=WEEKLY;BYDAY=MO", /DTSTART/],
  ["any of (0 9 * * * | every 7 hours)", /\.aligned\(\)/],
])("%s is not anchored", (text, advice) => {
  const chain = s.schedule(text);
  for (const ask of [() => chain.previous(1), () => chain.matches(0), () => chain.occurrences(0, 1)])
    expect(refusal(ask)).toMatchObject({ code: "INVALID_CHAIN", message: expect.stringMatching(advice) });
  expect(chain.toCron()).toBeUndefined();
});

test("the start of an anyOf anchors its members", () => {
  const chain = s.schedule(anyOf(s.every(7).hours, s.rrule("FREQ=DAILY;BYHOUR=1"))).starting("2027-03-10");
  expect(previous(chain, 9)).toEqual(["2027-03-10T07:00:00Z", "2027-03-10T01:00:00Z", "2027-03-10T00:00:00Z"]);
});

describe("toCron", () => {
  test.each([
    ["every weekday at 09:00 jitter 5m", "0 9 * * 1-5"],
    ["every minute at :17", "17 * * * * *"],
    ["every 15 minutes aligned between 09:00 and 17:45 on weekdays", "*/15 9-17 * * 1-5"],
    ["every 2 hours from 08:30 to 18:30", "30 8-18/2 * * *"],
    ["every 3 months aligned", "0 0 1 */3 *"],
    ["every month on the 31st at 10:00", "0 10 L * *"],
    ["every month on the last day at 24:00", "0 0 1 * *"],
    ["every month on the first business day at 09:00", "0 9 1W * *"],
    ["every month on the 2nd last friday at 09:00 except july", "0 9 * 1-6,8-12 5#-2"],
    ["every month on the 13th at 09:00 except sat, sun, mon, tue, wed, thu", "0 9 13 * +5"],
    ["every year on dec 25 at 08:00", "0 8 25 12 *"],
    ["every saturday at 09:00 except weekends roll forward", "0 9 * * 1"],
    ["any of (every monday at 09:00 | every month on the 1st at 09:00)", "0 9 1 * 1"],
    ["any of (0 9 * * * | 0 17 * * *)", "0 9,17 * * *"],
    ["0-59/7 0,13 * * *", "*/7 0,13 * * *"],
    ["@weekly", "0 0 * * 0"],
    ["cron(0 9 ? * 2#1 *)", "0 9 * * 1#1"],
    ["cron {year: 2030; dayOfWeek: mon; hour: 9}", "0 0 9 * * MON 2030"],
    ["0 9 * * sun%2", "0 9 * * sun%2"],
    ["FREQ=MONTHLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=-1;BYHOUR=9;BYMINUTE=0;BYSECOND=0", "0 9 LW * *"],
    ["FREQ=MONTHLY;BYDAY=MO;BYSETPOS=-1;BYHOUR=9,17;BYMINUTE=0;BYSECOND=0", "0 17 * * 1L"],
    ["FREQ=HOURLY;BYMINUTE=0,20,40;BYSECOND=0;BYSETPOS=1,-1", "0,40 * * * *"],
    ["FREQ=WEEKLY;BYDAY=MO,TU;BYSETPOS=1,-1;BYHOUR=9,17;BYMINUTE=0;BYSECOND=0", undefined],
  ])("%s is %s", (text, line) => {
    expect(s.schedule(text).in("Europe/Berlin").toCron()).toBe(line);
  });

  test.each([
    "every 7 minutes aligned",
    "every 500 milliseconds aligned",
    "every 2 weeks aligned",
    "every day at 09:00, 10:30",
    "every monday at 09:00, 24:00",
    "every month on the 30th at 09:00",
    "every day at 09:00 except 2040-01-01",
    "every day at 09:00 except 12-25",
    "every day at 09:00 starting 2020-01-01",
    "0 9 * * * until 2090-01-01",
    "once 2030-01-01",
    "any of (0 9 * * mon | 0 10 * * tue)",
    "any of (0 9 * * * | 0 17 * * * in Asia/Tokyo)",
    "DTSTART:20200101T090000Z RRULE:FREQ=DAILY",
  ])("%s has no line", (text) => {
    expect(s.schedule(text).toCron()).toBeUndefined();
  });

  test("gives no line that a clock change would set apart from the chain", () => {
    const chain = s.every(30).minutes.aligned().between("01:00", "03:30");
    expect([chain.toCron(), chain.in("Europe/Berlin").toCron()]).toEqual(["*/30 1-3 * * *", undefined]);
  });

  test("writes out the H of a named job", () => {
    const chain = s.cron("H H * * *").named("backup");
    expect(s.cron(chain.toCron()).preview(2)).toEqual(chain.preview(2));
  });
});
