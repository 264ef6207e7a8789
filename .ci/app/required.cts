// The declarations as a CommonJS project sees them.
import { type Job, Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";
import { TestClock } from "@everydo/schedule-test-clock";

const scheduler = new Scheduler({ clock: new TestClock(), store: sqliteStore(":memory:") });
export const job: Job = scheduler.every().day.do(greet, "Ada");
