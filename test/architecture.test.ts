import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/project.js";

const ENGINE = ["base", "secrets", "schema"];
const LOADER = [...ENGINE, "sources", "settings"];
const TOOLS = [...LOADER, "watch", "testing", "describe"];
const EVERYTHING = [...TOOLS, "cli", "frameworks", "bin"];

const MAY_IMPORT: Record<string, string[]> = {
  base: [],
  secrets: ["base"],
  schema: ["base", "secrets"],
  sources: ["base"],
  settings: LOADER,
  watch: LOADER,
  testing: LOADER,
  describe: LOADER,
  cli: TOOLS,
  frameworks: TOOLS,
  bin: EVERYTHING,
  entries: EVERYTHING,
  "index.ts": LOADER,
};

/** Each imports only those before it. */
const STEPS = ["plan", "read", "bind", "merge", "validate", "report"];

const src = join(ROOT, "src");
const modules = readdirSync(src, { recursive: true, encoding: "utf8" })
  .filter((path) => path.endsWith(".ts"))
  .map((path) => {
    const text = readFileSync(join(src, path), "utf8");
    const imports = [...text.matchAll(/^(?:import|export)( type)?\b[^;"]*? from "([^"]+)";/gm)].map(
      ([, type, from]) => ({
        isType: type !== undefined,
        target: from.startsWith(".")
          ? relative(src, join(src, dirname(path), from)).replace(/\.js$/, ".ts")
          : from,
        isLocal: from.startsWith("."),
      }),
    );
    return { path, imports, code: text.replace(/\/\*.*?\*\/|\/\/.*?$/gms, "") };
  });

const folderOf = (path: string) => path.split(/[\\/]/)[0];
const runtimeImports = (path: string) =>
  modules.find((module) => module.path === path)?.imports.filter(({ isType }) => !isType) ?? [];

test("imports between folders run one way", () => {
  const wrong = modules.flatMap(({ path, imports }) =>
    imports
      .filter(
        ({ isLocal, target }) =>
          isLocal && ![folderOf(path), ...MAY_IMPORT[folderOf(path)]].includes(folderOf(target)),
      )
      .map(({ target }) => `${path} imports ${target}`),
  );
  expect(modules.flatMap(({ imports }) => imports).length).toBeGreaterThan(100);
  expect(wrong).toEqual([]);
});

test("each step of a load imports only the steps before it", () => {
  const stepOf = (path: string) =>
    folderOf(path) === "settings" ? STEPS.indexOf(path.split(/[\\/]/)[1]) : undefined;
  const steps = modules.filter(({ path }) => stepOf(path) >= 0);
  const wrong = steps.flatMap(({ path, imports }) =>
    imports
      .filter(({ target }) => stepOf(target) === -1 || stepOf(target) > stepOf(path))
      .map(({ target }) => `${path} imports ${target}`),
  );
  expect(new Set(steps.map(({ path }) => STEPS[stepOf(path)]))).toEqual(new Set(STEPS));
  expect(wrong).toEqual([]);
});

test("no module imports itself through others, nor its own types outside the engine's core", () => {
  // A schema, its description and the state of a run are types that must name each other.
  const isCore = (path: string) => path.startsWith(join("schema", "core"));
  const importsOf = (path: string) =>
    (modules.find((module) => module.path === path)?.imports ?? []).filter(
      ({ isType }) => !(isType && isCore(path)),
    );
  const inCycle = modules.filter(({ path }) => {
    const reached = new Set(importsOf(path).map(({ target }) => target));
    for (const next of reached) for (const { target } of importsOf(next)) reached.add(target);
    return reached.has(path);
  });
  expect(inCycle.map(({ path }) => path)).toEqual([]);
});

test("no folder but that of the types has more than 20 files", () => {
  const folders = modules
    .map(({ path }) => dirname(path))
    .filter((folder) => folder !== join("schema", "types"));
  const crowded = folders.filter((folder) => folders.filter((other) => other === folder).length > 20);
  expect([...new Set(crowded)]).toEqual([]);
});

test("the main entry reaches no package and no node: module", () => {
  const reached = new Set(["index.ts"]);
  for (const path of reached) for (const { target } of runtimeImports(path)) reached.add(target);
  expect([...reached]).toContain(join("settings", "load.ts"));
  expect([...reached].filter((path) => !path.endsWith(".ts"))).toEqual([]);
});

test("only the platform module and the command use `process`", () => {
  const users = modules.filter(
    ({ path, code }) =>
      folderOf(path) !== "bin" &&
      /(?<![\w`"'.])process\??\.\w|(?:globalThis|globals\(\))\.process/.test(code),
  );
  // Next.js fills a variable into the browser's code only where `process.env.NAME` is written out.
  expect(users.map(({ path }) => path)).toEqual([
    join("base", "platform.ts"),
    join("frameworks", "public.ts"),
  ]);
});

test("no code is generated at run time", () => {
  expect(modules.filter(({ code }) => /\beval\(|\bFunction\(/.test(code)).map(({ path }) => path)).toEqual(
    [],
  );
});
