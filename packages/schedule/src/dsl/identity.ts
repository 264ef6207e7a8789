import { BoundedCache } from "../time/cache.js";
import { findZone } from "../time/read/zone.js";
import { formatTiming } from "./format.js";
import { parseTiming } from "./parse.js";
import { isTrigger, type Timing, unitOf } from "./timing.js";

const rewritten = new BoundedCache<string, string>(1024);

function sorted<Item>(items: readonly Item[] | undefined): Item[] | undefined {
  return items && [...items].sort((a, b) => (JSON.stringify(a) < JSON.stringify(b) ? -1 : 1));
}

/** A timing with its lists in one order and its zone under one name. Its grid is all but its filters of dates and times, `.roll` and `.jitter`. */
function normalize({ start, steps }: Timing, part: "grid" | "whole"): Timing {
  const isWhole = part === "whole";
  return {
    start:
      start.kind === "anyOf"
        ? { ...start, members: start.members.map((member) => (isTrigger(member) ? member : normalize(member, part))) }
        : start,
    steps: {
      ...steps,
      at: sorted(steps.at),
      weekdays: sorted(steps.weekdays),
      days: sorted(steps.days),
      zone: steps.zone && findZone(steps.zone.id),
      during: sorted(steps.during),
      // For years, the months may be the schedule itself.
      months: isWhole || unitOf({ start, steps }) === "year" ? steps.months : undefined,
      windows: isWhole ? sorted(steps.windows) : undefined,
      exceptions: isWhole ? sorted(steps.exceptions) : undefined,
      roll: isWhole ? steps.roll : undefined,
      jitter: isWhole ? steps.jitter : undefined,
    },
  };
}

/** The text of a timing's grid. */
export function formatGrid(timing: Timing): string {
  return formatTiming(normalize(timing, "grid"));
}

function rewrite(text: string, part: "grid" | "whole"): string {
  const key = `${part} ${text}`;
  try {
    // Any date can stand in for a predicate, as long as it is the same one on both sides.
    const parse = () => parseTiming(text.replaceAll("<predicate>", "2000-01-01"));
    return rewritten.get(key) ?? rewritten.keep(key, formatTiming(normalize(parse(), part)));
  } catch {
    return text;
  }
}

/** Whether two texts, in the wording of any release, say the same. Text that cannot be read stands for itself. */
export function saysTheSame(a: string, b: string, part: "grid" | "whole"): boolean {
  return a === b || rewrite(a, part) === rewrite(b, part);
}
