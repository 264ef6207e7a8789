import { equal, ok } from "node:assert";
import { expect, test } from "vitest";
import { BACKENDS } from "./backends";
import { DAY, MINUTE, SECOND } from "./plans";
import { play } from "./play";
import { forAll, scripts } from "./scripts";

/** Each backfill has a minute of its own, days before the script, so that its runs can be told from all others. */
function withBackfills({ commands, ...options }) {
  const backfill = (index) => ["backfill", "axb"[index % 3], -2 * DAY - index * MINUTE];
  const mixed = commands.flatMap((command, index) => (index % 2 ? [command] : [command, backfill(index)]));
  return { ...options, commands: [...mixed, ["stop", true], ["advance", 10 * SECOND]] };
}

/** Checks one backfill, and gives how many slots it ran. */
function checkBackfill(call, history) {
  const own = history.filter(({ name, slot }) => name === call.name && slot > call.from && slot < call.from + MINUTE);
  const slots = [];
  let isUnderWay = false;
  let attempts = 0;
  for (const { type, slot, attempt, id } of own) {
    if (type === "success" || type === "error") isUnderWay = false;
    if (type !== "attempt") continue;
    ok(!isUnderWay, "two attempts of a backfill overlapped");
    ok(!id.includes("#"), "a slot did not have its usual id");
    if (attempt === 1) ok(slots.every((earlier) => earlier < slot) && slots.push(slot), "a slot came twice or late");
    else ok(slot === slots.at(-1) && attempt === attempts + 1, "a retry came out of turn");
    [isUnderWay, attempts] = [true, attempt];
  }
  if (history.some(({ type, process }) => type === "exit" && process === call.process)) return slots.length;
  equal(history.find((entry) => entry.call === call)?.result, slots.length, "it did not end with its number of runs");
  return slots.length;
}

test.each(BACKENDS)(
  "on %s, a backfill runs each slot once and in turn, and ends, in any script",
  async (_, backend) => {
    let runs = 0;
    await forAll(scripts.map(withBackfills), 150, async (script) => {
      const history = await play(backend, script);
      for (const call of history.filter(({ type }) => type === "backfill")) runs += checkBackfill(call, history);
    });
    expect(runs).toBeGreaterThan(100);
  },
);
