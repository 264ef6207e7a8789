// These are taken at once, since a wait on a test runner's fake timers would never end.
const { setImmediate: realImmediate, setTimeout: realTimeout } = globalThis;

/** Calls back in the next turn of the real event loop. */
export function nextTurn(callback: () => void): void {
  if (realImmediate) realImmediate(callback);
  else realTimeout(callback);
}

const LONGEST_TURN = 5;

let turnStart: number | undefined;
const endTurn = (): void => {
  turnStart = undefined;
};

/** For how many milliseconds timers and I/O have waited, counted from the first call in this turn of the event loop. */
export function lengthOfTurn(): number {
  const now = performance.now();
  if (turnStart === undefined) {
    turnStart = now;
    nextTurn(endTurn);
  }
  return now - turnStart;
}

/** Resolves with a value: at once, or after timers and I/O have had a turn if a loop of `await` has kept them waiting. */
export function resolveFairly<Value>(value: Value): Promise<Value> {
  if (lengthOfTurn() < LONGEST_TURN) return Promise.resolve(value);
  return new Promise((resolve) =>
    nextTurn(() => {
      endTurn();
      resolve(value);
    }),
  );
}
