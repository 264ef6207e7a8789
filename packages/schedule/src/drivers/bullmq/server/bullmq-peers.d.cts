/** Loads one of this entry's peers or its package.json, in a way that a bundler can follow. */
export function requireLiteral(id: string): unknown;
