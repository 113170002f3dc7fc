import { env, explain, jsonFile, Model, Settings, t } from "basesettings";
import { withEnv } from "basesettings/testing";
import { describe, expect, test } from "vitest";
import { APP, load, PASSWORD } from "./loading.js";

describe(".renamedFrom()", () => {
  const fields = { poolSize: t.int().default(5).renamedFrom("maxConnections", { env: "PG_POOL_MAX" }) };

  test.each([
    ["variable", { APP_MAX_CONNECTIONS: "2" }, {}, "APP_POOL_SIZE"],
    ["exact variable", { PG_POOL_MAX: "2" }, {}, "APP_POOL_SIZE"],
    ["key", {}, { files: { "a.toml": "max_connections = 2" } }, "pool_size"],
    ["key in code", {}, { init: { maxConnections: 2 } }, "poolSize"],
    ["secret file", {}, { files: { "secrets/max_connections": "2" } }, "pool_size"],
  ])("an old %s works, with a warning that names the new one", (_, variables, given, name) => {
    const { value, warnings } = load(fields, variables, { ...APP, ...given });
    expect(value).toEqual({ poolSize: 2 });
    expect(warnings).toMatchObject([
      { code: "deprecated", path: ["poolSize"], hint: `rename it to ${name}` },
    ]);
  });

  test("the new name of a group decides between two old names, in any order", () => {
    const g = t.object({ pool: t.int().renamedFrom("size", "max", { env: "MAX" }) }).renamedFrom("old");
    const loads = [
      load({ g }, { G__MAX: "1", OLD__POOL: "2", OLD__SIZE: "3" }),
      load({ g }, { OLD__POOL: "2", G__SIZE: "1" }),
      load({ g }, { OLD__POOL: "2", MAX: "1" }),
      load({ g }, {}, { files: { "a.json": { old: { pool: 2 }, g: { size: 1 } } } }),
    ];
    expect(loads.map(({ value }) => value.g.pool)).toEqual([1, 1, 1, 1]);
  });

  test("an old name is below the new one in its source, and above later sources", () => {
    const files = { "a.json": { maxConnections: 3, poolSize: 4 } };
    expect(load(fields, { PG_POOL_MAX: "2", POOL_SIZE: "1" }).value).toEqual({ poolSize: 1 });
    expect(load(fields, {}, { files }).value).toEqual({ poolSize: 4 });
    expect(load(fields, { PG_POOL_MAX: "2" }, { files }).value).toEqual({ poolSize: 2 });
  });

  test("a blank old name gives no warning", () => {
    expect(load(fields, { PG_POOL_MAX: "" }).problems).toEqual([]);
  });

  test("a group's old name reaches its fields, and their files", () => {
    const db = t.object({ host: t.string(), password: t.secret() }).renamedFrom("pg");
    const loaded = load({ db }, { PG__HOST: "h", PG__PASSWORD_FILE: "pw" }, { files: { pw: PASSWORD } });
    expect(loaded.value).toEqual({ db: { host: "h", password: PASSWORD } });
    expect(loaded.warnings.map(({ hint }) => hint)).toEqual([
      "rename it to DB__HOST",
      "rename it to DB__PASSWORD_FILE",
    ]);
  });

  test("parse takes the old key too", () => {
    expect(Model(fields, { extra: "forbid" }).parse({ maxConnections: 2 }).poolSize).toBe(2);
  });

  test("an old name that another field has is a mistake", () => {
    expect(() => load({ ...fields, maxConnections: t.int() })).toThrow(/both answer to MAX_CONNECTIONS/);
  });
});

describe(".env(name, { only: true })", () => {
  const fields = { path: t.string().default("/").env("BASE_PATH", { only: true }) };

  test("leaves no derived variable, and the key in files", () => {
    expect(load(fields, { PATH: "/usr/bin" }).value).toEqual({ path: "/" });
    expect(load(fields, { PATH: "/usr/bin", BASE_PATH: "/a" }).value).toEqual({ path: "/a" });
    expect(load(fields, {}, { files: { "a.json": { path: "/b" } } }).value).toEqual({ path: "/b" });
  });

  test("the derived name under a prefix is unknown, with a hint at the right one", () => {
    expect(load(fields, { APP_PATH: "/a" }, APP).warnings[0].hint).toContain("BASE_PATH");
  });
});

