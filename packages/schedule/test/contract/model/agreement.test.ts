import { expect, test } from "vitest";
import { memory, STORES } from "./backends";
import { play } from "./play";
import { forAll, isEnqueued, scripts } from "./scripts";

// A store changes nothing that a job can see, but for the differences that the manual names. These scripts avoid them.

function withoutDifferences({ commands, luck, wrapper, concurrency }) {
  const declared = new Set();
  // Stored tasks are read in batches, so their order among other jobs is open. Alone, a task has none.
  const hasTask = luck % 3 === 0;
  const rename = (name) => (hasTask ? "x" : ({ x: "a", y: "b" }[name] ?? name));
  const keep = ([action, ...args], isInside = false) => {
    if (action === "inside") return keep(args[1], true).map((inner) => [action, args[0], inner]);
    // What follows from a commit may come a moment later than in memory.
    if (action === "committed") return keep([args[1][0], args[0], ...args[1].slice(1)], isInside);
    // A stop gives a store's waiting runs back, and only jobs in memory follow a step back.
    if (["restart", "stop"].includes(action) || (action === "step" && args[0] < 0)) return [];
    if (typeof args[0] !== "string") return [[action, ...args]];
    const name = rename(args[0]);
    if (action.startsWith("register") && !isEnqueued(name)) {
      // On a store, `.do()` carries on where it would start afresh in memory.
      if (isInside || action === "registerAgain" || declared.has(name)) return [];
      declared.add(name);
    }
    return [[action, name, ...args.slice(1)]];
  };
  return {
    luck,
    // An asynchronous run that takes no time may end before or after the next one starts beside it.
    wrapper: wrapper && "plain",
    concurrency,
    commands: commands.flatMap((each) => keep(each)),
  };
}

const SEEN = ["attempt", "call", "success", "error", "skip", "end"];
const seen = (history) =>
  history.filter(({ type }) => SEEN.includes(type)).map((entry) => JSON.stringify(entry).replaceAll('"', ""));

test.each(STORES)("on %s, jobs do just what they do in memory", async (_, backend) => {
  let entries = 0;
  await forAll(scripts.map(withoutDifferences), 70, async (script) => {
    const [expected, actual] = [seen(await play(memory, script)), seen(await play(backend, script))];
    const index = expected.findIndex((entry, at) => entry !== actual[at]);
    if (index >= 0) throw new Error(`In memory: ${expected[index]}\nOn the store: ${actual[index]}`);
    entries += actual.length;
  });
  expect(entries).toBeGreaterThan(1500);
});
