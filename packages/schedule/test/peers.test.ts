import { execFile } from "node:child_process";
import { cpSync, mkdirSync, readFileSync, realpathSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { build } from "esbuild";
import { describe, expect, test } from "vitest";
import { scratchFile } from "./support/processes";

const PACKAGE = fileURLToPath(new URL("..", import.meta.url));
const hasOwnSqlite = Boolean(process.getBuiltinModule("node:sqlite"));

const USES = {
  sqlite: 'import { sqliteStore } from "@everydo/schedule/sqlite"; const use = () => sqliteStore(":memory:").close();',
  bullmq: `import { bullmq } from "@everydo/schedule/bullmq";
    const use = () => bullmq({ queue: "jobs", connection: "redis://127.0.0.1:1" });`,
  workers: 'import { workerPool } from "@everydo/schedule/workers"; const use = () => workerPool(process.argv[1]);',
};

/** An app that uses one entry. Each peer is the workspace's own (`true`), or a package.json whose code must not load. */
function appWith(entry, peers) {
  const main = scratchFile("main.mjs");
  const modules = join(dirname(main), "node_modules");
  for (const part of ["dist", "package.json"])
    cpSync(join(PACKAGE, part), join(modules, "@everydo/schedule", part), { recursive: true });
  for (const [name, manifest] of Object.entries({ luxon: true, "cron-parser": true, ...peers })) {
    if (manifest === true) {
      symlinkSync(realpathSync(join(PACKAGE, "node_modules", name)), join(modules, name));
      continue;
    }
    mkdirSync(join(modules, name));
    writeFileSync(join(modules, name, "package.json"), JSON.stringify({ name, ...manifest }));
    writeFileSync(join(modules, name, "index.js"), "process.exit(1);");
  }
  const report = 'try { use(); console.log("works"); } catch (error) { console.log(error.code, error.message); }';
  writeFileSync(main, `${USES[entry]}\n${report}`);
  return main;
}

// pnpm's NODE_PATH would lead to all of the workspace's packages.
const env = { ...process.env, NODE_PATH: "" };
const outputOf = async (file) => (await promisify(execFile)(process.execPath, [file], { env })).stdout.trim();

async function bundle(main, format, folder = dirname(main)) {
  const outfile = join(folder, format === "cjs" ? "bundle.cjs" : "bundle.mjs");
  await build({ entryPoints: [main], outfile, format, bundle: true, platform: "node", logLevel: "silent" });
  return outfile;
}

test("both manifests have the same peers, and none can block an install", () => {
  const [own, root] = [".", "../.."].map((folder) => JSON.parse(readFileSync(join(PACKAGE, folder, "package.json"))));
  expect([root.peerDependencies, root.peerDependenciesMeta]).toEqual([own.peerDependencies, own.peerDependenciesMeta]);
  for (const [name, range] of Object.entries(own.peerDependencies))
    expect([name, range, own.peerDependenciesMeta[name]]).toEqual([name, "*", { optional: true }]);
});

test.each([
  ["bullmq", "bullmq", { version: "5.70.0" }, "from 6.7 to 6.x, but found 5.70.0: run npm install bullmq@6"],
  ["bullmq", "bullmq", { version: "6.6.9" }, "from 6.7 to 6.x, but found 6.6.9"],
  ["bullmq", "bullmq", { version: "7.0.0-beta.1" }, "from 6.7 to 6.x, but found 7.0.0-beta.1"],
  ["workers", "tinypool", { version: "1.1.1" }, "from 2.2 to 2.x, but found 1.1.1: run npm install tinypool@2"],
  ["sqlite", "better-sqlite3", { version: "10.1.0" }, "from 11.0 to 13.x, but found 10.1.0"],
  ["sqlite", "better-sqlite3", { version: "13.0.0", engines: { node: ">=99" } }, "that runs on Node"],
])("/%s does not load %s %j", async (entry, name, manifest, wanted) => {
  const refusal = `MISSING_PEER @everydo/schedule/${entry} needs the package "${name}" in a version ${wanted}`;
  const output = await outputOf(appWith(entry, { [name]: manifest }));
  expect(output).toContain(entry === "sqlite" && hasOwnSqlite ? "works" : refusal);
});

test("a peer is found without process.getBuiltinModule, which Node 22 has only from 22.3", async () => {
  const main = appWith("workers", { tinypool: true });
  writeFileSync(main, `delete process.getBuiltinModule;\n${readFileSync(main)}`);
  expect(await outputOf(main)).toBe("works");
});

describe.each(["cjs", "esm"])("in a %s bundle", (format) => {
  test("/bullmq finds its peers", async () => {
    expect(await outputOf(await bundle(appWith("bullmq", { bullmq: true, ioredis: true }), format))).toBe("works");
  });

  test("a peer that is missing or too old fails at its use, and not in the build", async () => {
    expect(await outputOf(await bundle(appWith("bullmq", {}), format))).toMatch(/^MISSING_PEER.*npm install bullmq@6/);
    const old = await bundle(appWith("bullmq", { bullmq: { version: "5.70.0" } }), format, dirname(scratchFile()));
    expect(await outputOf(old)).toMatch(/^MISSING_PEER.*found 5\.70\.0/);
  });

  test("/workers names the setting that keeps it out", async () => {
    const output = await outputOf(await bundle(appWith("workers", { tinypool: true }), format));
    expect(output).toMatch(/^WORKER_FAILED.*cannot be bundled.*--external:@everydo\/schedule/);
  });
});

test("a peer that is in a bundle and fails there is not called missing", async () => {
  // BullMQ is CommonJS, and esbuild gives an ESM bundle no `require`.
  const alone = await bundle(appWith("bullmq", { bullmq: true, ioredis: true }), "esm", dirname(scratchFile()));
  expect(await outputOf(alone)).toMatch(/does not work inside this bundle \(Dynamic require/);
});
