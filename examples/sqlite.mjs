// Jobs that survive restarts. Run it twice: the count goes on, and the first run's reminder arrives in the second.
import { Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";

const store = sqliteStore(process.argv[2] ?? "jobs.db");
const scheduler = new Scheduler({ store });

const remind = scheduler.task("remind", ({ pid }) => console.log(`a reminder from process ${pid}`));
scheduler
  .every(500)
  .milliseconds.named("counter")
  .state({ count: 0 })
  .do(({ state }) => console.log("count", ++state.count));

await scheduler.after(2).seconds.enqueue(remind, { pid: process.pid });
await scheduler.runLoop({ for: "1.5s" });
store.close();
