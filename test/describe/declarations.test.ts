// Each way to declare a name, a default or a need reaches help and all the generated files.
import { copy, env, Settings, t } from "basesettings";
import { cli, helpText, toArgs } from "basesettings/cli";
import { envExample, jsonSchema, markdown } from "basesettings/describe";
import { yamlFile } from "basesettings/yaml";
import { describe, expect, test } from "vitest";
import { compile } from "../support/ajv.js";

const help = (settings) => helpText(settings, { width: 200 });
const texts = (settings) => [envExample(settings), markdown(settings), help(settings)];

describe(".renamedFrom()", () => {
  const App = Settings({ poolSize: t.int({ min: 1 }).renamedFrom("maxConnections", { env: "PG_POOL_MAX" }) });

  test("old variables are not advertised", () => {
    for (const text of texts(App)) {
      expect(text).toContain("POOL_SIZE");
      expect(text).not.toMatch(/MAX/i);
    }
  });

  test("in a file, each spelling of an old key is a deprecated property with the field's rules", () => {
    const json = jsonSchema(App, { mode: "file" });
    const old = { type: "integer", minimum: 1, deprecated: true, description: "Deprecated: use poolSize" };
    expect(json.properties).toMatchObject({
      maxConnections: old,
      max_connections: old,
      "max-connections": old,
    });
    expect(json.properties.poolSize.deprecated).toBeUndefined();
    expect([{ MAX_CONNECTIONS: 1 }, { max_connections: 0 }].map((it) => compile(json)(it))).toEqual([
      true,
      false,
    ]);
  });

  test.each([[{ poolSize: 1 }], [{ maxConnections: 1 }], [{ maxConnections: 0 }], [{}]])(
    "the input schema agrees with parse on %o",
    (input) => {
      expect(compile(jsonSchema(App))(input)).toBe(App.safeParse(input).ok);
    },
  );

  test("a dump has no old key", () => {
    expect(Object.keys(jsonSchema(App, { mode: "output" }).properties)).toEqual(["poolSize"]);
  });
});

test(".env(…, { only: true }) leaves no derived variable, and keeps the flag", () => {
  const App = Settings({ path: t.string().default("/").env("BASE", { only: true }) }, { env: {} });
  for (const text of texts(App)) {
    expect(text).toContain("BASE");
    expect(text).not.toContain("PATH");
  }
  expect(App.load({}, { sources: [cli({ args: toArgs(App.load({ path: "/a" })) })] }).path).toBe("/a");
});

test('fileVariables: "all" names the _FILE form of each variable that has one', () => {
  const fields = { port: t.port(), log: t.string(), logFile: t.path() };
  const App = Settings(fields, { fileVariables: "all" });
  expect(envExample(App)).toContain("# Also read from PORT_FILE (a path).\nPORT=");
  expect(envExample(App)).not.toContain("from LOG_FILE (a path)");
  expect(markdown(App)).toContain("`NAME_FILE` may name a file");
  expect(help(App)).toMatch(/<NAME>_FILE +Names a file/);
  for (const text of texts(Settings({ port: t.port() }))) expect(text).not.toContain("_FILE");
});

describe("a variable that a source reads for itself", () => {
  const source = { name: "remote", variables: ["APP_REMOTE"], read: () => [] };
  const App = Settings({ port: t.port() }, { sources: [cli({ args: ["--help"] }), env(), source] });

  test("is documented, and never as a line to fill in", () => {
    expect(envExample(App)).toContain("# APP_REMOTE configures the remote source.");
    expect(envExample(App)).not.toContain("APP_REMOTE=");
    expect(markdown(App)).toContain("The environment variable `APP_REMOTE` configures the remote source.");
    expect(help(App)).toMatch(/Environment:\n +APP_REMOTE +Configures the remote source/);
  });

  test("is that of a { from } path too", () => {
    const sources = [yamlFile({ from: "APP_CONFIG", default: "config.yaml" })];
    for (const text of texts(Settings({}, { sources })))
      expect(text).toMatch(/APP_CONFIG`? +configures the yaml/i);
  });

  test("is in the help that a load gives too", () => {
    expect(() => App.load()).toThrow(helpText(App));
  });
});

test("t.pem and t.path({ from }) are described, and load back from their arguments", () => {
  const App = Settings({ cert: t.pem(), data: t.path({ from: "baseDir" }) }, { env: {} });
  for (const text of texts(App)) expect(text).toContain("PEM text");
  expect(jsonSchema(App).properties).toMatchObject({ cert: { type: "string" }, data: { type: "string" } });
  const cert = "-----BEGIN CERTIFICATE-----\nQUJD\n-----END CERTIFICATE-----\n";
  const settings = App.load({ cert, data: "data" }, { baseDir: "/srv" });
  expect(App.load({}, { sources: [cli({ args: toArgs(settings) })] })).toEqual(settings);
});

describe("the option defaults", () => {
  const App = Settings(
    {
      name: t.string(),
      token: t.secret().default("hunter2"),
      from: t.string().default("unused"),
      header: t.string(),
      size: t.int().transform((n) => n * 2),
      db: t.object({ user: t.string(), port: t.port().default(5432) }),
      cache: t.object({ prefix: t.string(), host: t.string() }),
    },
    {
      env: {},
      defaults: {
        from: (s) => s.name,
        header: (s) => `Bearer ${s.token.reveal()}`,
        size: (s) => s.name.length,
        db: { user: (s) => s.name },
        cache: { prefix: (s) => s.name },
      },
    },
  );
  const input = { name: "shop", cache: { host: "h" } };

  test("is a computed default, which is neither required nor called", () => {
    const fail = () => expect.unreachable();
    const Never = Settings({ db: t.object({ user: t.string() }) }, { defaults: { db: { user: fail } } });
    expect(envExample(Never)).toContain("# (string; its default is computed)\n# DB__USER=\n");
    expect(markdown(Never)).toContain("*computed*");
    expect(help(Never)).toContain("[default: computed] [env: DB__USER]");
  });

  test("comes ahead of a fixed default", () => {
    for (const text of [...texts(App), JSON.stringify(jsonSchema(App))]) expect(text).not.toContain("unused");
  });

  test.each([
    [input],
    [{ ...input, db: {} }],
    [{ name: "shop" }],
    [{ name: "shop", cache: {} }],
    [{ cache: input.cache }],
  ])("the input schema agrees with parse on %o", (value) => {
    expect(compile(jsonSchema(App))(value)).toBe(App.safeParse(value).ok);
  });

  test("toArgs loads back, and writes nothing that was made from a secret", () => {
    const settings = App.load(input);
    for (const each of [settings, copy(settings, { name: "other" })]) {
      const args = toArgs(each);
      expect(args.join(" ")).not.toMatch(/hunter2|Bearer|\*/);
      expect(App.load({}, { sources: [cli({ args })] })).toEqual(each);
    }
  });
});

test("a field in requiredWhen is said to be needed at times, and is not left blank", () => {
  const App = Settings(
    { tls: t.boolean().default(false), key: t.string().optional() },
    { requiredWhen: { key: (s) => s.tls } },
  );
  expect(envExample(App)).toContain("# (string; required when other settings call for it)\n# KEY=\n");
  expect(markdown(App)).toContain("**required** when other settings call for it");
  expect(help(App)).toContain("[required if other settings call for it]");
  expect(jsonSchema(App).required).toBeUndefined();
});
