/**
 * Makes `instanceof` know the instances of a class's other copies. A process has one copy for `import`, one for
 * `require`, and one for each bundle that holds the package.
 */
export function brand(branded: { readonly prototype: object }, name: string): void {
  const key = Symbol.for(`everydo.${name}`);
  Object.defineProperty(branded.prototype, key, { value: true });
  Object.defineProperty(branded, Symbol.hasInstance, {
    value(this: { prototype: object }, value: unknown) {
      // A subclass inherits this method, and knows only its own instances.
      if (this !== branded) return Object.prototype.isPrototypeOf.call(this.prototype, Object(value));
      return key in Object(value);
    },
  });
}
