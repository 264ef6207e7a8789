// Writes modules that export, with inferred types, all that the installed packages offer: each export, its members, and
// their arguments and results. To write declarations for them, the compiler must find a name for each type.
import assert from "node:assert/strict";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";

// Nest has its own oldest TypeScript, so its check compiles that entry.
const entries = ["@everydo/schedule", "@everydo/schedule-test-clock"].flatMap((name) =>
  Object.entries(JSON.parse(readFileSync(`node_modules/${name}/package.json`)).exports)
    .filter(([path, target]) => target.import && path !== "./nestjs")
    .map(([path, target]) => ({ id: name + path.slice(1), file: `node_modules/${name}/${target.import.types}` })),
);
const program = ts.createProgram(
  entries.map(({ file }) => file),
  { strict: true, module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2022 },
);
const checker = program.getTypeChecker();
const isOwn = ({ declarations = [] }) =>
  declarations.some((node) => node.getSourceFile().fileName.includes("@everydo"));

/** The expression itself, and expressions for what can be reached from it. */
function* reach(expression, type, seen) {
  // One instance of a generic type stands for all.
  const generic = type.target ?? type;
  if (seen.has(generic)) return;
  seen.add(generic);
  yield expression;
  const defined = checker.getNonNullableType(type);
  if (defined.getCallSignatures().length > 0) yield* [`argumentsOf(${expression}!)`, `resultOf(${expression}!)`];
  if (defined.getConstructSignatures().length > 0) yield `constructorArgumentsOf(${expression})`;
  for (const member of defined.getProperties().filter((member) => /^[a-z]\w*$/i.test(member.name) && isOwn(member)))
    yield* reach(`${expression}!.${member.name}`, checker.getTypeOfSymbol(member), seen);
}

function* expressionsOf({ file }) {
  const seen = new Set();
  for (const exported of checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)))) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    if (symbol.flags & (ts.SymbolFlags.Function | ts.SymbolFlags.Variable) || symbol.exports?.has("__constructor"))
      yield* reach(`entry.${exported.name}`, checker.getTypeOfSymbol(symbol), seen);
    if (!(symbol.flags & ts.SymbolFlags.Type)) continue;
    const required = symbol.declarations[0].typeParameters?.filter((parameter) => !parameter.default) ?? [];
    const typeArguments = required.length > 0 ? `<${required.map(() => "{ work(count: number): string }")}>` : "";
    yield* reach(`make<entry.${exported.name}${typeArguments}>()`, checker.getDeclaredTypeOfSymbol(symbol), seen);
  }
}

const HELPERS = `
declare function make<Value>(): Value;
declare function argumentsOf<Work>(work: Work): Work extends (this: never, ...args: infer Args) => unknown ? Args : never;
declare function resultOf<Work>(work: Work): Work extends (this: never, ...args: never) => infer Result ? Result : never;
declare function constructorArgumentsOf<Args extends unknown[]>(kind: new (...args: Args) => unknown): Args;`;

mkdirSync("probes", { recursive: true });
for (const entry of entries) {
  const lines = [...expressionsOf(entry)].map((expression, index) => `export const probe${index} = ${expression};`);
  assert.ok(lines.length > 1, `${entry.id} gave nothing to check`);
  const source = [`import * as entry from "${entry.id}";`, HELPERS, ...lines].join("\n");
  for (const extension of ["mts", "cts"]) writeFileSync(`probes/${entry.id.replace(/\W/g, "_")}.${extension}`, source);
  console.log(`${entry.id}: ${lines.length} values`);
}
