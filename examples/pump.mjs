// Your own loop: nothing runs until you call runPending().
import { setTimeout as sleep } from "node:timers/promises";
import { every, idleSeconds, runPending } from "@everydo/schedule";

every(300).milliseconds.times(4).do(console.log, "poll the sensor");
every().second.times(1).do(console.log, "save the readings");

for (let idle = idleSeconds(); idle !== null; idle = idleSeconds()) {
  await sleep(Math.max(idle, 0) * 1000);
  await runPending();
}
