import { anyOf } from "@everydo/schedule";
import fc from "fast-check";
import { RRuleTemporal } from "rrule-temporal";
import { expect, test } from "vitest";
import { beforeChange, between, DAY, inEachZone, instants, lines, offsetAt, pad, times } from "./support/arbitraries";
import { setup } from "./support/setup";

const { s } = setup();

const maybe = (arbitrary) => fc.oneof({ weight: 3, arbitrary: fc.constant(undefined) }, arbitrary);
const some = (item) => fc.uniqueArray(item, { minLength: 1, maxLength: 3 });
const signed = (most) => between(-most, most).filter(Boolean);
const weekday = fc.constantFrom("MO", "TU", "WE", "TH", "FR", "SA", "SU");
const compact = (local) => new Date(local).toISOString().replace(/[-:]|\..*/g, "");

/** The runs of `work`, unless random parts have made a schedule that has none. */
function unlessNeverMatches(work) {
  try {
    return work();
  } catch (error) {
    fc.pre(error.code !== "NEVER_MATCHES");
    throw error;
  }
}

const nightTimes = fc.tuple(between(0, 3), between(0, 3)).map(([hour, quarter]) => `0${hour}:${pad(quarter * 15)}`);
const days = fc.constantFrom(1, 15, 31, "last", "3rd last", "2nd tue", "2nd last fri", "last weekday");
const yearly = fc.oneof(
  lines.map((line) => s.cron(line)),
  some(nightTimes).map((at) => s.every().day.at(at)),
  fc.oneof(nightTimes, fc.constant("24:00")).map((at) => s.every().week.on("sat-mon").at(at)),
  fc.tuple(some(days), times).map(([on, at]) => s.every().month.on(on).at(at)),
  fc.constantFrom(10, 30, 120).map((n) => s.every(n).minutes.aligned()),
  fc.tuple(between(1, 4), nightTimes, times).map(([n, from, to]) => s.every(n).hours.during(from, to)),
  nightTimes.map((at) => s.every().saturday.at(at).except("sat").roll("forward")),
  fc.tuple(nightTimes, nightTimes).map((both) => s.schedule(anyOf(...both.map((at) => s.every().day.at(at))))),
);
const anchored = fc.oneof(
  yearly,
  between(1, 400).map((n) => s.every(n).minutes.aligned()),
  between(1, 5).map((n) => s.every(n).days.starting("1985-02-03 02:30")),
  days.map((day) => s.every().month.on(day).at("02:30").except("sun", "jul").roll("backward")),
  between(1, 90).map((n) => s.rrule(`DTSTART:19850203T023000\nFREQ=MINUTELY;INTERVAL=${n};BYHOUR=0,1,2,3`)),
  between(1, 50).map((n) => s.schedule({ next: (after) => (Math.floor(after / (n * 1e6)) + 1) * n * 1e6 })),
);
const filters = fc.subarray([
  (chain) => chain.between("01:00", "22:59"),
  (chain) => chain.inMonths("feb-nov"),
  (chain) => chain.except("wed"),
]);
const filter = (chain, steps) => steps.reduce((filtered, step) => step(filtered), chain);

test("previous mirrors preview, and matches and occurrences agree with both", () => {
  inEachZone(
    [anchored, filters, instants],
    (zone, start, steps, instant) => {
      const chain = filter(start, steps).in(zone);
      const from = beforeChange(zone, instant);
      const runs = unlessNeverMatches(() => chain.preview(12, from));
      expect(chain.previous(12, +runs[11] + 1).reverse()).toEqual(runs);
      expect(+chain.previous(1, runs[0])[0]).toBeLessThanOrEqual(from);
      expect([...chain.occurrences(from, runs[11])]).toEqual(runs);
      const near = runs.flatMap((run) => [-3_600_000, -1, 0, 3_600_000].map((distance) => +run + distance));
      const inRange = near.filter((time) => time > from && time <= runs[11]);
      expect(inRange.map((time) => chain.matches(time))).toEqual(
        inRange.map((time) => runs.map(Number).includes(time)),
      );
    },
    1,
  );
});

