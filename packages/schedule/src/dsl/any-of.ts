import type { Schedule } from "../api/job.js";
import { cannotRead } from "../time/errors.js";
import { cleanText } from "../time/read/text.js";
import { isCalendarText, unfold } from "../triggers/rrule/lines.js";
import type { Trigger } from "../triggers/trigger.js";
import { union } from "../triggers/union.js";
import { formatTiming } from "./format.js";
import { specOf } from "./job-spec.js";
import { parseTiming } from "./parse.js";
import * as starts from "./starts.js";
import { isTrigger, type Timing } from "./timing.js";

const TIMING = Symbol.for("everydo.timing");

function memberOf(value: unknown): Trigger | Timing {
  if (isTrigger(value)) return (value as { [TIMING]?: Timing })[TIMING] ?? value;
  const spec = specOf(value);
  if (!spec)
    throw cannotRead(
      "INVALID_TRIGGER",
      "a trigger",
      value,
      "pass a chain, or an object with next(after) and toString()",
    );
  if (Object.keys(spec.policy).length > 0) {
    throw cannotRead("INVALID_CHAIN", "a trigger", String(spec), "it has job policies; put those after schedule(…)");
  }
  return spec;
}

/** A chain may never match in its own scheduler's zone and yet do so in the job's, so its error waits to be asked for. */
function compileAlone(chain: Schedule): Trigger {
  try {
    return chain.toTrigger();
  } catch (error) {
    return {
      next() {
        throw error;
      },
    };
  }
}

/**
 * A trigger that runs whenever one of its members does. Given to `schedule()`, chains among them take the
 * job's zone and count from its registration.
 *
 * @example schedule(anyOf(every().weekday.at("09:00"), every().weekend.at("11:00"))).do(wake)
 */
export function anyOf(...members: (Trigger | Schedule)[]): Trigger {
  if (members.length === 0) throw cannotRead("INVALID_TRIGGER", "the members of anyOf()", members, "pass at least one");
  const timing = starts.anyOf(members.map(memberOf));
  const compiled = union(members.map((member) => (isTrigger(member) ? member : compileAlone(member))));
  const trigger = {
    next: (after: number) => compiled.next(after),
    toString: () => formatTiming(timing),
    [TIMING]: timing,
  };
  return trigger;
}

/** Reads the argument of `schedule()`. */
export function readSchedule(source: unknown): Timing {
  if (typeof source === "string")
    return parseTiming(cleanText(isCalendarText(source) ? unfold(source) : source, "INVALID_TEXT", "a schedule"));
  if (typeof source !== "object" || source === null) {
    throw cannotRead("INVALID_TEXT", "a schedule", source, 'pass text such as "every 10 minutes", or a trigger');
  }
  const member = memberOf(source);
  return isTrigger(member) ? starts.anyOf([member]) : member;
}
