// A process that imports and requires the package has one default scheduler.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import * as imported from "@everydo/schedule";

const required = createRequire(import.meta.url)("@everydo/schedule");
required
  .schedule(required.anyOf(imported.every().day))
  .immediately()
  .do(() => required.CancelJob);
assert.deepEqual([imported.getJobs().length, await imported.runPending(), required.getJobs().length], [1, 1, 0]);
assert.throws(() => required.every(0), required.ScheduleError);
assert.throws(() => required.every(0), imported.ScheduleError);
