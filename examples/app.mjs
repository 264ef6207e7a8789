// Chains in an app: three jobs fire for a few seconds, and the process ends when none is left.
import { after, clear, cron, every, start } from "@everydo/schedule";

const log = (text) => console.log(new Date().toISOString().slice(11, 23), text);

every().second.do(log, "every second");
cron("*/2 * * * * *").do(log, "on even seconds");
after(4.5).seconds.do(() => {
  log("that's all");
  clear();
});

const standUp = every().weekday.at("09:00", "Europe/Berlin");
console.log(`Next run of "${standUp}":`, standUp.preview(1)[0]);

start();
