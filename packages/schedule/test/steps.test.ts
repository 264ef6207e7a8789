import { anyOf } from "@everydo/schedule";
import { expect, test } from "vitest";
import { iso, next, refusal, setup } from "./support/setup";

const { s } = setup({ now: "2027-03-10T12:00:05Z" });
const short = (chain, count) =>
  next(chain, count)
    .map((run) => run.replace(/^2027-|(?::00)?Z$/g, ""))
    .join(" ");
const payroll = s.every().month.at("09:00").starting("2027-12-01");

test.each([
  [s.every(5).hours.during("08:00", "18:00"), "03-10T13:00 03-10T18:00 03-11T08:00"],
  [s.every(3).hours.during("22:00", "04:00"), "03-10T22:00 03-11T01:00 03-11T04:00 03-11T22:00"],
  [s.every(4).hours.during("09:00", "13:00").during("20:00", "24:00"), "03-10T13:00 03-10T20:00 03-11T00:00"],
  [s.every(2).hours.at(":15").during("09:30", "14:00"), "03-10T13:15 03-11T11:15"],
  [s.every(1 / 3).seconds.during("13:00", "13:00:01"), "03-10T13:00 03-10T13:00:00.333 03-10T13:00:00.667"],
  [
    s.every(4).hours.during("09:00", "17:00").starting("2027-03-13 10:00").on("sat"),
    "03-13T13:00 03-13T17:00 03-20T09:00",
  ],
  [s.every(4).hours.during("09:00", "17:00").between("12:00", "14:00"), "03-10T13:00 03-11T13:00"],
  [s.cron("0 0 1 * *").inMonths("dec-jan", 6), "06-01T00:00 12-01T00:00 2028-01-01T00:00"],
  [s.every().hour.inMonths("May"), "05-01T00:00:05"],
  [s.every().year.inMonths("jun, sep"), "06-10T12:00:05 09-10T12:00:05"],
  [s.every().month.on(1).at("09:00").except("apr-jun", "aug"), "07-01T09:00 09-01T09:00"],
  [s.every().month.on("2nd last fri", "3rd last").at("09:00"), "03-19T09:00 03-29T09:00 04-23T09:00 04-28T09:00"],
  [s.every().month.on("second to last business day").at("09:00"), "03-30T09:00 04-29T09:00 05-28T09:00"],
  [s.every().year.on("2nd last mon of may").at("09:00"), "05-24T09:00"],
  [payroll.on("first business day").except("2027-12-01", "01-03").roll("forward"), "12-02T09:00 2028-01-04T09:00"],
  [payroll.on("last business day").except("12-31").roll("forward"), "2028-01-03T09:00 2028-01-31T09:00"],
  [payroll.on(31).except("12-31").roll("forward"), "2028-01-01T09:00"],
  [payroll.on(25).except("weekends", "12-24").roll("backward"), "12-23T09:00 2028-01-25T09:00"],
  [payroll.on(4, "last business day").except("12-25").roll("forward"), "12-04T09:00"],
  [s.every().weekday.at("09:00").except("03-12").roll("forward"), "03-11T09:00 03-15T09:00 03-16T09:00"],
  [s.every().day.at("09:00").on("mon").roll("forward"), "03-15T09:00 03-22T09:00"],
  [s.every().monday.at("13:00").except("03-08", "03-09").roll("forward"), "03-10T13:00 03-15T13:00"],
  [s.cron("0 9,17 14 * *").on("mon-fri").roll("backward"), "03-12T09:00 03-12T17:00 04-14T09:00"],
  [s.cron("0 9 LW * *").except("04-30").roll("forward"), "03-31T09:00 05-03T09:00"],
  [s.cron("0 9 15 * *").inMonths("sep").roll("forward"), "09-01T09:00 09-15T09:00 2028-09-01T09:00"],
  [s.once("2027-12-25 09:00").on("weekdays").roll("forward"), "12-27T09:00"],
  [s.once("2027-03-29 09:00").in("Europe/Berlin").except("sun-mon").roll("backward"), "03-27T08:00"],
  [s.every().day.between("02:00", "04:00"), "03-11T02:00 03-12T02:00"],
  [s.every().day.between("11:00", "13:00"), "03-11T12:00:05"],
  [s.every().monday.between("23:00", "01:00"), "03-15T23:00"],
  [s.every(12).hours.between("02:00", "04:00"), "03-11T02:00 03-12T02:00"],
  [
    s.schedule(anyOf(s.every().friday, s.every().month.on(20))).between("02:00", "04:00"),
    "03-12T02:00 03-19T02:00 03-20T02:00",
  ],
])("%s runs at %s", (chain, expected) => {
  const count = expected.split(" ").length;
  expect(short(chain, count)).toBe(expected);
  expect(short(s.schedule(String(chain)), count)).toBe(expected);
});

test.each([
  s.every(5).hours.during("08:00", "18:00"),
  s.every().month.on(13).at("09:00").inMonths("mar-jun").except("sat").roll("forward"),
  s.cron("0 9 13 * *").on("mon-fri").roll("backward"),
])("the trigger of %s reads back", (chain) => {
  expect(next(s.schedule(String(chain.toTrigger())))).toEqual(next(chain));
});

