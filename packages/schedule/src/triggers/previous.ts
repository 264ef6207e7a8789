import { ScheduleError } from "../time/errors.js";
import { FIRST_INSTANT, MINUTE } from "../time/units.js";
import { lastRunUpTo, nextOf, type Trigger } from "./trigger.js";

/** Some run before `end`, looked for `span` back and then ever further, or `null` if there is none. */
function someRunBefore(trigger: Trigger, end: number, span: number): number | null {
  for (let from = end; from >= FIRST_INSTANT; span *= 4) {
    from = Math.max(end - span, FIRST_INSTANT - 1);
    try {
      const run = nextOf(trigger, from);
      if (run !== null && run < end) return run;
    } catch (error) {
      // Filters that keep nothing for decades end a search in this direction too.
      if (error instanceof ScheduleError && error.code === "NEVER_MATCHES") break;
      throw error;
    }
  }
  return null;
}

/** The last `count` runs before an instant, latest first. It only asks for next runs, so it suits any trigger. */
export function runsBefore(trigger: Trigger, before: number, count: number): number[] {
  // This also refuses a schedule that never matches.
  const next = nextOf(trigger, before - 1);
  // Most gaps are about as long as the one after them.
  let gap = Math.max(MINUTE, 2 * ((next ?? before) - before));
  const runs: number[] = [];
  for (let end = before; runs.length < count; ) {
    const earlier = someRunBefore(trigger, end, gap + 1);
    if (earlier === null) break;
    const run = lastRunUpTo(trigger, earlier, Math.ceil(end) - 1);
    runs.push(run);
    gap = Math.ceil(end - run);
    end = run;
  }
  return runs;
}
