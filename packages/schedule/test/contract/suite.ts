import { describe, test, vi } from "vitest";
import { available } from "../support/available";
import { WORLDS } from "../support/worlds";
import { World } from "./world";

export const STORES = ["a user's own store", "SQLite"];
export const ENGINES = ["Redis", "PostgreSQL"];
export const DURABLE = [...STORES, ...ENGINES];
const EVERYWHERE = ["memory", ...DURABLE];

/**
 * Calls `define` for each backend, with a `test` whose body gets a world of its own. `test.on(kinds)` is for the tests
 * that apply to only some backends. An engine's tests mostly wait, so they run side by side.
 */
export function contract(define, kinds = EVERYWHERE) {
  // Each test has a few replicas, and each of those a few connections.
  vi.setConfig({ maxConcurrency: 8 });
  for (const kind of kinds) {
    describe.skipIf(available[kind] === false)(kind, () => {
      const makeBackend = WORLDS[kind]();
      async function inWorld(body) {
        const world = new World(kind, makeBackend());
        try {
          return await body(world);
        } finally {
          await world.end();
        }
      }
      const add = (title, body) => test(title, { concurrent: ENGINES.includes(kind) }, () => inWorld(body));
      add.on = (some) => (some.includes(kind) ? add : () => {});
      define(add, { kind, inWorld });
    });
  }
}
