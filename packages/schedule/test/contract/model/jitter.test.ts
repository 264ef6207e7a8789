import { deepEqual, ok } from "node:assert";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BACKENDS } from "./backends";
import { isInWindow } from "./grid";
import { SECOND } from "./plans";
import { play } from "./play";
import { forAll, gridTimings } from "./scripts";

// One job, with jitter and without, under a loop that may sleep once.

const cases = fc.record({
  timing: gridTimings.map(({ jitter, ...timing }) => timing),
  jitter: fc.constantFrom(4 * SECOND, 700, 20 * SECOND),
  policy: fc.constantFrom(
    {},
    { overlap: "queue" },
    { overlap: 2 },
    { missed: { mode: "all" } },
    { missed: { mode: "skip", grace: 2 * SECOND } },
  ),
  takes: fc.constantFrom(0, 401, 901, 1903),
  awake: fc.constantFrom(15_000, 3250, 10_250),
  asleep: fc.constantFrom(0, 0, 2500, 12_000),
  name: fc.constantFrom("a", "x"),
  luck: fc.noShrink(fc.nat(99)),
});

async function playWith(backend, jitter, { timing, policy, takes, awake, asleep, name, luck }) {
  const plan = { timing: { ...timing, ...(jitter && { jitter }) }, policy, work: { takes } };
  const commands = [
    ["register", name, plan],
    ["start"],
    ["advance", awake],
    ["sleep", asleep],
    ["advance", 30 * SECOND],
  ];
  const history = await play(backend, { luck, commands });
  return {
    runs: history.filter(({ type }) => type === "attempt"),
    skips: history.filter(({ type }) => type === "skip"),
  };
}

test.each(BACKENDS)(
  "on %s, jitter delays runs within their bounds, and neither costs nor adds one",
  async (_, backend) => {
    let delayed = 0;
    await forAll(cases, 60, async (each) => {
      const { timing, jitter, awake, asleep } = each;
      const plain = await playWith(backend, 0, each);
      if (plain.skips.length > 0) return;
      const { runs, skips } = await playWith(backend, jitter, each);

      // A run that its jitter carries into the sleep is late, as any other in it.
      const isCarried = ({ slot }) =>
        asleep > 0 && slot <= awake && !runs.some((run) => run.slot === slot && run.now <= awake);
      if (plain.runs.some(isCarried)) return;
      const slots = (list) => list.map(({ slot }) => slot).filter((slot) => slot <= awake + asleep + 20 * SECOND);
      deepEqual(
        slots(runs),
        slots(plain.runs),
        `The slots are ${slots(runs)}, and without jitter ${slots(plain.runs)}`,
      );
      deepEqual(skips, []);
      for (const { slot, now } of runs) {
        const isOnTime = plain.runs.some((run) => run.slot === slot && run.now === slot);
        if (!isOnTime || (asleep > 0 && slot > awake)) continue;
        ok(now < slot + jitter, `slot ${slot} ran at ${now}`);
        // Where a run can only be lost or wait for the one in its way, it waits, even past the window's end.
        const hasWaited = runs.some((run) => run.now + each.takes === now && run.slot < slot);
        ok(
          timing.immediately && slot === 0 ? now === 0 : isInWindow(timing, now) || hasWaited,
          `slot ${slot} ran at ${now}`,
        );
        delayed += Number(now > slot);
      }
    });
    expect(delayed).toBeGreaterThan(100);
  },
);
