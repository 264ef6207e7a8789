// A bundler follows only a `require` of literal text, and lets the package be missing only inside a `try`.
function requireLiteral(id) {
  try {
    if (id === "bullmq") return require("bullmq");
    if (id === "bullmq/package.json") return require("bullmq/package.json");
    if (id === "ioredis") return require("ioredis");
    if (id === "pg") return require("pg");
  } catch (error) {
    // biome-ignore lint/complexity/noUselessCatch: the `try` is for bundlers.
    throw error;
  }
}

// Vite's dev server evaluates this file as ESM. It then exports nothing, and the peers load from the disk.
if (typeof exports === "object") exports.requireLiteral = requireLiteral;
