/** Loads one of this entry's peers or its package.json, in a way that a bundler can follow. Vite's dev server has none. */
export const requireLiteral: ((id: string) => unknown) | undefined;
