// Each interval scheduler behind one shape: `add` starts a job, and `countLive` counts those that wait to run.

export const intervalLibraries = {
  async everydo() {
    const { every, getJobs, start } = await import("@everydo/schedule");
    start();
    return {
      add: (period, work) => every(period).milliseconds.do(work),
      countLive: () => getJobs().filter((job) => job.nextRun).length,
    };
  },
  async "toad-scheduler"() {
    const { SimpleIntervalJob, Task, ToadScheduler } = await import("toad-scheduler");
    const scheduler = new ToadScheduler();
    return {
      add(milliseconds, work) {
        const job = new SimpleIntervalJob({ milliseconds }, new Task("task", work));
        scheduler.addSimpleIntervalJob(job);
        return job;
      },
      countLive: (jobs) => jobs.filter((job) => job.getStatus() === "running").length,
    };
  },
  setInterval: async () => ({
    add: (period, work) => setInterval(work, period),
    countLive: (timers) => timers.filter((timer) => timer.hasRef()).length,
  }),
};
