import { join } from "node:path";
import { env, Settings, t } from "basesettings";
import { withEnv } from "basesettings/testing";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { folderWith } from "../support/files.js";
import { APP, load, PASSWORD } from "./loading.js";

const db = t.object({ host: t.string().default("a"), password: t.secret() });
const storage = t.taggedUnion("kind", [
  t.object({ kind: t.literal("s3"), bucket: t.string().default("b") }),
  t.object({ kind: t.literal("disk"), root: t.string().default("/") }),
]);

describe("a key that is run together with its value", () => {
  test.each(["password=", "pasword="])("%s shows only the name", (start) => {
    const name = start.slice(0, -1);
    for (const extra of ["warn", "forbid"] as const) {
      const loaded = load({ db }, {}, { extra, files: { "config.yaml": `\ndb: {${start}${PASSWORD}}` } });
      expect([...loaded.warnings, ...loaded.issues].find(({ code }) => code !== "missing")).toMatchObject({
        path: ["db", name],
        origin: { name: `db.${name}`, file: "config.yaml", line: 2 },
        hint: expect.stringContaining("a space"),
      });
      expect(loaded.printed).not.toContain(PASSWORD);
    }
  });

  test("with a colon and no space is a mistake in the YAML", () => {
    const loaded = load({ db }, {}, { files: { "config.yaml": `db: {password:${PASSWORD}}` } });
    expect(loaded.problems).toEqual(["file_syntax"]);
    expect(loaded.printed).not.toContain(PASSWORD);
  });

  test("is masked at the top of a file and in a variable's JSON", () => {
    const files = { "config.yaml": `"token:${PASSWORD}": 1` };
    const loaded = load({ db, token: t.secret() }, { DB: `{"password=${PASSWORD}":1}` }, { files });
    expect(loaded.warnings.map(({ origin }) => origin?.name)).toEqual(["DB", "token"]);
    expect(loaded.printed).not.toContain(PASSWORD);
  });
});

describe("a blank secret", () => {
  const files = { "secrets/token": " a b " };

  test.each([" ", "\n", "\t "])("%j lets a lower source show through", (blank) => {
    expect(load({ token: t.secret() }, { TOKEN: blank }, { files }).value).toEqual({ token: " a b " });
    expect(load({ token: t.secret() }, { TOKEN: blank }).issues[0]?.hint).toContain("but it is empty");
    expect(load({ token: t.string() }, { TOKEN: blank }).value).toEqual({ token: blank });
  });

  test("is no rival to _FILE", () => {
    const variables = { KEY: " ", KEY_FILE: "secrets/token" };
    expect(load({ key: t.secret() }, variables, { files }).value).toEqual({ key: " a b " });
  });

  test("in a file is to be filled in, not created", () => {
    expect(load({ db }, {}, { files: { "secrets/db__password": "" } }).issues[0]?.hint).toBe(
      "set DB__PASSWORD, or fill in secrets/db__password\nsecrets/db__password is there, but it is empty",
    );
  });
});

describe("one value for a group", () => {
  test.each([
    [{ db }, { APP_DB: `postgres://app:${PASSWORD}@db` }, "for db.host, set APP_DB__HOST"],
    [{ storage }, { APP_STORAGE: "s3" }, "for storage.kind, set APP_STORAGE__KIND"],
  ])("names one of its variables", (fields, variables, hint) => {
    expect(load(fields, variables, APP).issues).toMatchObject([
      {
        code: "json_invalid",
        message: expect.stringContaining("a group"),
        hint: expect.stringContaining(hint),
      },
    ]);
  });

  test("in YAML may lack a space", () => {
    const loaded = load({ db }, {}, { files: { "config.yaml": `db:\n  password:${PASSWORD}` } });
    expect(loaded.issues).toMatchObject([{ code: "json_invalid", hint: expect.stringContaining("a space") }]);
    expect(loaded.printed).not.toContain(PASSWORD);
  });

  test("is still bad JSON if it starts as JSON", () => {
    expect(load({ db }, { APP_DB: "{host" }, APP).issues[0]?.message).toMatch(/^invalid JSON at character 2/);
  });
});

describe("the hint for an unknown name", () => {
  test("says that options go second", () => {
    expect(load({}, {}, { init: { env: {} } }).issues[0]?.hint).toBe("options go second: load({}, { env })");
    expect(load({}, {}, { files: { "config.json": { env: 1 } } }).warnings[0]?.hint).toBeUndefined();
  });

  test("knows another variant's field in init", () => {
    expect(load({ storage }, {}, { init: { storage: { kind: "s3", root: "/x" } } }).issues).toMatchObject([
      { code: "extra_forbidden", hint: "it belongs to another variant than the chosen one" },
    ]);
  });

  test("says that _FILE is for secrets", () => {
    expect(load({ name: t.string().default("") }, { APP_NAME_FILE: "a" }, APP).warnings[0]?.hint).toBe(
      'only a t.secret() is read from a file: declare it as one, or set APP_NAME, or use fileVariables: "all"',
    );
  });
});

describe("a call as another library would take it", () => {
  test.each(["APP_", { prefix: "APP_" }])("env(%j) points to envPrefix", (argument) => {
    expect(() => env(argument)).toThrow(
      expect.objectContaining({ name: "DefinitionError", message: expect.stringContaining("envPrefix") }),
    );
  });

  test("t.record(keys, value) points to the keys option", () => {
    for (const value of [t.int(), z.number(), Settings({})])
      expect(() => t.record(t.string(), value)).toThrow('goes in the "keys" option');
  });
});

describe("~ is HOME in the load's environment", () => {
  test("in a t.path, given or by default", () => {
    const HOME = folderWith();
    const fields = { given: t.path(), cache: t.path().default("~/cache") };
    expect(load(fields, { HOME, GIVEN: "~/a" }).value).toEqual({
      given: join(HOME, "a"),
      cache: join(HOME, "cache"),
    });
  });

  test("in a _FILE variable", () => {
    const HOME = folderWith({ key: PASSWORD });
    expect(load({ key: t.secret() }, { HOME, KEY_FILE: "~/key" }).value).toEqual({ key: PASSWORD });
    const { key } = withEnv({ HOME, KEY_FILE: join("~", "key") }, () => Settings({ key: t.secret() }).load());
    expect(key.reveal()).toBe(PASSWORD);
  });
});

describe("the profile's variable in .env", () => {
  const warningsOf = (variables, fallback?, options = {}) =>
    load({}, variables, {
      ...options,
      profile: { from: "APP_ENV", default: fallback },
      files: { ".env": "\nAPP_ENV=production" },
    }).warnings;

  test("warns that it chooses nothing", () => {
    for (const warnings of [warningsOf({}), warningsOf({}, "test", APP)])
      expect(warnings).toMatchObject([
        { code: "ignored_value", origin: { name: "APP_ENV", file: ".env", line: 2 } },
      ]);
  });

  test("is fine if it names the profile in force, or the environment outranks it", () => {
    expect([...warningsOf({}, "production"), ...warningsOf({ APP_ENV: "test" })]).toEqual([]);
  });
});
