const { every, Scheduler, start, stop } = require("@everydo/schedule");
const { TestClock } = require("@everydo/schedule-test-clock");

test("the test clock drives the default scheduler and the globals", async () => {
  const clock = new TestClock("2027-03-27 12:00", { zone: "Europe/Berlin" });
  const installed = clock.install({ globals: true });
  const runs = [];
  every()
    .day.at("02:30")
    .do(async () => {
      await new Promise((resolve) => setTimeout(resolve, 1000));
      runs.push(new Date().toISOString());
    });
  start();
  await clock.advance("1d");
  await stop();
  installed.uninstall();
  expect(runs).toEqual(["2027-03-28T01:30:01.000Z"]);
});

test("the system clock follows Jest's fake timers", () => {
  jest.useFakeTimers();
  const scheduler = new Scheduler();
  const work = jest.fn();
  scheduler.every().minute.do(work);
  scheduler.start();
  jest.advanceTimersByTime(180_000);
  jest.useRealTimers();
  expect(work).toHaveBeenCalledTimes(3);
});
