// What holds for each library alike, mostly where its schema is one field among ours.
import { type } from "arktype";
import { copy, Settings, t } from "basesettings";
import { toArgs } from "basesettings/cli";
import { envExample } from "basesettings/describe";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import * as yup from "yup";
import { z } from "zod";
import { z as z3 } from "zod/v3";
import { load, PASSWORD } from "../../settings/loading.js";

const zodLike = (z) => ({
  object: z.object,
  string: z.string(),
  number: z.number(),
  boolean: z.boolean(),
  any: z.any(),
  list: z.array,
  record: (value) => z.record(z.string(), value),
  literal: z.literal,
  choice: z.enum,
  or: (a, b) => z.union([a, b]),
  and: z.intersection,
});

const LIBRARIES = {
  Zod: zodLike(z),
  "Zod 3": zodLike(z3),
  Valibot: {
    object: v.object,
    string: v.string(),
    number: v.number(),
    boolean: v.boolean(),
    any: v.unknown(),
    list: v.array,
    record: (value) => v.record(v.string(), value),
    literal: v.literal,
    choice: v.picklist,
    or: (a, b) => v.union([a, b]),
    and: (a, b) => v.intersect([a, b]),
  },
  ArkType: {
    object: type,
    string: type("string"),
    number: type("number"),
    boolean: type("boolean"),
    any: type("unknown"),
    list: (item) => item.array(),
    record: (value) => type({ "[string]": value }),
    literal: (value) => type.unit(value),
    choice: (values) => type.enumerated(...values),
    or: (a, b) => a.or(b),
    and: (a, b) => a.and(b),
  },
};

const yaml = (text: string) => ({ files: { "a.yaml": text } });

