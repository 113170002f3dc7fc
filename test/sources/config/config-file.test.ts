// What the JSON, TOML and YAML sources share.
import { join } from "node:path";
import { t } from "basesettings";
import { stringify as toToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { stringify as toYaml } from "yaml";
import { folderWith } from "../../support/files.js";
import { load, loadFile, READERS, SECRET } from "../support.js";

const WRITERS = { json: (tree: object) => JSON.stringify(tree, null, 1), toml: toToml, yaml: toYaml };
const fields = { port: t.port().default(80) };

describe.each(["json", "toml", "yaml"] as const)("%s", (format) => {
  const write = WRITERS[format];
  const section = (name: string | string[], tree: object, profile?: string) =>
    load(fields, [READERS[format]("f", { section: name })], { files: { f: write(tree) }, profile });

  test.each([["tool.app"], [["tool", "app"]]])("the section %j hides the rest of the file", (name) => {
    const loaded = section(name, { port: 1, tool: { other: { x: 1 }, app: { port: 2 } } });
    expect(loaded).toMatchObject({ value: { port: 2 }, warnings: [] });
    expect(loaded.explanation.entries[0].origin).toMatchObject({ name: "tool.app.port", file: "f" });
  });

  test("a section's key may have dots, or a profile", () => {
    expect(section("my.app", { "my.app": { port: 1 } }).value.port).toBe(1);
    expect(section("env.{profile}", { env: { "eu.prod": { port: 1 } } }, "eu.prod").value.port).toBe(1);
    expect(section("{profile}", { port: 1 }).value.port).toBe(80);
  });

  test("a section that is not there sets nothing, and one that is a scalar is an error", () => {
    expect(section("constructor", { port: 1 }).value.port).toBe(80);
    const { issues, printed } = section("app", { app: SECRET });
    expect(issues).toMatchObject([{ code: "file_syntax" }]);
    expect(printed).not.toContain(SECRET);
  });

  test("$schema is ignored", () => {
    expect(
      loadFile(format, write({ $schema: "s.json", port: 1 }), fields, { extra: "forbid" }).value.port,
    ).toBe(1);
  });

  test("a relative path starts from the file's folder", () => {
    const baseDir = folderWith({ "etc/f": write({ data: "../data" }) });
    expect(load({ data: t.path() }, [READERS[format]("etc/f")], { baseDir }).value.data).toBe(
      join(baseDir, "data"),
    );
  });

  test("numbers lose no digits", () => {
    const text = write({ id: 1, any: 1, price: 2 })
      .replaceAll("1", "9007199254740993")
      .replace("2\n", "0.10000000000000000001\n");
    expect(loadFile(format, text, { id: t.bigint(), any: t.unknown(), price: t.decimal() }).value).toEqual({
      id: 9007199254740993n,
      any: 9007199254740993n,
      price: "0.10000000000000000001",
    });
    expect(loadFile(format, text, { id: t.int() }, { extra: "ignore" }).issues).toMatchObject([
      { path: ["id"] },
    ]);
  });

  test("a duplicate key is an error that names it, at its second line", () => {
    const text = write({ port: 1, trop: 2 });
    const line = text.split("\n").findIndex((each) => each.includes("trop")) + 1;
    expect(loadFile(format, text.replace("trop", "port"), fields).issues).toMatchObject([
      {
        code: "file_syntax",
        message: expect.stringContaining("the key port is given twice"),
        origin: { line },
      },
    ]);
  });

  test("a duplicate key inside a secret is not named", () => {
    const text = write({ users: { [SECRET]: "a", second: "b" } }).replace("second", SECRET);
    const { issues, printed } = loadFile(format, text, { users: t.secret(t.record(t.string())) });
    expect(issues).toMatchObject([{ message: expect.stringContaining("given twice") }]);
    expect(printed).not.toContain(SECRET);
  });

  test.each([
    ["beside the section", { tool: { a: 1, TWIN: 2, app: { port: 2 } } }, "a", undefined],
    [
      "for another table",
      { other: { a: 1 }, TWIN: { a: 1 }, tool: { app: { port: 2 } } },
      "other",
      undefined,
    ],
    ["in the section", { tool: { app: { port: 2, TWIN: 3 } } }, "port", "tool.app.port"],
    ["for the section", { tool: { app: { port: 2 }, TWIN: { port: 3 } } }, "app", "tool.app"],
  ])("a duplicate key %s counts only if it is read", (_, tree, twin, named) => {
    const files = { f: write(tree).replace("TWIN", twin) };
    const { value, issues } = load(fields, [READERS[format]("f", { section: "tool.app" })], { files });
    if (named) expect(issues).toMatchObject([{ message: expect.stringContaining(`the key ${named} is`) }]);
    else expect(value).toEqual({ port: 2 });
  });

  test("a Windows path that valid escapes have changed gives a warning", () => {
    const text = write({ dir: "*" }).replace(/["']\*["']/, '"C:\\temp\\new"');
    expect(loadFile(format, text, { dir: t.string() })).toMatchObject({
      value: { dir: "C:\temp\new" },
      warnings: [{ code: "suspicious_value", message: expect.stringContaining("Windows path") }],
    });
  });

  test("a syntax error points out a no-break space", () => {
    const text = write({ a: 1, port: 2 }).replace(" 2", "\xa02");
    expect(loadFile(format, text, fields).issues).toMatchObject([
      { code: "file_syntax", hint: expect.stringContaining("no-break") },
    ]);
  });

  test("a syntax error that a legacy byte causes is file_encoding", () => {
    // In Shift JIS this character ends in the byte of a backslash.
    const bytes = Buffer.from(write({ name: "*x" }).replace("*x", "\x95\x5cq"), "latin1");
    expect(loadFile(format, bytes, fields).issues).toMatchObject([{ code: "file_encoding" }]);
  });

  test("no key reaches a prototype", () => {
    const attack = '{"__proto__":{"polluted":1},"constructor":{"prototype":{"polluted":1}}}';
    const text = write(JSON.parse(`{"map":${attack},"any":${attack},${attack.slice(1)}`));
    const { value } = loadFile(
      format,
      text,
      { map: t.record(t.unknown()), any: t.unknown() },
      { extra: "allow" },
    );
    expect(Object.keys(value.any)).toEqual(["__proto__", "constructor"]);
    for (const object of [{}, value, value.map, value.any]) expect(object.polluted).toBeUndefined();
  });
});
