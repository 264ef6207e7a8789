import { latestStart } from "../triggers/filter.js";
import { nextOf, type Trigger } from "../triggers/trigger.js";

/**
 * A run's delay, for a `random` between 0 and 1. The run starts before the next of `slots`, and within the time
 * that the filters of `trigger` allow. It leaves the next run room there too, since that may have to wait as long.
 */
export function drawJitter(trigger: Trigger, slots: Trigger, slot: number, jitter: number, random: number): number {
  try {
    const next = nextOf(slots, slot);
    const end = latestStart(trigger, slot, (next ?? slot) + jitter);
    const room = end + 1 - (next !== null && next <= end ? next : slot);
    return Math.floor(random * Math.max(0, Math.min(jitter, room, (next ?? Infinity) - slot)));
  } catch {
    // A trigger that fails further on must not cost this run. It fails again when the job gets there.
    return 0;
  }
}
