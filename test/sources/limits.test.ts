import { rmSync } from "node:fs";
import { env, t } from "basesettings";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { makeFolder, writeFiles } from "../support/files.js";
import { linkProject, runNode } from "../support/project.js";
import { FORMATS, type Format, load, loadFile } from "./support.js";

const MIB = 1024 * 1024;
const lines = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => `${line(index)}\n`).join("");
const brackets = (depth: number) => "[".repeat(depth) + "]".repeat(depth);
const chain = (length: number) =>
  lines(length + 1, (i) => `${i === 0 ? "V" : `L${i}`}=${i < length ? `\${L${i + 1}}` : "x"}`);

/** Prints the issue codes of each load. A file's extension says its format. */
const SCRIPT = `
import { Settings, env, jsonFile, secretsDir, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { tomlFile } from "basesettings/toml";
import { yamlFile } from "basesettings/yaml";

const readers = { env: dotenv, json: jsonFile, toml: tomlFile, yaml: yamlFile, secrets: secretsDir };
const App = Settings({
  v: t.unknown().optional(),
  key: t.secret().optional(),
  map: t.record(t.string({ trim: true })).optional(),
  list: t.array(t.int()).optional(),
});
const codes = (init, source, env = {}) => App.safeLoad(init, { sources: [source], env }).error?.issues.map(({ code }) => code);
const cyclic = {};
cyclic.self = [cyclic];
const loads = {
  "cyclic init": () => codes({ v: cyclic }, env()),
  "deep init": () => codes({ v: JSON.parse("[".repeat(5000) + "]".repeat(5000)) }, env()),
  "list index": () => codes({}, env(), { LIST__10001: "1" }),
  "huge list index": () => codes({}, env(), { LIST__99999999999999999999999: "1" }),
  "deep JSON in a variable": () => codes({}, env(), { MAP: '{"a":'.repeat(20000) }),
  "deep name": () => codes({}, env(), { ["V" + "__A".repeat(64)]: "1" }),
  "very deep name": () => codes({}, env(), { ["V" + "__A".repeat(20000)]: "1" }),
  "large _FILE": () => codes({}, env(), { KEY_FILE: "large.secrets/key" }),
};
for (const name of process.argv.slice(2)) {
  const result = name in loads ? loads[name]() : codes({}, readers[name.split(".").pop()](name));
  console.log(JSON.stringify([name, result]));
}
`;

describe("past a limit, a process with 256 MB of heap answers limit_exceeded", () => {
  const project = makeFolder();
  beforeAll(() => {
    linkProject(project);
    writeFiles(project, { "load.js": SCRIPT, "large.secrets/key": "x".repeat(4 * MIB + 1) });
  });
  afterAll(() => rmSync(project, { recursive: true, force: true }));

  async function expectRefused(names: string[]) {
    const { stdout, stderr, status } = await runNode(
      ["--max-old-space-size=256", "load.js", ...names],
      project,
    );
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    const answers = stdout
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(answers).toEqual(names.map((name) => [name, ["limit_exceeded"]]));
  }

  function expectFilesRefused(files: Parameters<typeof writeFiles>[1]) {
    writeFiles(project, files);
    return expectRefused(Object.keys(files));
  }

  test("large files", async () => {
    await expectFilesRefused(
      Object.fromEntries(FORMATS.map((format) => [`large.${format}`, " ".repeat(4 * MIB + 1)])),
    );
    await expectRefused(["large.secrets", "large _FILE"]);
  });

  test.skipIf(process.platform === "win32")("a device with no end", () =>
    expectFilesRefused(
      Object.fromEntries(FORMATS.map((format) => [`zero.${format}`, { symlink: "/dev/zero" }])),
    ),
  );

  test("deep files", () =>
    expectFilesRefused({
      "lists.json": `{"v":${brackets(MIB)}}`,
      "objects.json": '{"v":'.repeat(500_000),
      "lists.toml": `v = ${brackets(MIB)}`,
      "tables.toml": `v = ${"{a=".repeat(MIB)}`,
      "key.toml": `${"v.".repeat(MIB)}v = 1`,
      "header.toml": `[${"v.".repeat(MIB)}v]`,
      "lists.yaml": `v: ${brackets(400_000)}`,
      "dashes.yaml": `v:\n${"- ".repeat(100_000)}x`,
      "indented.yaml": lines(2000, (i) => `${" ".repeat(i)}v:`),
      "aliases.yaml": `a0: &a0 []\n${lines(100, (i) => `a${i + 1}: &a${i + 1} [*a${i}]`)}`,
      "cyclic.yaml": "v: &v [*v]",
      "json.env": `LIST=${brackets(MIB)}`,
      "defaults.env": `V=${"${A:-".repeat(500_000)}`,
      "chain.env": chain(50_000),
    }));

  test("files that multiply themselves", () =>
    expectFilesRefused({
      "laughs.yaml": `a0: &a0 [x, x]\n${lines(30, (i) => `a${i + 1}: &a${i + 1} [${`*a${i}, `.repeat(9)}]`)}`,
      "merges.yaml": `a0: &a0 {x: 1}\n${lines(30, (i) => `a${i + 1}: &a${i + 1} {<<: [${`*a${i}, `.repeat(9)}]}`)}`,
      "text.yaml": `v: &v ${"x".repeat(MIB)}\nmap:\n${lines(1000, (i) => `  k${i}: *v`)}`,
      "nodes.yaml": `v: [${"1,".repeat(1_000_001)}]`,
      "laughs.env": `L0=x\n${lines(30, (i) => `L${i + 1}=${`\${L${i}}`.repeat(9)}`)}V=\${L30}`,
      "many.env": `A=${"x".repeat(MIB - 1)}\n${lines(20_000, (i) => `MAP__K${i}=\${A}x`)}`,
    }));

  test("values from code and from variables", () =>
    expectRefused(["cyclic init", "deep init", "list index", "huge list index", "deep JSON in a variable"]));

  test("names that nest", () => expectRefused(["deep name", "very deep name"]));
});

