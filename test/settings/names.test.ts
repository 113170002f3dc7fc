import { Settings, t, toSnake, values } from "basesettings";
import { describe, expect, test } from "vitest";
import { APP, load } from "./loading.js";

const db = t.object({ host: t.string().default("h"), poolSize: t.int().default(5) });
const port = t.port().default(80);

describe("derived names", () => {
  test.each([
    ["poolSize", "POOL_SIZE"],
    ["s3Bucket", "S3_BUCKET"],
    ["apiURL", "API_URL"],
    ["allowedIPs", "ALLOWED_IPS"],
    ["snake_case", "SNAKE_CASE"],
  ])("%s is %s", (field, name) => {
    expect(load({ [field]: t.string() }, { [name]: "x" }).value).toEqual({ [field]: "x" });
  });

  test.each(["APP", "APP_", "app_"])("the prefix may be written %s", (envPrefix) => {
    expect(load({ port }, { APP_PORT: "1", PORT: "2" }, { envPrefix }).value).toEqual({ port: 1 });
  });

  test("word breaks are not ignored", () => {
    const hostName = t.string().default("mine");
    expect(load({ hostName }, { HOSTNAME: "3f9c" }).value).toEqual({ hostName: "mine" });
  });

  test("two fields with one name are a mistake in the definition", () => {
    expect(() => load({ db, dbHost: t.string() }, {}, { nestedDelimiter: "_" })).toThrow(
      '"db.host" and "dbHost" both answer to DB_HOST',
    );
  });
});

describe("letter case", () => {
  test("is ignored, and upper case wins a tie", () => {
    expect(load({ port }, { port: "1" }).value).toEqual({ port: 1 });
    expect(load({ port }, { port: "1", PORT: "2", Port: "3" }).value).toEqual({ port: 2 });
  });

  test("two other spellings that disagree are a conflict", () => {
    expect(load({ port }, { port: "1", Port: "2" }).problems).toEqual(["conflict port"]);
    expect(load({ port }, { port: "1", Port: "1" }).value).toEqual({ port: 1 });
  });

  test("caseSensitive takes only upper case", () => {
    const variables = { app_port: "1", APP_DB__host: "x", APP_DB__POOL_SIZE: "2" };
    const { value, warnings } = load({ port, db }, variables, { ...APP, caseSensitive: true });
    expect(value).toEqual({ port: 80, db: { host: "h", poolSize: 2 } });
    expect(warnings).toMatchObject([{ hint: "did you mean APP_DB__HOST?" }]);
  });

  test.each([
    [["http_proxy", "HTTP_PROXY"], "lower"],
    [["HTTP_PROXY", "http_proxy"], "upper"],
  ])("of .env(%j), the first wins", ([first, second], proxy) => {
    const variables = { http_proxy: "lower", HTTP_PROXY: "upper" };
    expect(load({ proxy: t.string().env(first, second) }, variables).value).toEqual({ proxy });
  });
});

describe.each(["__", "_", ".", "--"])("with the delimiter %s", (nestedDelimiter) => {
  const loaded = (fields: Parameters<typeof load>[0], variables: Record<string, string>) => {
    const named = Object.entries(variables).map(([name, text]) => [
      name.replaceAll("/", nestedDelimiter),
      text,
    ]);
    const { value, warnings } = load(fields, Object.fromEntries(named), { nestedDelimiter });
    expect(warnings).toEqual([]);
    return value;
  };

  test("a name leads through groups", () => {
    expect(loaded({ readDb: db }, { "READ_DB/POOL_SIZE": "1" })).toEqual({
      readDb: { host: "h", poolSize: 1 },
    });
  });

  test("through records", () => {
    expect(
      loaded({ dbs: t.record(db) }, { "DBS/READ_REPLICA/POOL_SIZE": "1", "DBS/HOST/HOST": "x" }),
    ).toEqual({
      dbs: { read_replica: { host: "h", poolSize: 1 }, host: { host: "x", poolSize: 5 } },
    });
  });

  test("through lists", () => {
    expect(loaded({ dbs: t.array(db) }, { "DBS/0/POOL_SIZE": "1" })).toEqual({
      dbs: [{ host: "h", poolSize: 1 }],
    });
  });

  test("through unions", () => {
    const tagged = t.taggedUnion("dbKind", [t.object({ dbKind: t.literal("a"), maxAge: t.int() })]);
    const variables = { "A/DB_KIND": "a", "A/MAX_AGE": "1", "B/POOL_SIZE": "2" };
    expect(loaded({ a: tagged, b: t.union([t.boolean(), db]) }, variables)).toEqual({
      a: { dbKind: "a", maxAge: 1 },
      b: { host: "h", poolSize: 2 },
    });
  });
});

