import { expect, test } from "vitest";
import { audit } from "./audit";
import { BACKENDS, memory } from "./backends";
import { play } from "./play";
import { forAll, scripts } from "./scripts";

// A script is played (play.ts), and its history is then held against the manual (audit.ts, and the rules that it calls).
// A new step or policy goes into plans.ts and scripts.ts, and a new call into actions.ts.

test.each(BACKENDS)("on %s, any script keeps every rule", async (_, backend) => {
  let attempts = 0;
  await forAll(scripts, backend === memory ? 300 : 120, async (script) => {
    const history = await play(backend, script);
    audit(history, script, backend !== memory);
    attempts += history.filter(({ type }) => type === "attempt").length;
  });
  expect(attempts).toBeGreaterThan(1000);
});
