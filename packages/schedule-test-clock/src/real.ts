// The real timers, taken before any fakes can replace them.

const { setTimeout: realSetTimeout, clearTimeout: realClearTimeout } = globalThis;
const realSetImmediate = globalThis.setImmediate as typeof setImmediate | undefined;
const realNextTick = globalThis.process?.nextTick as typeof process.nextTick | undefined;

/** Calls back after real milliseconds, and gives a function that cancels it. */
export function setRealTimer(callback: () => void, delay: number): () => void {
  const handle = realSetTimeout(callback, delay);
  return () => realClearTimeout(handle);
}

/** Resolves after one turn of the event loop. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    if (realSetImmediate) {
      realSetImmediate(resolve);
      return;
    }
    // Browsers hold nested timeouts back by 4 ms, but not messages.
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener("message", () => {
      port1.close();
      resolve();
    });
    port1.start();
    port2.postMessage(null);
  });
}

/** Resolves when no promise callback is left to run. Call it from such a callback: a tick then comes after all of them. */
export function microtasksDone(): Promise<void> {
  return realNextTick && realSetImmediate ? new Promise((resolve) => realNextTick(resolve)) : nextTurn();
}
