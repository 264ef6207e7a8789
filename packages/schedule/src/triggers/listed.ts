import { nextOf, type Trigger } from "./trigger.js";

/** Runs at these ascending instants, and after the last of them whenever `rest` does. */
export function listed(instants: readonly number[], rest: Trigger): Trigger {
  return {
    next(after) {
      let low = 0;
      for (let high = instants.length; low < high; ) {
        const middle = (low + high) >>> 1;
        if ((instants[middle] as number) > after) high = middle;
        else low = middle + 1;
      }
      return instants[low] ?? nextOf(rest, after);
    },
    toString: () => String(rest),
  };
}
