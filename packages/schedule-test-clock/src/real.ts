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

/**
 * Calls `step` until it gives `false`, each time once no promise callback is left to run. Call it from such a callback:
 * a tick then comes after all of them. It uses callbacks, since each promise is costly while async contexts are followed.
 */
export function repeatAfterMicrotasks(step: () => boolean): Promise<void> {
  return new Promise((resolve, reject) => {
    const resolved = Promise.resolve();
    const queueStep = () => void resolved.then(takeStep);
    const wait = realNextTick && realSetImmediate ? () => realNextTick(queueStep) : () => nextTurn().then(takeStep);
    const takeStep = (): void => {
      try {
        if (step()) wait();
        else resolve();
      } catch (error) {
        reject(error);
      }
    };
    wait();
  });
}
