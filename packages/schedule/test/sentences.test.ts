import { expect, test } from "vitest";
import { refusal, setup } from "./support/setup";

const { s } = setup();

test.each([
  // Any order, and periods that go without saying
  ["at 6am every day", "every day at 06:00"],
  ["at 11:45 pm", "every day at 23:45"],
  ["Run at noon on Saturdays", "every saturday at 12:00"],
  ["8pm on fridays", "every friday at 20:00"],
  ["6:30 AM (UTC) Monday through Friday", "every weekday at 06:30 in UTC"],
  ["in Asia/Tokyo every other tuesday 9am", "every 2 weeks on tuesday at 09:00 in Asia/Tokyo"],
  ["every 20 minutes every weekend", "every 20 minutes on weekends"],
  ["every day every 3 hours", "every 3 hours"],
  ["every day of the week", "every day"],
  ["every monday at 9am and on friday", "every monday, friday at 09:00"],
  ["at 9am on June 1, 2027", "once 2027-06-01T09:00:00"],
  // Periods
  ["45 minutes", "every 45 minutes"],
  ["2 hours and 15 minutes", "every 135 minutes"],
  ["1 h 30 m", "every 90 minutes"],
  ["every twenty-five seconds", "every 25 seconds"],
  ["every half hour", "every 30 minutes"],
  ["every hour and a half", "every 90 minutes"],
  ["every fortnight", "every 2 weeks"],
  ["every 5th day", "every 5 days"],
  ["every second day", "every 2 days"],
  ["every 3 weekends", "every 3 weeks on weekends"],
  ["once an hour", "every hour"],
  ["twice a day at 7am and 7pm", "every day at 07:00, 19:00"],
  ["rate(2 days)", "every 48 hours"],
  ["5-45/10,*/5 * * * *", "cron 5-45/10,*/5 * * * *"],
  ["1 h 1 h * except may", "cron 1 h 1 h * except may"],
  ["cron(30 6 ? * 2-6 *) in UTC", "cron 0 30 6 ? * mon-fri * in UTC"],
  // Days
  ["every business day", "every weekday"],
  ["third thursday of every month", "every month on the 3rd thursday"],
  ["the twenty-second of every other month", "every 2 months on the 22nd"],
  ["5,20 of month 06:00", "every month on the 5th, the 20th at 06:00"],
  ["1st,3rd tue,thu of month", "every month on the 1st tuesday, the 3rd tuesday, the 1st thursday, the 3rd thursday"],
  ["next to last friday of the month", "every month on the 2nd last friday"],
  ["end of each month", "every month on the last"],
  ["daily between the 1st and the 3rd", "every month on the 1st, the 2nd, the 3rd"],
  ["every month on 10-12", "every month on the 10th, the 11th, the 12th"],
  ["last day of every quarter", "every month on the last in march, june, september, december"],
  ["every october 3rd", "every year on the 3rd of october"],
  ["may 1 and 9, 3 october", "every year on the 1st of may, the 9th of may, the 3rd of october"],
  ["last monday in may", "every year on the last monday of may"],
  ["last day of the year", "every year on the last of december"],
  ["every friday of june", "every friday in june"],
  ["every hour from november to january", "every hour in january, november, december"],
  ["every hour between friday and sunday", "every hour on friday, saturday, sunday"],
  ["daily except in May and on sundays", "every day except may, sunday"],
  ["mondays except the last monday in may", "every monday except the last monday of may"],
  ["monthly on the 15th except weekends, rolling back", "every month on the 15th except weekends roll backward"],
  // Times
  ["on the hour", "every hour at :00"],
  ["at minutes 5 and 35", "every hour at :05, :35"],
  ["weekdays at 10 past the hour", "every hour on weekdays at :10"],
  ["every 20 minutes on the hour", "every 20 minutes aligned"],
  ["every 20 minutes starting at minute 7", "every hour at :07, :27, :47"],
  ["every evening at 6:30", "every day at 18:30"],
  ["at 7 in the morning and 11 at night", "every day at 07:00, 23:00"],
  ["every day except sunday at five pm", "every day at 17:00 except sunday"],
  // Windows and ends
  ["every 5 hours from 08:00 to 18:00", "every 5 hours from 08:00 to 18:00"],
  ["every hour 9am-noon and 2pm-6pm", "every hour from 09:00 to 12:00 from 14:00 to 18:00"],
  ["every 30 minutes starting at 9am until 5pm on weekdays", "every 30 minutes on weekdays from 09:00 to 17:00"],
  ["every hour after 6pm and before 9pm", "every hour from 18:00 to 20:59:59.999"],
  ["every hour from 9am to 5pm after completion", "every hour after completion between 09:00 and 17:00"],
  ["every hour except between 22:00 and 06:00", "every hour between 06:00:00.001 and 21:59:59.999"],
  ["every hour, except sunday, between 9am and 5pm", "every hour between 09:00 and 17:00 except sunday"],
  ["fridays for the next two months", "every friday for 2 months"],
  ["every hour for 4 occurrences", "every hour times 4"],
  ["at 9am in 2029", "every day at 09:00 starting 2029-01-01T00:00:00 until 2029-12-31T23:59:59.999"],
  ["daily from 2027-06-01 to 2027-06-30", "every day starting 2027-06-01T00:00:00 until 2027-06-30T23:59:59.999"],
  [
    "hourly from 2027-06-01 to 2027-06-30 at 18:00",
    "every hour starting 2027-06-01T00:00:00 until 2027-06-30T18:00:00",
  ],
  ["daily through 2027-06-30 at 18:00", "every day at 18:00 until 2027-06-30T23:59:59.999"],
  // What earlier releases stored
  ["every 6 hours at 08:30, :15", "every 6 hours at 8m30s, :15"],
  [
    "every 30 minutes on weekdays starting 09:00 until 17:00",
    "every 30 minutes on weekdays starting 09:00 until 17:00",
  ],
  ["every 5 hours between 08:00 and 18:00 except sunday", "every 5 hours between 08:00 and 18:00 except sunday"],
])("%s is %s", (typed, clean) => {
  expect(String(s.schedule(typed))).toBe(clean);
  expect(String(s.schedule(clean))).toBe(clean);
});