describe.each(Object.entries(LIBRARIES))("%s", (name, library) => {
  const { object, string, number, boolean, any, list, record, literal, choice, or, and } = library;

  test("empty text is a value where the schema lists it", () => {
    const schema = object({ limit: or(number, literal("")), mode: choice(["a", ""]) });
    const App = Settings(schema, { env: { LIMIT: "", MODE: "" } });
    expect({ ...App.load() }).toEqual({ limit: "", mode: "" });
    const { issues } = App.safeLoad({}, { env: {} }).error;
    expect(issues.map(({ code }) => code)).toEqual(["missing", "missing"]);
  });

  test("a YAML scalar keeps its type where the schema leaves that open", () => {
    const g = object({
      r: record(any),
      b: or(boolean, string),
      n: or(string, number),
      l: list(any),
      s: string,
    });
    const text = "g: {r: {x: 1, y: false}, b: false, n: 4, l: [1, null, a], s: 1.10}";
    const value = { g: { r: { x: 1, y: false }, b: false, n: 4, l: [1, null, "a"], s: "1.10" } };
    expect(load({ g }, {}, yaml(text)).value).toEqual(value);
    expect(load(object({ g }), {}, yaml(text)).value).toEqual(value);
  });

  test("a YAML scalar is its text where its type is refused", () => {
    const fields = { g: object({ a: or(string, boolean), b: choice(["1.10", "2"]) }), l: list(string) };
    expect(load(fields, {}, yaml("g: {a: 007, b: 1.10}\nl: [1.10]")).value).toEqual({
      g: { a: "007", b: "1.10" },
      l: ["1.10"],
    });
  });

  test.each([
    ["two choices", choice([PASSWORD, "b"])],
    ["three choices", choice([PASSWORD, "b", "c"])],
    ["a literal", literal(PASSWORD)],
    ["a union", or(literal(PASSWORD), number)],
  ])("the error of a secret does not list %s", (_, k) => {
    for (const given of ["x", true]) {
      const loads = [
        load(object({ k }), {}, { init: { k: given }, secrets: ["k"] }),
        load({ g: object({ k }) }, {}, { init: { g: { k: given } }, secrets: ["g"] }),
        load({ k: t.secret(k) }, {}, { init: { k: given } }),
        load({ k: t.secret(list(k)) }, {}, { init: { k: [given] } }),
      ];
      for (const { issues, printed } of loads) {
        expect(issues).toHaveLength(1);
        expect(printed).not.toContain(PASSWORD);
      }
    }
  });

  test("the error of another field lists its choices", () => {
    expect(load({ k: choice(["red", "blue"]) }, { K: "x" }).report).toContain("blue");
  });

  test("a scalar field is doubted, unless its quotes were read as JSON", () => {
    const fields = { a: string, k: t.secret(string), c: choice(["x", "y"]), m: t.field(string).verbatim() };
    const loaded = load(fields, { A: '"x"', K: `${PASSWORD}\n`, C: '"x"', M: '"x"' });
    expect(loaded.problems).toEqual(["suspicious_value a", "suspicious_value k"]);
    expect(loaded.value).toEqual({ a: '"x"', k: `${PASSWORD}\n`, c: "x", m: '"x"' });
  });

  test("oneOf picks among its classes, and by its literal as a field", () => {
    const App = Settings.oneOf("mode", [
      Settings(object({ mode: literal("a"), n: number })),
      Settings(object({ mode: choice(["b", "c"]) })),
      Settings({ mode: literal("d") }),
    ]);
    expect({ ...App.load({}, { env: { MODE: "a", N: "1" } }) }).toEqual({ mode: "a", n: 1 });
    for (const mode of ["c", "d"]) expect(App.load({}, { env: { MODE: mode } }).mode).toBe(mode);
    expect(App.safeLoad({}, { env: { MODE: "z" } }).error.issues).toMatchObject([{ path: ["mode"] }]);
    expect(envExample(App)).toContain("MODE=");
  });

  test("an intersection of objects is one object", () => {
    const schema = and(
      object({ a: number, g: object({ x: number }) }),
      object({ g: object({ y: boolean }) }),
    );
    const value = { a: 1, g: { x: 2, y: false } };
    const loaded = load(schema, { A: "1", G__X: "2", G__Y: "no" });
    expect(loaded.value).toEqual(value);
    expect(copy(loaded.settings, { g: { x: 3 } }).g).toEqual({ x: 3, y: false });
    expect(load({ s: schema }, { S__A: "1", S__G: '{"x":2,"y":false}' }).value).toEqual({ s: value });
  });

  test("an unknown key in a value is for the library to judge", () => {
    const fields = { g: object({ a: string }) };
    const g = { a: "x", q: 1 };
    const value = { g: name === "ArkType" ? g : { a: "x" } };
    const extra = "forbid";
    const fromInit = load(fields, {}, { extra, init: { g } });
    expect([fromInit.value, fromInit.problems]).toEqual([value, []]);
    for (const loaded of [
      load(fields, { G: JSON.stringify(g) }, { extra }),
      load(fields, {}, { extra, files: { "a.json": { g } } }),
    ])
      expect([loaded.value, loaded.problems]).toEqual([value, ["unknown_key g.q"]]);
    expect(load(fields, { G__A: "x", G__Q: "1" }, { extra }).problems).toEqual(["extra_forbidden g.q"]);
  });

  test("an object takes an instance of a class", () => {
    const g = new (class {
      a = "x";
    })();
    expect(load({ g: object({ a: string }) }, {}, { init: { g } }).settings.g.a).toBe("x");
  });

  test("an object with two keys for one variable is one value", () => {
    const twins = object({ a_b: string, aB: string });
    const g = { a_b: "x", aB: PASSWORD };
    const G = JSON.stringify(g);
    expect(load({ g: twins }, { G }).value).toEqual({ g });
    const loaded = load(object({ g: twins }), { G }, { secrets: ["g.aB"] });
    expect(loaded.value).toEqual({ g });
    expect(loaded.printed).not.toContain(PASSWORD);
  });

  test("a nested name gives way to a field of ours", () => {
    const db = object({ host: string });
    const value = { db: { host: "a" }, dbHost: "b" };
    const DB = '{"host":"a"}';
    expect(load({ db, dbHost: t.string() }, { DB, DB_HOST: "b" }, { nestedDelimiter: "_" }).value).toEqual(
      value,
    );
    expect(load({ dbHost: t.string().env("DB__HOST"), db }, { DB, DB__HOST: "b" }).value).toEqual(value);
  });

  test("a list and a record take split text and nested variables", () => {
    const fields = { l: list(number), r: record(number) };
    expect(load(fields, { L: "1,2", R: "a=1" }).value).toEqual({ l: [1, 2], r: { a: 1 } });
    const files = { "a.json": { l: [1, 2], r: { a: 1 } }, "b.json": { r: { c: 3 } } };
    const loaded = load(fields, { L__1: "5", R__B: "2" }, { files });
    expect(loaded.value).toEqual({ l: [1, 5], r: { a: 1, b: 2 } });
    expect(load(fields, { L: "1,x", R__A: "x" }).problems).toEqual(["value_error l.1", "value_error r.a"]);
  });

  test("a whole list or record replaces a lower one, and empty text is not set", () => {
    const files = { "a.json": { l: [1], r: { a: 1 } } };
    expect(load({ l: list(number), r: record(number) }, { L: "", R: '{"b":2}' }, { files }).value).toEqual({
      l: [1],
      r: { b: 2 },
    });
  });

  test("a list does not take the text that is meant for another branch of a union", () => {
    expect(load({ u: t.union([list(string), t.int()]) }, { U: "5" }).value).toEqual({ u: 5 });
  });

  test("a list and a record are written back as they were read", () => {
    const { settings } = load({ l: list(any), r: record(number) }, { L: '[1,"a"]', R__A: "1" });
    expect(toArgs(settings).join(" ")).toContain('[1,"a"]');
  });

  test("the items of a secret list are masked, however it is set", () => {
    for (const variables of [{ L: `${PASSWORD},b` }, { L: `["${PASSWORD}"]` }, { L__0: PASSWORD }]) {
      for (const loaded of [
        load({ l: t.secret(list(string)) }, variables),
        load({ l: list(string) }, variables, { secrets: ["l"] }),
      ]) {
        expect(loaded.value.l[0]).toBe(PASSWORD);
        expect(loaded.printed).not.toContain(PASSWORD);
      }
    }
    for (const text of [`${PASSWORD},b`, `["${PASSWORD}"]`])
      for (const l of [list(string), list(number)])
        expect(load({ l }, {}, { files: { "secrets/l": text } }).printed).not.toContain(PASSWORD);
  });
});

