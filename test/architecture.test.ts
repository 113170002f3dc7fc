import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { ROOT } from "./support/project.js";

const MAY_IMPORT: Record<string, string[]> = {
  base: [],
  schema: ["base"],
  sources: ["base"],
  settings: ["base", "schema", "sources"],
  describe: ["base", "schema", "settings"],
  cli: ["base", "schema", "settings"],
  bin: ["base", "schema", "sources", "settings", "describe", "cli"],
  entries: ["base", "schema", "sources", "settings", "describe", "cli"],
  "index.ts": ["base", "schema", "sources", "settings"],
};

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

test("no module imports itself, directly or through others", () => {
  const inCycle = modules.filter(({ path }) => {
    const reached = new Set(runtimeImports(path).map(({ target }) => target));
    for (const next of reached) for (const { target } of runtimeImports(next)) reached.add(target);
    return reached.has(path);
  });
  expect(inCycle.map(({ path }) => path)).toEqual([]);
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
      folderOf(path) !== "bin" && /(?<![\w`"'.])process\??\.\w|globalThis\.process/.test(code),
  );
  expect(users.map(({ path }) => path)).toEqual([join("base", "platform.ts")]);
});

test("no code is generated at run time", () => {
  expect(modules.filter(({ code }) => /\beval\(|\bFunction\(/.test(code)).map(({ path }) => path)).toEqual(
    [],
  );
});
