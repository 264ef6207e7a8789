import fc from "fast-check";
import { expect, test } from "vitest";
import { sampling } from "../model/scripts";
import { contract, ENGINES } from "../suite";
import { scripts } from "./commands";
import { play } from "./player";

// The model that every backend meets, the engine too. Each run lasts until the script ends it, and each wait is none or
// an hour, so no outcome depends on timing. What does depend on it is held against the model in ../model, on the test clock.
// A new step or policy goes into plans.ts, a new call into commands.ts, and the rule for either into model.ts.

contract((_, { kind, inWorld }) => {
  test("any script of controls, restarts and runs does what the model says", async () => {
    const isEngine = ENGINES.includes(kind);
    const waiting = fc.sample(scripts, sampling({ Redis: 24, PostgreSQL: 8 }[kind] ?? 30));
    let attempts = 0;
    async function playRest() {
      while (waiting.length > 0) {
        await inWorld(async (world) => {
          await play(world, waiting.shift()).catch((error) => {
            waiting.length = 0;
            throw error;
          });
          attempts += world.attempts.length;
        });
      }
    }
    await Promise.all(Array.from({ length: isEngine ? 8 : 1 }, playRest));
    expect(attempts).toBeGreaterThan(30);
  });
});
