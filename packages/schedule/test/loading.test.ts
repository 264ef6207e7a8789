import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import * as imported from "@everydo/schedule";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { scratchFile } from "./support/processes";

const PACKAGE = fileURLToPath(new URL("..", import.meta.url));
const DIST = join(PACKAGE, "dist");
const require = createRequire(import.meta.url);
const core = require(join(DIST, "core.cjs"));

const outputOf = (code) => execFileSync(process.execPath, { input: code, cwd: PACKAGE, encoding: "utf8" }).trim();

test.each([
  ["every(10).minutes.do(work); start({ unref: true })", "core"],
  ['every(10).minutes.tag("a").timeout("5m").do(work)', "calendar core"],
  ['cron("*/5 9-17/2 * * mon-fri").in("Europe/Berlin").do(work)', "calendar core"],
  ['cron("5/15 * * * *").do(work)', "calendar core cron-parser"],
  ['readDuration("PT5M")', "calendar core luxon"],
  ['schedule("every day at 9am").do(work)', "calendar core rrule text"],
])("%s loads only %s", (use, loaded) => {
  const files = outputOf(`const { every, start, cron, schedule, readDuration } = require("./dist/index.cjs");
    const work = () => {};
    ${use};
    console.log(Object.keys(require.cache).join());`);
  const names = ["core", ...Object.keys(core.chunks), "cron-parser", "luxon"].filter((name) =>
    files.includes(`${name}.cjs`),
  );
  expect(names.sort().join(" ")).toBe(loaded);
});

test.each(Object.keys(core.chunks))("the chunk %s can be the first to load", (name) => {
  expect(outputOf(`console.log(Object.values(require("./dist/core.cjs").chunks.${name}()).includes(undefined))`)).toBe(
    "false",
  );
});

test("nothing loads while a job runs, fails and is reported", () => {
  const code = `const { every, runLoop, stop } = require("./dist/index.cjs");
    console.error = () => {};
    const job = every(5).milliseconds.do(() => Promise.reject(new Error("boom")));
    const loop = runLoop();
    const before = Object.keys(require.cache).length;
    every(5).milliseconds.do(() => void (job.stats.failures > 1 && stop()));
    loop.then(() => console.log(Object.keys(require.cache).length - before));`;
  expect(outputOf(code)).toBe("0");
});

test("a chunk that loads after the modules have been reset belongs to the core that asked for it", () => {
  const code = `const { cron, CronTrigger } = require("./dist/index.cjs");
    for (const file of Object.keys(require.cache)) delete require.cache[file];
    console.log(cron("0 9 * * *").toTrigger() instanceof CronTrigger);`;
  expect(outputOf(code)).toBe("true");
});

test("the chunks have all that the ESM entries take from them", () => {
  const taken = readdirSync(DIST)
    .filter((file) => file.endsWith(".mjs"))
    .flatMap((file) => [
      ...readFileSync(join(DIST, file), "utf8").matchAll(/^const \{ (.*) \} = loadCore\(\)(?:\.chunks\.(\w+))?/gm),
    ])
    .flatMap(([, names, chunk]) => names.split(", ").map((name) => [chunk, name.split(":")[0]]));
  expect(taken.length).toBeGreaterThan(50);
  expect(taken.filter(([chunk, name]) => !(name in (core.chunks[chunk]?.() ?? core)))).toEqual([]);
});

test("import and require give the same things", () => {
  const required = require("@everydo/schedule");
  expect(Object.entries(imported).filter(([name, value]) => value !== required[name])).toEqual([]);
});

test("a second copy of the package works on the first one's default scheduler", async () => {
  const folder = dirname(scratchFile());
  cpSync(DIST, folder, { recursive: true });
  const second = require(join(folder, "index.cjs"));
  const job = second.every(10).minutes.do(() => {});
  expect([second.Scheduler === imported.Scheduler, second.defaultScheduler]).toEqual([
    false,
    imported.defaultScheduler,
  ]);
  expect(imported.getJobs()).toEqual([job]);
  second.cancelJob(job);
  expect(imported.getJobs()).toEqual([]);
});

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
