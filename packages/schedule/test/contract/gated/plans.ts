import fc from "fast-check";

// A plan is a job as plain data. Whatever it waits for comes at once or in an hour, which no script lasts.

/** `isDue` says that it has a run at once, and `hasLater` that it has one in an hour. */
export const TIMINGS = {
  now: { isDue: true, isOneOff: true, chain: (s) => s.after(0).seconds },
  later: { hasLater: true, isOneOff: true, chain: (s) => s.after(1).hour },
  hourly: { hasLater: true, chain: (s) => s.every().hour },
  nowAndHourly: { isDue: true, hasLater: true, chain: (s) => s.every().hour.immediately() },
};

const STEPS = {
  retry: (chain, { count, isLater, jitter }) => chain.retry(count, { delay: isLater ? "1h" : 0, jitter }),
  overlap: (chain, overlap) => chain.overlap(overlap),
  tag: (chain, tag) => chain.tag(tag),
};

const pick = fc.constantFrom;

export const plans = fc.record({
  timing: pick("now", "now", "now", "nowAndHourly", "nowAndHourly", "later", "hourly"),
  policy: fc.record({
    retry: pick(undefined, undefined, { count: 1 }, { count: 2, jitter: 1 }, { count: 1, isLater: true, jitter: 0.5 }),
    overlap: pick(undefined, "queue"),
    tag: pick(undefined, "tagged"),
  }),
});

/** Each job counts its attempts in its state. */
export function chainOf(scheduler, name, { timing, policy }) {
  const start = TIMINGS[timing].chain(scheduler).named(name).state({ count: 0 });
  return Object.entries(policy).reduce((chain, [step, value]) => (value ? STEPS[step](chain, value) : chain), start);
}
