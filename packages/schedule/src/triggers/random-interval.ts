import { LAST_INSTANT } from "../time/units.js";
import type { Stride } from "./stride.js";
import type { Trigger } from "./trigger.js";

/** Runs at the units of elapsed time that a stride picks, counted from `start`. */
export function randomInterval(start: number, unitLength: number, stride: Stride, description: string): Trigger {
  return {
    next(after) {
      if (!(after < LAST_INSTANT)) return null;
      return start + stride(Math.floor((after - start) / unitLength) + 1) * unitLength;
    },
    toString: () => description,
  };
}
