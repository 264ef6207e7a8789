// Runs an example's server, or Redis, on loopback for one test.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Tries `check` until it no longer throws, for up to 30 seconds. */
export async function eventually(check) {
  for (const deadline = Date.now() + 30_000; ; await sleep(50)) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
  }
}

/** Starts a program, which ends with the test at the latest. `stop()` gives its exit code or signal. */
export function launch(test, [program, ...args], { env, cwd } = {}) {
  const child = spawn(program, args, { cwd, env: { ...process.env, ...env }, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "close").then(([code, signal]) => signal ?? code);
  const stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return exited;
  };
  const launched = { output: "", stop };
  child.stdout.on("data", (text) => {
    launched.output += text;
  });
  test.after(() => launched.stop("SIGKILL"));
  return launched;
}

/** Starts a server that takes its port from $PORT, and waits until it answers. */
export async function serve(test, command, { env, cwd } = {}) {
  const port = await freePort();
  const server = launch(test, command, { cwd, env: { ...env, PORT: port } });
  server.fetch = (path, options) => fetch(`http://127.0.0.1:${port}${path}`, options);
  server.json = async (path, options) => (await server.fetch(path, options)).json();
  await eventually(async () => (await server.fetch("/")).text());
  return server;
}

/** Starts a Redis that keeps nothing on disk, and gives its URL. */
export async function startRedis(test) {
  const port = await freePort();
  const redis = launch(test, ["redis-server", "--bind", "127.0.0.1", "--port", port, "--save", ""]);
  await eventually(() => assert.match(redis.output, /Ready to accept/));
  return `redis://127.0.0.1:${port}`;
}
