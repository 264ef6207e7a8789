import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Redis } from "ioredis";
import pg from "pg";
import { afterAll, beforeAll } from "vitest";
import { findProgram } from "./available";

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** The user to run a server as. PostgreSQL and PgBouncer refuse to run as root. */
function ownerOf(folder) {
  if (process.getuid?.() !== 0) return undefined;
  const idOf = (flag) => Number(execFileSync("id", [flag, "nobody"]));
  const user = { uid: idOf("-u"), gid: idOf("-g") };
  chownSync(folder, user.uid, user.gid);
  return user;
}

const KINDS = {
  Redis: (folder, port) => ({
    url: `redis://127.0.0.1:${port}`,
    command: ["redis-server", "--bind", "127.0.0.1", "--port", port, "--dir", folder, "--appendonly", "yes"],
  }),
  async "Redis Cluster"(folder, port) {
    const { url, command } = KINDS.Redis(folder, port);
    const cluster = ["--cluster-enabled", "yes", "--cluster-announce-ip", "127.0.0.1", "--cluster-port"];
    return { url, command: [...command, ...cluster, await freePort()] };
  },
  PostgreSQL(folder, port) {
    const user = ownerOf(folder);
    execFileSync(findProgram("initdb"), ["-D", folder, "-U", "everydo", "-A", "trust", "-E", "UTF8", "--no-sync"], {
      cwd: folder,
      ...user,
    });
    return {
      url: `postgres://everydo@127.0.0.1:${port}/postgres`,
      command: ["postgres", "-D", folder, "-h", "127.0.0.1", "-p", port, "-k", folder, "-F", "-N", 200],
      user,
    };
  },
  /** With its default settings, but for the mode. */
  PgBouncer(folder, port, { before, mode }) {
    writeFileSync(join(folder, "users"), '"everydo" ""\n');
    const settings = [
      "[databases]",
      `* = host=127.0.0.1 port=${new URL(before.url).port}`,
      "[pgbouncer]",
      "listen_addr = 127.0.0.1",
      `listen_port = ${port}`,
      "unix_socket_dir =",
      "auth_type = trust",
      "auth_file = users",
      `pool_mode = ${mode}`,
    ];
    writeFileSync(join(folder, "ini"), `${settings.join("\n")}\n`);
    return {
      url: `postgres://everydo@127.0.0.1:${port}/postgres`,
      command: ["pgbouncer", "ini"],
      user: ownerOf(folder),
    };
  },
};

/** A server on loopback, for the tests of the enclosing `describe`. */
export function useServer(kind, options) {
  let folder;
  let setup;
  let child;
  const server = {
    url: undefined,
    async start() {
      const [program, ...args] = setup.command;
      child = spawn(findProgram(program), args.map(String), { cwd: folder, ...setup.user });
      await new Promise((resolve, reject) => {
        child.once("exit", () => reject(new Error(`${kind} did not start`)));
        for (const stream of [child.stdout, child.stderr]) {
          stream.on("data", (text) => /ready to accept connections|process up/i.test(text) && resolve());
        }
      });
    },
    /** Sends a Redis command, or SQL and its values, on a connection of its own. */
    async send(command, ...values) {
      if (kind.startsWith("Redis")) {
        const client = new Redis(server.url);
        return client.call(command, ...values).finally(() => client.disconnect());
      }
      const client = new pg.Client(server.url);
      await client.connect();
      return (await client.query(command, values).finally(() => client.end())).rows;
    },
    async stop() {
      if (child?.kill("SIGINT")) await once(child, "exit");
      child = undefined;
    },
  };
  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), "everydo-server-"));
    setup = await KINDS[kind](folder, await freePort(), options);
    server.url = setup.url;
    await server.start();
  });
  afterAll(async () => {
    await server.stop();
    rmSync(folder, { recursive: true, force: true });
  });
  return server;
}
