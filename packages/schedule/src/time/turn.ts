// These are taken at once, since a wait on a test runner's fake timers would never end.
const { setImmediate: realImmediate, setTimeout: realTimeout } = globalThis;
const later = (callback: () => void): unknown => (realImmediate ? realImmediate(callback) : realTimeout(callback));

const LONGEST_TURN = 5;

let turnStart: number | undefined;
const endTurn = (): void => {
  turnStart = undefined;
};

/** Resolves with a value: at once, or after timers and I/O have had a turn if a loop of `await` has kept them waiting. */
export function resolveFairly<Value>(value: Value): Promise<Value> {
  const now = performance.now();
  if (turnStart === undefined) {
    turnStart = now;
    later(endTurn);
  }
  if (now - turnStart < LONGEST_TURN) return Promise.resolve(value);
  return new Promise((resolve) =>
    later(() => {
      endTurn();
      resolve(value);
    }),
  );
}
