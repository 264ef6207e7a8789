import { anyOf, readDuration, readInstant, ScheduleError } from "@everydo/schedule";
import { CronExpressionParser } from "cron-parser";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  beforeChange,
  between,
  DAY,
  inEachZone,
  instants,
  lines,
  MINUTE,
  offsetAt,
  pad,
  times,
  ZONES,
} from "./support/arbitraries";
import { setup } from "./support/setup";

const { s } = setup();

/** The runs in the days after `start`, by a quarter-hour walk of the wall clock under the daylight-saving rule. */
function walk(zone, start, days, namesEveryHour, matches) {
  const runs = new Set();
  let latest = start + offsetAt(zone, start);
  for (let instant = start + 15 * MINUTE; instant <= start + days * DAY; instant += 15 * MINUTE) {
    const local = instant + offsetAt(zone, instant);
    if (matches(local) && (namesEveryHour || local > latest)) runs.add(instant);
    for (let skipped = latest + 15 * MINUTE; !namesEveryHour && skipped < local; skipped += 15 * MINUTE) {
      if (matches(skipped)) runs.add(instant + skipped - latest - 15 * MINUTE);
    }
    latest = Math.max(latest, local);
  }
  return [...runs].sort((a, b) => a - b);
}

const starts = fc.oneof(
  fc
    .tuple(between(1, 400), fc.constantFrom("milliseconds", "seconds", "minutes", "hours", "days", "weeks", "months"))
    .map(([n, unit]) => s.every(n)[unit]),
  between(1, 90).map((n) => s.every(1 / n).seconds),
  between(1, 90).map((n) => s.every(n).minutes.at(`:${pad(n % 60)}`)),
  between(1, 30).map((n) =>
    s
      .every(n)
      .hours.at([":00", `${pad(n)}:${pad(n)}`])
      .aligned(),
  ),
  fc.tuple(between(1, 5), times).map(([n, time]) => s.every(n).weeks.on("fri-mon").at([time, "24:00"])),
  fc
    .tuple(between(1, 31), fc.constantFrom("last", "2nd tue", "last weekday"))
    .map((days) => s.every(2).months.on(days)),
  fc.constantFrom("02-29", "last sun of oct").map((day) => s.every().year.on(day)),
  between(1, 9).map((n) => s.every(n).to(12).days),
  fc.tuple(between(1, 300), times, times).map(([n, from, to]) => s.every(n).minutes.during(from, to)),
  fc
    .tuple(between(1, 3), times)
    .map(([n, from]) => s.every(n).hours.at("07:15").during(from, "24:00").during("01:00", "03:00")),
  fc
    .tuple(fc.constantFrom("2nd last fri", "3rd last", "first business day"), fc.constantFrom("forward", "backward"))
    .map(([day, direction]) => s.every().month.on(day).except("4th thu of nov", "mon", "jul").roll(direction)),
  lines.map((line) => s.cron(line).on("mon-fri").roll("backward")),
  fc
    .constantFrom("every day for 90 years", "every 15 minutes except between 22:00 and 06:00")
    .map((text) => s.schedule(text)),
  lines.map((line) => s.cron(line)),
  between(1, 53).map((week) => s.cron({ week, dayOfWeek: "mon,thu" })),
  times.map((time) => s.schedule(anyOf(s.every().day.at(time), s.every(7).hours))),
);
const extras = fc.subarray([
  (chain) => chain.starting("2027-02-01 08:30:15"),
  (chain) => (/ for /.test(chain) ? chain : chain.until("900d")),
  (chain) => chain.inMonths("oct-jul"),
  (chain) => chain.between("21:00", "20:00"),
  (chain) => chain.except("2027-03-12", "01-01", Date.UTC(2027, 2, 14)),
  (chain) => chain.times(4),
  (chain) => chain.jitter(1500),
]);
const chains = fc
  .tuple(starts, extras)
  .map(([start, steps]) =>
    steps.reduce((chain, step) => (/aligned/.test(chain) && /starting/.test(step) ? chain : step(chain)), start),
  );

/** The result of `work`, or the code of the `ScheduleError` that it throws. */
function outcome(work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof ScheduleError)) throw error;
    return error.code;
  }
}

