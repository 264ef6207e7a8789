import assert from "node:assert/strict";
import { bullmq } from "@everydo/schedule/bullmq";
import { SchedulerModule } from "@everydo/schedule/nestjs";
import { workerPool } from "@everydo/schedule/workers";

assert.throws(() => bullmq({ queue: "jobs", connection: "redis://127.0.0.1:1" }), /found 5\..*npm install bullmq@6/);
assert.throws(() => workerPool("sqlite.mjs"), /found 1\..*npm install tinypool@2/);
assert.throws(() => SchedulerModule.forRoot(), /from 11\.0 to 12\.x, but found 10\./);
