import { env, jsonFile, Model, Settings, secretsDir, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { tomlFile } from "basesettings/toml";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { folderWith } from "../support/files.js";
import { linkProject, runNode } from "../support/project.js";
import { APP, load } from "./loading.js";

test("the report lists every problem, where it came from and how to fix it", () => {
  const absent = `${folderWith()}/secrets`;
  class Database extends Model({
    url: t.postgresUrl().env("DATABASE_URL"),
    poolSize: t.int({ min: 1, max: 100 }).default(10),
    password: t.secret(),
  }) {}
  class AppSettings extends Settings(
    { port: t.port().default(8080), db: Database },
    { ...APP, sources: [env(), dotenv(), secretsDir(absent), tomlFile("config.toml")] },
  ) {}
  const { error } = AppSettings.safeLoad(undefined, {
    env: { DATABASE_URL: "postgres://db/app", APP_DB__PASWORD: "x" },
    baseDir: folderWith({ ".env": "\n\nAPP_PORT=80a", "config.toml": "\n\n\n\n\n[db]\npool_size = 500" }),
    onWarning: () => {},
  });
  expect(String(error)).toBe(`SettingsError: 3 problems in AppSettings

  port: expected a whole number, got "80a"
    from APP_PORT in .env:3

  db.poolSize: must be at most 100, got 500
    from db.pool_size in config.toml:7

  db.password: required
    set APP_DB__PASSWORD, or create ${absent}/db__password
    APP_DB__PASWORD is set in the environment: is it misspelt?

Read: environment, .env, config.toml. Not found: ${absent}.`);
});

test("an issue has a code, a path of field names, the input, and the name as it was written", () => {
  expect(load({ maxAge: t.array(t.int()) }, {}, { files: { ".env": "\nmax_age=1,x" } }).issues).toEqual([
    {
      code: "int_parsing",
      path: ["maxAge", 1],
      message: 'expected a whole number, got "x"',
      input: "x",
      origin: { source: "dotenv", name: "max_age", file: ".env", line: 2 },
    },
  ]);
});

test("a model's messages also reword what the loader finds", () => {
  const messages = { json_invalid: "kein JSON" };
  expect(load({ a: t.array(t.int()) }, { A: "[" }, { messages }).issues).toMatchObject([
    { message: "kein JSON" },
  ]);
});

test("a bad default says so", () => {
  expect(load({ a: t.int({ min: 1 }).default(0) }).issues).toMatchObject([{ origin: { source: "default" } }]);
});

test("control characters are escaped, and long values cut", () => {
  const { report } = load({ a: t.int() }, { A: `\x1b[31m\n${"x".repeat(5000)}` });
  expect(report).toContain('got "\\u001b[31m\\nxxx');
  expect(report.length).toBeLessThan(300);
});

describe("one cause gives one issue", () => {
  const db = t.object({ host: t.string(), port: t.port() }, { check: () => false });

  test("a file that cannot be read is not also missing fields, and hides no bad value", () => {
    expect(load({ db, a: t.int() }, { A: "x" }, { files: { "a.json": "{" } }).problems).toEqual([
      "file_syntax",
      "int_parsing a",
    ]);
  });

  test("a value that cannot be read excuses only what lies under it", () => {
    expect(load({ db, a: t.int() }, { DB: "{" }).problems).toEqual(["json_invalid db", "missing a"]);
  });

  test("a rule across fields is not reported over a value that could not be read", () => {
    const g = t.object({ a: t.array(t.int()).default([]) }, { check: ({ a }) => a.length > 0 });
    expect(load({ g }, { G__A: "[" }).problems).toEqual(["json_invalid g.a"]);
  });
});

describe("the hint for a missing value", () => {
  test("names the first variable, also inside a list", () => {
    const fields = { a: t.int().env("FIRST"), all: t.array(t.object({ b: t.int(), maxAge: t.int() })) };
    const { issues } = load(fields, { APP_ALL__0__B: "1" }, APP);
    expect(issues.map(({ hint }) => hint)).toEqual(["set FIRST", "set APP_ALL__0__MAX_AGE"]);
  });

  test("points at a variable that lacks the prefix, or a misspelt key", () => {
    expect(load({ port: t.port() }, { PORT: "1" }, APP).report).toContain("lacks the prefix APP_");
    expect(load({ port: t.port() }, {}, { files: { "a.yaml": "prot: 1" } }).report).toContain(
      "prot in a.yaml:1 is set: is it misspelt?",
    );
  });

  test("names the file where no variable is read", () => {
    const given = { files: { "a.toml": "" }, sources: [tomlFile("a.toml")] };
    expect(load({ maxAge: t.int() }, {}, given).issues[0].hint).toBe("add max_age to a.toml");
  });
});

describe("in a real process", () => {
  const REPORT = "SettingsError: 1 problem in App\n\n  port: required\n    set PORT\n\nRead: environment.\n";
  function run(call: string, variables = {}) {
    const folder = folderWith({
      "app.js": `import { Settings, t } from "basesettings";\nclass App extends Settings({ port: t.port() }) {}\n${call}`,
    });
    linkProject(folder);
    return runNode(["app.js"], folder, variables);
  }

  test.each(["App.load()", "App.get()", "await App.loadAsync()", "setTimeout(() => App.load())"])(
    "uncaught, %s shows the report once and a short stack",
    async (call) => {
      const { stderr, status } = await run(call);
      expect(status).toBe(1);
      expect(stderr.split(REPORT)).toHaveLength(2);
      expect(stderr).not.toContain("issues");
      expect(stderr.length).toBeLessThan(1500);
    },
  );

  test("loadOrExit prints the report alone and exits 1", async () => {
    const call = "console.log(App.loadOrExit().port)";
    expect(await run(call)).toEqual({ stdout: "", stderr: REPORT, status: 1 });
    expect(await run(call, { PORT: "1" })).toEqual({ stdout: "1\n", stderr: "", status: 0 });
  });

  test("a failing loadOrExit prints its warnings too, unless they have a handler", async () => {
    const variables = { APP_PORT: "x", APP_PROT: "1" };
    const { stderr } = await run('App.loadOrExit({}, { envPrefix: "APP_" })', variables);
    expect(stderr).toMatch(/^SettingsError: 1 problem.*SettingsWarning: prot: .*did you mean APP_PORT/s);
    const handled = await run('App.loadOrExit({}, { envPrefix: "APP_", onWarning() {} })', variables);
    expect(handled.stderr).not.toContain("SettingsWarning");
  });
});

describe("a value that was nearly given", () => {
  const login = { db: t.object({ password: t.secret() }) };
  const lastHint = ({ issues }: ReturnType<typeof load>) => issues[0]?.hint?.split("\n")[1];

  test.each(["db__pasword", "db_password", "app_db__pasword", "db/pasword", "db__password.txt"])(
    "names the secret file %s",
    (name) => {
      const loaded = load(login, {}, { ...APP, files: { [`secrets/${name}`]: "x", "secrets/other": "x" } });
      expect(lastHint(loaded)).toBe(`secrets/${name} matches no setting: is it misspelt?`);
    },
  );

  test("names no unrelated secret file", () => {
    expect(lastHint(load(login, {}, { files: { "secrets/api_key": "x" } }))).toBeUndefined();
  });

  test("says that a secret file is empty", () => {
    expect(lastHint(load(login, {}, { files: { "secrets/db.password": "\n" } }))).toBe(
      "secrets/db.password is there, but it is empty",
    );
    expect(lastHint(load(login, { DB__PASSWORD_FILE: "a.txt" }, { files: { "a.txt": "" } }))).toBe(
      "DB__PASSWORD_FILE is set in the environment, but the file that it names is empty",
    );
  });

  test.each(["db.host", "db__host"])("says to nest the key %s", (key) => {
    const db = t.object({ host: t.string().default("a") });
    const { warnings } = load({ db }, {}, { files: { "config.yaml": `${key}: b` } });
    expect(warnings).toMatchObject([{ hint: 'a key is one name: nest "host" under "db"' }]);
  });

  test("says that _FILE is for secrets", () => {
    expect(lastHint(load({ token: t.string() }, { TOKEN_FILE: "a.txt" }))).toBe(
      "TOKEN_FILE is set in the environment, but only a t.secret() is read from a file",
    );
  });

  test("warns of a name under another library's schema whose structure is not known", () => {
    const { warnings } = load(
      { db: z.preprocess((input) => input, z.object({ host: z.string() })).optional() },
      { DB__HOST: "a" },
    );
    expect(warnings).toMatchObject([
      { code: "unknown_key", hint: expect.stringContaining("give DB as JSON") },
    ]);
  });
});

describe("a file that cannot be read", () => {
  const fields = { key: t.secret() };

  test("is not listed as read", () => {
    const baseDir = folderWith({
      "a.json": { symlink: "a.json" },
      "b.json": "{",
      "key.txt": { symlink: "key.txt" },
    });
    const sources = [env(), jsonFile(["a.json", "b.json"])];
    const { error } = Settings(fields).safeLoad({}, { baseDir, sources, env: { KEY_FILE: "key.txt" } });
    expect(error?.message.split("\n").at(-1)).toBe(
      "Read: environment, b.json. Could not read: key.txt, a.json.",
    );
  });

  test("through _FILE gets no hint at an option", () => {
    const baseDir = folderWith({ "key.txt": Buffer.from("Größe", "latin1") });
    const { error } = Settings(fields).safeLoad({}, { baseDir, env: { KEY_FILE: "key.txt" } });
    expect(error?.issues).toMatchObject([
      { code: "file_encoding", hint: "save it as UTF-8, or read it with t.secret(t.bytes())" },
    ]);
  });
});
