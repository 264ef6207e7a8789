import { cronLibraries } from "../cron-libraries.mjs";
import { noop, registration, ZONES } from "../support.mjs";

export const title = "Register 5,000 zoned cron jobs (1,440 distinct lines)";
export const contenders = Object.keys(cronLibraries);

export async function measure(name) {
  const { add, isLive } = await cronLibraries[name]();
  return registration(
    5000,
    (index) => add(`${index % 60} ${Math.floor(index / 60) % 24} * * *`, ZONES[index % ZONES.length], noop),
    (jobs) => jobs.filter(isLive).length,
  );
}
