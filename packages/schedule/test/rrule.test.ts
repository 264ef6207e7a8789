import { anyOf, rrule, Scheduler } from "@everydo/schedule";
import { describe, expect, test } from "vitest";
import { iso, next, refusal, setup } from "./support/setup";
import { mapStore } from "./support/worlds";

const { s } = setup();
const BERLIN = "DTSTART;TZID=Europe/Berlin:";

/** The first runs, in UTC and without their seconds. The chain's text must give the same. */
function first(chain, count = 9) {
  const runs = chain.preview(count, "1900-01-01");
  const copy = s.schedule(String(chain));
  expect([String(copy), copy.preview(count, "1900-01-01")]).toEqual([String(chain), runs]);
  return runs.map((run) => iso(run).slice(0, 16));
}

describe("reading", () => {
  const plain = `${BERLIN}20270601T090000 RRULE:FREQ=WEEKLY;COUNT=3;BYDAY=TU,FR`;
  const calendar = [
    "BEGIN:VCALENDAR",
    "BEGIN:VTIMEZONE",
    "BEGIN:STANDARD",
    "DTSTART:19961027T030000",
    "RRULE:FREQ=YEARLY;BYMONTH=10;BYDAY=-1SU",
    "END:STANDARD",
    "END:VTIMEZONE",
    "BEGIN:VEVENT",
    "DESCRIPTION:Not this ",
    " RRULE:FREQ=DAILY",
    `${BERLIN}20270601T090000`,
    "RRULE:FREQ=WEEKLY;CO",
    " UNT=3;BYDAY=TU,FR",
    "END:VEVENT",
    "END:VCALENDAR",
  ];

  test.each([
    `${BERLIN}20270601T090000\r\nRRULE:FREQ=WEE\r\n KLY;COUNT=3;BY\r\n\tDAY=TU,FR\r\n`,
    "rrule:byday=fr,tu;count=3;freq=weekly;interval=1;wkst=mo;\ndtstart;tzid=europe/berlin:20270601t090000",
    `\n    ${BERLIN}20270601T090000\n    DTEND:20270601T100000\n    RRULE:FREQ=WEEKLY;COUNT=3;BYDAY=TU,FR\n`,
    `\n    ${BERLIN}20270601T090000\n    FREQ=WEEKLY;COUNT=3;BYDAY=TU,FR\n`,
    'DTSTART;VALUE=DATE-TIME;TZID="/example.org/2024a/Europe/Berlin":20270601T090000\nFREQ=WEEKLY;COUNT=3;BYDAY=TU,FR',
    `${BERLIN}20270601T090000 FREQ=WEEKLY; COUNT=3; BYDAY=TU, FR`,
    calendar.join("\r\n"),
    `\n  ${calendar.join("\n  ")}\n`,
  ])("%j", (text) => {
    expect([rrule(text), s.schedule(text)].map(String)).toEqual([plain, plain]);
  });

  test("its text takes steps, and can be a member", () => {
    const chain = s.rrule("DTSTART:20270601T090000\nFREQ=DAILY;COUNT=3").except("wed").in("+05:30");
    expect(first(chain)).toEqual(["2027-06-01T03:30", "2027-06-03T03:30"]);
    const offset = s.rrule('DTSTART;TZID="-03:00":20270602T000000\nFREQ=MONTHLY;BYDAY=-1MO;COUNT=1');
    expect(first(s.schedule(anyOf(offset, chain)))).toEqual([...first(chain), "2027-06-28T03:00"]);
  });

  test.each([
    ["", /write lines of DTSTART/],
    [5, /must be text/],
    ["BYDAY=MO", /needs FREQ/],
    ["FREQ=FORTNIGHTLY", /needs FREQ/],
    ["FREQ=DAILY;BYEASTER=1", /"BYEASTER=1" is no part/],
    ["FREQ=DAILY;COUNT=1;COUNT=2", /COUNT twice/],
    ["FREQ=DAILY;INTERVAL=0", /INTERVAL takes whole numbers from 1/],
    ["FREQ=DAILY;COUNT=1.5", /COUNT takes whole numbers/],
    ["FREQ=DAILY;BYHOUR=24", /0 to 23/],
    ["FREQ=DAILY;BYHOUR=", /0 to 23/],
    ["FREQ=MONTHLY;BYMONTHDAY=0", /1 to 31, or -1 to -31/],
    ["FREQ=MONTHLY;BYDAY=MON", /weekdays are/],
    ["FREQ=DAILY;COUNT=2;UNTIL=20300101", /forbids COUNT together with UNTIL/],
    ["FREQ=MONTHLY;BYWEEKNO=2", /forbids BYWEEKNO/],
    ["FREQ=DAILY;BYYEARDAY=2", /forbids BYYEARDAY/],
    ["FREQ=WEEKLY;BYMONTHDAY=2", /forbids BYMONTHDAY/],
    ["FREQ=WEEKLY;BYDAY=1MO", /forbids a number in BYDAY/],
    ["FREQ=YEARLY;BYWEEKNO=2;BYDAY=1MO", /forbids a number in BYDAY/],
    ["FREQ=MONTHLY;BYSETPOS=1", /forbids BYSETPOS/],
    ["DTSTART;VALUE=DATE:20270601\nFREQ=DAILY;BYHOUR=9", /forbids BYHOUR/],
    ["DTSTART;VALUE=DATE:20270601T090000\nFREQ=DAILY", /does not fit/],
    ["DTSTART:2027-06-01\nRRULE:FREQ=DAILY", /20270601T090000/],
    ["DTSTART:20270601T240000\nFREQ=DAILY", /20270601T090000/],
    ["DTSTART:20270230\nFREQ=DAILY", /no such day/],
    [`${BERLIN}20270601T090000Z\nFREQ=DAILY`, /both a TZID and Z/],
    ["DTSTART;TZID=W. Europe Standard Time:20270601T090000\nFREQ=DAILY", /Windows zone names.*IANA/],
    ['DTSTART;TZID="(UTC+01:00) Amsterdam, Berlin":20270601T090000\nFREQ=DAILY', /Windows zone names/],
    ["DTSTART:20270601", /no RRULE or RDATE/],
    ["DTSTART:20270601\nDTSTART:20270602\nFREQ=DAILY", /more than one DTSTART/],
    ["RRULE:FREQ=DAILY\nRRULE:FREQ=WEEKLY", /anyOf/],
    ["RRULE:FREQ=DAILY\nEXRULE:FREQ=WEEKLY", /dropped EXRULE/],
    [[...calendar, ...calendar].join("\n"), /2 events/],
    [`FREQ=DAILY;BYHOUR=${"1,".repeat(50_000)}1`, /limit is 100,000/],
  ])("refusal %#", (text, message) => {
    expect(refusal(() => s.rrule(text)).message).toMatch(message);
    if (/^[A-Z]+[:;=]/.test(text)) expect(refusal(() => s.schedule(text)).message).toMatch(message);
  });

  test.each([
    "FREQ=YEARLY;BYMONTH=2;BYMONTHDAY=30",
    "FREQ=DAILY;INTERVAL=7;BYDAY=MO",
    "FREQ=SECONDLY;INTERVAL=2;BYSECOND=1",
    "FREQ=MONTHLY;BYDAY=MO;BYSETPOS=6",
    "FREQ=DAILY;BYSECOND=60",
    "FREQ=DAILY;UNTIL=20270531T000000Z",
    "FREQ=DAILY;COUNT=1\nEXDATE;VALUE=DATE:20270601",
  ])("%j never matches", (rule) => {
    expect(refusal(() => s.rrule(`${BERLIN}20270601T090000\n${rule}`)).code).toBe("NEVER_MATCHES");
  });

  test("a rule whose interval misses its days is told so", () => {
    const rule = `${BERLIN}20270601T090000\nFREQ=DAILY;INTERVAL=7;BYDAY=MO`;
    expect(refusal(() => s.rrule(rule)).message).toMatch(/its INTERVAL and its start/);
  });
});

