import { type Field, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { APP, load } from "./loading.js";

const db = t.object({ host: t.string().default("h"), poolSize: t.int().default(5) });
const read = (v: Field, text: string, options = {}) => load({ v }, { APP_V: text }, { ...APP, ...options });

describe("the schema decides what text means", () => {
  test.each<[string, Field, unknown]>([
    ["007", t.string(), "007"],
    ["007", t.int(), 7],
    ["[1]", t.string(), "[1]"],
    ["3", t.int().strict(), 3],
    ["1, 2,3", t.array(t.int()), [1, 2, 3]],
    [' ["a,b"]', t.array(t.string()), ["a,b"]],
    ["a,b; c", t.array(t.string(), { separator: ";" }), ["a,b", "c"]],
    ["a  b", t.array(t.string(), { separator: " " }), ["a", "b"]],
    ["a,1", t.tuple([t.string(), t.int()]), ["a", 1]],
    ["a,a", t.set(t.string()), new Set(["a"])],
    ["a=1, b=2", t.record(t.int()), { a: 1, b: 2 }],
    ["a=b=c", t.record(t.string()), { a: "b=c" }],
    ['{"pool_size":1}', db, { host: "h", poolSize: 1 }],
  ])("%j, case %#", (text, field, v) => {
    expect(read(field, text).value).toEqual({ v });
  });

  test.each<[string, Field, string]>([
    ['{"host":', db, "json_invalid v"],
    ["[1]", db, "model_type v"],
    ["[1,", t.array(t.int()), "json_invalid v"],
    ["oops", t.record(t.int()), "json_invalid v"],
    ["a=1,a=2", t.record(t.int()), "conflict v"],
    ["1,x", t.array(t.int()), "int_parsing v.1"],
  ])("%j is refused, case %#", (text, field, problem) => {
    expect(read(field, text).problems).toEqual([problem]);
  });

  test("a field with .before() gets the raw text", () => {
    const raw = t.array(t.string()).before((text) => [text]);
    expect(read(raw, '["a"], b').value).toEqual({ v: ['["a"], b'] });
  });

  test("a model's before gets text that is no JSON object", () => {
    const before = (input: unknown) => (typeof input === "string" ? { host: input } : input);
    const v = t.object({ host: t.string() }, { before });
    expect(read(v, "a").value).toEqual({ v: { host: "a" } });
    expect(read(v, '{"host":"b"}').value).toEqual({ v: { host: "b" } });
  });
});

describe("empty text", () => {
  test.each<[Field, unknown]>([
    [t.int().default(1), 1],
    [t.url().default("http://a"), "http://a"],
    [t.record(t.int()).default({ a: 1 }), { a: 1 }],
    [t.tuple([t.int()]).default([1]), [1]],
    [db, { host: "h", poolSize: 5 }],
  ])("means not set, case %#", (field, v) => {
    expect(read(field, "").value).toEqual({ v });
  });

  test("is a value for a string and a list, unless ignoreEmpty is set", () => {
    const fields = { a: t.string().default("d"), b: t.array(t.int()).default([1]) };
    expect(load(fields, { A: "", B: "" }).value).toEqual({ a: "", b: [] });
    expect(load(fields, { A: "", B: "" }, { ignoreEmpty: true }).value).toEqual({ a: "d", b: [1] });
  });

  test("lets a lower layer through", () => {
    expect(read(t.int(), "", { files: { "a.json": { v: 1 } } }).value).toEqual({ v: 1 });
  });

  test("leaves a secret missing, and the hint says why", () => {
    expect(read(t.secret(), "").issues).toMatchObject([
      { code: "missing", hint: "set APP_V\nAPP_V is set in the environment, but it is empty" },
    ]);
  });

  test("does not touch an optional group", () => {
    expect(load({ db: db.optional() }, { DB__POOL_SIZE: "" }).value).toEqual({});
  });
});

describe("null", () => {
  test.each<Field>([
    t.int().nullable(),
    t.string().nullable(),
    db.nullable(),
    t.union([t.int().nullable(), db]),
  ])("as text is null for a nullable field, case %#", (field) =>
    expect(read(field, "null").value).toEqual({ v: null }),
  );

  test("as text is text for any other string", () => {
    expect(read(t.string().optional(), "null").value).toEqual({ v: "null" });
  });

  test("unsets an optional field, whatever lies below", () => {
    const files = { "a.json": { a: null, db: null }, "b.json": { a: 1, db: { host: "x" } } };
    expect(load({ a: t.int().optional(), db: db.optional() }, {}, { files }).value).toEqual({});
  });

  test("is an error for any other field", () => {
    expect(load({ a: t.int().default(1) }, {}, { files: { "a.json": { a: null } } }).problems).toEqual([
      "int_type a",
    ]);
  });

  test("in the middle hides the layers below it", () => {
    const files = { "a.json": { db: null }, "b.json": { db: { poolSize: 1 } } };
    expect(load({ db: db.nullable() }, { DB__HOST: "x" }, { files }).value).toEqual({
      db: { host: "x", poolSize: 5 },
    });
  });
});
