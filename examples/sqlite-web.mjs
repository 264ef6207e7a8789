// A web process that adds and cancels reminders, and runs none. Run sqlite-worker.mjs on the same file beside it.
//   curl -X PUT 'localhost:8080/reminders/7?in=5s'     curl localhost:8080/reminders/7     curl -X DELETE localhost:8080/reminders/7
import { createServer } from "node:http";
import { readDuration, Scheduler } from "@everydo/schedule";
import { sqliteStore } from "@everydo/schedule/sqlite";

const [file = "jobs.db", port = 8080] = process.argv.slice(2);
const scheduler = new Scheduler({ store: sqliteStore(file) });

async function answer(method, url) {
  const userId = url.pathname.split("/").at(-1);
  const name = `reminder:${userId}`;
  if (method === "PUT") {
    const wait = readDuration(url.searchParams.get("in") ?? "3d");
    return scheduler.after(wait).milliseconds.named(name).retry(5).enqueue("remind", { userId });
  }
  const job = await scheduler.findJob(name);
  if (method === "DELETE") job?.cancel();
  return job;
}

const server = createServer(async (request, response) => {
  try {
    const job = await answer(request.method, new URL(request.url, "http://localhost"));
    response.writeHead(job ? 200 : 404, { "content-type": "application/json" }).end(JSON.stringify(job ?? null));
  } catch (error) {
    response.writeHead(error.code === "STORE_FAILED" ? 503 : 400, { "content-type": "text/plain" }).end(error.message);
  }
});
server.listen(Number(port), "127.0.0.1", () => console.log("listening on", server.address().port));