describe("just below a limit, input loads", () => {
  const v = t.unknown();
  const codes = (format: Format, text: string) =>
    loadFile(format, text, { v }).issues.map(({ code }) => code);

  test.each(FORMATS)("4 MiB of %s", (format) => {
    expect(
      codes(format, { env: "V=1", json: '{"v":1}', toml: "v=1", yaml: "v: 1" }[format].padEnd(4 * MIB)),
    ).toEqual([]);
  });

  test.each<[Format, (depth: number) => string]>([
    ["json", (depth) => `{"v":${brackets(depth - 1)}}`],
    ["toml", (depth) => `v = ${brackets(depth - 1)}`],
    ["toml", (depth) => `${"v.".repeat(depth - 1)}v = 1`],
    ["yaml", (depth) => `v: ${brackets(depth - 1)}`],
    ["yaml", (depth) => `${lines(depth, (i) => `${" ".repeat(i)}v:`).trimEnd()} 1`],
    ["env", (depth) => `V=${"${A:-".repeat(depth)}x${"}".repeat(depth)}`],
    ["env", chain],
    ["env", (depth) => chain(depth).split("\n").reverse().join("\n")],
  ])("64 levels of %s, and not 65 (%#)", (format, nested) => {
    expect([codes(format, nested(64)), codes(format, nested(65))]).toEqual([[], ["limit_exceeded"]]);
  });

  test("an expansion of 1 MiB, and not a character more", () => {
    const text = `A=${"x".repeat(MIB / 2)}\nV=\${A}\${A}`;
    expect([codes("env", text), codes("env", `${text}x`)]).toEqual([[], ["limit_exceeded"]]);
  });

  test("a .env file whose other variables are past the limits", () => {
    const text = `A=${"x".repeat(MIB)}\nB=\${A}\${A}\n${lines(100, (i) => `K${i}=\${A}`)}C=longer\nV=\${C}`;
    expect(loadFile("env", text, { v }).value.v).toBe("longer");
  });

  test("64 levels in a name", () => {
    expect(load({ v }, [env()], { env: { [`V${"__A".repeat(63)}`]: "1" } }).issues).toEqual([]);
  });

  test("a list index of 10,000", () => {
    const list = t.array(t.int()).default(Array(10_000).fill(0));
    expect(load({ list }, [env()], { env: { LIST__10000: "1" } }).value.list.at(-1)).toBe(1);
  });
});

test("no variable's name reaches a prototype", () => {
  const text =
    'MAP____proto____x=1\nV__constructor__prototype__x=1\n__proto__=1\nconstructor=1\nMAP__a={"__proto__":{"x":1}}';
  const { value } = loadFile("env", text, { map: t.record(t.unknown()), v: t.unknown() });
  expect(value.v).toEqual({ constructor: { prototype: { x: "1" } } });
  for (const object of [{}, value.map, value.v]) expect(object.x).toBeUndefined();
});