test("next(t) is later than t, and the same from anywhere before it", () => {
  inEachZone([starts, instants], (zone, chain, from) => {
    const trigger = chain.in(zone).toTrigger(from);
    const after = beforeChange(zone, from);
    const run = trigger.next(after);
    expect(run).toBeGreaterThan(after);
    expect(trigger.next(run)).toBeGreaterThan(run);
    expect([trigger.next(run - 1), trigger.next(Math.floor((after + run) / 2))]).toEqual([run, run]);
  });
});

test("a chain equals its cron twin, across clock changes", () => {
  inEachZone(
    [between(0, 4), between(0, 59), instants],
    (zone, hour, minute, from) => {
      const time = `${pad(hour)}:${pad(minute)}`;
      const twins = [
        [s.every().day.at(time), `${minute} ${hour} * * *`],
        [s.every().sunday.at(time), `${minute} ${hour} * * 0`],
        [s.every().month.on("last sun").at(time), `${minute} ${hour} * * 0L`],
        [s.every().hour.at(`:${pad(minute)}`), `${minute} * * * *`],
        [s.every(2).hours.aligned(), "0 */2 * * *"],
      ];
      const near = beforeChange(zone, from);
      for (const [chain, line] of twins)
        expect(chain.in(zone).preview(32, near)).toEqual(s.cron(line).in(zone).preview(32, near));
    },
    1,
  );
});

test("across a clock change, cron equals a quarter-hour walk of the wall clock", () => {
  inEachZone(
    [
      fc.subarray([0, 1, 2, 3, 4, 22, 23], { minLength: 1 }),
      fc.boolean(),
      between(Date.UTC(2012, 0), Date.UTC(2030, 0)),
    ],
    (zone, some, isHourly, from) => {
      const hours = isHourly ? [...Array(24).keys()] : some;
      const start = Math.floor(beforeChange(zone, from) / DAY) * DAY;
      const matches = (local) =>
        hours.includes(new Date(local).getUTCHours()) && new Date(local).getUTCMinutes() === 15;
      const expected = walk(zone, start, 3, isHourly, matches);
      expect(s.cron(`15 ${hours} * * *`).in(zone).preview(expected.length, start).map(Number)).toEqual(expected);
    },
    2,
  );
});

const quarters = between(0, 95).map((quarter) => quarter * 15 * MINUTE);
const clockTime = (time) => new Date(time).toISOString().slice(11, 16);
const changeYears = between(Date.UTC(2012, 0), Date.UTC(2030, 0));

test("across a clock change, .during equals a walk of the wall clock", () => {
  inEachZone(
    [between(1, 12), fc.array(fc.tuple(quarters, quarters), { minLength: 1, maxLength: 2 }), changeYears],
    (zone, count, windows, from) => {
      const start = Math.floor(beforeChange(zone, from) / DAY) * DAY;
      const times = new Set();
      let chain = s.every(count * 15).minutes.in(zone);
      for (const [first, last] of windows) {
        chain = chain.during(clockTime(first), clockTime(last));
        for (let time = first; time <= (last < first ? last + DAY : last); time += count * 15 * MINUTE)
          times.add(time % DAY);
      }
      const namesEveryHour = new Set([...times].map((time) => clockTime(time).slice(0, 2))).size === 24;
      const expected = walk(zone, start, 3, namesEveryHour, (local) => times.has(local % DAY));
      expect(chain.preview(expected.length, start).map(Number)).toEqual(expected);
    },
    1,
  );
});

