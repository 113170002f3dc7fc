// Paths that come from a variable, and paths that lead nowhere.
import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { DefinitionError, env, jsonFile, secretsDir, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { yamlFile } from "basesettings/yaml";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { FORMATS, load, type Options, READERS, SECRET } from "../support.js";

const fields = { v: t.int().default(0) };
const TEXTS = { env: "APP_V=1", json: '{"v":1}', toml: "v=1", yaml: "v: 1" };

describe("{ from }", () => {
  test.each(FORMATS)("names a %s file, and is no unknown variable", (format) => {
    const options = { envPrefix: "APP_", env: { APP_CONFIG: " etc/f\n" }, files: { "etc/f": TEXTS[format] } };
    const loaded = load(fields, [env(), READERS[format]({ from: "APP_CONFIG", default: "other" })], options);
    expect(loaded).toMatchObject({ value: { v: 1 }, warnings: [] });
    expect(loaded.explanation.entries[0].origin?.file).toBe(join("etc", "f"));
  });

  test("names a secrets folder, which hints then point to", () => {
    const options = { envPrefix: "APP_", env: { APP_SECRETS: "s" }, files: { "s/v": "1" } };
    const sources = [env(), secretsDir({ from: "APP_SECRETS" })];
    expect(load(fields, sources, options)).toMatchObject({ value: { v: 1 }, warnings: [] });
    expect(load({ key: t.secret() }, sources, options).message).toContain(`create ${join("s", "key")}`);
  });

  test.each([undefined, " "])("with the variable %j, it is the default or nothing", (CONFIG) => {
    const options = { env: { CONFIG }, files: { "dev.json": TEXTS.json }, profile: "dev" };
    const read = (path: object) => load(fields, [jsonFile([{ from: "CONFIG", ...path }])], options);
    expect(read({ default: "{profile}.json" }).value.v).toBe(1);
    expect(read({})).toMatchObject({ value: { v: 0 }, warnings: [] });
    expect(read({ default: "none" }).issues).toMatchObject([{ code: "file_missing" }]);
  });

  test("what it names must exist, whatever missing says", () => {
    for (const source of [dotenv, secretsDir]) {
      const sources = [source({ from: "WHERE" }, { missing: "ok" })];
      expect(load({ v: t.int() }, sources, { env: { WHERE: "none" } }).issues).toMatchObject([
        { code: "file_missing", message: expect.stringContaining("WHERE"), origin: { file: "none" } },
      ]);
    }
  });

  test.each([`{"key":"${SECRET}"}`, `KEY=${SECRET}`, `a: 1\nkey: ${SECRET}`, `https://u:${SECRET}@h/c.json`])(
    "%j is no path, and is not shown",
    (CONFIG) => {
      const { issues, printed } = load(fields, [jsonFile({ from: "CONFIG" })], { env: { CONFIG } });
      expect(issues).toMatchObject([{ code: "file_missing", message: expect.stringContaining("CONFIG") }]);
      expect(printed).not.toContain(SECRET);
    },
  );

  test.each([
    { from: "" },
    { from: undefined },
    { from: 1 },
    { from: "A", default: "" },
    { from: "A", fallback: "f" },
  ])("%j is a DefinitionError", (path) => expect(() => jsonFile(path as never)).toThrow(DefinitionError));
});

describe("an optional file that is missing", () => {
  const warningsFor = (path: string | string[], beside: string, options?: Options) =>
    load(fields, [yamlFile(path, { missing: "ok" })], { files: { [beside]: "" }, ...options }).warnings;

  test.each([
    ["c.yaml", "c.yml"],
    ["c.yml", "c.yaml"],
    ["config.json", "config.jsonc"],
    ["config.toml", "confg.toml"],
    ["config.toml", "config.toml.toml"],
    [".env", ".env.txt"],
    [".env", "env"],
    [".env.local", ".env-local"],
    ["config/app.yaml", "configs/app.yaml"],
    [".env.{profile}", ".env.production", "prodution"],
    [".env.{profile}", ".env.production", "prod"],
    [".env.{profile}", ".env.dev", "development"],
    ["{profile}/app.yaml", "staging/app.yaml", "stagign"],
  ])("gives a warning for %s beside %s", (path, beside, profile?: string) => {
    expect(warningsFor(path, beside, { profile })).toMatchObject([
      { code: "file_missing", hint: `did you mean ${join(beside)}?` },
    ]);
  });

  test.each([
    [".env", ".env.example"],
    [".env", ".envrc"],
    [".env", ".venv/x"],
    [".env", "env/x"],
    [".env", ".env/pyvenv.cfg"],
    [".env", "env.ts"],
    [".env.local", ".env"],
    ["config.json", "tsconfig.json"],
    ["config.json", "config.js"],
    ["config.yaml", "config.toml"],
    ["config/app.yaml", "configs/other.yaml"],
    [".env.{profile}", ".env.production", "test"],
    [".env.{profile}", ".env.prod-us", "prod-eu"],
    [".env.{profile}", ".env.eu-east", "eu-west"],
    [".env.{profile}", ".env.node1", "node2"],
    [".env.{profile}", ".env.test.local", "test"],
  ])("gives none for %s beside %s", (path, beside, profile?: string) => {
    expect(warningsFor(path, beside, { profile })).toEqual([]);
  });

  test("gives none for a spelling that the source lists too", () => {
    expect(warningsFor(["c.yaml", "c.yml"], "c.yml")).toEqual([]);
  });

  test("the error for a required file has the same hint", () => {
    expect(load(fields, [yamlFile("c.yaml")], { files: { "c.yml": "" } }).issues).toMatchObject([
      { hint: "did you mean c.yml?" },
    ]);
  });

  test.each([
    [".env", dotenv()],
    [join("s", "v"), secretsDir("s")],
  ])("gives a warning if %s is an empty folder", (file, source) => {
    const baseDir = folderWith();
    mkdirSync(join(baseDir, file), { recursive: true });
    expect(load(fields, [source], { baseDir })).toMatchObject({
      value: { v: 0 },
      warnings: [{ code: "file_missing", hint: expect.stringContaining("bind mount"), origin: { file } }],
    });
  });
});

test("a file in the place of the secrets folder gives a warning", () => {
  expect(load(fields, [secretsDir("s")], { files: { s: SECRET } }).warnings).toMatchObject([
    { code: "file_missing", hint: "there is a file of that name" },
  ]);
});
