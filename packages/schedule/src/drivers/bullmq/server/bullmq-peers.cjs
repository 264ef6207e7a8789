// A bundler follows only a `require` of literal text, and lets the package be missing only inside a `try`.
exports.requireLiteral = (id) => {
  try {
    if (id === "bullmq") return require("bullmq");
    if (id === "bullmq/package.json") return require("bullmq/package.json");
    if (id === "ioredis") return require("ioredis");
    if (id === "pg") return require("pg");
  } catch (error) {
    // biome-ignore lint/complexity/noUselessCatch: the `try` is for bundlers.
    throw error;
  }
};
