// Next.js calls this once when a server starts, and not during the build.
export async function register() {
  if (process.env.NEXT_RUNTIME === "nodejs") {
    const { startJobs } = await import("./jobs.js");
    startJobs();
  }
}
