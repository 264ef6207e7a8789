import { readDuration, readInstant } from "@everydo/schedule";
import { expect, test } from "vitest";
import { iso, refusal, setup } from "./support/setup";

const { s } = setup();

test.each([
  ["Every 90 mins.", "every 90 minutes"],
  ["every 1h 30m", "every 90 minutes"],
  ["@every 5m", "every 5 minutes"],
  ["every five minutes", "every 5 minutes"],
  ["every 5-10 seconds", "every 5 to 10 seconds"],
  ["“daily at 9.30pm”", "every day at 21:30"],
  ["every day at 9am, noon and 5:30 p.m.", "every day at 09:00, 12:00, 17:30"],
  ["every day at 0930 UTC", "every day at 09:30 in UTC"],
  ["every day at 09:00 america/new york", "every day at 09:00 in America/New_York"],
  ["every day in GMT+5:30", "every day in +05:30"],
  ["every Tues & Thurs. at 8h", "every tuesday, thursday at 08:00"],
  ["every friday through monday", "every monday, friday, saturday, sunday"],
  ["weekends at 10am", "every weekend at 10:00"],
  ["every week on mon-fri at 9am in europe/berlin", "every weekday at 09:00 in Europe/Berlin"],
  ["every month on the 1st and 3rd friday", "every month on the 1st friday, the 3rd friday"],
  ["every month on 1, the last weekday", "every month on the last weekday, the 1st"],
  ["every day except Friday, December 24, 2027 and sunday", "every day except 2027-12-24, sunday"],
  ["every 2 hours starting 2027-06-01 at 09:00", "every 2 hours starting 2027-06-01T09:00:00"],
  ["every hour until June 30, 2027 at 18:00", "every hour until 2027-06-30T18:00:00"],
  ["every day from 2027-06-01 at 09:00", "every day at 09:00 starting 2027-06-01T00:00:00"],
  ["every 10 minutes until midnight", "every 10 minutes until 24:00"],
  ["every 10 minutes from monday to friday", "every 10 minutes on weekdays"],
  ["every hour from 9:00 to 5pm", "every hour from 09:00 to 17:00"],
  ["every monday 9am", "every monday at 09:00"],
  ["2027-06-01 at 09:00 Europe/Berlin", "once 2027-06-01T09:00:00 in Europe/Berlin"],
  ["once Tue, 01 Jun 2027 09:00:00 GMT", "once 2027-06-01T09:00:00Z"],
  ["cron {hour: 9,17, minute: 30}", "cron {hour: 9,17; minute: 30}"],
  ["every other monday", "every 2 weeks on monday"],
  ["every last friday of the month", "every month on the last friday"],
  ["every month on the 1st and 15th", "every month on the 1st, the 15th"],
  ["monthly on the last business day", "every month on the last weekday"],
  ["every year on Dec 25, 1 January", "every year on the 25th of december, the 1st of january"],
  ["every 15 minutes from 9am to 5pm on weekdays", "every 15 minutes on weekdays from 09:00 to 17:00"],
  ["every hour between 22:00–06:00, except on sundays", "every hour between 22:00 and 06:00 except sunday"],
  [
    "every day except June 1, 2027, 2027-12-24 and 12-25",
    "every day except 2027-06-01, 2027-12-24, the 25th of december",
  ],
  ["every hour starting at 9am until 2027-06-01 at 18:00", "every hour starting 09:00 until 2027-06-01T18:00:00"],
  ["every hour until 1 May 2027", "every hour until 2027-05-01T00:00:00"],
  ["every hour until 18h30", "every hour until 18:30"],
  ["every hour until 2 days", "every hour until 48h"],
  ["every minute immediately 3 times with jitter 5 seconds", "every minute times 3 immediately jitter 5s"],
  ["every minute afterCompletion", "every minute after completion"],
  ["once on 2027-06-01 at 9am in Europe/Berlin", "once 2027-06-01T09:00:00 in Europe/Berlin"],
  ["once at 2027-06-01 09:00", "once 2027-06-01T09:00:00"],
  ["in 30 seconds", "after 30 seconds"],
  ["CRON_TZ=Asia/Tokyo 0 9 * * MON", "cron 0 9 * * mon in Asia/Tokyo"],
  ["0 9 * * 1 times 3 in UTC", "cron 0 9 * * 1 times 3 in UTC"],
  ["cron {hour: 9; day: 3rd fri}", "cron {day: 3rd fri; hour: 9}"],
  ["any of (daily at 9am | @hourly) on mon", "any of (every day at 09:00 | cron @hourly) on monday"],
])("%s is %s", (typed, clean) => {
  expect(String(s.schedule(typed))).toBe(clean);
  expect(String(s.schedule(clean))).toBe(clean);
});

test.each([
  ["", "no start"],
  ["every month on the 1st and the 3rd friday", "a date or a weekday"],
  ["every day except Monday, December 24, 2027", "is a friday"],
  ["every day until 2027-06-30 at 09:00", "could belong"],
  ["every 6M", "minutes or months"],
  ["every other weekday", "two meanings"],
  ["every day at 2:30 and 4:30 pm", "ambiguous"],
  ["every hour until 1h30", "a time of day or a duration"],
  ["every hour starting 2h", "a time of day or a duration"],
  ["once 2027-06-01 09:00-17:00", "offset"],
  ["cron {hour: 9; hour: 10}", "once"],
  ["evry day", "evry"],
  ["every second monday", "two meanings"],
  ["every day at 9", "HH:MM"],
  ["every day at 09:00 in EST", "ambiguous"],
  ["every day at 09:00 in CEST", "ambiguous"],
  ["every 1,5 hours", "1,5"],
  ["every day aligned nicely", "nicely"],
  ["every hour until 01.06.2027", "ambiguous"],
  ["every hour jitter 5", '"90s"'],
  ["0 9 * * * /usr/bin/backup", "/usr/bin/backup"],
  ["any of (every day", ")"],
])("%j is refused with %j", (typed, words) => {
  expect(refusal(() => s.schedule(typed)).message).toContain(words);
});

test.each([
  5_400_000,
  "90m",
  "1.5 hours",
  "1 hour and 30 minutes",
  "1h30m",
  "pt1h30m",
  "１Ｈ 30 MIN",
  { hours: 1, minutes: 30 },
])("%j is 90 minutes", (duration) => expect(readDuration(duration)).toBe(5_400_000));

test.each([-1, Number.NaN, "", "90", "1M", "P1Y", "5 parsecs", "-5s", {}, { minute: "5" }, null])(
  "%j is no duration",
  (duration) => {
    expect(refusal(() => readDuration(duration)).code).toBe("INVALID_DURATION");
  },
);

test.each([
  "2027-6-1 9:00",
  "2027.06.01 9am",
  "1 June 2027 09:00",
  "Jun 1st, 2027 at 9:00 AM",
  "20270601T070000Z",
  "2027-06-01 07:00 UTC",
  "2027-06-01T12:30:00.000+0530",
  "2027-06-01T09:00+02:00[Europe/Berlin]",
])("%s is 09:00 in Berlin", (when) => {
  expect(iso(readInstant(when, "Europe/Berlin"))).toBe("2027-06-01T07:00:00Z");
});

test("a refused value stays on one line in the message", () => {
  expect(refusal(() => s.every().day.at("9\nERROR forged")).message).not.toContain("\n");
});
