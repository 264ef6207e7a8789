import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";

const PACKAGE = fileURLToPath(new URL("..", import.meta.url));

const outputOf = (code) => execFileSync(process.execPath, { input: code, cwd: PACKAGE, encoding: "utf8" }).trim();

/** A browser bundle's text. Without a tsconfig of its own, esbuild would follow the workspace's to the source. */
function bundle(contents) {
  const settings = { bundle: true, minify: true, write: false, tsconfigRaw: {} };
  const { outputFiles, warnings } = buildSync({ stdin: { contents, resolveDir: PACKAGE }, ...settings });
  expect(warnings).toEqual([]);
  return outputFiles[0].text;
}

test("a browser bundle of every and start works, and has at most 69 kB gzipped", () => {
  const text = bundle(`import { every, start } from "@everydo/schedule";
    every(20).milliseconds.times(2).do(({ attempt }) => console.log(attempt));
    start();`);
  expect(outputOf(text)).toBe("1\n1");
  expect(gzipSync(text).length).toBeLessThanOrEqual(69_000);
});

test("a browser bundle that both imports and requires the package has one default scheduler", () => {
  const text = bundle(`import { start } from "@everydo/schedule";
    const { after, cancelJob, defaultScheduler } = require("@everydo/schedule");
    after(1).millisecond.do(() => console.log("kept"));
    cancelJob(defaultScheduler.after(1).millisecond.do(() => console.log("cancelled")));
    start();`);
  expect(outputOf(text)).toBe("kept");
});
