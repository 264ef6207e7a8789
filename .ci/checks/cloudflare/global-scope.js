// While a Worker loads, workerd forbids timers, I/O and secure randomness, and its clock may read 0. Later it forbids
// one request to use what another has made. This Worker registers jobs at load, and runs them in several requests.
import { after, cron, defaultScheduler, every, getJob, on, runPending, schedule, start, stop } from "@everydo/schedule";

const ran = [];
const errors = [];
const record = (run) => void ran.push(run.job.name);
on("error", ({ error }) => errors.push(error.code ?? error.message));
defaultScheduler.use((_run, next) => next());

after(24).hours.named("tomorrow").do(record);
every(5).to(10).hours.jitter("1m").named("random").do(record);
cron("0 0 29 2 *").in("Asia/Tokyo").named("leap day").do(record);
schedule("every 3 days").named("text").do(record);
const flaky = every()
  .year.on("02-29")
  .at("12:00")
  .named("flaky")
  .timeout(50)
  .retry(1, { delay: 5 })
  .do(async (run) => {
    await run.sleep(run.attempt === 1 ? "1h" : 1);
    record(run);
  });

const routes = {
  async "/pump"() {
    await runPending();
    return Math.round((getJob("tomorrow").nextRun - Date.now()) / 3_600_000);
  },
  "/backfill": () => flaky.runBetween("2024-01-01", "2025-01-01"),
  "/now": () => getJob("text").runNow(),
  async "/loop"() {
    start();
    await new Promise((resolve) => after(5).milliseconds.do(resolve));
    return stop();
  },
};

export default {
  async fetch(request) {
    const result = await routes[new URL(request.url).pathname]();
    return Response.json({ result, ran: ran.splice(0), errors: errors.splice(0) });
  },
};