describe(".env() and aliases", () => {
  test("an exact name takes no prefix, at any depth, and beats the derived one", () => {
    const fields = { db: t.object({ url: t.string().env("DATABASE_URL") }) };
    expect(load(fields, { DATABASE_URL: "x", APP_DB__URL: "y" }, APP).value).toEqual({ db: { url: "x" } });
    expect(load(fields, { APP_DB__URL: "y" }, APP).value).toEqual({ db: { url: "y" } });
  });

  test("a group's exact name starts its fields' names", () => {
    expect(load({ db: db.env("PG") }, { PG__HOST: "x" }, APP).value).toEqual({
      db: { host: "x", poolSize: 5 },
    });
  });

  test("source order beats name order", () => {
    const v = t.string().env("FIRST", "SECOND");
    expect(load({ v }, { SECOND: "env" }, { files: { ".env": "FIRST=file" } }).value).toEqual({ v: "env" });
  });

  test("an alias takes the prefix, and beats the field's own name", () => {
    const v = t.string().alias("otherName");
    expect(load({ v }, { APP_OTHER_NAME: "1", APP_V: "2", OTHER_NAME: "3" }, APP).value).toEqual({ v: "1" });
    expect(load({ v }, { APP_V: "2" }, APP).value).toEqual({ v: "2" });
  });

  test("an alias path leads into JSON and files", () => {
    const v = t.string().alias({ in: [["names", "all", 1]] });
    expect(load({ v }, { NAMES: '{"all":["a","b"]}' }).value).toEqual({ v: "b" });
    expect(load({ v }, {}, { files: { "a.json": { names: { all: ["a", "b"] } } } }).value).toEqual({
      v: "b",
    });
  });

  test("a generated alias is a name too", () => {
    const aliasGenerator = (name: string) => `my_${toSnake(name)}`;
    expect(load({ poolSize: t.int() }, { MY_POOL_SIZE: "1" }, { aliasGenerator }).value).toEqual({
      poolSize: 1,
    });
  });
});

describe("in files and JSON values", () => {
  test.each(["poolSize", "pool_size", "pool-size", "POOL_SIZE"])("%s is the field", (key) => {
    const expected = { db: { host: "h", poolSize: 1 } };
    expect(load({ db }, {}, { files: { "a.json": { db: { [key]: 1 } } } }).value).toEqual(expected);
    expect(load({ db }, {}, { files: { [`secrets/db__${key}`]: "1" } }).value).toEqual(expected);
    expect(load({ db }, { DB: `{"${key}":1}` }).value).toEqual(expected);
  });

  test("several spellings in one file are one conflict", () => {
    const files = { "a.json": { db: { poolSize: 1, pool_size: 2, POOL_SIZE: 3 } } };
    expect(load({ db }, {}, { files }).problems).toEqual(["conflict db.poolSize"]);
  });
});

describe("record keys", () => {
  const m = t.record(t.int());

  test("from a name, all capitals are lower-cased and any other key stays", () => {
    expect(load({ m }, { M__BURST: "1", M__X_Trace: "2" }).value).toEqual({ m: { burst: 1, X_Trace: 2 } });
  });

  test("take the spelling of another layer, or of the default", () => {
    const files = { "a.json": { m: { teamA: 0, "X-Trace": 0, EU: 0 } } };
    const variables = { M__TEAMA: "1", M__X_TRACE: "2", M__EU: "3", M__BY_DEFAULT: "4" };
    expect(load({ m: m.default({ byDefault: 0 }) }, variables, { files }).value).toEqual({
      m: { teamA: 1, "X-Trace": 2, EU: 3, byDefault: 4 },
    });
  });

  test("an exact spelling comes before one in another case", () => {
    const files = { "a.json": { m: { AB: 0, ab: 0 } } };
    expect(load({ m }, { M__ab: "1" }, { files }).value).toEqual({ m: { AB: 0, ab: 1 } });
  });

  test("take the spelling of the keys that the schema lists", () => {
    const listed = t.record(t.int(), { keys: t.enum(["readOnly"]) });
    expect(load({ listed }, { LISTED__READ_ONLY: "1" }).value).toEqual({ listed: { readOnly: 1 } });
  });

  test("may hold the delimiter, if another layer has that key", () => {
    const given = { nestedDelimiter: "_", files: { "a.json": { m: { team_a: { read: 0 } } } } };
    expect(load({ m: t.record(m) }, { M_TEAM_A_READ: "1", M_B_MAX_AGE: "2" }, given).value).toEqual({
      m: { team_a: { read: 1 }, b: { max_age: 2 } },
    });
  });

  test("never reach a prototype", () => {
    const files = { "a.json": '{"m":{"__proto__":{"polluted":1}}}' };
    const { settings } = load(
      { m: t.record(t.unknown()) },
      { M__CONSTRUCTOR__PROTOTYPE__POLLUTED: "1" },
      { files },
    );
    expect(Object.keys(settings.m)).toEqual(["__proto__", "constructor"]);
    expect(settings.m.polluted).toBeUndefined();
    expect({}).not.toHaveProperty("polluted");
  });
});

describe("a Settings class as a field", () => {
  class Postgres extends Settings(
    { host: t.string(), port },
    { envPrefix: "PG_", sources: [values({ host: "never read" })] },
  ) {}

  test("also answers to its own prefix, which loses to the outer name", () => {
    const { settings } = load({ db: Postgres }, { PG_HOST: "a", PG_PORT: "1", APP_DB__PORT: "2" }, APP);
    expect(settings.db).toBeInstanceOf(Postgres);
    expect({ ...settings.db }).toEqual({ host: "a", port: 2 });
  });

  test("does not read its own sources", () => {
    expect(load({ db: Postgres }, {}, APP).problems).toEqual(["missing db.host"]);
  });

  test("warns of a typo under its own prefix", () => {
    const { warnings } = load({ db: Postgres }, { PG_HOST: "a", PG_PROT: "1" }, APP);
    expect(warnings).toMatchObject([{ hint: "did you mean PG_PORT?" }]);
  });
});
