import { basename } from "node:path";
import { fileURLToPath } from "node:url";
import { defineConfig } from "tsdown";

const shared = {
  format: ["esm", "cjs"],
  target: "es2022",
  platform: "node",
  fixedExtension: true,
  hash: false,
  tsconfig: fileURLToPath(new URL("tsconfig.json", import.meta.url)),
  dts: { oxc: true },
  // Users' compilers then know `await using`, whatever their `lib`.
  banner: { dts: '/// <reference lib="esnext.disposable" />' },
  deps: { neverBundle: [/^@everydo\//] },
};

/** The source's CommonJS files are copied as they are, since an app's bundler must see their `require` calls. */
const keepCommonJsApart = {
  name: "keep the CommonJS files apart",
  resolveId: {
    order: "pre",
    filter: { id: /^\..*\.cjs$/ },
    handler: (id) => ({ id: `./${basename(id)}`, external: true }),
  },
};

export default defineConfig([
  {
    ...shared,
    cwd: "packages/schedule",
    copy: "src/**/*.cjs",
    plugins: [keepCommonJsApart],
    entry: {
      index: "src/index.ts",
      workers: "src/workers.ts",
      worker: "src/workers/worker.ts",
      sqlite: "src/sqlite.ts",
      bullmq: "src/bullmq.ts",
      nestjs: "src/nestjs.ts",
      "test-clock": "src/test-clock.ts",
    },
  },
  // For browsers and edge runtimes, the main entry keeps its modules, so that a bundler can drop those that go unused.
  {
    ...shared,
    cwd: "packages/schedule",
    entry: "src/index.ts",
    outDir: "dist/browser",
    format: "esm",
    unbundle: true,
    dts: false,
    // An inlined constant would leave an empty import behind, which bundlers warn of.
    inputOptions: { optimization: { inlineConst: false } },
    outputOptions: { comments: { annotation: true, jsdoc: false, legal: false } },
  },
  { ...shared, cwd: "packages/schedule-test-clock", entry: "src/index.ts" },
]);
