// Each cron scheduler behind one shape: `add` starts a zoned job, and `isLive` says whether it has a next run.

export const cronLibraries = {
  async everydo() {
    const { cron, start } = await import("@everydo/schedule");
    start();
    return { add: (line, zone, work) => cron(line).in(zone).do(work), isLive: (job) => job.nextRun !== null };
  },
  async croner() {
    const { Cron } = await import("croner");
    return { add: (line, timezone, work) => new Cron(line, { timezone }, work), isLive: (job) => job.isRunning() };
  },
  async cron() {
    const { CronJob } = await import("cron");
    return {
      add: (cronTime, timeZone, onTick) => CronJob.from({ cronTime, timeZone, onTick, start: true }),
      isLive: (job) => job.isActive,
    };
  },
  async "node-cron"() {
    const { schedule } = await import("node-cron");
    return {
      add: (line, timezone, work) => schedule(line, work, { timezone }),
      isLive: (job) => job.getStatus() === "idle",
    };
  },
  async "node-schedule"() {
    const { scheduleJob } = (await import("node-schedule")).default;
    return { add: (rule, tz, work) => scheduleJob({ rule, tz }, work), isLive: (job) => job.nextInvocation() !== null };
  },
};
