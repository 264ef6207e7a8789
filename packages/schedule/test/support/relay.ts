import { once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/**
 * A TCP relay to a server on loopback. `target` is where new connections go, and `passes` judges what a client sends.
 * `freeze()` makes the connections so far silent for good, as a host that hangs does.
 */
export async function useRelay(target) {
  const pairs = new Set();
  const relay = {
    target,
    url: undefined,
    passes: (_data, _client) => true,
    freeze() {
      for (const pair of pairs) pair.isFrozen = true;
    },
  };
  const listener = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const server = connect({ port: Number(new URL(relay.target).port), host: "127.0.0.1", noDelay: true });
    const pair = { client, server, isFrozen: false };
    pairs.add(pair);
    client.on("data", (data) => !pair.isFrozen && relay.passes(data, client) && server.write(data));
    server.on("data", (data) => !pair.isFrozen && client.write(data));
    const end = () => pair.isFrozen || (client.end() && server.end());
    for (const socket of [client, server]) socket.on("error", end).on("end", end).on("close", end);
  }).listen(0, "127.0.0.1");
  await once(listener, "listening");
  onTestFinished(() => {
    listener.close();
    for (const { client, server } of pairs) for (const socket of [client, server]) socket.destroy();
  });
  relay.url = Object.assign(new URL(target), { port: listener.address().port }).href;
  return relay;
}