test("a predicate's dates roll, however many they are", () => {
  const chain = s
    .every()
    .month.on(15)
    .at("09:00")
    .except((_, date) => date < "2027-05-03");
  expect(short(chain.roll("forward"), 2)).toBe("05-03T09:00 05-15T09:00");
  expect(short(chain.roll("backward"), 2)).toBe("05-15T09:00 06-15T09:00");
});

test(".starting and .until hold for where a run ends up", () => {
  const chain = s.cron("0 9 13 * *").on("mon-fri");
  expect(short(chain.roll("forward").until("2027-03-14"), 2)).toBe("");
  expect(short(chain.roll("backward").starting("2027-03-13"), 1)).toBe("04-13T09:00");
});

test.each([
  ["every day for 3 days", "03-11T12:00:05 03-12T12:00:05 03-13T12:00:05"],
  ["every day for 3 days starting 2027-06-01", "06-01T00:00 06-02T00:00 06-03T00:00"],
  ["every month on the 9th and 11th at noon for a month", "03-11T12:00 04-09T12:00"],
  ["every 30 minutes for 1 hour", "03-10T12:30:05 03-10T13:00:05"],
])("%s ends after %s", (text, expected) => {
  expect(short(s.schedule(text), 9)).toBe(expected);
});

test.each([
  [() => s.every().day.during("08:00", "18:00"), "INVALID_CHAIN", ".between"],
  [() => s.every(25).hours.during("08:00", "18:00"), "INVALID_CHAIN", "24 hours at most"],
  [() => s.every(1).to(3).hours.during("08:00", "18:00"), "INVALID_CHAIN", "fixed period"],
  [() => s.every().hour.during("08:00", "18:00").afterCompletion(), "INVALID_CHAIN", ".during keeps to it"],
  [() => s.every().hour.aligned().during("08:00", "18:00"), "INVALID_CHAIN", "keep one"],
  [() => s.every().hour.at(":30").during("08:00", "08:15").preview(1), "NEVER_MATCHES", "its windows"],
  [() => s.every().day.inMonths(), "INVALID_CHAIN", "needs a value"],
  [() => s.every().day.inMonths(0), "INVALID_DAY", "1 to 12"],
  [() => s.every().year.on("12-25").inMonths("jun").preview(1), "NEVER_MATCHES", ".inMonths"],
  [() => s.every().day.except("4th of march and july"), "INVALID_DATE", "the whole month"],
  [() => s.every().month.on("6th last fri"), "INVALID_DAY", "6th last fri"],
  [() => s.every().month.on("2nd and 3rd last fri"), "INVALID_DAY", "either end"],
  [() => s.every().hour.roll("forward"), "INVALID_CHAIN", "days or a longer unit"],
  [() => s.every().day.roll("next"), "INVALID_ARGUMENT", '"forward" or "backward"'],
  [() => s.every().day.roll("forward").roll("backward"), "INVALID_CHAIN", "keep one"],
  [() => s.every().day.except("mon-sun").roll("forward").preview(1), "NEVER_MATCHES", "no date to roll to"],
  [() => s.every().day.except("jan-dec").roll("backward").preview(1), "NEVER_MATCHES", "no date to roll to"],
  [() => s.once("2027-06-01").except("mon-sun").roll("forward").preview(1), "NEVER_MATCHES", "no date to roll to"],
])("%s is refused", (work, code, words) => {
  expect(refusal(work)).toMatchObject({ code, message: expect.stringContaining(words) });
});

test("jitter keeps a run inside the window of .during", async () => {
  const { s, clock, runs, record } = setup();
  s.every(20).minutes.during("13:00", "13:25").jitter("15m").do(record);
  s.start();
  await clock.advance("20d");
  const minutes = runs.map((second) => (second % 86_400) / 60 - 60);
  expect(minutes).toHaveLength(40);
  expect(minutes.filter((minute) => minute < 0 || minute > 25)).toEqual([]);
  expect(minutes.some((minute) => minute > 20)).toBe(true);
});

test("a late run does not start outside the window of .during", async () => {
  const { s, clock, runs, record } = setup();
  s.every().hour.during("13:00", "14:00").do(record);
  clock.jump("5h");
  await s.runPending();
  expect(runs).toEqual([]);
});

test("a run that a clock change or a roll has moved still runs", async () => {
  const { s, clock } = setup({ now: "2027-03-27T23:00Z", zone: "Europe/Berlin" });
  const seen = [];
  const record = () => void seen.push(iso(clock.now()));
  s.every().hour.during("01:30", "02:30").times(2).do(record);
  s.every().month.on(28).at("09:00").except("sun").roll("forward").times(1).do(record);
  s.start();
  await clock.advance("2d");
  expect(seen).toEqual(["2027-03-28T00:30:00Z", "2027-03-28T01:30:00Z", "2027-03-29T07:00:00Z"]);
});
