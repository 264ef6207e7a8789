// Compares the built declarations with each package's api-report.txt. With --write, it updates those files.
import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import ts from "typescript";

const printer = ts.createPrinter({ removeComments: true });
const parse = (path) => ts.createSourceFile(path, readFileSync(path, "utf8"), ts.ScriptTarget.Latest, true);
const nameOf = (statement) => (statement.name ?? statement.declarationList?.declarations[0].name)?.text;

function walk(node, visit) {
  visit(node);
  node.forEachChild((child) => walk(child, visit));
}

function reportOf(folder) {
  const { name, exports } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const files = readdirSync(`${folder}/dist`).filter((file) => file.endsWith(".d.mts"));
  const declarations = files.flatMap((file) => parse(`${folder}/dist/${file}`).statements.filter(nameOf));
  const entries = Object.entries(exports).flatMap(([path, target]) => {
    // The test clock has a report of its own.
    if (!target.import || path === "./test-clock") return [];
    const lists = parse(`${folder}/${target.import.types}`).statements.filter(ts.isExportDeclaration);
    return { path: name + path.slice(1), exported: lists.flatMap((list) => list.exportClause.elements) };
  });

  // The exports, and every type that they lead to.
  const reached = new Set(entries.flatMap(({ exported }) => exported.map((item) => item.name.text)));
  const named = (name) => declarations.filter((statement) => nameOf(statement) === name);
  for (const name of reached)
    assert.ok(
      named(name).some((statement) => statement.jsDoc),
      `${name} has no TSDoc`,
    );
  const exported = new Set(reached);
  for (const name of reached) {
    for (const statement of named(name)) {
      // The compiler can write out an alias in a user's declarations, but needs a name for these.
      if (ts.isInterfaceDeclaration(statement) || ts.isClassDeclaration(statement))
        assert.ok(exported.has(name), `A public signature mentions ${name}, which no entry exports`);
      walk(statement, (node) => {
        assert.notEqual(node.kind, ts.SyntaxKind.AnyKeyword, `${name} uses any`);
        if (ts.isIdentifier(node) && node.parent.name !== node) reached.add(node.text);
      });
    }
  }
  return [
    ...entries.map(
      ({ path, exported }) =>
        `// ${path}\n${exported
          .map((item) => `export ${item.getText()}`)
          .sort()
          .join("\n")}`,
    ),
    ...[...reached]
      .sort()
      .flatMap(named)
      .map((statement) => printer.printNode(ts.EmitHint.Unspecified, statement, statement.parent)),
  ].join("\n\n");
}

for (const folder of ["packages/schedule", "packages/schedule-test-clock"]) {
  const [path, report] = [`${folder}/api-report.txt`, `${reportOf(folder)}\n`];
  if (process.argv.includes("--write")) writeFileSync(path, report);
  if (report === readFileSync(path, "utf8")) continue;
  console.error(`The public API differs from ${path}. If that is meant, run "pnpm api-report" and commit the result.`);
  process.exit(1);
}
