// Heavy jobs in a pool: the ticker keeps time beside them, and a timeout kills a busy loop.
import { every, on, runLoop } from "@everydo/schedule";
import { workerPool } from "@everydo/schedule/workers";

const pool = workerPool(new URL("primes.mjs", import.meta.url), { size: 2, isolation: "process" });
console.log("primes up to 100:", await pool.call("countPrimes", 100));

every(500)
  .milliseconds.named("ticker")
  .do(() => "tick");
every().second.named("count").do(pool.task("countPrimes", 2_000_000));
every().hour.immediately().timeout("1s").named("endless").do(pool.task("countPrimes", 1e12));

on("success", ({ job, result }) => console.log(`${job.name}:`, result));
on("error", ({ error }) => console.log(error.message));
await runLoop({ for: "2.2s" });
await pool.close();
