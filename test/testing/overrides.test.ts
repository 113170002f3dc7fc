import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import {
  DefinitionError,
  env,
  explain,
  jsonFile,
  Model,
  Settings,
  SettingsError,
  secretsDir,
  t,
  values,
} from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { withEnv, withSettings } from "basesettings/testing";
import { afterEach, describe, expect, test, vi } from "vitest";
import { folderWith } from "../support/files.js";
import { ROOT, runNode } from "../support/project.js";

class Database extends Model({ host: t.string().default("localhost"), poolSize: t.int().default(10) }) {}

function appClass(options = {}) {
  return class App extends Settings(
    {
      port: t.port().default(8080),
      name: t.string().default("shop"),
      token: t.secret().optional(),
      db: Database,
    },
    { envPrefix: "SCOPED_", ...options },
  ) {};
}

afterEach(() => void vi.unstubAllEnvs());

describe("withEnv", () => {
  test("lays variables over the environment, for every way to load", async () => {
    const App = appClass();
    vi.stubEnv("SCOPED_NAME", "real");
    vi.stubEnv("SCOPED_PORT", "1");
    const loaded = await withEnv({ SCOPED_PORT: "2" }, () =>
      Promise.all([
        App.load(),
        App.get(),
        App.safeLoad().value,
        App.loadAsync(),
        App.loadOrExit(),
        new App(),
      ]),
    );
    expect(loaded.map(({ name, port }) => `${name}:${port}`)).toEqual(Array(6).fill("real:2"));
  });

  test("undefined unsets a variable, so that a lower source shows", () => {
    const baseDir = folderWith({ ".env": "SCOPED_PORT=3\nSCOPED_NAME=${SCOPED_DB__HOST:-none}" });
    const App = appClass({ baseDir, sources: [env(), dotenv()] });
    vi.stubEnv("SCOPED_PORT", "1");
    vi.stubEnv("SCOPED_DB__HOST", "real");
    expect(withEnv({ SCOPED_PORT: undefined, SCOPED_DB__HOST: undefined }, () => App.load())).toMatchObject({
      port: 3,
      name: "none",
      db: { host: "localhost" },
    });
  });

  test("reaches profiles, references in .env, _FILE variables and custom sources", () => {
    const baseDir = folderWith({ ".env.ci": "SCOPED_NAME=${WHO}-ci", token: "s3cret\n" });
    const custom = { name: "custom", read: (ctx) => ({ tree: { port: ctx.env.OTHER } }) };
    const App = appClass({
      baseDir,
      profile: { from: "STAGE" },
      sources: [env(), dotenv(".env.{profile}"), custom],
    });
    const settings = withEnv({ STAGE: "ci", WHO: "me", OTHER: "7", SCOPED_TOKEN_FILE: "token" }, () =>
      App.get(),
    );
    expect([settings.name, settings.port, settings.token.reveal()]).toEqual(["me-ci", 7, "s3cret"]);
  });

  test("lies over the env option too", () => {
    const App = appClass({ env: { SCOPED_PORT: "1", SCOPED_NAME: "given" } });
    expect(withEnv({ SCOPED_PORT: "2" }, () => App.load())).toMatchObject({ port: 2, name: "given" });
  });

  test("never touches process.env", () => {
    const before = { ...process.env };
    expect(withEnv({ SCOPED_PORT: "2", PATH: undefined }, () => ({ ...process.env }))).toEqual(before);
    expect({ ...process.env }).toEqual(before);
  });

  test("holds across awaits and timers", async () => {
    const App = appClass();
    const port = await withEnv({ SCOPED_PORT: "2" }, async () => {
      await nextTurn();
      return new Promise((resolve) => setTimeout(() => resolve(App.get().port)));
    });
    expect(port).toBe(2);
  });

  test("nests, and the inner call wins", () => {
    const App = appClass();
    withEnv({ SCOPED_PORT: "1", SCOPED_NAME: "outer", SCOPED_DB__HOST: "outer" }, () => {
      const outer = App.get();
      const inner = withEnv({ SCOPED_PORT: "2", SCOPED_DB__HOST: undefined }, () => App.get());
      expect(inner).toMatchObject({ port: 2, name: "outer", db: { host: "localhost" } });
      expect(App.get()).toBe(outer);
      expect(outer.port).toBe(1);
    });
  });

  test("reaches a copy of the library that was imported after the modules were reset", async () => {
    vi.resetModules();
    const port = await withEnv({ SCOPED_PORT: "2" }, async () => {
      const fresh = await import("basesettings");
      expect(fresh.Settings).not.toBe(Settings);
      return fresh.Settings({ port: fresh.t.port() }, { envPrefix: "SCOPED_" }).get().port;
    });
    expect(port).toBe(2);
  });
});