describe("the start", () => {
  test("a floating one and a date are in the job's zone, and a named zone is the job's", () => {
    expect(first(s.rrule("DTSTART;VALUE=DATE:20280229\nFREQ=YEARLY").in("Asia/Tokyo"), 2)).toEqual([
      "2028-02-28T15:00",
      "2032-02-28T15:00",
    ]);
    const zoned = s.rrule(`${BERLIN}20270601T090000\nFREQ=DAILY`);
    expect(zoned.do(() => {}).zone).toBe("Europe/Berlin");
    expect(refusal(() => zoned.in("UTC")).message).toMatch(/Europe\/Berlin.* already/);
  });

  test("without DTSTART, .starting gives it, or else the registration, which is no run", () => {
    const chain = s.rrule("FREQ=WEEKLY;INTERVAL=2;COUNT=2");
    expect(first(chain.starting("2027-01-05 08:00"))).toEqual(["2027-01-05T08:00", "2027-01-19T08:00"]);
    expect(next(chain)).toEqual(["2027-03-24T12:00:00Z", "2027-04-07T12:00:00Z"]);
  });

  test("beside DTSTART, .starting only cuts runs off", () => {
    expect(first(s.rrule("DTSTART:20270101T090000Z\nFREQ=DAILY;COUNT=3").starting("2027-01-03"))).toEqual([
      "2027-01-03T09:00",
    ]);
  });

  test("one at the very registration is a run", () => {
    expect(next(s.rrule("DTSTART:20270310T120000\nFREQ=DAILY"), 1)).toEqual(["2027-03-10T12:00:00Z"]);
  });

  test("in week 1 of the next year, it starts that year's count", () => {
    expect(first(s.rrule("DTSTART:20291231T090000Z\nFREQ=YEARLY;INTERVAL=2;BYWEEKNO=1"), 2)).toEqual([
      "2029-12-31T09:00",
      "2031-12-29T09:00",
    ]);
  });
});

