import { env, explain, Model, Settings, t, values } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { tomlFile } from "basesettings/toml";
import { expect, test } from "vitest";
import { issuesOf, mistakeOf, problemsOf } from "../schema/outcomes.js";
import { folderWith } from "../support/files.js";

const Base = Settings({ port: t.port().default(80) }, { envPrefix: "APP_" });
class Local extends Base.extend({ stage: t.enum(["local", "test"]), debug: t.boolean().default(true) }) {}
class Prod extends Base.extend({ stage: t.literal("prod"), token: t.secret() }) {}
class Usual extends Base.extend({ stage: t.literal("usual").default("usual") }) {}

const staged = Settings.oneOf("stage", [Local, Prod]);

test("loads the class that the tag names, in any letter case", () => {
  expect(staged.load({}, { env: { APP_STAGE: "test" } })).toBeInstanceOf(Local);
  const settings = staged.load({ port: 1 }, { env: { APP_STAGE: "PROD", APP_TOKEN: "t" } });
  expect(settings).toBeInstanceOf(Prod);
  expect([settings.stage, settings.port, Object.isFrozen(settings)]).toEqual(["prod", 1, true]);
  expect(explain(settings).entries).toContainEqual(
    expect.objectContaining({ origin: { source: "env", name: "APP_STAGE" } }),
  );
});

test("the tag comes from the highest source that has it", () => {
  const options = {
    baseDir: folderWith({ "a.toml": 'stage = "local"' }),
    sources: [env(), tomlFile("a.toml")],
  };
  expect(staged.load({}, { ...options, env: {} }).stage).toBe("local");
  expect(staged.load({}, { ...options, env: { APP_STAGE: "test" } }).stage).toBe("test");
  expect(staged.load({ stage: "local" }, { ...options, env: { APP_STAGE: "prod" } }).stage).toBe("local");
});

test("a missing or unknown tag is the only problem reported", () => {
  expect(issuesOf(() => staged.load({}, { env: { APP_PORT: "x" } }))).toMatchObject([
    { code: "missing", path: ["stage"], hint: expect.stringContaining("APP_STAGE") },
  ]);
  expect(issuesOf(() => staged.load({}, { env: { APP_STAGE: "qa" } }))).toMatchObject([
    { message: 'expected "local", "test" or "prod", got "qa"', origin: { name: "APP_STAGE" } },
  ]);
});

test("the picked class reports its own problems, and warns once", () => {
  const warnings = [];
  const options = {
    env: { APP_STAGE: "prod", APP_DEBUG: "1" },
    onWarning: ({ code }) => warnings.push(code),
  };
  expect(() => staged.load({}, options)).toThrow(/1 problem in Prod.*token: required/s);
  expect(warnings).toEqual(["unknown_key"]);
});

test("the class whose tag has a default is used when none is set, but not when a source is unreadable", () => {
  const loader = Settings.oneOf("stage", [Prod, Usual], { env: {} });
  expect(loader.load()).toBeInstanceOf(Usual);
  const baseDir = folderWith({ "a.toml": "stage = " });
  expect(problemsOf(() => loader.load({}, { baseDir, sources: [tomlFile("a.toml")] }))).toEqual([
    "file_syntax",
  ]);
});

test("the tag answers to the names that any class gives it", () => {
  class Named extends Base.extend({ stage: t.literal("named").env("NODE_ENV") }) {}
  const loader = Settings.oneOf("stage", [Local, Named]);
  expect(loader.load({}, { env: { NODE_ENV: "named" } })).toBeInstanceOf(Named);
  expect(loader.load({}, { env: { NODE_ENV: "local" } })).toBeInstanceOf(Local);
});

test("a class may have sources of its own, which need not hold the tag", () => {
  class Fixed extends Base.extend({ stage: t.literal("fixed") }, { sources: [values({ port: 7 })] }) {}
  expect({ ...Settings.oneOf("stage", [Local, Fixed]).load({}, { env: { APP_STAGE: "fixed" } }) }).toEqual({
    port: 7,
    stage: "fixed",
  });
});

test("options of a load win over the loader's, which win over the class's", () => {
  const loader = Settings.oneOf("stage", [Local, Prod], {
    envPrefix: "X_",
    env: { X_STAGE: "local", Y_STAGE: "test" },
  });
  expect([loader.load().stage, loader.load({}, { envPrefix: "Y_" }).stage]).toEqual(["local", "test"]);
});

test("has the other ways to load, which work apart from it", async () => {
  const { get, reset, safeLoad, loadAsync } = Settings.oneOf("stage", [Local, Prod], {
    env: { APP_STAGE: "local" },
  });
  const first = get();
  expect(get()).toBe(first);
  reset();
  expect(get()).not.toBe(first);
  expect(safeLoad({ stage: "prod" }).ok).toBe(false);
  const sources = [{ name: "remote", read: async () => ({ tree: { stage: "test" } }) }];
  expect((await loadAsync({}, { sources })).stage).toBe("test");
});

test("mistakes in the definition are found at once", () => {
  expect(mistakeOf(() => Settings.oneOf("port", [Local]))).toMatch(/^missing_tag: Local/);
  expect(mistakeOf(() => Settings.oneOf("stage", [Local, Local.extend({})]))).toMatch(/^duplicate_tag/);
  expect(mistakeOf(() => Settings.oneOf("stage", [Model({})]))).toMatch(/^not_a_schema/);
  expect(mistakeOf(() => Settings.oneOf("stage", [Local], { prefix: "" }))).toMatch(/^unknown_option/);
});

test("a reference to another variant's secret is masked", () => {
  const Named = Base.extend({ stage: t.literal("named"), host: t.string() });
  const App = Settings.oneOf("stage", [Prod, Named], { sources: [env(), dotenv()] });
  const baseDir = folderWith({ ".env": "APP_HOST=a${APP_TOKEN}\nAPP_STAGE=${APP_TOKEN}" });
  const settings = App.load({}, { baseDir, env: { APP_STAGE: "named", APP_TOKEN: "hunter2" } });
  const { error } = App.safeLoad({}, { baseDir, env: { APP_TOKEN: "hunter2" } });
  expect(settings.host).toBe("ahunter2");
  expect([JSON.stringify(settings), explain(settings), error.message].join()).not.toContain("hunter2");
});
