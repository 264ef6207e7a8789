/** Told of each handler that a promise gets. */
interface PromiseWatcher {
  /** The calling code awaits the promise, also through `Promise.all` and the like. */
  onAwait?(): void;
  /** A rejection would be heard. */
  onCatch?(): void;
}

/** `await` and the combinators hand `then` the engine's own functions, which have no name and no source. */
const isFromEngine = (handler: unknown): boolean =>
  typeof handler === "function" && handler.name === "" && String(handler).includes("[native code]");

/** A promise that tells how it, and each promise chained to it, is used. `await` calls `then` only on a subclass. */
export class WatchedPromise<Value> extends Promise<Value> {
  #watcher: PromiseWatcher | undefined;

  static of<Value>(promise: Promise<Value>, watcher: PromiseWatcher): Promise<Value> {
    const watched = new WatchedPromise<Value>((resolve, reject) => promise.then(resolve, reject));
    watched.#watcher = watcher;
    return watched;
  }

  /** Counts the calling code as awaiting `value`, if that is a watched promise. */
  static noteAwait(value: unknown): void {
    if (value instanceof WatchedPromise) value.#watcher?.onAwait?.();
  }

  // biome-ignore lint/suspicious/noThenProperty: it is a promise.
  override then<Result = Value, Recovery = never>(
    onValue?: ((value: Value) => Result | PromiseLike<Result>) | null,
    onError?: ((error: unknown) => Recovery | PromiseLike<Recovery>) | null,
  ): Promise<Result | Recovery> {
    if (isFromEngine(onValue)) this.#watcher?.onAwait?.();
    if (onError) this.#watcher?.onCatch?.();
    const chained = super.then(onValue, onError) as WatchedPromise<Result | Recovery>;
    chained.#watcher = this.#watcher;
    return chained;
  }

  // The inherited one also calls `then` with the engine's functions, though it neither awaits nor catches.
  override finally(onEnd?: (() => void) | null): Promise<Value> {
    return WatchedPromise.of(
      new Promise<Value>((resolve, reject) => super.then(resolve, reject)).finally(onEnd),
      this.#watcher ?? {},
    );
  }
}