describe("withSettings", () => {
  test("puts values on top of every source, and merges groups deeply", () => {
    const App = appClass({ env: { SCOPED_PORT: "1", SCOPED_DB__HOST: "db", SCOPED_DB__POOL_SIZE: "5" } });
    withSettings(App, { port: 2, token: "abc", db: { poolSize: 1 } }, () => {
      for (const settings of [App.get(), App.load()]) {
        expect(settings).toMatchObject({ port: 2, db: { host: "db", poolSize: 1 } });
        expect(settings.token.reveal()).toBe("abc");
        expect(settings).toBeInstanceOf(App);
        expect(Object.isFrozen(settings.db)).toBe(true);
      }
    });
  });

  test("wins over withEnv, inside it or around it", () => {
    const App = appClass();
    const inside = withEnv({ SCOPED_PORT: "1" }, () => withSettings(App, { port: 2 }, () => App.get()));
    const around = withSettings(App, { port: 2 }, () => withEnv({ SCOPED_PORT: "1" }, () => App.get()));
    expect([inside.port, around.port]).toEqual([2, 2]);
  });

  test("gives way to the values that a call of load passes", () => {
    const App = appClass();
    expect(withSettings(App, { port: 2, name: "a" }, () => App.load({ port: 3 }))).toMatchObject({
      port: 3,
      name: "a",
    });
  });

  test.each([
    [{ port: 70000 }, "less_than_equal"],
    [{ prot: 1 }, "extra_forbidden"],
  ])("validates %j as usual", (init, code) => {
    const App = appClass();
    const { error } = withSettings(App, init, () => App.safeLoad());
    expect(error).toBeInstanceOf(SettingsError);
    expect(error.issues).toMatchObject([{ code, origin: { source: "withSettings" } }]);
  });

  test("shows in explain", () => {
    const App = appClass();
    const { entries } = explain(withSettings(App, { port: 2 }, () => App.get()));
    expect(entries[0]).toMatchObject({ value: 2, origin: { source: "withSettings" } });
  });

  test("nests, and the inner call wins", () => {
    const App = appClass();
    const settings = withSettings(App, { port: 1, db: { host: "outer", poolSize: 1 } }, () =>
      withSettings(App, { db: { poolSize: 2 } }, () => App.get()),
    );
    expect(settings).toMatchObject({ port: 1, db: { host: "outer", poolSize: 2 } });
  });

  test("reaches subclasses, but no parent and no other class", () => {
    const App = appClass();
    class Worker extends App.extend({ queue: t.string().default("jobs") }) {}
    const Other = appClass();
    const ports = () => [App, Worker, Other].map((each) => each.get().port);
    expect(withSettings(App, { port: 2 }, ports)).toEqual([2, 2, 8080]);
    expect(withSettings(Worker, { port: 2 }, ports)).toEqual([8080, 2, 8080]);
  });

  test("takes a oneOf loader, and can pick its class", () => {
    class Local extends Settings({ stage: t.literal("local"), debug: t.boolean().default(true) }) {}
    class Prod extends Settings({ stage: t.literal("prod"), replicas: t.int().default(2) }) {}
    const loader = Settings.oneOf("stage", [Local, Prod], { env: { STAGE: "local" } });
    const prod = withSettings(loader, { stage: "prod", replicas: 5 }, () => loader.get());
    expect(prod).toBeInstanceOf(Prod);
    expect(prod.replicas).toBe(5);
    expect(withSettings(Local, { debug: false }, () => loader.get()).debug).toBe(false);
    expect(withEnv({ STAGE: "prod" }, () => loader.get())).toBeInstanceOf(Prod);
    expect(loader.get()).toMatchObject({ stage: "local", debug: true });
  });
});

