import assert from "node:assert/strict";
import { cronLibraries } from "../cron-libraries.mjs";
import { noop, timed } from "../support.mjs";

export const title = "Import the package, and find the first run of a zoned cron line";
export const repeats = 15;
export const variants = ["*/5 9-17 * * 1-5", "15 8-18/2 * * *"];
export const contenders = Object.keys(cronLibraries);

export async function measure(name, line) {
  const duration = await timed(async () => {
    const { add, isLive } = await cronLibraries[name]();
    assert.ok(isLive(add(line, "Europe/Berlin", noop)));
  });
  return { ms: duration };
}
