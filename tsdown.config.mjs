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

export default defineConfig([
  {
    ...shared,
    cwd: "packages/schedule",
    copy: "src/**/*.cjs",
    plugins: [
      {
        name: "keep the CommonJS files apart",
        resolveId: {
          order: "pre",
          handler: (id) => (/^\..*\.cjs$/.test(id) ? { id: `./${basename(id)}`, external: true } : null),
        },
      },
    ],
    // Load time goes by files and bytes: what the entries share is one file, and the code has no comments.
    outputOptions: (options, _format, { cjsDts }) => ({
      ...options,
      comments: false,
      codeSplitting: cjsDts
        ? undefined
        : {
            groups: [
              {
                name: "core",
                test: /src[\\/](?:(?:time|triggers|api|dsl|job|runtime|drivers)[\\/]|scheduler)(?!.*(?:sqlite|bullmq)[\\/]).*(?<!\.d)\.ts$/,
              },
            ],
          },
    }),
    entry: {
      index: "src/index.ts",
      workers: "src/workers.ts",
      worker: "src/workers/worker.ts",
      sqlite: "src/sqlite.ts",
      bullmq: "src/bullmq.ts",
      nestjs: "src/nestjs.ts",
    },
  },
  { ...shared, cwd: "packages/schedule-test-clock", entry: "src/index.ts" },
]);
