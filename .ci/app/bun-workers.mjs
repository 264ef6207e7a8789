// On Bun, threads work, and the error for processes says so.
import assert from "node:assert/strict";
import { workerPool } from "@everydo/schedule/workers";

const threads = workerPool("tasks.cjs");
assert.equal(await threads.call("double", 21), 42);
await threads.close();
assert.throws(() => workerPool("tasks.cjs", { isolation: "process" }), /on Bun: use/);
