import type { Runs } from "./runs.js";

/**
 * Makes each pass through a loop's body a run. The body starts when the loop reads a tick's value, which is the only
 * call made from the body's own async context, and ends when the loop asks for the next tick or leaves.
 */
export function watchLoop(ticks: AsyncIterableIterator<Date>, runs: Runs): AsyncIterableIterator<Date> {
  const startBody = runs.watchBodies();
  if (!startBody) return ticks;
  let endBody: (() => void) | undefined;
  /** How often the iterator has been called. Only the tick of the last call can start a body. */
  let calls = 0;

  const noteCall = (): number => {
    endBody?.();
    endBody = undefined;
    return ++calls;
  };

  // `for await` reads `done` and then `value`, as soon as it has them. Code that calls `next()` by hand seldom does.
  const handOver = (value: Date, call: number, resolve: (result: IteratorResult<Date>) => void): void => {
    let hasReadDone = false;
    const result = {
      get done(): false {
        hasReadDone = true;
        return false;
      },
      get value(): Date {
        if (hasReadDone && call === calls) endBody ??= startBody();
        return value;
      },
    };
    resolve(result);
    void Promise.resolve().then(() =>
      Object.defineProperties(result, Object.getOwnPropertyDescriptors({ done: false, value })),
    );
  };

  return {
    next() {
      const call = noteCall();
      return new Promise((resolve, reject) => {
        ticks.next().then((result) => (result.done ? resolve(result) : handOver(result.value, call, resolve)), reject);
      });
    },
    async return() {
      noteCall();
      return (await ticks.return?.()) ?? { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
