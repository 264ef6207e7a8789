// Graceful shutdown: on SIGTERM or Ctrl-C, the run under way ends and no other starts.
import { every, start, stop } from "@everydo/schedule";

every(200)
  .milliseconds.times(2)
  .do(async ({ sleep }) => {
    console.log("export started");
    await sleep("2s");
    console.log("export finished");
  });
start();

for (const signal of ["SIGTERM", "SIGINT"]) {
  process.once(signal, async () => {
    console.log("stopping");
    const isClean = await stop({ timeout: "10s" });
    console.log(isClean ? "stopped cleanly" : "gave up on a run");
    if (!isClean) process.exit(1);
  });
}
