import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Debian keeps PostgreSQL's programs off the path. */
function postgresProgram(name) {
  const home = "/usr/lib/postgresql";
  return existsSync(home) ? join(home, readdirSync(home).sort().at(-1), "bin", name) : name;
}

const KINDS = {
  Redis: (folder, port) => ({
    url: `redis://127.0.0.1:${port}`,
    command: ["redis-server", "--bind", "127.0.0.1", "--port", port, "--dir", folder, "--save", ""],
  }),
  PostgreSQL(folder, port) {
    // PostgreSQL refuses to run as root.
    const idOf = (flag) => Number(execFileSync("id", [flag, "nobody"]));
    const user = process.getuid?.() === 0 ? { uid: idOf("-u"), gid: idOf("-g") } : undefined;
    if (user) chownSync(folder, user.uid, user.gid);
    const options = ["-D", folder, "-U", "everydo", "-A", "trust", "-E", "UTF8", "--no-sync"];
    execFileSync(postgresProgram("initdb"), options, { cwd: folder, ...user });
    return {
      url: `postgres://everydo@127.0.0.1:${port}/postgres`,
      command: [postgresProgram("postgres"), "-D", folder, "-h", "127.0.0.1", "-p", port, "-k", folder, "-F"],
      user,
    };
  },
};

/** Calls `work` with the URL of a new Redis or PostgreSQL server on loopback, which does not sync to disk. */
export async function withServer(kind, work) {
  const folder = mkdtempSync(join(tmpdir(), "everydo-bench-"));
  const { url, command, user } = KINDS[kind](folder, await freePort());
  const child = spawn(command[0], command.slice(1).map(String), { cwd: folder, ...user });
  const exited = once(child, "exit");
  try {
    await new Promise((resolve, reject) => {
      exited.then(() => reject(new Error(`${kind} did not start`)), reject);
      for (const stream of [child.stdout, child.stderr])
        stream.on("data", (text) => /ready to accept connections/i.test(text) && resolve());
    });
    return await work(url);
  } finally {
    child.kill("SIGINT");
    await exited;
    rmSync(folder, { recursive: true });
  }
}