describe.each([
  ["withEnv", (_, port, fn, options?) => withEnv({ SCOPED_PORT: String(port) }, fn, options)],
  ["withSettings", (App, port, fn, options?) => withSettings(App, { port }, fn, options)],
])("%s", (_, withPort) => {
  test("returns what the function returns, and throws what it throws", async () => {
    const App = appClass();
    const promise = Promise.resolve(1);
    const error = new Error("from the test");
    const fail = () => {
      throw error;
    };
    expect(withPort(App, 2, () => promise)).toBe(promise);
    expect(() => withPort(App, 2, fail)).toThrow(error);
    await expect(withPort(App, 2, async () => fail())).rejects.toBe(error);
    expect(App.get().port).toBe(8080);
  });

  test("caches get() inside, and leaves the cache outside as it was", () => {
    const App = appClass();
    const outside = App.get();
    withPort(App, 2, () => {
      const inside = App.get();
      expect(inside.port).toBe(2);
      expect(App.get()).toBe(inside);
      App.reset();
      expect(App.get()).not.toBe(inside);
    });
    expect(App.get()).toBe(outside);
  });

  test("stays with work that outlives the function, which caches nothing outside", async () => {
    const App = appClass();
    const { later } = withPort(App, 2, () => ({ later: nextTurn().then(() => App.get()) }));
    expect((await later).port).toBe(2);
    expect(App.get().port).toBe(8080);
  });

  describe("under test.concurrent", () => {
    const App = appClass();
    let arrived = 0;
    let open: () => void;
    const allInside = new Promise<void>((resolve) => {
      open = resolve;
    });
    test.concurrent.for([1, 2, 3])("test %i sees only its own value", (port, { expect }) =>
      withPort(App, port, async () => {
        const first = App.get();
        if (++arrived === 3) open();
        await allInside;
        expect([first.port, App.get().port, App.load().port]).toEqual([port, port, port]);
      }),
    );
  });

  describe("with isolate", () => {
    test("hides the real environment, files and remote sources, but no values from code", () => {
      const baseDir = folderWith({ ".env": "SCOPED_NAME=mine", "secrets/token": "mine" });
      const remote = { name: "vault", read: vi.fn(async () => ({ tree: { name: "remote" } })) };
      const sources = [env(), dotenv(), secretsDir("secrets"), jsonFile("absent.json"), remote];
      const App = appClass({ baseDir, sources: [...sources, values({ db: { poolSize: 3 } })] });
      vi.stubEnv("SCOPED_DB__HOST", "real");
      const settings = withPort(App, 2, () => App.get(), { isolate: true });
      expect(settings).toMatchObject({ port: 2, name: "shop", db: { host: "localhost", poolSize: 3 } });
      expect(settings.token).toBeUndefined();
      expect(remote.read).not.toHaveBeenCalled();
    });

    test("hides process.env even when it is passed as the env option", () => {
      vi.stubEnv("SCOPED_NAME", "real");
      const App = appClass({ env: process.env });
      expect(withPort(App, 2, () => App.get(), { isolate: true }).name).toBe("shop");
    });

    test("keeps outer overrides, and holds for inner calls unless they turn it off", () => {
      const App = appClass();
      vi.stubEnv("SCOPED_NAME", "real");
      const get = () => App.get();
      expect(withPort(App, 2, () => withEnv({}, get, { isolate: true }))).toMatchObject({
        port: 2,
        name: "shop",
      });
      expect(withPort(App, 2, () => withEnv({}, get), { isolate: true }).name).toBe("shop");
      expect(withPort(App, 2, () => withEnv({}, get, { isolate: false }), { isolate: true }).name).toBe(
        "real",
      );
    });
  });
});

test.each([
  [() => withEnv({ PORT: 80 }, () => {}), 'the variable "PORT" must be a string'],
  [() => withEnv(new Map(), () => {}), "expected an object of variables"],
  [() => withEnv({}), "expected a function"],
  [() => withEnv({}, () => {}, { isolated: true }), 'Did you mean "isolate"?'],
  [() => withSettings(Database, {}, () => {}), "expected a Settings class"],
  [() => withSettings(appClass(), () => {}), "expected an object of values"],
])("a wrong call is refused: %#", (call, message) => {
  expect(call).toThrow(DefinitionError);
  expect(call).toThrow(message);
});

test("the example passes under node --test", async () => {
  const args = [
    "--import",
    "tsx",
    "--test",
    "--test-reporter=tap",
    join("examples", "testing", "node-runner.ts"),
  ];
  const { stdout, status } = await runNode(args, ROOT);
  expect(stdout).toMatch(/^# pass 3\n# fail 0$/m);
  expect(status).toBe(0);
});
