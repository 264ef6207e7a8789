import { expect, test } from "vitest";
import { next, refusal, setup } from "./support/setup";

const { s } = setup();
const dates = (chain, count) =>
  next(chain, count)
    .map((run) => run.slice(0, 10).replace("2027-", ""))
    .join(" ");

test.each([
  ["0 9 13 * +FRI", "08-13 2028-10-13"],
  ["0 9 1-7 * mon&", "04-05 05-03"],
  ["0 9 15 * +*", "03-15 04-15"],
  ["0 9 * * WED#L", "03-31 04-28"],
  ["0 9 * * 3#last", "03-31 04-28"],
  ["0 9 * * wed#-2", "03-24 04-21"],
  ["0 9 * * mon-tue#2", "04-12 04-13 05-10"],
  ["0 9 L-3W * *", "03-29 04-27 05-28 06-28"],
  ["0 9 L-30W * *", "05-03 07-01"],
  ["0 9 -2 * *", "03-30 04-29"],
  ["0 9 -2-L * *", "03-30 03-31 04-29 04-30"],
  ["0 9 30-L 2-4 *", "03-30 03-31 04-30 2028-03-30"],
  ["0 9 /10 * *", "03-11 03-21 03-31"],
  ["0 9 * * sat%2", "03-20 04-03"],
  ["0 9 * * sat%2+1", "03-13 03-27"],
  ["0 0 9 ? * L", "03-13 03-20"],
  ["cron(0 9 ? * 1 *)", "03-14 03-21"],
  ["cron(0 9 ? * 6-2 *)", "03-12 03-13 03-14 03-15 03-19"],
  ["cron(0 9 ? * 2/2 *)", "03-12 03-15 03-17"],
  ["cron(0 9 ? * 6L 2028)", "2028-01-28 2028-02-25"],
  ["cron(0 9 ? * 3#2 *)", "04-13 05-11"],
  ["cron(0 9 ? * L *)", "03-13 03-20"],
  ["CRON(0 9 LW JUN ? *)", "06-30 2028-06-30"],
])("%s runs on %s", (line, expected) => {
  const count = expected.split(" ").length;
  expect(dates(s.cron(line), count)).toBe(expected);
  expect(dates(s.schedule(line), count)).toBe(expected);
  expect(dates(s.schedule(String(s.cron(line))), count)).toBe(expected);
});

test.each([
  ["0 5 * * * UTC", '"CRON_TZ=UTC 0 5 * * *"'],
  ["0 0 5 * * * Asia/Tokyo", '"CRON_TZ=Asia/Tokyo 0 0 5 * * *"'],
  ["cron(0 9 * * *)", "has 6"],
  ["cron(0 9 * * MON *)", "exactly one"],
  ["cron(0 9 ? * 0 *)", "from 1 (Sunday) to 7"],
  ["rate(5 minutes)", 'schedule("rate(5 minutes)")'],
  ["0 9 * * fri#6", "1 to 5, or L"],
  ["0 9 L-31W * *", "L-30"],
  ["0 9 0W * *", "1 to 31"],
  ["H(9-2) * * * *", "H(2-9)"],
])("%s is refused with %s", (line, words) => {
  expect(refusal(() => s.cron(line))).toMatchObject({ code: "INVALID_CRON", message: expect.stringContaining(words) });
});

test.each([
  ["H H H H H *", "backup", "2028-01-01T07:30:12Z 2029-01-01T07:30:12Z"],
  ["H H H H H *", "größe", "2027-09-01T05:36:04Z 2028-09-01T05:36:04Z"],
  ["H/20 H(9-17) * * *", "sync", "2027-03-11T11:02:00Z 2027-03-11T11:22:00Z"],
  ["0 0 H/10 * *", "sweep", "2027-03-18T00:00:00Z 2027-03-28T00:00:00Z"],
  ["0 0 * * H", "report", "2027-03-14T00:00:00Z 2027-03-21T00:00:00Z"],
  ["0 0 * * H(1-5)", "digest", "2027-03-11T00:00:00Z 2027-03-18T00:00:00Z"],
  ["H(10-12)/20 0 * * *", "trim", "2027-03-11T00:12:00Z 2027-03-12T00:12:00Z"],
])("%s keeps its times for the name %s", (line, name, expected) => {
  expect(next(s.cron(line).named(name), 2).join(" ")).toBe(expected);
});

test.each(["H", "H(0-7)", "H/7"])("%s picks each weekday about as often", (field) => {
  const counts = Array(7).fill(0);
  const chain = s.cron(`0 0 * * ${field}`);
  for (let index = 0; index < 2800; index++) counts[chain.named(`job ${index}`).preview(1)[0].getUTCDay()]++;
  expect(Math.min(...counts)).toBeGreaterThan(340);
  expect(Math.max(...counts)).toBeLessThan(460);
});
