import { join } from "node:path";
import { t } from "basesettings";
import { describe, expect, test } from "vitest";
import { APP, load, PASSWORD } from "./loading.js";

const port = t.port().default(80);
const db = t.object({ host: t.string().default("h"), poolSize: t.int().default(5) });

describe("unknown names", () => {
  test.each([
    ["APP_PROT", "APP_PORT"],
    ["APP_DB_HOST", "APP_DB__HOST"],
    ["APP_DB__POOLSIZE", "APP_DB__POOL_SIZE"],
    ["APP_ALL__0__HOTS", "APP_ALL__0__HOST"],
    ["APP_NAMED__A__HOTS", "APP_NAMED__A__HOST"],
  ])("%s warns and suggests %s, without its value", (name, meant) => {
    const fields = { port, db, all: t.array(db).default([]), named: t.record(db).default({}) };
    const { warnings, printed } = load(fields, { [name]: PASSWORD }, APP);
    expect(warnings).toMatchObject([
      { code: "unknown_key", origin: { name }, hint: `did you mean ${meant}?` },
    ]);
    expect(printed).not.toContain(PASSWORD);
  });

  test("a key in a file warns with its line, in the file's own spelling", () => {
    expect(load({ db }, {}, { files: { "a.toml": "[db]\npool_sise = 1" } }).warnings).toMatchObject([
      { path: ["db", "pool_sise"], origin: { file: "a.toml", line: 2 }, hint: "did you mean pool_size?" },
    ]);
  });

  test("with no prefix, only a variable under a group's name is ours", () => {
    const variables = { HOME: "/x", PROT: "1", DB_HOST: "x", DB__HOTS: "x" };
    expect(load({ port, db }, variables).problems).toEqual(["unknown_key db.hots"]);
  });

  test("other programs' variables and secrets are ignored, even when extras are forbidden", () => {
    const files = { ".env": "OTHER=1", "secrets/app_other": "1" };
    expect(load({ port }, { HOME: "/x" }, { ...APP, extra: "forbid", files }).problems).toEqual([]);
  });

  test("an unknown init key is an error, even when extras are ignored", () => {
    expect(load({ db }, {}, { extra: "ignore", init: { db: { hots: "x" } } }).issues).toMatchObject([
      { code: "extra_forbidden", path: ["db", "hots"], hint: "did you mean host?" },
    ]);
  });
});

describe("the extra option", () => {
  const strays = (extra: "warn" | "forbid" | "ignore" | "allow") =>
    load({ db }, { APP_DB__A: "1" }, { ...APP, extra, files: { "a.json": { db: { b: 2 } } } });

  test("applies to variables and keys, and groups inherit it", () => {
    expect(strays("warn").problems).toEqual(["unknown_key db.a", "unknown_key db.b"]);
    expect(strays("forbid").problems).toEqual(["extra_forbidden db.a", "extra_forbidden db.b"]);
    expect(strays("ignore")).toMatchObject({ problems: [] });
    expect(strays("ignore").value).toEqual({ db: { host: "h", poolSize: 5 } });
    expect(strays("allow").value).toEqual({ db: { host: "h", poolSize: 5, a: "1", b: 2 } });
  });

  test("a group's own holds for all that is inside it", () => {
    const fields = { strict: t.object({ db }, { extra: "forbid" }), db };
    const files = { "a.json": { strict: { db: { b: 1 } }, db: { b: 1 } } };
    expect(load(fields, { STRICT__DB__A: "1", DB__A: "1" }, { extra: "ignore", files }).problems).toEqual([
      "extra_forbidden strict.db.a",
      "extra_forbidden strict.db.b",
    ]);
  });
});

describe("collisions", () => {
  const links = {
    SHOP_PORT: "tcp://192.0.2.1:81",
    SHOP_SERVICE_HOST: "192.0.2.1",
    SHOP_SERVICE_PORT: "81",
    SHOP_SERVICE_PORT_HTTP: "81",
    SHOP_PORT_81_TCP: "tcp://192.0.2.1:81",
    SHOP_PORT_81_TCP_ADDR: "192.0.2.1",
  };
  const shop = { envPrefix: "SHOP_", extra: "forbid" } as const;

  test("Kubernetes service links are skipped, with a warning for one that matched a field", () => {
    expect(load({ port }, links, shop)).toMatchObject({
      value: { port: 80 },
      problems: ["ignored_value port"],
    });
  });

  test("a pod's own value for the same name is taken", () => {
    expect(load({ port }, { ...links, SHOP_PORT: "1" }, shop)).toMatchObject({
      value: { port: 1 },
      problems: [],
    });
  });

  test("a tcp URL with no service beside it is no link", () => {
    expect(load({ port }, { SHOP_PORT: links.SHOP_PORT }, shop).problems).toEqual(["int_parsing port"]);
  });

  test("with no prefix, plain text does not disturb a group, but JSON is still read", () => {
    expect(load({ user: db }, { USER: "app" }).problems).toEqual([]);
    expect(load({ user: db }, { USER: "{bad" }).problems).toEqual(["json_invalid user"]);
    expect(load({ user: db }, { APP_USER: "app" }, APP).problems).toEqual(["json_invalid user"]);
  });
});

describe("NAME_FILE", () => {
  const key = t.secret();
  const files = { pw: `${PASSWORD}\n` };

  test("names the file that holds a secret, under any of its names", () => {
    const fields = { a: key, b: key.env("TOKEN"), m: t.record(key) };
    expect(load(fields, { A_FILE: "pw", TOKEN_FILE: "pw", M__X_FILE: "pw" }, { files }).value).toEqual({
      a: PASSWORD,
      b: PASSWORD,
      m: { x: PASSWORD },
    });
  });

  test("in a .env file, is relative to that file", () => {
    expect(load({ key }, {}, { files: { "x/.env": "KEY_FILE=pw", "x/pw": "1" } }).value).toEqual({
      key: "1",
    });
  });

  test.each(["KEY", "key"])("conflicts with %s in the same source", (name) => {
    expect(load({ key }, { [name]: "x", KEY_FILE: "pw" }, { files }).problems).toEqual(["conflict key"]);
  });

  test("does not conflict with a blank, or with another source", () => {
    const given = { files: { ...files, ".env": "KEY=x" } };
    expect(load({ key }, { KEY: "", KEY_FILE: "pw" }, given).value).toEqual({ key: PASSWORD });
  });

  test("gives way to a field of that name", () => {
    expect(load({ key: key.optional(), keyFile: t.string() }, { KEY_FILE: "pw" }).value).toEqual({
      keyFile: "pw",
    });
  });

  test("is only for secrets", () => {
    expect(load({ port }, { APP_PORT_FILE: "pw" }, { ...APP, files }).problems).toEqual([
      "unknown_key port_file",
    ]);
  });

  test("a missing file is one issue that names it, and none if the value is overridden", () => {
    const { issues, baseDir } = load({ key }, { KEY_FILE: "./nope" });
    expect(issues).toMatchObject([
      { code: "file_missing", message: expect.stringContaining(join(baseDir, "nope")) },
    ]);
    expect(load({ key }, { KEY_FILE: "./nope" }, { init: { key: "x" } }).problems).toEqual([]);
  });

  test("the secret itself, put there by mistake, is not shown", () => {
    const { problems, printed } = load({ key }, { KEY_FILE: PASSWORD });
    expect(problems).toEqual(["file_missing key"]);
    expect(printed).not.toContain(PASSWORD);
  });
});
