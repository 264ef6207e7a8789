import { expect, test } from "vitest";
import { audit } from "./audit";
import { BACKENDS, memory } from "./backends";
import { play } from "./play";
import { forAll, scripts } from "./scripts";

test.each(BACKENDS)("on %s, any script keeps every rule", async (_, backend) => {
  let attempts = 0;
  await forAll(scripts, 300, async (script) => {
    const history = await play(backend, script);
    audit(history, script, backend !== memory);
    attempts += history.filter(({ type }) => type === "attempt").length;
  });
  expect(attempts).toBeGreaterThan(3000);
});
