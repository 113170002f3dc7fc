// What a project that installs the package sees, under both current compilers.
import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript5";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { makeFolder, writeFiles } from "../support/files.js";
import { ROOT, runNode, TSC, unpackInto } from "../support/project.js";

const TSC5 = join(ROOT, "node_modules/typescript5/bin/tsc");

const LIBRARY = `
import { copy, type Field, Model, Settings, t, validateCall } from "basesettings";

export class Database extends Model({ url: t.postgresUrl(), password: t.secret() }) {}

export class App extends Settings({
  port: t.port().default(8080),
  db: Database,
  log: t.object({ level: t.enum(["debug", "info"]).default("info"), files: t.array(t.object({ path: t.path() })) }),
  limits: t.record(t.int(), { keys: t.enum(["a", "b"]) }),
  keys: t.secret(t.array(t.string())),
  plugin: t.importable().optional(),
}, { extra: "allow" }) {
  get verbose() { return this.log.level === "debug"; }
}

export class Worker extends App.extend({ queue: t.string(), port: t.string() }) {}
export class Local extends Settings({ stage: t.literal("local") }) {}
export class Prod extends Settings({ stage: t.literal("prod"), group: t.object({ a: t.int() }) }) {}
export const staged = Settings.oneOf("stage", [Local, Prod]);
export const Derived = [Database.pick("url"), App.omit("db"), Database.partial()] as const;
export const point = t.object({ x: t.int(), y: t.int().default(0), z: t.int().optional() });
export const fields = Database.fields;
export const parsed = point.safeParse({});
export const wait = validateCall([t.duration(), t.int().optional()], async (ms) => ms, { returns: t.int() });

export function Page<Item extends Field>(item: Item) {
  return Model({ items: t.array(item), total: t.int() });
}
export function Box<Item extends Field>(item: Item) {
  return class extends Model({ item, size: t.int() }) {
    get isEmpty() { return this.size === 0; }
  };
}
export function Service<Extra extends Field>(extra: Extra) {
  return Settings({ extra, token: t.secret(extra), byName: t.record(extra) });
}
export function Named<Item extends Field>(item: Item) {
  return class extends Settings({ item, name: t.string() }) {
    get title() { return this.name.toUpperCase(); }
  };
}
export function pair<Item extends Field>(item: Item) {
  return t.object({ first: item, rest: t.array(item).optional() });
}
export class Databases extends Page(Database) {}

export const settings = App.load();
export const db = settings.db;
export const log = settings.log;
export const keys = settings.keys;
export const bare = Settings({ host: t.string(), retries: t.int().optional() }).load();
export const copied = copy(settings, { port: 1 });
export const pointValue = point.parse({});
`;

const HOVERS = {
  settings: "App",
  db: "Database",
  log: '{ readonly level: "debug" | "info"; readonly files: readonly { readonly path: string; }[]; }',
  keys: "Secret<readonly string[]>",
  bare: "{ readonly host: string; readonly retries: number | undefined; }",
  pointValue: "{ x: number; y: number; z?: number | undefined; }",
};

const large = (length: number) => `
import { Settings, t } from "basesettings";
class Large extends Settings({
${Array.from({ length }, (_, n) => `f${n}: ${[`t.int().default(1)`, `t.enum(["a${n}", "b"]).optional()`, `t.object({ k${n}: t.array(t.string()) })`][n % 3]},`).join("\n")}
}) {}
class Larger extends Large.extend({ more: t.int() }) {}
export const sum: number = Larger.load({ f0: 1, f2: { k2: [] } }).f3;
`;

const project = makeFolder();
const OPTIONS = ["--strict", "--module", "nodenext", "--target", "es2022", "--types", "node"];
const squeeze = (text: string) => text.replace(/\s+/g, " ").replaceAll('import("basesettings").', "");

beforeAll(() => {
  unpackInto(project, ["@types/node", "undici-types"]);
  writeFiles(project, { "library.ts": LIBRARY, "150.ts": large(150), "300.ts": large(300) });
});
afterAll(() => rmSync(project, { recursive: true, force: true }));

describe.each([
  ["7", TSC],
  ["5", TSC5],
])("TypeScript %s", (version, tsc) => {
  test("writes declarations for exported classes, schemas and generic models", async () => {
    const emit = ["--skipLibCheck", "--declaration", "--emitDeclarationOnly", "--outDir", version];
    expect(await runNode([tsc, ...OPTIONS, ...emit, "library.ts"], project)).toMatchObject({
      stdout: "",
      status: 0,
    });
    const declarations = squeeze(readFileSync(join(project, version, "library.d.ts"), "utf8"));
    expect(declarations).not.toMatch(/\bany\b|node_modules/);
    for (const [name, type] of Object.entries(HOVERS))
      expect(declarations).toContain(`const ${name}: ${type};`);
  });
});

test("the type tests also hold under TypeScript 5", async () => {
  expect(await runNode([TSC5, "-p", "test"], ROOT)).toMatchObject({ stdout: "", status: 0 });
});

function checkerOf(file: string) {
  const { options } = ts.parseCommandLine(OPTIONS);
  const program = ts.createProgram([join(project, file)], { ...options, types: [] });
  const source = program.getSourceFile(join(project, file)) as ts.SourceFile;
  return { program, source, checker: program.getTypeChecker() };
}

test("hovers show plain properties", () => {
  const { source, checker } = checkerOf("library.ts");
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(source) as ts.Symbol);
  const hovers = exported.map((symbol) => [
    symbol.name,
    checker.typeToString(checker.getTypeOfSymbol(symbol)),
  ]);
  expect(Object.fromEntries(hovers)).toMatchObject(HOVERS);
});

test("the checker's work grows in step with the number of fields", () => {
  const [half, full] = ["150.ts", "300.ts"].map((file) => {
    const { program, source } = checkerOf(file);
    expect(program.getSemanticDiagnostics(source).map(({ messageText }) => messageText)).toEqual([]);
    return program.getInstantiationCount();
  });
  expect(full).toBeLessThan(half * 2.1);
  expect(full).toBeLessThan(200_000);
});
