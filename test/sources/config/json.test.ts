import { join } from "node:path";
import { DefinitionError, packageJson, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { linesOf, load, loadFile, SECRET } from "../support.js";

describe("jsonFile", () => {
  test("a bad value names its line, in lists too", () => {
    const text = '{"list": [\n  {"n": "x"},\n\n  {\n    "n":\n "y"}],\n"ns": [1,\n"z"]}';
    const { issues } = loadFile("json", text, {
      list: t.array(t.object({ n: t.int() })),
      ns: t.array(t.int()),
    });
    expect(issues.map(({ origin }) => [origin?.name, origin?.line])).toEqual([
      ["list[0].n", 2],
      ["list[1].n", 5],
      ["ns[1]", 8],
    ]);
  });

  test.each([
    [`{\n"key": ${SECRET}}`, "expected a value"],
    [`{\n"key": "${SECRET}\n}`, "not closed"],
    [`{\n"key": ["${SECRET}",,]}`, "expected a value"],
    [`{\n"key": "${SECRET}" /* c\n}`, "comment is not closed"],
    [`{\n'key': '${SECRET}'}`, "double quotes"],
    [`{\n"key": "C:\\${SECRET}"}`, "backslash twice"],
    [`{\n"key": "${SECRET}"\n\n`, "ends too soon"],
    [`{}\n"${SECRET}"`, "end of the text"],
  ])("%j is one file_syntax error that does not quote it", (text, reason) => {
    const { issues, printed } = loadFile("json", text, { key: t.string() });
    expect(issues).toMatchObject([
      { code: "file_syntax", message: expect.stringContaining(reason), origin: { line: 2 } },
    ]);
    expect(printed).not.toContain(SECRET.slice(0, 6));
  });

  test("takes comments and trailing commas, and lines stay right", () => {
    const text =
      '/* a\n"b" */ { // c\n"url": "a//b/*c*/", /**/\n"list": [1, // d\n],\n"n" /* e */ : 2,\n} // end';
    const loaded = loadFile("json", text, { url: t.string(), list: t.array(t.int()), n: t.int() });
    expect(loaded.value).toEqual({ url: "a//b/*c*/", list: [1], n: 2 });
    expect(linesOf(loaded)).toMatchObject({ url: 3, n: 6 });
  });

  test("a file of comments sets nothing", () => {
    expect(loadFile("json", "// none", { n: t.int().default(1) }).value).toEqual({ n: 1 });
  });

  test.each(["[]", "null", '"text"'])("%s at the top is an error", (text) => {
    expect(loadFile("json", text, { key: t.string() }).issues).toMatchObject([{ code: "file_syntax" }]);
  });
});

describe("packageJson", () => {
  const fields = { port: t.port().default(80) };
  const files = {
    "package.json": '{"name": "top",\n"app": {"port": 1}, "config": {"app": {"port": 2}}}',
    "src/deep/x": "",
    "inner/package.json": '{"name": "inner"}',
  };
  const from = (folder: string, key: string) =>
    load(fields, [packageJson(key)], { baseDir: join(folderWith(files), folder) });

  test("reads one key of the nearest package.json", () => {
    const loaded = from("src/deep", "app");
    expect(loaded).toMatchObject({ value: { port: 1 }, warnings: [] });
    expect(loaded.explanation.entries[0].origin).toMatchObject({
      source: "packageJson",
      name: "app.port",
      line: 2,
    });
    expect(from("src", "config.app").value.port).toBe(2);
  });

  test("stops at the nearest, even if that lacks the key", () => {
    expect(from("inner", "app").value.port).toBe(80);
  });

  test("needs no file", () => {
    expect(load(fields, [packageJson("app", { searchUp: 0 })]).value.port).toBe(80);
  });

  test("needs a key", () => {
    expect(() => packageJson(undefined as never)).toThrow(DefinitionError);
  });
});