test.each([
  z.coerce.boolean(),
  z3.coerce.boolean(),
  v.pipe(v.unknown(), v.toBoolean()),
  v.pipe(v.any(), v.transform(Boolean)),
])('the string "false" is false to a coerced boolean, case %#', (b) => {
  expect(load({ b }, {}, { files: { "a.json": { b: "false" } } }).value).toEqual({ b: false });
  expect(load({ b }, {}, { init: { b: "false" } }).value).toEqual({ b: false });
});

test("a coerced boolean is read inside JSON", () => {
  const b = z.coerce.boolean();
  expect(load({ g: z.object({ b }), l: z.array(b) }, { G: '{"b":"false"}', L: '["false"]' }).value).toEqual({
    g: { b: false },
    l: [false],
  });
});

test("a list whose items are transformed is written as it was given", () => {
  const fields = { a: type("string.numeric.parse[]"), b: z.array(z.string().transform(Number)) };
  for (const text of ['["1"]', "1"])
    expect(toArgs(load(fields, { A: text, B: text }).settings)).toEqual(["--a", '["1"]', "--b", '["1"]']);
});

test("the other problems of a secret keep their messages", () => {
  expect(load({ k: t.secret(v.pipe(v.string(), v.length(8))) }, { K: "x" }).report).toContain("length");
});

test("null is a value to an optional field that takes anything", () => {
  const g = z.object({ a: z.any().optional(), b: z.union([z.number(), z.string()]).optional() });
  expect(load({ g }, { G: '{"a":null,"b":null}' }).value).toEqual({ g: { a: null } });
});

test("a strict object does not make the objects inside it strict", () => {
  const g = z.strictObject({ h: z.object({}) });
  expect(load({ g }, { G: '{"h":{"q":1}}' }).value).toEqual({ g: { h: {} } });
});

test("a secret that the library trims is not doubted", () => {
  const fields = { a: z.string().trim(), b: z3.string().trim(), c: v.pipe(v.string(), v.trim()) };
  const text = `${PASSWORD}\n`;
  expect(load(fields, { A: text, B: text, C: text }, { secrets: ["a", "b", "c"] }).problems).toEqual([]);
});

test("the cure for a Yup object works", () => {
  const schema = yup.object({ name: yup.number().required() });
  const name = t.custom((value) => schema.fields.name.validateSync(value));
  expect(load({ name }, { NAME: "3" }).value).toEqual({ name: 3 });
});

test("a blank variable turns off a URL that has a default", () => {
  const dsn = z.url().or(z.literal("")).default("https://errors.test");
  expect(Settings(z.object({ dsn }), { env: { DSN: "" } }).load().dsn).toBe("");
  expect(Settings(z.object({ dsn }), { env: { DSN: "" }, ignoreEmpty: true }).load().dsn).toMatch("errors");
});

test("the character at which JSON.parse stopped in a secret is not shown", () => {
  const { report } = load({ k: t.secret(z.string().transform((text) => JSON.parse(text))) }, { K: "§ecret" });
  expect(report).toContain("is not valid JSON");
  expect(report).not.toContain("§");
});
