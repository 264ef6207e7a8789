// Load time goes by bytes, so on a server the code is in chunks that load at first use. Only `require` can do that in
// a way that bundlers follow. So the chunks are CommonJS, and the ESM entries import the very same ones.

/** The source files of each chunk. The first row that fits a file counts. */
const CHUNKS = {
  store: [/^drivers\/store\/(?!sqlite\/)/],
  records: [/^drivers\/(?!memory\/|bullmq\/|store\/|engine$)/],
  text: [/^dsl\/(text\/|parse|identity)/],
  rrule: [/^triggers\/rrule\/(?!lines)/, /^dsl\/rrule-start/],
  queries: [
    /^triggers\/(previous|cron\/write)/,
    /^dsl\/(anchored|preview|to-cron)/,
    /^runtime\/(run-all|run-between|run-loop|wait-until)/,
    /^drivers\/memory\/ticks/,
  ],
  changes: [/^dsl\/(moved-runs|policies)/, /^job\/change-schedule/, /^runtime\/storable/],
  calendar: [
    /^time\/(zone|read\/(days|exception|moment|text|time-of-day|zone))/,
    /^triggers\/(?!(cron\/trigger|date|filter|interval|listed|trigger)$)/,
    /^dsl\/(compile-(calendar|during|filter|roll)|cron-start|steps)/,
  ],
  core: [
    /^(time|triggers|api|dsl|job|runtime)\//,
    /^drivers\/(memory\/|engine)/,
    /^(calls|internals|repeat|.*scheduler(-options)?)$/,
  ],
};

/** The chunk of a module, or `null` for one that belongs to an entry. */
export function chunkOf(id) {
  const [, file] = /schedule\/src\/(.*)(?<!\.d)\.ts$/.exec(id.replaceAll("\\", "/")) ?? [];
  return (file && Object.keys(CHUNKS).find((name) => CHUNKS[name].some((files) => files.test(file)))) ?? null;
}

const LATE = Object.keys(CHUNKS).filter((name) => name !== "core");

/** The lines that require one of these files, with the variable (if any) and the file's name. */
const requiresOf = (names) =>
  new RegExp(`^(?:(?:const|let) (\\w+) = )?require\\("\\./(${names.join("|")})\\.cjs"\\);`, "gm");

/** Moves the loading of some files from the top of the code to the places that use them. */
function loadAtUse(code, names, loadOf) {
  return [...code.matchAll(requiresOf(names))].reduce((rest, [line, variable, name]) => {
    if (!variable) return rest.replace(line, "");
    return rest.replace(line, `let ${variable};`).replaceAll(`${variable}.`, `(${variable} ??= ${loadOf(name)}).`);
  }, code);
}

/** Has code take its chunks from the core. */
function loadThrough(core, code) {
  return code.replace(requiresOf(Object.keys(CHUNKS)), (_, variable, name) =>
    variable ? `const ${variable} = ${core}${name === "core" ? "" : `.chunks.${name}()`};` : "",
  );
}

/** The core loads the other chunks, and keeps them. So a test runner that resets its modules cannot mix two cores. */
function toCore(code) {
  const loaders = LATE.map((name) => `\t${name}: () => (loaded.${name} ??= require("./${name}.cjs")(exports)),\n`);
  const chunks = `const loaded = {};\nexports.chunks = {\n${loaders.join("")}};\n`;
  return `${loadAtUse(code, LATE, (name) => `exports.chunks.${name}()`)}\n${chunks}`;
}

/** Any other chunk is a function of its core. It loads all that it may need, so that nothing loads while jobs run. */
function toLateChunk(code) {
  // The brackets have V8 compile the function at once, and not read it twice.
  return `module.exports = (function (coreChunk) {\nconst exports = {};${loadThrough("coreChunk", code)}\nreturn exports;\n});\n`;
}

/** Takes from a chunk what only slows its loading. */
function tidy(code) {
  const getters = /^Object\.defineProperty\(exports, "([\w$]+)", \{[^}]*return ([\w$]+);\s*\}\s*\}\);/gm;
  const escapeOf = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return (
    loadAtUse(code, ["luxon", "cron-parser"], (name) => `require("./${name}.cjs")`)
      // A chunk has no use for the bundler's helpers.
      .replace('require("./rolldown-runtime.cjs");', "")
      // No export changes once its chunk has loaded.
      .replace(getters, "exports.$1 = $2;")
      // One wide character would double the source that V8 keeps. `String.raw` must hold none, as it keeps escapes.
      .replace(/[^\0-\x7f]/g, escapeOf)
  );
}

/** Node scans all of a CommonJS file that ESM imports, which takes longer than to run it. So ESM imports this one. */
const LOADER = 'exports.loadCore = () => require("./core.cjs");\n';

function toEsmEntry(code) {
  const imports = new RegExp(`^import (?:(\\{.*\\}) from )?"\\./(${Object.keys(CHUNKS).join("|")})\\.mjs";`, "gm");
  const rest = code.replace(imports, (_, names, name) =>
    names ? `const ${names.replaceAll(" as ", ": ")} = loadCore()${name === "core" ? "" : `.chunks.${name}()`};` : "",
  );
  return rest === code ? code : `import { loadCore } from "./load-core.cjs";${rest}`;
}

/** Drops the ESM chunks in favour of the CommonJS ones, and has those load at first use. */
export const lazyChunks = {
  name: "lazy chunks",
  generateBundle({ format }, bundle) {
    if (format === "es") this.emitFile({ type: "asset", fileName: "load-core.cjs", source: LOADER });
    for (const [file, chunk] of Object.entries(bundle)) {
      const [, name, extension] = /^([\w-]+)\.([cm]js)$/.exec(file) ?? [];
      if (!name || !chunk.code) continue;
      if (extension === "mjs" && name in CHUNKS) delete bundle[file];
      else if (extension === "mjs") chunk.code = toEsmEntry(chunk.code);
      else if (name in CHUNKS) chunk.code = (name === "core" ? toCore : toLateChunk)(tidy(chunk.code));
      else chunk.code = loadThrough('require("./core.cjs")', chunk.code);
    }
  },
};