describe("a variable spelt as its field is declared", () => {
  const fields = { useMinFiles: t.string(), paths: t.object({ contentPath: t.string() }) };

  test("sets it, below every other name", () => {
    const variables = { useMinFiles: "a", paths__contentPath: "b" };
    expect(load(fields, variables).value).toEqual({ useMinFiles: "a", paths: { contentPath: "b" } });
    const others = { ...variables, use_min_files: "c", PATHS: '{"contentPath":"d"}' };
    expect(load(fields, others).value).toEqual({ useMinFiles: "c", paths: { contentPath: "d" } });
  });

  test("a field with two underscores reads its own name ahead of the one with one", () => {
    const flat = { DB__HOST: t.string() };
    expect(load(flat, { DB_HOST: "old", DB__HOST: "own" }).value).toEqual({ DB__HOST: "own" });
    expect(load(flat, { DB_HOST: "old" }).value).toEqual({ DB__HOST: "old" });
  });
});

test("of two aliases in one file, the earlier wins", () => {
  const fields = { v: t.string().alias({ in: ["first", "second"] }) };
  expect(load(fields, {}, { files: { "a.json": { v: "3", second: "2", first: "1" } } }).value).toEqual({
    v: "1",
  });
});

test('fileVariables: "all" reads any field from a file, whose value is then secret', () => {
  const loaded = load(
    { user: t.string() },
    { USER_FILE: "u" },
    { fileVariables: "all", files: { u: `${PASSWORD}\n` } },
  );
  expect(loaded.value).toEqual({ user: PASSWORD });
  expect(loaded.printed).not.toContain(PASSWORD);
});

describe('under extra: "allow", a name with the delimiter in it', () => {
  const fields = { storage: t.object({}, { extra: "allow" }) };
  const variables = { STORAGE__S3__BUCKET_NAME: "new" };

  test("overrides the nested key, in the file's spelling", () => {
    const files = { "a.json": { storage: { s3: { bucketName: "old", region: "eu" } } } };
    expect(load(fields, variables, { files }).value).toEqual({
      storage: { s3: { bucketName: "new", region: "eu" } },
    });
  });

  test.each([
    [{ STORAGE__L__0: "z" }, { l: [1, 2] }, { l: [1, 2], l__0: "z" }],
    [{ STORAGE__S3__MAX_AGE__X: "z" }, { s3: { maxAge: 1 } }, { s3: { maxAge: 1 }, s3__max_age__x: "z" }],
    [{ STORAGE__A: "1", STORAGE__A__B: "2" }, {}, { a: "1", a__b: "2" }],
    [{ STORAGE__A__B: "1", STORAGE__A__B__C: "2" }, {}, { a: { b: "1" }, a__b__c: "2" }],
  ])("stays flat where it would go on into a list or a scalar: %o", (given, storage, expected) => {
    expect(load(fields, given, { files: { "a.json": { storage } } }).value).toEqual({ storage: expected });
  });

  test("leaves a secret masked that was expanded into the same key", () => {
    const files = { "a.json": { storage: { s3: { auth: "$" + "{KEY}" } } } };
    const sources = [env(), jsonFile("a.json", { expand: true })];
    const loaded = load({ ...fields, key: t.secret() }, { ...variables, KEY: PASSWORD }, { files, sources });
    expect(loaded.value.storage.s3.auth).toBe(PASSWORD);
    expect(loaded.printed).not.toContain(PASSWORD);
  });

  test("stays flat if a file has that key", () => {
    const files = { "a.json": { storage: { s3__bucket_name: "old" } } };
    expect(load(fields, variables, { files }).value).toEqual({ storage: { s3__bucket_name: "new" } });
  });
});

