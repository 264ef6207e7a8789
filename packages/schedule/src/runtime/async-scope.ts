/** An `AsyncResource`, which holds the async context of the code that made it. */
export interface AsyncScope {
  runInAsyncScope<Argument>(work: (argument: Argument) => void, self: undefined, argument: Argument): void;
}

let AsyncResource: (new (type: string) => AsyncScope) | null | undefined;
let hasPlainScopes: boolean | undefined;

/** The present async context, on runtimes that have one. */
export function captureScope(): AsyncScope | undefined {
  if (AsyncResource === undefined)
    AsyncResource = globalThis.process?.getBuiltinModule?.("node:async_hooks")?.AsyncResource ?? null;
  return AsyncResource ? new AsyncResource("everydo") : undefined;
}

function copyOf(scope: AsyncScope): AsyncScope {
  return Object.assign(Object.create(Object.getPrototypeOf(scope)), scope);
}

function canCopy(scope: AsyncScope): boolean {
  try {
    copyOf(scope).runInAsyncScope(() => {}, undefined, undefined);
    return true;
  } catch {
    return false;
  }
}

/**
 * Calls `work` in a scope, and leaves that as it was. Up to Node 22, `AsyncLocalStorage.enterWith` writes to the
 * scope's properties, so `work` gets a copy. Where a scope cannot be copied, `enterWith` does not change it either.
 */
export function runInScope<Argument>(scope: AsyncScope, work: (argument: Argument) => void, argument: Argument): void {
  hasPlainScopes ??= canCopy(scope);
  (hasPlainScopes ? copyOf(scope) : scope).runInAsyncScope(work, undefined, argument);
}
