// The mock service of sync.mjs. It serves 5 requests in any second, and answers the rest with 429.
import { once } from "node:events";
import { createServer } from "node:http";

const MOST_A_SECOND = 5;

export async function startService() {
  const service = { synced: new Set(), refusals: 0 };
  let servedAt = [];
  const server = createServer({ keepAliveTimeout: 60_000 }, (request, response) => {
    const now = Date.now();
    servedAt = servedAt.filter((time) => time > now - 1000);
    if (servedAt.length < MOST_A_SECOND) {
      servedAt.push(now);
      service.synced.add(request.url);
      response.writeHead(204).end();
    } else {
      service.refusals++;
      response.writeHead(429, { "retry-after": "1" }).end();
    }
  });
  await once(server.listen(0, "127.0.0.1").unref(), "listening");
  service.url = `http://127.0.0.1:${server.address().port}`;
  return service;
}
