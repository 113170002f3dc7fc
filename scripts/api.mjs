// Writes docs/api.md from the doc comments of everything that an entry point exports.
// With --check it writes nothing, and fails if the page is out of date.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript5";

const ROOT = join(import.meta.dirname, "..");
const PAGE = join(ROOT, "docs/api.md");
const INTRODUCTION = `# API reference

Every export of every entry point, with the members of its classes and interfaces. Your editor shows the
same text, with the full signatures. \`node scripts/api.mjs\` writes this page from the doc comments.`;

const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const entries = Object.keys(manifest.exports)
  .filter((path) => !path.endsWith(".json"))
  .map((path) => ({
    name: manifest.name + path.slice(1),
    file: join(ROOT, path === "." ? "src/index.ts" : `src/entries/${path.slice(2)}.ts`),
  }));
const program = ts.createProgram(
  entries.map(({ file }) => file),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ES2023, strict: true, types: [] },
);
const checker = program.getTypeChecker();
const undocumented = [];

const is = (symbol, flags) => (symbol.flags & flags) !== 0;
const resolved = (symbol) => (is(symbol, ts.SymbolFlags.Alias) ? checker.getAliasedSymbol(symbol) : symbol);
const byName = (a, b) => a.name.localeCompare(b.name, "en");
const anchorOf = (heading) =>
  heading
    .toLowerCase()
    .replace(/[^\w -]/g, "")
    .replaceAll(" ", "-");

/** A symbol's doc comments, each on one line: one for each overload, or for a value and a type of one name. */
function commentOf(symbol) {
  // The comment of `export * as t` stands on that statement.
  const onExport = symbol.declarations
    .filter(ts.isNamespaceExport)
    .flatMap(({ parent }) => parent.jsDoc ?? []);
  const parts = resolved(symbol).getDocumentationComment(checker);
  const texts = [...onExport.map(({ comment }) => comment), ...parts.map(({ text }) => text)];
  return texts
    .map((text) => text.replace(/\s+/g, " ").trim())
    .filter(Boolean)
    .join("<br>");
}

/** `parse(input, options?)` for what can be called, and otherwise the name. */
function labelOf(symbol) {
  const target = resolved(symbol);
  const isCallable = is(target, ts.SymbolFlags.Function | ts.SymbolFlags.Method | ts.SymbolFlags.Variable);
  const signatures = isCallable
    ? checker.getTypeOfSymbol(target).getNonNullableType().getCallSignatures()
    : [];
  const [longest] = signatures.toSorted((a, b) => b.parameters.length - a.parameters.length);
  if (!longest) return symbol.name + (is(target, ts.SymbolFlags.Optional) ? "?" : "");
  const parameters = longest.parameters.flatMap(({ name, valueDeclaration: node }, index) => {
    // A rest parameter of the type `[]` is there to refuse arguments.
    if (node.dotDotDotToken) return node.type?.getText() === "[]" ? [] : `...${name}`;
    const isOptional =
      checker.isOptionalParameter(node) || signatures.some((each) => each.parameters.length <= index);
    return (ts.isIdentifier(node.name) ? name : "options") + (isOptional ? "?" : "");
  });
  return `${symbol.name}${is(target, ts.SymbolFlags.Optional) ? "?." : ""}(${parameters.join(", ")})`;
}

function kindOf(symbol) {
  const target = resolved(symbol);
  if (symbol.declarations.every(ts.isTypeOnlyImportOrExportDeclaration)) return "type";
  if (is(target, ts.SymbolFlags.Class)) return "class";
  if (labelOf(symbol).endsWith(")")) return "function";
  return is(target, ts.SymbolFlags.Value) ? "value" : "type";
}

const isOurs = (node) => node.getSourceFile().fileName.startsWith(join(ROOT, "src"));

/** The documented members of an export, and the exported types that it has more from. */
function membersOf(symbol, exported) {
  const target = resolved(symbol);
  if (is(target, ts.SymbolFlags.ValueModule))
    return { members: checker.getExportsOfModule(target).toSorted(byName), bases: [] };
  const hasType = is(target, ts.SymbolFlags.Class | ts.SymbolFlags.Interface);
  const type = hasType ? checker.getDeclaredTypeOfSymbol(target) : checker.getTypeOfSymbol(target);
  const bases = hasType ? checker.getBaseTypes(type).filter((base) => exported.has(base.symbol)) : [];
  const members = type
    .getProperties()
    .filter(
      (member) =>
        /^[a-z]/i.test(member.name) &&
        member.declarations?.some(isOurs) &&
        !(
          ts.getCombinedModifierFlags(member.declarations[0]) &
          ts.ModifierFlags.NonPublicAccessibilityModifier
        ) &&
        !member.getJsDocTags().some(({ name }) => name === "internal") &&
        commentOf(member) !== "" &&
        !bases.some((base) => base.getProperty(member.name)?.declarations[0] === member.declarations[0]),
    );
  return { members, bases: bases.map((base) => exported.get(base.symbol)) };
}

function table(titles, rows) {
  const line = (cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`;
  return [titles, titles.map(() => "---"), ...rows].map(line).join("\n");
}

function sectionOf({ name, symbols }, exported) {
  const rows = [];
  const details = [];
  for (const symbol of symbols) {
    const { members, bases } = membersOf(symbol, exported);
    const label = `\`${kindOf(symbol) === "type" ? symbol.name : labelOf(symbol)}\``;
    const heading = `Members of \`${symbol.name}\``;
    if (commentOf(symbol) === "") undocumented.push(`${symbol.name} in ${name}`);
    rows.push([
      members.length > 0 ? `[${label}](#${anchorOf(heading)})` : label,
      kindOf(symbol),
      commentOf(symbol),
    ]);
    if (members.length === 0) continue;
    details.push(
      `### ${heading}`,
      ...(bases.length > 0
        ? [`It also has those of ${bases.map((base) => `\`${base}\``).join(" and ")}.`]
        : []),
      table(
        ["Member", "Description"],
        members.map((member) => [`\`${labelOf(member)}\``, commentOf(member)]),
      ),
    );
  }
  return [`## \`${name}\``, table(["Export", "Kind", "Description"], rows), ...details];
}

const modules = entries.map(({ name, file }) => {
  const symbols = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
  const isType = (symbol) => Number(kindOf(symbol) === "type");
  return { name, symbols: symbols.toSorted((a, b) => isType(a) - isType(b) || byName(a, b)) };
});
const exported = new Map(
  modules.flatMap(({ symbols }) => symbols.map((each) => [resolved(each), each.name])),
);
const contents = modules.map(({ name }) => `[\`${name}\`](#${anchorOf(name)})`).join(" · ");
const page = `${[INTRODUCTION, contents, ...modules.flatMap((each) => sectionOf(each, exported))].join("\n\n")}\n`;

const problems = undocumented.map((name) => `${name} has no doc comment.`);
if (!process.argv.includes("--check")) writeFileSync(PAGE, page);
else if (readFileSync(PAGE, "utf8") !== page)
  problems.push("docs/api.md is out of date. Run `node scripts/api.mjs`.");
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
