import { once } from "node:events";
import { connect, createServer } from "node:net";
import { onTestFinished } from "vitest";

/**
 * A TCP relay to a server on loopback. `target` is where new connections go, `passes` judges what a client sends, and
 * `delay` is the time that data takes each way. A connection in `links` that `isFrozen` is silent for good, as one
 * that a NAT has dropped is. `freeze()` does that to all so far, as a host that hangs does.
 */
export async function useRelay(target, onFinished = onTestFinished) {
  const all = [];
  const relay = {
    target,
    url: undefined,
    delay: 0,
    passes: (_data, _client, _link) => true,
    /** The connections that the client has not closed. */
    links: new Set(),
    freeze() {
      for (const link of all) link.isFrozen = true;
    },
    /** Drops all connections and refuses new ones, as a server that is down does, until `accept()`. */
    refuse() {
      listener.close();
      for (const { client, server } of all) for (const socket of [client, server]) socket.destroy();
    },
    accept: () => once(listener.listen(Number(new URL(relay.url).port), "127.0.0.1"), "listening"),
    /** Freezes the next connection whose request matches, before the server has that. Resolves to the connection. */
    freezeAt: (pattern) =>
      new Promise((resolve) => {
        relay.passes = (data, _client, link) => {
          if (!pattern.test(data)) return true;
          relay.passes = () => true;
          link.isFrozen = true;
          resolve(link);
        };
      }),
  };
  /** Gives a function that takes steps after the delay, in order. */
  const delayed = () => {
    const steps = [];
    const takeDue = () => {
      while (steps[0]?.at <= performance.now()) steps.shift().step();
      if (steps[0]) setTimeout(takeDue, steps[0].at - performance.now());
    };
    return (step) => {
      if (relay.delay === 0 && steps.length === 0) step();
      else if (steps.push({ step, at: performance.now() + relay.delay }) === 1) setTimeout(takeDue, relay.delay);
    };
  };
  const listener = createServer({ allowHalfOpen: true, noDelay: true }, (client) => {
    const server = connect({ port: Number(new URL(relay.target).port), host: "127.0.0.1", noDelay: true });
    const link = { client, server, isFrozen: false };
    const [up, down] = [delayed(), delayed()];
    all.push(link);
    relay.links.add(link);
    client.on("data", (data) => !link.isFrozen && relay.passes(data, client, link) && up(() => server.write(data)));
    server.on("data", (data) => !link.isFrozen && down(() => client.write(data)));
    const end = () => {
      if (link.isFrozen) return;
      down(() => client.end());
      up(() => server.end());
    };
    for (const event of ["error", "end", "close"]) {
      for (const socket of [client, server]) socket.on(event, end);
      client.on(event, () => relay.links.delete(link));
    }
  }).listen(0, "127.0.0.1");
  await once(listener, "listening");
  onFinished(relay.refuse);
  relay.url = Object.assign(new URL(target), { port: listener.address().port }).href;
  return relay;
}
