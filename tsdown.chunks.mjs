// Load time goes by bytes, so on a server the code is in chunks that load at first use. Only `require` can do that in
// a way that bundlers follow. So the chunks are CommonJS, and the ESM entries import the very same ones.

/** The source files of each chunk. The first row that fits a file counts. */
const CHUNKS = {
  store: [/^drivers\/store\/(?!sqlite\/)/],
  records: [/^drivers\/(?!memory\/|bullmq\/|store\/|engine$)/],
  text: [/^dsl\/(text\/|parse)/],
  rrule: [/^triggers\/rrule\/(?!lines)/, /^dsl\/rrule-start/],
  queries: [
    /^triggers\/(previous|cron\/write)/,
    /^dsl\/(anchored|preview|to-cron)/,
    /^runtime\/(run-all|run-between|run-loop|wait-until)/,
    /^drivers\/memory\/ticks/,
  ],
  changes: [/^dsl\/(identity|moved-runs|policies)/, /^job\/change-schedule/, /^runtime\/storable/],
  calendar: [
    /^time\/(zone|read\/(days|exception|moment|text|time-of-day|zone))/,
    /^triggers\/(?!(cron\/trigger|date|filter|interval|listed|trigger)$)/,
    /^dsl\/(compile-(calendar|during|filter|roll)|cron-start|format|steps)/,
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

/** Moves each `require` of a chunk, but for the core, from the top of the code to the places that use it. */
function requireAtUse(code) {
  const names = [...Object.keys(CHUNKS).filter((name) => name !== "core"), "luxon", "cron-parser"];
  const requires = new RegExp(`^(?:const|let) (\\w+) = (require\\("\\./(?:${names.join("|")})\\.cjs"\\));`, "gm");
  return [...code.matchAll(requires)].reduce(
    (rest, [line, name, call]) => rest.replace(line, `let ${name};`).replaceAll(`${name}.`, `(${name} ??= ${call}).`),
    code,
  );
}

/** No export changes once its chunk has loaded, and getters are slow to define and to call. */
function exportValues(code) {
  return code.replace(
    /^Object\.defineProperty\(exports, "([\w$]+)", \{[^}]*return ([\w$]+);\s*\}\s*\}\);/gm,
    "exports.$1 = $2;",
  );
}

/** V8 keeps a file's source, and at twice the size if one character of it needs two bytes. No such one is in raw text. */
function toAscii(code) {
  return code.replace(/[^\0-\x7f]/g, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`);
}

/** Node scans all of a CommonJS file that ESM imports, which takes longer than to run it. So ESM goes through this one. */
const LOADER = Object.keys(CHUNKS)
  .map((name) => `exports.${name} = () => require("./${name}.cjs");\n`)
  .join("");

function importThroughLoader(code) {
  const imports = new RegExp(`^import (\\{.*\\}) from "\\./(${Object.keys(CHUNKS).join("|")})\\.mjs";`, "gm");
  const rest = code.replace(
    imports,
    (_, names, chunk) => `const ${names.replaceAll(" as ", ": ")} = chunks.${chunk}();`,
  );
  return rest === code ? code : `import chunks from "./chunks.cjs";${rest}`;
}

/** Drops the ESM chunks in favour of the CommonJS ones, and has those load each other at first use. */
export const lazyChunks = {
  name: "lazy chunks",
  generateBundle({ format }, bundle) {
    if (format === "es") this.emitFile({ type: "asset", fileName: "chunks.cjs", source: LOADER });
    for (const [file, chunk] of Object.entries(bundle)) {
      const [, name, extension] = /^([\w-]+)\.([cm]js)$/.exec(file) ?? [];
      if (extension === "mjs" && name in CHUNKS) delete bundle[file];
      else if (extension === "mjs") chunk.code = importThroughLoader(chunk.code);
      else if (name in CHUNKS) {
        // A chunk has no use for the bundler's helpers, which are one more file.
        chunk.code = toAscii(exportValues(requireAtUse(chunk.code))).replace('require("./rolldown-runtime.cjs");', "");
      }
    }
  },
};
