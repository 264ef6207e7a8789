// A bundler follows only a `require` of literal text, and lets the package be missing only inside a `try`.
function requireLiteral(id) {
  try {
    if (id === "better-sqlite3") return require("better-sqlite3");
    if (id === "better-sqlite3/package.json") return require("better-sqlite3/package.json");
  } catch (error) {
    // biome-ignore lint/complexity/noUselessCatch: the `try` is for bundlers.
    throw error;
  }
}

// Vite's dev server evaluates this file as ESM. It then exports nothing, and the peers load from the disk.
if (typeof exports === "object") exports.requireLiteral = requireLiteral;
