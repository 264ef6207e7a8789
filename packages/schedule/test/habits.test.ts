import { cron, once, schedule } from "@everydo/schedule";
import { expect, test } from "vitest";
import { refusal, setup } from "./support/setup";

const LINE = "0 9 * * *";
const work = () => {};

test.each([
  ["schedule", [LINE, work], "schedule(text).do(fn)"],
  ["schedule", [LINE, work, { timezone: "Asia/Tokyo" }], "schedule(text).in(zone).do(fn)"],
  ["cron", [LINE, work], "cron(line).do(fn)"],
  ["cron", [LINE, undefined, work], "cron(line).do(fn)"],
  ["cron", [LINE, { timezone: "Asia/Tokyo" }], "cron(line).in(zone).do(fn)"],
  ["cron", [LINE, { tz: "Asia/Tokyo" }, work], "cron(line).in(zone).do(fn)"],
  ["cron", [LINE, "Asia/Tokyo"], "cron(line).in(zone).do(fn)"],
  ["cron", [LINE, "Asia/Tokyo", { name: "report" }], "cron(line).in(zone).do(fn)"],
  ["schedule", [LINE, "send mail", { to: "ops" }], "schedule(text).do(fn)"],
  ["cron", [LINE, { protect: true }], "options as steps"],
  ["rrule", ["FREQ=DAILY", work], "rrule(text).do(fn)"],
  ["once", [new Date("2030-01-01"), work], "once(date).do(fn)"],
  ["every", [5, work], "every(n).minutes.do(fn)"],
  ["every", [5, "minutes"], "every(n).minutes.do(fn)"],
  ["after", [5, work], "after(n).seconds.do(fn)"],
  ["continuously", [work], "continuously().do(fn)"],
])("%s() refuses another library's arguments: %j", (start, args, advice) => {
  const error = refusal(() => setup().s[start](...args));
  expect([error.code, error.message]).toEqual(["INVALID_ARGUMENT", expect.stringContaining(advice)]);
});

test("the starts still serve as mapping functions", () => {
  const lines = [LINE, "30 2 * * *"];
  const expected = lines.map((line) => String(cron(line)));
  expect(lines.map(cron).map(String)).toEqual(expected);
  expect(Array.from(lines, schedule).map(String)).toEqual(expected);
  expect(String(cron(LINE, "morning", { morning: LINE }))).toBe(expected[0]);
  expect(String(cron(LINE, "morning", new Map([["morning", LINE]])))).toBe(expected[0]);
  expect(String(cron(LINE, undefined))).toBe(expected[0]);
  expect(["2030-01-01"].map(once).map(String)).toEqual([String(once("2030-01-01"))]);
});
