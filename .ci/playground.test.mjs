// The playground in real Chromium. With $SCREENSHOTS set to a folder, it saves pictures there.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { after, test } from "node:test";
import { launchChromium } from "./browser.mjs";

const server = spawn(process.execPath, ["docs/playground/serve.mjs"], { stdio: ["ignore", "pipe", "inherit"] });
const [address] = /http\S+/.exec((await once(server.stdout, "data"))[0]);
const browser = await launchChromium();
after(() => Promise.all([browser.close(), server.kill()]));

async function open(schedule, width = 1000) {
  const page = await browser.newPage({ viewport: { width, height: 600 } });
  page.on("pageerror", (error) => assert.fail(error));
  await page.goto(`${address}#${new URLSearchParams({ schedule, zone: "Europe/Berlin", from: "2027-03-24T12:00" })}`);
  return page;
}

const texts = (page, selector) => page.locator(selector).allTextContents();
const shoot = (page, name) =>
  process.env.SCREENSHOTS && page.screenshot({ path: `${process.env.SCREENSHOTS}/${name}.png`, fullPage: true });

test("lists the next runs, and marks them and the clock change on the calendar", async () => {
  const page = await open("every day at 02:30 except saturday");
  assert.deepEqual((await texts(page, "#runs li")).slice(1, 3), [
    "Fri 2027-03-26 02:30:00 +01:00",
    "Sun 2027-03-28 03:30:00 +02:00 ◆",
  ]);
  assert.deepEqual(await texts(page, "td.has-runs"), [
    "2502:30",
    "2602:30",
    "2803:30◆+1h",
    "2902:30",
    "3002:30",
    "3102:30",
  ]);
  assert.deepEqual(await texts(page, "#changes"), ["◆ The clocks go forward 1h on 28 March."]);
  await shoot(page, "playground");
});

test("counts dense schedules, and ends finite ones", async () => {
  assert.equal((await texts(await open("* * * * * *"), "td.has-runs"))[0], "2499+");
  assert.deepEqual(await texts(await open("every hour immediately times 15"), "td.has-runs"), ["2412×", "253×"]);
});

test("shows previous runs, and the equal cron line in words", async () => {
  const page = await open("every weekday at 09:00");
  assert.deepEqual((await texts(page, "#previous li")).slice(0, 2), [
    "Wed 2027-03-24 09:00:00 +01:00",
    "Tue 2027-03-23 09:00:00 +01:00",
  ]);
  assert.deepEqual(await texts(page, "#cron, #words"), ["0 9 * * 1-5", "At 09:00, Monday through Friday"]);
  await page.fill("#schedule", "0 9 13 * +fri");
  assert.match((await texts(page, "#words"))[0], /day 13.*only on Friday/);
  await page.fill("#schedule", "every day at 09:00 in january in Asia/Tokyo");
  assert.deepEqual(await texts(page, "#cron"), ["0 9 * 1 * in Asia/Tokyo"]);
  await page.fill("#schedule", "every 10 minutes");
  assert.deepEqual(await texts(page, "#previous li, #no-previous, #cron, #words"), [
    "None: its runs depend on when it is registered.",
    "No cron line has exactly these runs.",
    "",
  ]);
});

test("takes an RRULE with folded lines, from a link or the clipboard", async () => {
  const rule = "DTSTART;TZID=Europe/Berlin:20270105T090000\r\nRRULE:FREQ=MONT\r\n HLY;BYDAY=1TU";
  const firstRuns = ["Tue 2027-04-06 09:00:00 +02:00 ◆", "Tue 2027-03-02 09:00:00 +01:00"];
  assert.deepEqual(await texts(await open(rule), "li:first-child"), firstRuns);
  const page = await open("every day");
  await page.locator("#schedule").evaluate((input, text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text", text);
    input.select();
    input.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
  }, rule);
  assert.deepEqual(await texts(page, "li:first-child"), firstRuns);
});

test("points a pasted chain to the text form, and does not run it", async () => {
  const page = await open("every(10).minutes");
  const adviceFor = async (code) => {
    await page.fill("#schedule", code);
    return (await texts(page, "#error"))[0];
  };
  assert.match((await texts(page, "#error"))[0], /text form: write "every 10 minutes"/);
  assert.match(
    await adviceFor('scheduler.every(5).hours.during("08:00", "18:00").retry(3).do(() => sync());'),
    /write "every 5 hours from 08:00 to 18:00"/,
  );
  assert.match(await adviceFor("every(globalThis.wasRun = 1).minutes"), /text form, such as/);
  assert.equal(await page.evaluate(() => globalThis.wasRun), undefined);
});

test("works by keyboard alone", async () => {
  const page = await open("every day");
  await page.keyboard.press("Tab");
  await page.keyboard.type("0 9 1 * *");
  await page.keyboard.press("Enter");
  await page.keyboard.press("Tab");
  await page.keyboard.type("Asia/Tok");
  for (let presses = 0; presses < 20 && (await page.locator("#later:focus").count()) === 0; presses++)
    await page.keyboard.press("Tab");
  await page.keyboard.press("Enter");
  assert.equal((await texts(page, "#runs li"))[0], "Thu 2027-04-01 09:00:00 +09:00");
  assert.deepEqual(await texts(page, "#month"), ["May 2027"]);
});

test("shows errors inline, and what is typed stays text", async () => {
  const page = await open("every day at <img src=x onerror=alert(1)>", 360);
  assert.match((await texts(page, "#error"))[0], /<img src=x onerror=alert\(1\)>.*HH:MM/);
  assert.deepEqual([await page.locator("img").count(), await page.locator("#results").isVisible()], [0, false]);
  await shoot(page, "error");
  await page.fill("#schedule", "every hour");
  assert.deepEqual([await texts(page, "#error"), await page.locator("#results").isVisible()], [[""], true]);
});

test("fits a phone", async () => {
  const page = await open("every weekend at 02:30", 320);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 320);
  await shoot(page, "phone");
});
