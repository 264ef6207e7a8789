import type { Clock } from "../time/clock.js";

/** Settles as `work` does, unless `limit` passes first: then it rejects with what `expire` gives. */
export function withTimeout<Result>(
  work: PromiseLike<Result>,
  clock: Clock,
  limit: number,
  expire: () => Error,
): Promise<Result> {
  return new Promise((resolve, reject) => {
    const cancel = clock.setTimer(() => reject(expire()), limit);
    Promise.resolve(work).then(resolve, reject).finally(cancel);
  });
}