test("across a clock change, .roll equals moving each run by hand", () => {
  const weekdays = "sun mon tue wed thu fri sat".split(" ");
  const someDays = fc.subarray(weekdays, { minLength: 1, maxLength: 5 });
  const nightTimes = fc.uniqueArray(fc.constantFrom(1, 2, 2.5, 3, 12, 24), { minLength: 1, maxLength: 3 });
  inEachZone(
    [someDays, someDays, nightTimes, fc.constantFrom(1, -1), changeYears],
    (zone, days, dropped, hours, step, from) => {
      fc.pre(String(days) !== "mon,tue,wed,thu,fri");
      const start = Math.floor(beforeChange(zone, from) / DAY) * DAY - DAY;
      const nameOf = (local) => weekdays[new Date(local).getUTCDay()];
      const rolled = new Set();
      for (let day = start - 14 * DAY; day < start + 21 * DAY; day += DAY) {
        for (const hour of days.includes(nameOf(day)) ? hours : []) {
          let local = day + hour * 60 * MINUTE;
          while (dropped.includes(nameOf(local))) local += step * DAY;
          rolled.add(local);
        }
      }
      const at = hours.map((hour) => (hour === 24 ? "24:00" : clockTime(hour * 60 * MINUTE)));
      const chain = s
        .every()
        .week.on(days)
        .at(at)
        .except(dropped)
        .roll(step > 0 ? "forward" : "backward");
      const expected = walk(zone, start, 4, false, (local) => rolled.has(local));
      const runs = chain
        .in(zone)
        .preview(expected.length + 1, start)
        .map(Number);
      expect(runs.filter((run) => run <= start + 4 * DAY)).toEqual(expected);
    },
    1,
  );
});

test("days from the month's end, in some months, equal a count through the calendar", () => {
  const nouns = { day: [0, 1, 2, 3, 4, 5, 6], "business day": [1, 2, 3, 4, 5], sun: [0] };
  const months = fc.uniqueArray(between(1, 12), { minLength: 1 });
  inEachZone(
    [between(2, 4), fc.constantFrom(...Object.keys(nouns)), months, between(2012, 2030)],
    (zone, nth, noun, kept, year) => {
      const expected = [...kept]
        .sort((a, b) => a - b)
        .map((month) => {
          const dates = Array.from({ length: 31 }, (_, index) => new Date(Date.UTC(year, month - 1, index + 1)));
          const fitting = dates.filter(
            (date) => date.getUTCMonth() === month - 1 && nouns[noun].includes(date.getUTCDay()),
          );
          return Number(fitting.at(-nth)) + DAY / 2;
        });
      const chain = s
        .every()
        .month.on(`${["2nd", "3rd", "4th"][nth - 2]} last ${noun}`)
        .inMonths(kept)
        .at("12:00");
      const runs = chain.in(zone).preview(kept.length, `${year}-01-01`).map(Number);
      expect(runs.map((run) => run + offsetAt(zone, run))).toEqual(expected);
    },
    1,
  );
});

test("a zone's offsets are luxon's, from the year 2 to 9998", () => {
  inEachZone([fc.oneof(between(-62e12, 253e12), between(-4e12, 2e12))], (zone, instant) => {
    const offset = Math.round(offsetAt(zone, instant));
    if (offsetAt(zone, instant - 2 * DAY) !== offsetAt(zone, instant + 2 * DAY)) return;
    expect(readInstant(new Date(instant + offset).toISOString().slice(0, -1), zone)).toBe(instant);
  });
});

test("away from clock changes, cron equals cron-parser", () => {
  let compared = 0;
  inEachZone(
    [lines, instants],
    (zone, line, from) => {
      const [ours] = s.cron(line).in(zone).preview(1, from);
      const isSteady = (instant) => offsetAt(zone, instant - 2 * DAY) === offsetAt(zone, instant + 2 * DAY);
      if (!isSteady(from) || !isSteady(Number(ours))) return;
      compared++;
      expect(ours).toEqual(CronExpressionParser.parse(line, { tz: zone, currentDate: from }).next().toDate());
    },
    2,
  );
  expect(compared).toBeGreaterThan(ZONES.length);
});

test("a chain's text reads back as the same text and the same runs", () => {
  const runsOf = (text) => outcome(() => setup().s.schedule(text).preview(6));
  fc.assert(
    fc.property(chains, fc.constantFrom(...ZONES), (start, zone) => {
      const chain = start.in(zone);
      const text = String(chain);
      expect(String(s.schedule(text))).toBe(text);
      // Random gaps are drawn anew at each compile, so those are compared on equally seeded clocks.
      expect(runsOf(text)).toEqual(
        /\d to \d+ /.test(text) && !/ from /.test(text) ? runsOf(text) : outcome(() => chain.preview(6)),
      );
    }),
    { seed: 1, numRuns: 600 },
  );
});