test("RDATE adds runs, and EXDATE drops them after COUNT has counted them", () => {
  const lines = [
    `${BERLIN}20270601T090000`,
    "RRULE:FREQ=DAILY;COUNT=5",
    "EXDATE;TZID=Europe/Berlin:20270602T090000,20270801T090000",
    "EXDATE;TZID=Asia/Tokyo:20270603T160000",
    "EXDATE;VALUE=DATE:20270604",
    "RDATE;VALUE=PERIOD:20270501T100000Z/PT1H,20270605T070000Z/PT1H",
    "RDATE;VALUE=DATE:20270701,20270801",
  ];
  expect(first(s.rrule(lines.join("\n")))).toEqual([
    "2027-05-01T10:00",
    "2027-06-01T07:00",
    "2027-06-05T07:00",
    "2027-07-01T07:00",
  ]);
  expect(first(s.rrule("DTSTART:20270601T090000Z\nRDATE:20270701T100000Z"))).toHaveLength(2);
});

test.each(["20270602T070000Z", "20270602T090000", "20270602"])("UNTIL=%s is inclusive", (until) => {
  expect(first(s.rrule(`${BERLIN}20270601T090000\nFREQ=DAILY;UNTIL=${until}`))).toHaveLength(2);
});

test.each([
  ["20270327T023000\nFREQ=DAILY;COUNT=3", ["03-27T01:30", "03-28T01:30", "03-29T00:30"]],
  ["20270328T023000\nFREQ=DAILY;BYHOUR=2,3;COUNT=2", ["03-28T01:30", "03-29T00:30"]],
  ["20270328T010000\nFREQ=HOURLY;COUNT=3", ["03-28T00:00", "03-28T01:00", "03-28T02:00"]],
  ["20271031T023000\nFREQ=MINUTELY;INTERVAL=30;COUNT=3", ["10-31T00:30", "10-31T01:00", "10-31T01:30"]],
  ["20271031T000000\nFREQ=HOURLY;INTERVAL=2;COUNT=3", ["10-30T22:00", "10-31T00:00", "10-31T03:00"]],
])("%j follows the daylight-saving rule, and has COUNT runs", (text, runs) => {
  expect(first(s.rrule(BERLIN + text))).toEqual(runs.map((run) => `2027-${run}`));
});

test("a COUNT of millions from decades ago ends at the right run", () => {
  const end = Date.UTC(1990, 0) + (20_000_000 - 1) * 60_000;
  const chain = s.rrule(`${BERLIN}19900101T010000\nFREQ=MINUTELY;COUNT=20000000`);
  expect(chain.preview(3, end - 90_000).map(Number)).toEqual([end - 60_000, end]);
  expect(chain.previous(1, "9999-01-01").map(Number)).toEqual([end]);
});

test(".roll moves the runs that COUNT, RDATE and EXDATE leave", () => {
  const rule = `${BERLIN}20270228T023000\nFREQ=MONTHLY;COUNT=3\nEXDATE:20270428T023000\nRDATE:20270605T120000`;
  expect(first(s.rrule(rule).except("weekends").roll("forward"))).toEqual([
    "2027-03-01T01:30",
    "2027-03-29T00:30",
    "2027-06-07T10:00",
  ]);
  const workday = s.rrule("DTSTART:20270101T090000Z\nFREQ=YEARLY;BYDAY=MO,TU,WE,TH,FR;BYSETPOS=1;COUNT=1");
  expect(first(workday.except("01-01").roll("forward"))).toEqual(["2027-01-04T09:00"]);
});

test("a stored rule keeps its start and its count over a restart, however it is written", async () => {
  const store = mapStore();
  const { s, clock, runs, record } = setup({ store });
  s.rrule("FREQ=HOURLY;COUNT=3").named("job").do(record);
  s.start();
  await clock.advance("90m");
  await s.stop();
  const later = new Scheduler({ clock, store });
  const job = later.rrule("rrule:count=3;freq=hourly").named("job").do(record);
  later.start();
  await clock.advance("9h");
  expect([runs, job.status]).toEqual([[3600, 7200, 10_800], "done"]);
});
