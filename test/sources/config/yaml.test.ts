import { type Field, t } from "basesettings";
import { yamlFile } from "basesettings/yaml";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { linesOf, load, loadFile, SECRET } from "../support.js";

describe("the schema interprets a plain scalar", () => {
  test.each<[string, Field, unknown]>([
    ["1.10", t.string(), "1.10"],
    ["0123", t.string(), "0123"],
    ["NO", t.string(), "NO"],
    ["true", t.string(), "true"],
    ["0x1F", t.string(), "0x1F"],
    ["1e3", t.string(), "1e3"],
    ["12:30", t.string(), "12:30"],
    ["[1.10, NO]", t.array(t.string()), ["1.10", "NO"]],
    ["{010: 1.0, true: x}", t.record(t.string()), { "010": "1.0", true: "x" }],
    ["yes", t.boolean(), true],
    ["Off", t.boolean().strict(), false],
    ["0x1F", t.int(), 31],
    ["0o17", t.int(), 15],
    ["010", t.int(), 10],
    ["1_000", t.int(), 1000],
    [".inf", t.number({ allowInfNan: true }), Infinity],
    ["2024-02-29", t.date(), "2024-02-29"],
    ["~", t.int().nullable(), null],
    ['"null"', t.string().nullable(), "null"],
    ["", t.string().default("unset"), "unset"],
    ['""', t.string().default("unset"), ""],
    ["[1.10, 0x1F, true, yes, null, '1']", t.unknown(), [1.1, 31, true, "yes", null, "1"]],
    ["!!str 1", t.unknown(), "1"],
    ["!!binary aGk=", t.bytes(), new TextEncoder().encode("hi")],
    ["|\n  a\n  b\n", t.string(), "a\nb\n"],
    [">-\n  a\n  b\n", t.string(), "a b"],
  ])("v: %j", (text, v, expected) => {
    const { value, issues } = loadFile("yaml", `v: ${text}`, { v });
    expect(issues).toEqual([]);
    expect(value.v instanceof Uint8Array ? new Uint8Array(value.v) : value.v).toEqual(expected);
  });
});

test("an empty list item is an error at its line", () => {
  expect(loadFile("yaml", "v:\n- a\n-\n- b", { v: t.array(t.string()) }).issues).toMatchObject([
    { path: ["v", 1] },
  ]);
});

test.each(["# only a comment", "---\n", "---\n...\n"])("%j is an empty layer", (text) => {
  expect(loadFile("yaml", text, { v: t.int().default(1) }).value).toEqual({ v: 1 });
});

test("document marks and a version change nothing", () => {
  expect(loadFile("yaml", "%YAML 1.1\n---\nv: [010, no]\n---\n", { v: t.unknown() }).value.v).toEqual([
    10,
    "no",
  ]);
});

describe("anchors and merges", () => {
  const group = t.object({ x: t.string().optional(), y: t.string().optional(), z: t.string().optional() });
  const text =
    "a: &a\n  x: 1.10\n  y: &y a\nb: &b\n  y: b\n  z: b\nc:\n  z: own\n  <<: [*a, *b]\nd: *a\ne: *y\n";
  const fields = { a: group, b: group, c: group, d: group, e: t.string() };

  test("own keys win, then earlier anchors", () => {
    expect(loadFile("yaml", text, fields).value).toMatchObject({
      c: { x: "1.10", y: "a", z: "own" },
      d: { x: "1.10" },
      e: "a",
    });
  });

  test("a merged value has the line where it is written", () => {
    expect(linesOf(loadFile("yaml", text, fields))).toMatchObject({
      "c.x": 2,
      "c.y": 3,
      "c.z": 8,
      "d.x": 2,
      e: 11,
    });
  });

  test("a quoted << is a key, and an empty anchor may be used", () => {
    expect(
      loadFile("yaml", 'a: &a\nv: {"<<": 1}\nb: *a', { v: t.unknown() }, { extra: "ignore" }).value,
    ).toEqual({ v: { "<<": 1 } });
  });
});