test("cron(chain.toCron()) equals the chain", () => {
  let found = 0;
  inEachZone(
    [yearly, maybe(filters), between(Date.UTC(2027, 3), Date.UTC(2050, 0))],
    (zone, start, steps = [], instant) => {
      const chain = filter(start, steps).in(zone);
      const from = beforeChange(zone, instant);
      const runs = unlessNeverMatches(() => chain.preview(200, from));
      const line = chain.toCron();
      if (line === undefined) return;
      found++;
      expect(s.cron(line).in(zone).preview(200, from)).toEqual(runs);
    },
    1,
  );
  expect(found).toBeGreaterThan(250);
});

const rules = fc
  .constantFrom("YEARLY", "MONTHLY", "WEEKLY", "DAILY", "HOURLY", "MINUTELY", "SECONDLY")
  .chain((FREQ) => {
    const isLong = FREQ === "YEARLY" || FREQ === "MONTHLY";
    const dayParts = [
      { BYDAY: some(weekday) },
      ...(FREQ === "WEEKLY" ? [] : [{ BYMONTHDAY: some(signed(31)), BYDAY: maybe(some(weekday)) }]),
      ...(isLong ? [{ BYDAY: some(fc.tuple(signed(5), weekday).map((day) => day.join(""))) }] : []),
      ...(isLong ? [{ BYDAY: some(weekday), BYSETPOS: some(signed(4)) }] : []),
      ...(FREQ === "YEARLY" ? [{ BYYEARDAY: some(signed(366)) }, { BYWEEKNO: some(signed(51)) }] : []),
    ];
    const common = fc.record({
      FREQ: fc.constant(FREQ),
      INTERVAL: maybe(fc.constantFrom(2, 3, 7, 13, 61)),
      COUNT: maybe(between(1, 12)),
      WKST: maybe(weekday),
      BYMONTH: maybe(some(between(1, 12))),
      BYHOUR: maybe(some(between(0, 23))),
      BYMINUTE: maybe(some(between(0, 59))),
      BYSECOND: maybe(some(between(0, 59))),
    });
    return fc.tuple(common, fc.oneof(...[{}, ...dayParts].map((parts) => fc.record(parts))));
  })
  .map((parts) =>
    parts
      .flatMap(Object.entries)
      .flatMap(([name, value]) => (value ? `${name}=${value}` : []))
      .join(";"),
  );

test("away from clock changes, an RRULE has the runs that rrule-temporal gives", () => {
  let compared = 0;
  inEachZone(
    [rules, instants],
    (zone, rule, start) => {
      const text = `DTSTART;TZID=${zone}:${compact(start)}\nRRULE:${rule}`;
      const runs = unlessNeverMatches(() => s.rrule(text).preview(10, "1980-01-01")).map(Number);
      // Their rules in hours or less count elapsed time, so there a change anywhere since the start matters.
      const isElapsed = /HOURLY|MINUTELY|SECONDLY/.test(rule);
      fc.pre(
        [start, ...runs].every((run) => offsetAt(zone, run + DAY) === offsetAt(zone, (isElapsed ? start : run) - DAY)),
      );
      fc.pre(!isElapsed || runs.at(-1) < start + 40 * DAY);
      const theirs = new RRuleTemporal({ rruleString: text }).all((_, index) => index < 10);
      expect(runs).toEqual(theirs.map((run) => run.epochMilliseconds));
      compared += runs.length;
    },
    1,
  );
  expect(compared).toBeGreaterThan(3000);
});

test("across a clock change, an RRULE equals its cron twin, and COUNT takes its first runs", () => {
  const twins = fc.constantFrom(
    ["FREQ=MINUTELY;INTERVAL=30", "*/30 * * * *"],
    ["FREQ=HOURLY;INTERVAL=2", "0 */2 * * *"],
    ["FREQ=DAILY;BYHOUR=0,1,2,3,23;BYMINUTE=0,30", "0,30 0-3,23 * * *"],
  );
  inEachZone(
    [twins, between(1, 150), instants],
    (zone, [rule, line], count, instant) => {
      const start = compact(Math.floor(beforeChange(zone, instant) / DAY - 1) * DAY);
      const runs = s.rrule(`DTSTART;TZID=${zone}:${start}\n${rule};COUNT=${count}`).preview(200, 0);
      expect(runs).toEqual(s.cron(line).in(zone).starting(start).preview(count, 0));
    },
    1,
  );
});
