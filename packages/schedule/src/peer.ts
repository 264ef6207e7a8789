import { existsSync } from "node:fs";
import { Module } from "node:module";
import { isAbsolute } from "node:path";
import { fileURLToPath } from "node:url";
import { messageOf, ScheduleError } from "./time/errors.js";

/** Loads a module by its name. */
type Require = (id: string) => unknown;

/** An optional package. Its range in package.json is `*`, so that it never blocks an install: the version is checked here. */
export interface Peer {
  readonly name: string;
  /** The entry that needs it. */
  readonly entry: string;
  /** What to pass to `npm install`. */
  readonly install: string;
  /** The versions that work. Default: any. */
  readonly versions?: { readonly from: readonly [major: number, minor: number]; readonly lastMajor: number };
}

/** The part of a package.json that is read here. */
interface Manifest {
  readonly version: string;
  readonly engines?: { readonly node?: string };
}

/**
 * Where this code may be running from. A bundle lacks one of the first two, and webpack writes into `import.meta.url`
 * the place of the build, which may be gone. The main script is then the best guess.
 */
const PLACES = [() => __filename, () => fileURLToPath(import.meta.url), mainScript];

/** `process.argv` has it as it was typed, which may be a link or a folder, or lack its extension. */
function mainScript(): string {
  const typed = process.argv[1] ?? "";
  return requireFrom(typed).resolve(typed);
}

function ownFile(): string {
  for (const place of PLACES) {
    // A `typeof __filename` would not do: webpack turns it into "string", also in an ESM bundle.
    try {
      const path = place();
      if (isAbsolute(path) && existsSync(path)) return path;
    } catch {
      // The next place may exist.
    }
  }
  return import.meta.url ?? __filename;
}

function requireFrom(file: string): NodeJS.Require {
  // Bundlers replace a `createRequire` that they can see.
  return Reflect.get(Module, "createRequire")(file);
}

/** Node's own `require`, from where this code lies. */
function requireFromDisk(): NodeJS.Require {
  return requireFrom(ownFile());
}

function needs({ entry, name }: Peer, rest: string, options?: { cause: unknown }): ScheduleError {
  return new ScheduleError("MISSING_PEER", `@everydo/schedule/${entry} needs the package "${name}"${rest}`, options);
}

function manifestOf({ name }: Peer, require: Require): Manifest | undefined {
  try {
    return require(`${name}/package.json`) as Manifest | undefined;
  } catch {
    return undefined;
  }
}

function assertVersion(peer: Peer, manifest: Manifest | undefined): void {
  if (!peer.versions || !manifest) return;
  const { version, engines } = manifest;
  const { from, lastMajor } = peer.versions;
  const refuse = (wanted: string) =>
    needs(peer, ` in a version ${wanted}, but found ${version}: run npm install ${peer.install}`);
  const [major = 0, minor = 0] = version.split(".").map(Number);
  if ((major - from[0] || minor - from[1]) < 0 || major > lastMajor)
    throw refuse(`from ${from.join(".")} to ${lastMajor}.x`);
  // npm only warns of this, and better-sqlite3 13 crashes Node 20 as it loads.
  const oldestNode = Number(/^>=\s*(\d+)/.exec(engines?.node ?? "")?.[1]);
  if (Number.parseInt(process.versions.node, 10) < oldestNode)
    throw refuse(`that runs on Node ${process.versions.node}`);
}

/** The version of a peer that {@link peerLoader} would load, if that can be told. */
export function versionOfPeer(peer: Peer, requireLiteral: Require | undefined): string | undefined {
  return ((requireLiteral && manifestOf(peer, requireLiteral)) ?? manifestOf(peer, requireFromDisk()))?.version;
}

/** Throws if a peer is installed in a version that does not work. One that is only in a bundle passes. */
export function assertInstalledVersion(peer: Peer): void {
  assertVersion(peer, manifestOf(peer, requireFromDisk()));
}

/** Throws unless a peer is installed, in a version that works. It does not load it. */
export function assertInstalled(peer: Peer): void {
  assertInstalledVersion(peer);
  try {
    requireFromDisk().resolve(peer.name);
  } catch (cause) {
    throw needs(peer, `: run npm install ${peer.install}`, { cause });
  }
}

/**
 * Gives the function that loads a peer. It tries `requireLiteral`, whose calls a bundler follows, and then the disk,
 * since not every package works from inside a bundle. `check` throws for a copy that loads but does not work.
 */
export function peerLoader<Module>(
  peer: Peer,
  requireLiteral: Require | undefined,
  check?: (module: Module) => void,
): () => Module {
  const loadWith = (require: Require): Module => {
    const module = require(peer.name) as Module;
    check?.(module);
    return module;
  };
  const load = (): Module => {
    const first = requireLiteral ?? requireFromDisk();
    const manifest = manifestOf(peer, first);
    assertVersion(peer, manifest);
    try {
      return loadWith(first);
    } catch (cause) {
      if (manifest && !manifestOf(peer, requireFromDisk())) {
        const advice = `where the bundle runs, run npm install ${peer.install}`;
        throw needs(peer, `, which does not work inside this bundle (${firstLine(cause)}): ${advice}`, { cause });
      }
      assertInstalled(peer);
      return loadWith(requireFromDisk());
    }
  };
  let module: Module | undefined;
  return () => {
    module ??= load();
    return module;
  };
}

function firstLine(error: unknown): string {
  return messageOf(error).replace(/\n.*/s, "");
}
