/** `{ ...base, ...changes }`. On Node 20, such a spread takes microseconds for each key that `base` lacks. */
export function extend<Base extends object>(base: Base, changes: Partial<Base>): Base {
  return Object.assign({}, base, changes);
}