test("any text gives any reader a result or a ScheduleError", () => {
  const words = fc.constantFrom(
    ..."every once after cron any of ( ) | { } at on in to and until starting between except times jitter aligned immediately".split(
      " ",
    ),
    ..."day minutes month year mon last weekday 3rd jan UTC Asia/Gaza * ? L W H # / - , : . 0 1 5 31 60 1e9 1e999 9999 09:00 :17 24:00".split(
      " ",
    ),
    ..."from for of the during roll forward before after other each twice a half past second twenty 2nd june 9am 5pm night rate cron( + % &".split(
      " ",
    ),
    ..."2027-02-29 9999-12-31 0000-01-01 PT5M P @daily constructor __proto__ H(5-2) */0 \u0000 \ud800".split(" "),
  );
  const texts = fc.oneof(
    fc.string({ unit: "binary" }),
    fc.array(words, { maxLength: 4 }).map((parts) => parts.join("")),
    fc.array(words, { maxLength: 7 }).map((parts) => parts.join(" ")),
    fc.tuple(words, words).map((parts) => parts.join("").repeat(4096).slice(0, 4000)),
  );
  const readers = [
    (text) => s.schedule(text),
    (text) => s.schedule(`every ${text}`),
    (text) => s.schedule(`every day ${text}`),
    (text) => s.cron(text),
    (text) => s.cron(`0 0 ${text} * *`),
    (text) => s.cron(`${text} 0 * * ${text}`),
    (text) => s.cron({ year: text }),
    (text) => s.once(text),
    (text) => s.every().hour.during(text, text),
    (text) => s.every().hour.jitter(readDuration(text)),
    ...["hour", "day", "month", "year"].flatMap((unit) =>
      ["at", "on"].map((step) => (text) => s.every()[unit][step](text)),
    ),
    ...["in", "starting", "until", "except", "inMonths", "roll"].map((step) => (text) => s.every().day[step](text)),
  ];
  fc.assert(
    fc.property(texts, (text) => {
      for (const read of readers) {
        const result = outcome(() => read(text).preview(2));
        expect(typeof result === "string" || result.every((run) => Number.isFinite(run.getTime()))).toBe(true);
      }
    }),
    { seed: 1, numRuns: 1500 },
  );
});

const clauses = fc.constantFrom(
  ..."every 10 minutes|every 6 hours|daily|every other week|monthly|every year|twice a day|15 minutes|0 9 * * 1|once 2027-06-01".split(
    "|",
  ),
  ..."at 9am|7pm|at 8:30 and 17:00|at 24:00|at minute 5|on the hour|at night|in the morning|starting at minute 3".split(
    "|",
  ),
  ..."mondays|on weekends|every 3rd friday|on the 1st and 15th|last business day|july 4th|on 10-12|of each month|in june".split(
    "|",
  ),
  ..."from 9am to 5pm|between 22:00 and 02:00|after 2pm|from may to july|from the 25th to the last|in 2028|for 2 months".split(
    "|",
  ),
  ..."except sunday|except in may|except between 1am and 2am|roll forward|starting 9am|until 5pm|until 2029-01-01|UTC|3 times".split(
    "|",
  ),
);

test("any sentence is refused with forms that can be read, or reads back from its own text", () => {
  const counts = { read: 0, suggested: 0 };
  const linked = fc.tuple(clauses, fc.constantFrom(" ", " ", ", ", " and ")).map((parts) => parts.join(""));
  fc.assert(
    fc.property(fc.array(linked, { maxLength: 3 }), clauses, (first, last) => {
      let chain;
      try {
        chain = s.schedule(first.join("") + last);
      } catch (error) {
        expect(error).toBeInstanceOf(ScheduleError);
        const advice = /as a schedule: .*; write (.*)/.exec(error.message)?.[1] ?? "";
        for (const [form] of advice.matchAll(/"[^"]+"/g))
          counts.suggested += Number(Boolean(s.schedule(JSON.parse(form))));
        return;
      }
      counts.read++;
      const again = s.schedule(String(chain));
      expect(String(again)).toBe(String(chain));
      expect(outcome(() => again.preview(3))).toEqual(outcome(() => chain.preview(3)));
    }),
    { seed: 1, numRuns: 3000 },
  );
  expect(Math.min(counts.read, counts.suggested)).toBeGreaterThan(500);
});