describe("a name that goes on past a record's entry", () => {
  const fields = { limits: t.record(t.int()).default({}) };

  test("sets nothing, and replaces nothing", () => {
    const r = t.record(t.string());
    const stray = { R__A__B: "x" };
    expect(load({ r }, stray).problems).toEqual(["missing r", "unknown_key r.a.b"]);
    expect(load({ r: r.optional() }, stray).value).toEqual({});
    expect(load({ g: t.object({ r }).optional() }, { G__R__A__B: "x" }).value).toEqual({});
    const files = { "a.json": { r: { c: "y" } } };
    expect(load({ r: t.record(t.string(), { merge: false }) }, stray, { files }).value).toEqual({
      r: { c: "y" },
    });
  });

  test("is reported once, as are other problems", () => {
    const { problems } = load({ l: t.array(t.int()), ...fields }, { L: "[", LIMITS__A__B: "1" });
    expect(problems).toEqual(["json_invalid l", "unknown_key limits.a.b"]);
  });

  test("is unknown", () => {
    const loaded = load(fields, { LIMITS__MAIN: "1", LIMITS__MAIN__SSL: "2" });
    expect([loaded.value, loaded.problems]).toEqual([
      { limits: { main: 1 } },
      ["unknown_key limits.main.ssl"],
    ]);
  });

  test("is a key if another layer has it, or the delimiter is one underscore", () => {
    const files = { "a.json": { limits: { main__ssl: 1 } } };
    expect(load(fields, { LIMITS__MAIN__SSL: "2" }, { files }).value).toEqual({ limits: { main__ssl: 2 } });
    expect(load(fields, { LIMITS_MAIN_SSL: "2" }, { nestedDelimiter: "_" }).value).toEqual({
      limits: { main_ssl: 2 },
    });
  });
});

test("a field that spells out a service's link gets it, whatever else is declared", () => {
  const links = {
    REDIS_SERVICE_HOST: "192.0.2.1",
    REDIS_SERVICE_PORT: "6379",
    REDIS_PORT: "tcp://192.0.2.1:6379",
  };
  const fields = { redisServiceHost: t.string(), redisPort: t.port().default(1), dir: t.path().optional() };
  const loaded = load(fields, links);
  expect([loaded.value, loaded.problems]).toEqual([
    { redisServiceHost: "192.0.2.1", redisPort: 1 },
    ["ignored_value redisPort"],
  ]);
});

test("in a transformed group, only values for one field override each other", () => {
  const db = t.object({ host: t.string(), port: t.port() }).transform((each) => each);
  const { settings } = load(
    { db },
    { DB__HOST: "h", DB__PORT: "1" },
    { files: { "a.json": { db: { port: 2 } } } },
  );
  expect(explain(settings).entries.flatMap(({ overridden }) => overridden.map(({ name }) => name))).toEqual([
    "db",
  ]);
});

test("withEnv hides a variable in every letter case", () => {
  const App = Settings({ port: t.port().default(80) }, { ...APP, env: { App_Port: "1" } });
  expect(withEnv({ APP_PORT: undefined }, () => App.load().port)).toBe(80);
  expect(withEnv({ APP_PORT: "2" }, () => withEnv({ app_port: "3" }, () => App.load().port))).toBe(3);
});

test("a recursive union validates each level a bounded number of times", () => {
  let calls = 0;
  const name = t.string().check(() => void calls++);
  const Tree = t.lazy(() =>
    t.union([
      t.object({ name, next: Tree.optional(), a: t.int() }),
      t.object({ name, next: Tree.optional(), b: t.int() }),
    ]),
  );
  let tree: object = { name: "leaf", b: 1 };
  for (let depth = 0; depth < 40; depth++) tree = { name: "node", next: tree, b: 1 };
  const loaded = load(
    { tree: Tree },
    { TREE__NEXT__NEXT__NEXT__NEXT__B: "2" },
    { files: { "a.json": { tree } } },
  );
  expect(loaded.value.tree.next.next.next.next.b).toBe(2);
  expect(calls).toBeLessThan(400);
  expect(explain(loaded.settings).entries.filter(({ origin }) => origin.source === "default")).toEqual([]);
});