test("a bad value names its line, after multi-line strings and in lists", () => {
  const text = 'a: |\n  n: 1\n\nb: "x\n  y"\nlist:\n  - n: 1\n  - # c\n    n: x\nns: [1,\n  x]';
  const fields = { list: t.array(t.object({ n: t.int() })), ns: t.array(t.int()) };
  expect(
    loadFile("yaml", text, fields, { extra: "ignore" }).issues.map(({ origin }) => origin?.line),
  ).toEqual([9, 11]);
});

test.each([
  `key: !${SECRET}`,
  `key: !!${SECRET}`,
  `key: ! ${SECRET}`,
  `key: !a!${SECRET}`,
  `key: !!map [${SECRET}]`,
  `!${SECRET} key: 1`,
  `key: !!int ${SECRET}`,
  `key: !custom [${SECRET}]`,
  `key: *${SECRET}`,
  `key: &${SECRET}`,
  `key: @${SECRET}`,
  `key: %${SECRET}`,
  `key: >${SECRET}`,
  `key: "${SECRET}`,
  `key: '${SECRET}' x`,
  `key: "\\q${SECRET}"`,
  `key: ${SECRET}: x`,
  `key: {{ ${SECRET} }}`,
  `key: [${SECRET}`,
  `\tkey: ${SECRET}`,
  `<<: ${SECRET}`,
  `---\nkey: ${SECRET}`,
])("%j is one file_syntax error that quotes no line", (line) => {
  const warn = vi.spyOn(process, "emitWarning");
  onTestFinished(() => warn.mockRestore());
  const { issues, printed } = loadFile("yaml", `a: "${SECRET}"\n${line}\nb: 1\nc: 2\n`, { key: t.string() });
  expect(issues).toMatchObject([{ code: "file_syntax", origin: { line: 2 } }]);
  expect(printed).not.toContain(SECRET);
  expect(warn).not.toHaveBeenCalled();
});

test.each(["LOG_STREAM", "LOG_TOKENS"])("%s does not make the yaml package print the file", (name) => {
  const spies = [vi.spyOn(console, "log"), vi.spyOn(console, "dir")];
  vi.stubEnv(name, "stdout");
  onTestFinished(() => {
    vi.unstubAllEnvs();
    vi.restoreAllMocks();
  });
  expect(loadFile("yaml", "v: 1", { v: t.int() }).value.v).toBe(1);
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  expect(process.env[name]).toBe("stdout");
});

describe("section", () => {
  const read = (f: string) => load({ v: t.unknown() }, [yamlFile("f", { section: "app" })], { files: { f } });

  test.each([
    "x: !Ref a",
    "x: !Sub [a, !!int b]",
    "x: *a",
    "x: &a",
    "x: {{ a }}",
    "[a]: 1",
    "x: {a:b}",
    "x: {<<: 1}",
  ])("ignores %j outside it", (line) => expect(read(`${line}\napp:\n  v: 1`).value).toEqual({ v: 1 }));

  test.each([
    "x: &x !Ref a\napp: {v: *x}",
    "x: &x {v: !Ref a}\napp: {<<: *x}",
    "x: &x !Ref {v: 1}\napp: {<<: [*x]}",
    "x: &x {v: 1, v: 2}\napp: *x",
    "app: !Ref {v: 1}",
  ])("does not ignore what %j brings into it", (text) => {
    expect(read(text).issues).toMatchObject([{ code: "file_syntax", origin: { line: 1 } }]);
  });
});

test("a value that starts with # is missing, and the report says why", () => {
  const { message, printed } = loadFile("yaml", `\nkey: #${SECRET}`, { key: t.secret() });
  expect(message).toMatch(/config.yaml:2.*# starts a comment/s);
  expect(printed).not.toContain(SECRET);
  expect(loadFile("yaml", "key: # fill in", { key: t.secret() }).message).not.toContain("starts a comment");
});
