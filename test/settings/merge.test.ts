import { join } from "node:path";
import { env, Model, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { load } from "./loading.js";

const db = t.object({ host: t.string().default("h"), poolSize: t.int().default(5) });
const over = (...trees: object[]) => ({
  files: Object.fromEntries(trees.map((tree, at) => [`${at}.json`, tree])),
});

describe("groups and records", () => {
  test("merge deeply across all layers, with the default as the lowest", () => {
    const m = t.record(t.int()).default({ a: 0, b: 0, c: 0, d: 0 });
    const given = { init: { g: { m: { a: 1 } } }, ...over({ g: { m: { a: 3, b: 3, c: 3 } } }) };
    expect(load({ g: t.object({ m }) }, { G__M: "a=2,b=2" }, given).value).toEqual({
      g: { m: { a: 1, b: 2, c: 3, d: 0 } },
    });
  });

  test("a group's default lies above its fields' defaults", () => {
    expect(load({ db: db.default({ host: "primary" }) }, { DB__POOL_SIZE: "6" }).value).toEqual({
      db: { host: "primary", poolSize: 6 },
    });
  });

  test("nested names win over the JSON of the same source", () => {
    expect(load({ db }, { DB__HOST: "name", DB: '{"host":"json","poolSize":1}' }).value).toEqual({
      db: { host: "name", poolSize: 1 },
    });
  });

  test("with merge: false, the highest layer replaces a record", () => {
    const m = t.record(t.int(), { merge: false });
    expect(load({ m }, { M: "a=1", M__B: "2" }, over({ m: { c: 3 } })).value).toEqual({ m: { a: 1, b: 2 } });
  });

  test("a missing group reports each missing leaf", () => {
    const g = t.object({ a: t.int(), inner: t.object({ b: t.int() }) });
    expect(load({ g }).problems).toEqual(["missing g.a", "missing g.inner.b"]);
  });

  test("an optional group is absent until a layer touches it", () => {
    const tls = t.object({ cert: t.string(), key: t.string() }).optional();
    expect(load({ tls }).value).toEqual({});
    expect(load({ tls }, { TLS__CERT: "c" }).problems).toEqual(["missing tls.key"]);
  });
});

describe("only winning values are validated", () => {
  test("a bad leaf or list that is overridden is harmless", () => {
    const files = { ".env": "A=x\nB=[bad" };
    expect(load({ a: t.int(), b: t.array(t.int()) }, { A: "1", B: "2" }, { files }).value).toEqual({
      a: 1,
      b: [2],
    });
  });

  test("a group that cannot be read is reported unless all its fields are set above it", () => {
    const files = { ".env": "DB={bad" };
    expect(load({ db }, { DB__HOST: "a" }, { files }).problems).toEqual(["json_invalid db"]);
    expect(load({ db }, { DB__HOST: "a", DB__POOL_SIZE: "1" }, { files }).problems).toEqual([]);
  });
});

describe("lists", () => {
  const dbs = t.array(db);

  test("are replaced", () => {
    expect(load({ a: t.array(t.int()) }, { A: "1" }, over({ a: [2, 3] })).value).toEqual({ a: [1] });
  });

  test("an index patches an item of the list below, or appends", () => {
    expect(
      load({ dbs }, { DBS__1__HOST: "b", DBS__0__POOL_SIZE: "1" }, over({ dbs: [{ host: "a" }] })).value,
    ).toEqual({
      dbs: [
        { host: "a", poolSize: 1 },
        { host: "b", poolSize: 5 },
      ],
    });
  });

  test("an index patches the default, and the list of its own source", () => {
    const a = t.array(t.int()).default([1, 2]);
    expect(load({ a }, { A__1: "9" }).value).toEqual({ a: [1, 9] });
    expect(load({ a }, { A__1: "9", A: "3,4,5" }).value).toEqual({ a: [3, 9, 5] });
  });

  test("a whole list hides the indexes below it", () => {
    expect(load({ a: t.array(t.int()) }, { A: "1" }, { files: { ".env": "A__0=2\nA__7=3" } }).value).toEqual({
      a: [1],
    });
  });

  test("indexes are ordered as numbers", () => {
    const numbers = Array.from({ length: 12 }, (_, at) => at);
    const variables = Object.fromEntries(numbers.toReversed().map((at) => [`A__${at}`, `${at}`]));
    expect(load({ a: t.array(t.int()) }, variables).value).toEqual({ a: numbers });
  });

  test("a gap is one error, which names the variable", () => {
    expect(load({ dbs }, { DBS__0__HOST: "a", DBS__2__HOST: "c" }).issues).toMatchObject([
      { path: ["dbs"], message: "item 2 is set, but item 1 is not", origin: { name: "DBS__2__HOST" } },
    ]);
  });

  test("an index past 10,000 is refused", () => {
    expect(load({ dbs }, { DBS__10001__HOST: "a" }).problems).toEqual(["limit_exceeded dbs"]);
  });
});

describe("tagged unions", () => {
  const ttl = t.int().default(0);
  const disk = t.object({ kind: t.literal("disk"), dir: t.string(), ttl });
  const s3 = t.object({ kind: t.literal("s3"), bucket: t.string().env("AWS_BUCKET"), ttl });
  const store = t.taggedUnion("kind", [disk, s3]);
  const onDisk = { store: { kind: "disk", dir: "d", ttl: 9 } };
  const inS3 = { value: { store: { kind: "s3", bucket: "b", ttl: 0 } }, problems: [] };

  test("the tag may come from below", () => {
    expect(load({ store }, { STORE__DIR: "e" }, over(onDisk)).value).toEqual({
      store: { ...onDisk.store, dir: "e" },
    });
  });

  test("the same tag keeps what lies below", () => {
    expect(load({ store }, { STORE__KIND: "DISK" }, over(onDisk)).value).toEqual(onDisk);
  });

  test("a new tag drops all that was said under the old one", () => {
    const variables = { STORE__KIND: "s3", STORE__BUCKET: "b" };
    const files = { ".env": "STORE__KIND=disk\nSTORE__DIR=d\nSTORE__TTL=9" };
    expect(load({ store }, variables, over(onDisk))).toMatchObject(inS3);
    expect(load({ store }, variables, { files })).toMatchObject(inS3);
    expect(load({ store }, { ...variables, STORE: JSON.stringify(onDisk.store) })).toMatchObject(inS3);
    expect(load({ store: store.default({ kind: "disk", dir: "d", ttl: 9 }) }, variables)).toMatchObject(inS3);
  });

  test("a layer with no tag still gives the new variant its own fields", () => {
    const files = { "a.json": onDisk, "secrets/store__bucket": "b" };
    expect(load({ store }, { STORE__KIND: "s3" }, { files })).toMatchObject(inS3);
  });

  test("another variant's field warns, unless it lies below the tag or has a name of its own", () => {
    expect(load({ store }, { STORE__BUCKET: "b" }, over(onDisk)).warnings).toMatchObject([
      { code: "unknown_key", hint: "it belongs to another variant than the chosen one" },
    ]);
    expect(load({ store }, { AWS_BUCKET: "b" }, over(onDisk)).problems).toEqual([]);
    expect(
      load({ store }, { STORE__KIND: "s3", AWS_BUCKET: "b" }, over({ store: { dir: "d" } })),
    ).toMatchObject(inS3);
  });

  test("another variant's field may be left blank", () => {
    expect(load({ store }, { STORE__KIND: "s3", STORE__BUCKET: "b", STORE__DIR: "" })).toMatchObject(inS3);
  });

  test("a name that goes on past the chosen variant's leaf does not set it", () => {
    const v = t.taggedUnion("k", [
      t.object({ k: t.literal("a"), x: t.int().default(1) }),
      t.object({ k: t.literal("b"), x: t.object({ y: t.int() }) }),
    ]);
    expect(load({ v }, { V__K: "a", V__X__Y: "2" }).value).toEqual({ v: { k: "a", x: 1 } });
  });

  test("with nothing set, the default tag is taken, or else the hint names the tag", () => {
    const memory = t.object({ kind: t.literal("memory").default("memory"), ttl });
    expect(load({ store: t.taggedUnion("kind", [memory, disk]) }).value).toEqual({
      store: { kind: "memory", ttl: 0 },
    });
    expect(load({ store }).issues).toMatchObject([{ code: "missing", hint: "set STORE__KIND" }]);
  });

  test("a bad tag is one issue, with its origin", () => {
    expect(load({ store }, { STORE__KIND: "x" }, over(onDisk)).issues).toMatchObject([
      { code: "union_tag_invalid", origin: { name: "STORE__KIND" } },
    ]);
  });

  test("a YAML tag keeps its text", () => {
    const api = t.taggedUnion("v", [t.object({ v: t.literal("1.1") }), t.object({ v: t.literal("1.10") })]);
    expect(load({ api }, {}, { files: { "a.yaml": "api:\n  v: 1.10" } }).value).toEqual({
      api: { v: "1.10" },
    });
  });
});

describe("plain unions", () => {
  const v = t.union([t.boolean(), db, t.array(t.string())]);

  test.each([
    ["false", false],
    ['["a"]', ["a"]],
    ["a,b", ["a", "b"]],
    ['{"host":"a"}', { host: "a", poolSize: 5 }],
  ])("each branch reads the text %s in its own way", (text, expected) => {
    expect(load({ v }, { V: text }).value).toEqual({ v: expected });
  });

  test("objects merge with objects, and an index patches a list", () => {
    expect(load({ v }, { V__HOST: "a" }, over({ v: { pool_size: 1 } })).value).toEqual({
      v: { host: "a", poolSize: 1 },
    });
    expect(load({ v }, { V__1: "c" }, over({ v: ["a", "b"] })).value).toEqual({ v: ["a", "c"] });
  });

  test("the winner decides the kind of value", () => {
    expect(load({ v }, { V__HOST: "a" }, over({ v: ["x"] })).value).toEqual({
      v: { host: "a", poolSize: 5 },
    });
    expect(load({ v }, { V__0: "a" }, over({ v: { host: "x" } })).value).toEqual({ v: ["a"] });
  });

  test("a value of another kind hides the layers below it", () => {
    expect(load({ v }, { V__HOST: "a" }, over({ v: false }, { v: { poolSize: 1 } })).value).toEqual({
      v: { host: "a", poolSize: 5 },
    });
  });

  test("a value that cannot be read is reported as that", () => {
    expect(load({ v }, {}, { files: { ".env": "V__HOST=${NOPE}" } }).problems).toEqual([
      "unresolved_reference v",
    ]);
  });

  test("a failure has the winner's origin", () => {
    const u = t.union([t.boolean(), db]);
    expect(load({ u }, { U__POOL_SIZE: "x" }).issues).toMatchObject([{ origin: { name: "U__POOL_SIZE" } }]);
  });
});

test("a name may not go deeper than 64 levels", () => {
  const nested = (levels: number) =>
    load({ v: t.unknown() }, { [`V${"__A".repeat(levels - 1)}`]: "1" }).problems;
  expect(nested(64)).toEqual([]);
  expect(nested(65)).toEqual(["limit_exceeded v"]);
});

test("a path is relative to the file that set it, else to baseDir", () => {
  const path = t.path();
  const fields = { a: path, b: path, g: t.object({ c: path, d: path.default("d") }), list: t.array(path) };
  const files = { "x/.env": "B=b", "y/a.json": { g: { c: "c" }, list: ["0"] } };
  const { value, baseDir } = load(fields, { A: "a", LIST__1: "1" }, { files });
  const at = (name: string) => join(baseDir, name);
  expect(value).toEqual({
    a: at("a"),
    b: at("x/b"),
    g: { c: at("y/c"), d: at("d") },
    list: [at("y/0"), at("1")],
  });
});

test("an instance that another layer patches keeps its other fields as they are", () => {
  const twice = t.int().transform((count) => count * 2);
  class Pool extends Model({
    host: t.string(),
    size: twice,
    sizes: t.array(twice),
    inner: t.object({ size: twice }),
    either: t.union([twice, t.boolean()]),
    key: t.secret(twice),
    custom: t.custom((text) => `${text}!`),
    json: t.json(t.string()),
  }) {}
  const pool = Pool.parse({
    host: "a",
    size: 1,
    sizes: [1],
    inner: { size: 1 },
    either: 1,
    key: 1,
    custom: "a",
    json: '"a"',
  });
  const fields = { pool: t.field(Pool).default(pool as never) };
  const untouched = load(fields).value.pool as object;
  expect(untouched).toMatchObject({ size: 2, key: 2, custom: "a!" });
  expect(load(fields, { POOL__HOST: "b" }).value.pool).toEqual({ ...untouched, host: "b" });
  expect(load(fields, { POOL__SIZE: "5", POOL__SIZES__1: "5" }).value.pool).toEqual({
    ...untouched,
    size: 10,
    sizes: [2, 10],
  });
});

test("a list is not set, to a later source, by a name for one field of an item", () => {
  const isSetBy = (variables: Record<string, string>) => {
    const seen: boolean[] = [];
    const later = { name: "later", read: ({ fields }) => void seen.push(fields[0].isSet) };
    load({ l: t.array(t.object({ a: t.int() })) }, variables, { sources: [env(), later] });
    return seen;
  };
  expect(isSetBy({ L__0__A: "1" })).toEqual([false]);
  expect(isSetBy({ L__0__A: "1", L: "[{}]" })).toEqual([true]);
});
