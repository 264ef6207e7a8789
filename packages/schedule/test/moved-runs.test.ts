import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { TestClock } from "@everydo/schedule-test-clock";
import { test as anyTest, expect } from "vitest";
import { available } from "./support/available";
import { connect } from "./support/connect";
import { iso } from "./support/setup";

const test = anyTest.skipIf(!available.SQLite);

/** The slots that run from 20 March 2027, with a deploy at `when` and a restart soon after. */
async function slotsAcross(before, when, after, end) {
  const clock = new TestClock("2027-03-20T12:00Z", { zone: "UTC" });
  const database = connect(":memory:");
  const deploy = Date.parse(`2027-${when}Z`);
  const slots = [];
  for (const [text, stop] of [
    [before, deploy],
    [after, deploy + 60_000],
    [after, Date.parse(`2027-${end}`)],
  ]) {
    const scheduler = new Scheduler({ clock, store: sqliteStore(database) });
    scheduler
      .schedule(text)
      .named("job")
      .do((run) => void slots.push(iso(run.scheduledAt).slice(5, 13)));
    scheduler.start();
    await clock.advance(stop - clock.now());
    await scheduler.stop();
  }
  return slots.join(" ");
}

test.each([
  ["except 12-25 roll forward", "03-25T15:00", "except 03-25 roll forward", "03-25T09 04-25T09"],
  ["", "03-25T15:00", "except 03-25 roll forward", "03-25T09 04-25T09"],
  ["except 03-25 roll backward", "03-24T15:00", "except 12-25 roll backward", "03-24T09 04-25T09"],
  ["except 12-25 roll backward", "03-24T15:00", "except 03-25 roll backward", "03-24T09 04-25T09"],
  ["except 03-25 roll forward", "03-25T15:00", "except 12-25 roll forward", "03-25T09 04-25T09"],
  ["except 12-25 roll forward", "03-22T15:00", "except 03-25 roll forward", "03-26T09 04-25T09"],
  ["except 03-25", "03-25T15:00", "except 03-25 roll forward", "03-26T09 04-25T09"],
])("a monthly run comes once when %j changes at %s to %j", async (before, when, after, expected) => {
  const monthly = (steps) => `every month on the 25th at 09:00 ${steps}`;
  expect(await slotsAcross(monthly(before), when, monthly(after), "05-01")).toBe(expected);
});

test.each([
  ["between 02:00 and 04:00", "03-21T03:00", "between 05:00 and 06:00", "03-21T02 03-22T05"],
  ["between 05:00 and 06:00", "03-21T03:00", "between 02:00 and 04:00", "03-21T02 03-22T02"],
  ["between 02:00 and 04:00", "03-21T03:00", "", "03-21T02 03-22T12"],
  ["at 09:00 except 12-25 roll forward", "03-21T10:00", "at 09:00 except 03-21 roll forward", "03-21T09 03-22T09"],
])("a daily run comes once when %j changes at %s to %j", async (before, when, after, expected) => {
  expect(await slotsAcross(`every day ${before}`, when, `every day ${after}`, "03-23")).toBe(expected);
});

test("adding .roll keeps the weeks of a fortnight", async () => {
  const text = "every 2 weeks on friday at 09:00";
  expect(await slotsAcross(text, "04-06T12:00", `${text} except 04-16 roll backward`, "05-01")).toBe(
    "04-02T09 04-15T09 04-30T09",
  );
});
