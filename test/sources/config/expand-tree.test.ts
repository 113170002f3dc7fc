import { env, reveal, t } from "basesettings";
import { stringify as toToml } from "smol-toml";
import { describe, expect, test } from "vitest";
import { stringify as toYaml } from "yaml";
import { load, loadFile, READERS, SECRET } from "../support.js";

const WRITERS = { json: (tree: object) => JSON.stringify(tree, null, 1), toml: toToml, yaml: toYaml };

describe.each(["json", "toml", "yaml"] as const)("expand in %s", (format) => {
  const read = (tree: object, fields: Parameters<typeof load>[0], variables = {}) =>
    load(fields, [env(), READERS[format]("f", { expand: true })], {
      files: { f: WRITERS[format](tree) },
      env: variables,
      extra: "ignore",
    });

  test("is off by default", () => {
    expect(
      loadFile(format, WRITERS[format]({ v: "${A}" }), { v: t.string() }, { env: { A: "x" } }).value.v,
    ).toBe("${A}");
  });

  test("has the forms of .env, in values at any depth but not in keys", () => {
    const tree = { v: { "${A}": ["${A}|${U:-d}|${U-e}|${A:+f}|\\${a}|$(id)"] } };
    expect(read(tree, { v: t.unknown() }, { A: 'a: "#${B}' }).value.v).toEqual({
      "${A}": ['a: "#${B}|d|e|f|${a}|$(id)'],
    });
  });

  test("gives text that the field's type interprets, and a blank sets nothing", () => {
    const fields = {
      port: t.port().strict(),
      hosts: t.array(t.string()),
      pin: t.string(),
      n: t.int().default(5),
    };
    const tree = { port: "${P:-81}", hosts: "${H}", pin: "${N0}", n: "${U:-}" };
    expect(read(tree, fields, { H: "a,b", N0: "007" })).toMatchObject({
      value: { port: 81, hosts: ["a", "b"], pin: "007", n: 5 },
      warnings: [],
    });
  });

  test("an unset name is an error at its key, if a field takes that value", () => {
    const tree = { db: { host: "${nope}" }, other: "${NOPE}" };
    const fields = { db: t.object({ host: t.string() }) };
    expect(read(tree, fields).issues).toMatchObject([
      {
        code: "unresolved_reference",
        message: expect.stringContaining("${nope}"),
        origin: { name: "db.host" },
      },
    ]);
    expect(read(tree, fields, { DB__HOST: "h" }).issues).toEqual([]);
  });

  test.each([
    ["a list", t.array(t.string()), ["${NOPE}"]],
    ["a group", t.object({ a: t.string().default("") }), "${NOPE}"],
    ["a list of unknowns", t.unknown(), [{ a: "${NOPE}" }]],
    ["a custom value", t.custom((value) => value), { a: "${NOPE}" }],
    ["a union", t.union([t.int(), t.string()]), "${NOPE}"],
  ])("an unset name is an error in %s", (_, v, written) => {
    expect(read({ v: written }, { v }).issues).toMatchObject([{ code: "unresolved_reference" }]);
  });

  test.each([
    ["a string", t.string(), "<${KEY}>"],
    ["a list", t.array(t.string()), ["<${KEY}>"]],
    ["a list of unknowns", t.unknown(), [{ a: "<${KEY}>" }]],
    ["a custom value", t.custom((value) => value), { a: "<${KEY}>" }],
    ["a bad number", t.int(), "<${KEY}>"],
  ])("a secret field's variable stays secret in %s", (_, v, written) => {
    const { printed, value, issues } = read({ v: written }, { v, key: t.secret() }, { KEY: SECRET });
    if (value) expect(JSON.stringify(reveal(value.v))).toContain(SECRET);
    else expect(issues).toMatchObject([{ code: "int_parsing" }]);
    expect(printed).not.toContain(SECRET);
  });

  test("a piece of a password is not shown as a name", () => {
    const { issues, printed } = read(
      { db: { admin_key: "ab${x9Qz}" } },
      { db: t.object({ adminKey: t.secret() }) },
    );
    expect(issues).toMatchObject([{ code: "unresolved_reference" }]);
    expect(printed).not.toContain("x9Qz");
  });

  test("$NAME of a name that is set gives a warning", () => {
    expect(read({ v: "$DATA/x" }, { v: t.string() }, { DATA: "d" })).toMatchObject({
      value: { v: "$DATA/x" },
      warnings: [{ code: "suspicious_value", hint: expect.stringContaining("${DATA}") }],
    });
  });

  test("what references add to a file is limited", () => {
    expect(
      read({ v: Array(40).fill("${A}") }, { v: t.unknown() }, { A: "x".repeat(1 << 20) }).issues,
    ).toMatchObject([{ code: "limit_exceeded" }]);
  });
});
