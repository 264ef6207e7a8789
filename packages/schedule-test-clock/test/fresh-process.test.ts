import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";

test("with globals, what a module took meanwhile is real again afterwards", () => {
  const program = `
    import { createRequire } from "node:module";
    import { promisify } from "node:util";
    import { TestClock } from "@everydo/schedule-test-clock";
    const require = createRequire(process.cwd() + "/");
    const installed = new TestClock("2001-01-01").install({ globals: true });
    const [timers, promises] = [await import("node:timers"), await import("node:timers/promises")];
    const kept = { Date, sleeps: [require("node:timers/promises").setTimeout, promisify(setTimeout)], setTimeout };
    installed.uninstall();
    const areReal = [timers.setTimeout === setTimeout, promises.setTimeout === timers.promises.setTimeout];
    for (const sleep of kept.sleeps) await sleep(1);
    await new Promise((resolve) => kept.setTimeout(resolve, 1));
    console.log(...areReal, new kept.Date().getFullYear() > 2001);`;
  const options = { cwd: import.meta.dirname, encoding: "utf8", env: {} };
  expect(execFileSync(process.execPath, ["--input-type=module", "-e", program], options)).toBe("true true true\n");
});