test.each([
  ["every monday at 9am and on friday at 5pm", "several schedules", "any of (every monday at 9am | on friday at 5pm)"],
  ["weekdays 7am, weekends 9am in UTC", "several schedules", "any of (weekdays 7am | weekends 9am) in UTC"],
  ["daily at 9am and every hour", "several schedules", "any of (daily at 9am | every hour)"],
  ["daily at 9am and at 5pm on friday", "several schedules", "any of (daily at 9am | every day at 5pm on friday)"],
  ["mondays at 9am and 5pm on friday", "several schedules", "any of (every monday at 09:00 | every friday at 17:00)"],
  ["mondays in may and fridays in june", "several schedules", "any of (mondays in may | fridays in june)"],
  [
    "every hour except on sunday between 02:00 and 04:00",
    "could belong",
    "any of (every hour except sunday | every hour on sunday except between 02:00 and 04:00)",
  ],
  ["daily at 9am except friday at 10am", "could belong", "any of (daily at 9am except friday | on friday at 10am)"],
  ["every hour except sundays in june", "could belong", "every hour in june except sundays"],
  ["every hour until 5pm on weekdays", "only today", "every hour from 00:00 to 5pm on weekdays"],
  ["every hour for 8 hours every day", "for good", "every hour from 09:00 to 17:00"],
  ["every 24 hours at 03:00", "a time of day", "every day at 03:00"],
  ["every 8 hours at 8:30", "a time of day", "every day at 00:30, 08:30, 16:30"],
  ["every 5 hours at 8am", "a time of day", "every 5 hours starting 08:00"],
  ["every 3rd friday", "two meanings", "every 3 weeks on friday"],
  ["every 3rd friday at 9am", "two meanings", "every month on the 3rd friday at 9am"],
  ["every 3rd friday for 2 months", "two meanings", "every 3 weeks on friday for 2 months"],
  ["last friday and mondays", "several schedules", "any of (last friday | mondays)"],
  ["every 2 business days", "two meanings", "every 2 days on weekdays"],
  ["biweekly", "two meanings", "every 2 weeks"],
  ["first week of the month", "several meanings", "every month from the 1st to the 7th"],
  ["on 10-12", "a date or a range", "every year on 10-12"],
  ["daily at six", '"at six" needs "am" or "pm"', "daily at 6pm"],
  ["every hour from 9am to 5:00", "am or pm", "every hour from 9am to 5:00pm"],
  ["monday night at 2am", "or on the next", "every tuesday at 02:00"],
  ["every morning", "needs a time", "every morning at 08:00"],
  ["3 times a day", "its 3 times", "every 8h"],
  ["every june", "how often", "every day in june"],
  ["weekdays 8am to 5pm", "how often", "every hour weekdays 8am to 5pm"],
  ["every friday on the 13th at 9am", "only months and years", "cron {day: 13; dayOfWeek: friday; hour: 9; minute: 0}"],
  ["tuesdays in week 5", "week's number", "cron {week: 5; dayOfWeek: tue}"],
  ["daily from may until july", "each restart", "daily from may to july"],
  ["every day | every hour", "belongs in", "any of (every day | every hour)"],
  ["5 minutes before midnight", '"5 minutes" has no meaning', "every 10 minutes"],
])("%s is refused with %j and a form that works", (typed, cause, form) => {
  const { message } = refusal(() => s.schedule(typed));
  expect(message).toContain(cause);
  expect(message).toContain(JSON.stringify(form));
  expect(s.schedule(form).preview(1)).toHaveLength(1);
});

test.each([
  ["daily starting next tuesday", '"next tuesday" as a date: it is relative, so it would move at each restart'],
  ["daily until friday", "it is relative"],
  ["tomorrow at 9am", "it is relative"],
  ["daily starting april 2nd", '"april 2nd" as a date: it has no year, so it would move at each restart'],
  ["daily from jan 5 to feb 9", "it has no year"],
  ["daily at 9am for 2 hours", "not each run"],
  ["daily at 9am PST", "abbreviations are ambiguous"],
  ["daily except the 1st", "it names no month"],
  ["0 5 * * * UTC", "CRON_TZ=UTC"],
])("%s is refused with %j", (typed, words) => {
  expect(refusal(() => s.schedule(typed)).message).toContain(words);
});
