import { intervalLibraries } from "../interval-libraries.mjs";
import { noop, registration } from "../support.mjs";

export const title = "Register 100,000 interval jobs, each with its own period";
export const contenders = Object.keys(intervalLibraries);

export async function measure(name) {
  const { add, countLive } = await intervalLibraries[name]();
  return registration(100_000, (index) => add(3_600_000 + index, noop), countLive);
}
