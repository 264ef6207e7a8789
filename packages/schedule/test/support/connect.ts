import { createRequire } from "node:module";

/** Opens a file with the library that the store would choose: two copies of SQLite in a process miss each other's locks. */
export function connect(file, readOnly = false) {
  try {
    return new (createRequire(import.meta.url)("better-sqlite3"))(file, { readonly: readOnly });
  } catch (error) {
    const builtIn = process.getBuiltinModule("node:sqlite");
    if (!builtIn) throw error;
    return new builtIn.DatabaseSync(file, { readOnly });
  }
}
