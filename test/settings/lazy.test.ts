import { inspect } from "node:util";
import { dump, env, explain, jsonFile, reveal, Settings, secretsDir, t } from "basesettings";
import { withEnv } from "basesettings/testing";
import { afterEach, describe, expect, test, vi } from "vitest";
import { folderWith } from "../support/files.js";
import { APP, PASSWORD } from "./loading.js";

describe("lazy()", () => {
  class App extends Settings({ port: t.port() }, { ...APP, env: {} }) {
    #scheme = "http";
    url() {
      return `${this.#scheme}://localhost:${this.port}`;
    }
  }

  test("loads nothing until a setting is read", async () => {
    const settings = await Promise.resolve(App.lazy());
    expect([settings instanceof App, settings.$$typeof, settings.onModuleInit]).toEqual([
      true,
      undefined,
      undefined,
    ]);
    expect(() => settings.port).toThrow(/port: required/);
  });

  test("follows withEnv, and acts as the instance does", () => {
    const settings = App.lazy();
    expect(withEnv({ APP_PORT: "1" }, () => settings.url())).toBe("http://localhost:1");
    withEnv({ APP_PORT: "2" }, () => {
      expect([{ ...settings }, "port" in settings, JSON.stringify(settings)]).toEqual([
        { port: 2 },
        true,
        '{"port":2}',
      ]);
      expect(inspect(settings)).toBe("App { port: 2 }");
      expect(explain(settings).entries[0].origin.name).toBe("APP_PORT");
      expect(() => Object.assign(settings, { port: 3 })).toThrow(TypeError);
    });
  });

  test("masks what came from a secret file", () => {
    const settings = Settings(
      { token: t.string() },
      { sources: [secretsDir(folderWith({ token: PASSWORD }))] },
    ).lazy();
    expect([inspect(settings), JSON.stringify(settings), inspect(dump(settings))].join()).not.toContain(
      PASSWORD,
    );
    expect(reveal(settings)).toEqual({ token: PASSWORD });
  });

  test("is on a oneOf loader too", () => {
    const loader = Settings.oneOf("kind", [
      Settings({ kind: t.literal("a") }),
      Settings({ kind: t.literal("b") }),
    ]);
    const settings = loader.lazy();
    expect(["a", "b"].map((KIND) => withEnv({ KIND }, () => settings.kind))).toEqual(["a", "b"]);
  });
});

describe("pick and omit", () => {
  const baseDir = () => folderWith({ "a.json": '{"port": 1, "db": {"size": "bad"}, "nope": 1}' });
  const App = Settings(
    { port: t.port(), db: t.object({ size: t.int(), password: t.secret() }) },
    { ...APP, sources: [env(), jsonFile("a.json")] },
  );

  test.each([App.pick("port"), App.omit("db")])(
    "know the parent's other names, and neither read nor validate them",
    (Part) => {
      const warnings = [];
      const env = { APP_DB__SIZE: "bad", APP_DB__PASSWORD_FILE: "none", APP_OTHER: "1" };
      expect({
        ...Part.load({}, { env, baseDir: baseDir(), onWarning: ({ path }) => warnings.push(path) }),
      }).toEqual({ port: 1 });
      expect(warnings).toEqual([["other"], ["nope"]]);
    },
  );

  test("ask no source for them", () => {
    const read = vi.fn((ctx) => ({
      variables: { APP_PORT: ctx.match("APP_DB__PASSWORD") ? "1" : String(ctx.fields.length + 1) },
    }));
    expect(App.pick("port").load({}, { sources: [{ name: "store", read }] }).port).toBe(2);
  });
});

test("a static that is passed without its class says so", () => {
  const { load, get } = Settings({ port: t.port().default(1) });
  expect(load).toThrow(/load\(\) was called without its class\. Pass \(\) => AppSettings\.load\(\)/);
  expect(() => ({ get }).get()).toThrow(/without its class/);
});

test("a report does not use a name that a minifier made up", () => {
  class f_ extends Settings({ port: t.port() }, { env: {} }) {}
  expect(f_.safeLoad().error.message).toMatch(/^1 problem in the settings/);
});

test("a Worker's binding does not disturb a group of its name", () => {
  class Database {}
  const App = Settings({ db: t.object({ size: t.int() }) });
  expect(App.load({}, { env: { DB: new Database(), DB__SIZE: "1" } }).db.size).toBe(1);
});

describe("in a browser", () => {
  afterEach(() => vi.unstubAllGlobals());
  const App = Settings({ port: t.port().default(80) });
  const inBrowser = (run) => {
    vi.stubGlobal("navigator", { userAgent: "Mozilla/5.0" });
    vi.stubGlobal("process", undefined);
    try {
      return run();
    } finally {
      vi.unstubAllGlobals();
    }
  };

  test("a load from the environment fails, and says that the settings are server-side", () => {
    expect(inBrowser(() => App.safeLoad()).error.message).toContain("server-side");
  });

  test("a load that is given its values works", () => {
    expect(inBrowser(() => [App.load({}, { env: { PORT: "1" } }).port, App.load({ port: 2 }).port])).toEqual([
      1, 2,
    ]);
  });
});
