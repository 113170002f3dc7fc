import { explain, jsonFile, Settings, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { load, MASK, PASSWORD } from "./loading.js";

const DEFAULT = { source: "default" };
const entriesOf = (...given: Parameters<typeof load>) => explain(load(...given).settings).entries;

test("an entry has the value, its origin and the origins that lost, highest first", () => {
  const files = { ".env": "\nDB__POOL_SIZE=2", "a.toml": "[db]\npool_size = 3" };
  const db = t.object({
    poolSize: t.int().default(4),
    host: t.string().default("h"),
    user: t.string().optional(),
  });
  expect(entriesOf({ db }, { DB__POOL_SIZE: "1" }, { files })).toEqual([
    {
      path: ["db", "poolSize"],
      value: 1,
      origin: { source: "env", name: "DB__POOL_SIZE" },
      overridden: [
        { source: "dotenv", name: "DB__POOL_SIZE", file: ".env", line: 2 },
        { source: "toml", name: "db.pool_size", file: "a.toml", line: 2 },
        DEFAULT,
      ],
    },
    { path: ["db", "host"], value: "h", origin: DEFAULT, overridden: [] },
  ]);
});

test("a list of scalars is one entry, until an index patches it", () => {
  const a = t.array(t.int());
  expect(entriesOf({ a }, { A: "1,2" })).toMatchObject([{ path: ["a"], value: [1, 2] }]);
  expect(entriesOf({ a }, { A: "1,2", A__1: "3" })).toMatchObject([
    { path: ["a", 0], origin: { name: "A" } },
    { path: ["a", 1], origin: { name: "A__1" }, overridden: [{ name: "A" }] },
  ]);
});

test("a list that was replaced is overridden, and is never the origin of a default", () => {
  const all = t.array(t.object({ a: t.int(), b: t.int().default(0) }));
  expect(
    entriesOf({ all }, { ALL: '[{"a":1}]' }, { files: { "a.json": { all: [{ a: 2, b: 2 }] } } }),
  ).toMatchObject([
    { path: ["all", 0, "a"], origin: { source: "env" }, overridden: [{ source: "json" }] },
    { path: ["all", 0, "b"], origin: DEFAULT },
  ]);
});

test("a new tag overrides the old one", () => {
  const v = t.taggedUnion("k", [t.object({ k: t.literal("a") }), t.object({ k: t.literal("b") })]);
  expect(entriesOf({ v }, { V__K: "a" }, { files: { "a.json": { v: { k: "b" } } } })).toMatchObject([
    { path: ["v", "k"], value: "a", overridden: [{ name: "v.k" }] },
  ]);
});

test("an extra key that was allowed has its origin", () => {
  expect(entriesOf({}, {}, { extra: "allow", files: { "a.json": { more: { a: 1 } } } })).toMatchObject([
    { path: ["more"], value: { a: 1 }, origin: { file: "a.json" } },
  ]);
});

test("values are masked, whatever a serializer would show", () => {
  const fields = { key: t.secret().serialize((key) => key.reveal()), url: t.url(), plain: t.int() };
  const variables = { KEY: PASSWORD, URL: `redis://u:${PASSWORD}@h` };
  const entries = entriesOf(fields, variables, { files: { "secrets/plain": "1" } });
  expect(entries.map(({ value }) => value)).toEqual([MASK, `redis://u:${MASK}@h`, MASK]);
});

test("each source says which files it tried and found", () => {
  const given = { files: { "b.json": {} }, sources: [jsonFile(["a.json", "b.json"], { missing: "ok" })] };
  expect(explain(load({}, {}, given).settings).sources).toEqual([
    { name: "init", files: [] },
    {
      name: "json",
      files: [
        { path: "a.json", found: false },
        { path: "b.json", found: true },
      ],
    },
  ]);
});

test("as a string it is an aligned table", () => {
  const fields = { port: t.port().default(80), greeting: t.string().default("a\nb"), key: t.secret() };
  const { settings } = load(fields, { PORT: "1" }, { files: { ".env": "PORT=2\nKEY=x" } });
  expect(String(explain(settings))).toBe(`SETTING   VALUE       FROM                     OVERRIDES
port      1           PORT in the environment  PORT in .env:1, default
greeting  "a\\nb"      default
key       **********  KEY in .env:2

Read: environment, .env.`);
});

test("anything but loaded settings is refused", () => {
  expect(() => explain({ port: 1 })).toThrow("explain takes settings as load() gave them");
});

describe("an entry with parts", () => {
  const overriddenIn = (...given: Parameters<typeof load>) =>
    entriesOf(...given)[0].overridden.map(({ name, source }) => name ?? source);
  const keyed = { r: { [PASSWORD]: "x" } };

  test.each([
    ["a secret record", t.secret(t.record(t.string())), {}, keyed],
    ["a record in a secret group", t.secret(t.object({ r: t.record(t.string()) })), {}, { r: keyed }],
    ["a secret of Zod", z.record(z.string(), z.string()), { secrets: ["r"] }, keyed],
  ])("names no key of %s", (_, r, options, file) => {
    const given = { ...options, files: { "a.json": file, "b.json": file } };
    expect(load({ r }, {}, given).printed).not.toContain(PASSWORD);
    expect(overriddenIn({ r }, {}, given)).toEqual(["r"]);
  });

  test("lists a layer that it replaced", () => {
    const r = t.record(t.string(), { merge: false });
    const files = { "a.json": keyed };
    expect(overriddenIn({ r }, { R: "{}" }, { files })).toEqual(["r"]);
    expect(overriddenIn({ r: t.secret(r) }, { R: "a=1" }, { files })).toEqual(["r"]);
  });

  test("lists the defaults once", () => {
    const r = t.secret(t.object({ a: t.int().default(1), b: t.int().default(1) })).default({ a: 2, b: 3 });
    expect(overriddenIn({ r }, { R: '{"a":1,"b":5}' })).toEqual(["default"]);
  });

  test("does not list what set other parts", () => {
    const l = t.array(t.int()).transform(String);
    expect(overriddenIn({ l }, { L__0: "1", L__1: "2" })).toEqual([]);
    const g = t.object({}, { extra: "allow" });
    expect(overriddenIn({ g }, { G__S3__A: "1", G__S3__B: "2" })).toEqual([]);
  });
});

test("after the transform of a whole schema, only a value that was handed on has a field's origin", () => {
  const schema = z
    .object({
      PORT: z.number(),
      HOST: z.string(),
      DB_HOST: z.string(),
      LOG_LEVEL: z.string().default("info"),
    })
    .transform((env) => ({
      port: env.PORT,
      host: env.DB_HOST,
      logLevel: env.LOG_LEVEL,
      db: { n: env.PORT },
    }));
  const { entries } = explain(Settings(schema).load({}, { env: { PORT: "1", HOST: "a", DB_HOST: "b" } }));
  expect(
    entries.map(({ path, value, origin }) => `${path} ${value} ${origin.name ?? origin.source}`),
  ).toEqual(["port 1 PORT", "host b transform", "logLevel info default", "db,n 1 transform"]);
});
