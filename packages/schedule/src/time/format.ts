import { DAY, HOUR, MINUTE, SECOND } from "./units.js";

// Each form here is one that the readers take back.

/** An instant as ISO text in UTC. */
export function formatInstant(instant: number): string {
  return new Date(instant).toISOString().replace(".000Z", "Z");
}

/** A day as `YYYY-MM-DD`. */
export function formatDay(day: number): string {
  return formatInstant(day * DAY).slice(0, -"T00:00:00Z".length);
}

/** A time of day as `HH:MM`, with seconds if it has any. */
export function formatTimeOfDay(time: number): string {
  if (time === DAY) return "24:00";
  return formatInstant(time).slice("1970-01-01T".length, time % MINUTE === 0 ? -":00Z".length : -1);
}

/** A duration in the largest elapsed unit that holds it whole. */
export function formatDuration(duration: number): string {
  const units = Object.entries({ h: HOUR, m: MINUTE, s: SECOND });
  const [suffix, length] = units.find(([, length]) => duration >= length && duration % length === 0) ?? ["ms", 1];
  return `${duration / length}${suffix}`;
}
