import { pathToFileURL } from "node:url";
import {
  env,
  init,
  jsonFile,
  Secret,
  Settings,
  SettingsError,
  type Source,
  t,
  ValidationError,
  values,
} from "basesettings";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../support/files.js";
import { load } from "./loading.js";

class App extends Settings({ port: t.port() }, { envPrefix: "APP_" }) {
  get address() {
    return `:${this.port}`;
  }
}

function setVariable(name: string, value: string) {
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
}

describe("load", () => {
  test("reads process.env, leaves it as it is, and gives an instance", () => {
    setVariable("APP_PORT", "1");
    const before = { ...process.env };
    expect(App.load().address).toBe(":1");
    expect(process.env).toEqual(before);
  });

  test("the env option replaces process.env wholly", () => {
    setVariable("APP_PORT", "1");
    expect(() => App.load({}, { env: {} })).toThrow(SettingsError);
  });

  test("an option of one load wins over the class's, for that load only", () => {
    const variables = { APP_PORT: "1", OTHER_PORT: "2" };
    expect(App.load({}, { env: variables, envPrefix: "OTHER" }).port).toBe(2);
    expect(App.load({}, { env: variables, envPrefix: undefined }).port).toBe(1);
  });

  test("earlier sources win, and init comes first unless it is listed", () => {
    const portFrom = (sources: Source[]) => App.load({ port: 1 }, { env: { APP_PORT: "2" }, sources }).port;
    expect(portFrom([env()])).toBe(1);
    expect(portFrom([env(), init()])).toBe(2);
    expect(portFrom([values({ port: 3 }), env(), init()])).toBe(3);
  });

  test("undefined in init sets nothing", () => {
    expect(App.load({ port: undefined }, { env: { APP_PORT: "2" } }).port).toBe(2);
  });

  test("baseDir may be a file: URL", () => {
    const baseDir = pathToFileURL(folderWith({ "a.json": '{"port":1}' }));
    expect(App.load({}, { baseDir, sources: [jsonFile("a.json")] }).port).toBe(1);
  });

  test("context reaches validators", () => {
    const v = t.string().transform((_, ctx) => ctx.context);
    expect(load({ v }, { V: "x" }, { context: 7 }).value).toEqual({ v: 7 });
  });

  test("warnings go to process.emitWarning by default", () => {
    const emit = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    onTestFinished(() => emit.mockRestore());
    App.load({ port: 1 }, { env: { APP_PROT: "2" } });
    expect(emit.mock.calls).toEqual([
      [expect.stringContaining("did you mean APP_PORT?"), { type: "SettingsWarning", code: "unknown_key" }],
    ]);
  });

  test("a deprecated field warns only if a source sets it", () => {
    const old = t.object({ a: t.int().default(1) }).meta({ deprecated: true });
    expect(load({ old }).problems).toEqual([]);
    expect(load({ old }, { OLD__A: "2" }).problems).toEqual(["deprecated old"]);
  });

  test("input that holds itself is refused", () => {
    const loop: Record<string, unknown> = {};
    loop.self = loop;
    expect(load({ v: t.unknown() }, {}, { init: { v: loop } }).problems).toEqual(["limit_exceeded"]);
  });

  test.each([{ envPrefx: "A" }, { sources: [env] }, { nestedDelimiter: "" }, { profile: {} }])(
    "the options %o are a mistake in the definition",
    (options) => {
      expect(() => App.safeLoad({ port: 1 }, options as never)).toThrow(
        expect.objectContaining({ name: "DefinitionError" }),
      );
    },
  );
});

test("safeLoad gives a result", () => {
  expect(App.safeLoad({ port: 1 }, { env: {} })).toMatchObject({ ok: true, value: { port: 1 } });
  const { ok, error } = App.safeLoad({}, { env: {} });
  expect(ok).toBe(false);
  expect(error).toBeInstanceOf(ValidationError);
});

test("get caches for each class, but not a failure, and reset forgets", () => {
  class Cached extends App {}
  class Other extends Cached {}
  setVariable("APP_PORT", "x");
  expect(() => Cached.get()).toThrow(SettingsError);
  setVariable("APP_PORT", "1");
  const first = Cached.get();
  setVariable("APP_PORT", "2");
  expect(Cached.get()).toBe(first);
  expect(Other.get().port).toBe(2);
  Cached.reset();
  expect(Cached.get().port).toBe(2);
});

describe("asynchronous sources", () => {
  const remote: Source = { name: "remote", read: async () => ({ tree: { port: 1 } }) };
  const stuck: Source = { name: "stuck", read: () => new Promise(() => {}) };

  test("keep their place in the order", async () => {
    expect((await App.loadAsync({}, { sources: [remote, values({ port: 2 })] })).port).toBe(1);
  });

  test.each([remote, stuck])("need loadAsync: $name", (source) => {
    expect(() => App.load({}, { sources: [source] })).toThrow("Use loadAsync()");
  });

  test("a failure is one issue, and is not chained", async () => {
    const down: Source = { name: "down", read: () => Promise.reject(new Error("no route")) };
    const error = await App.loadAsync({}, { sources: [down] }).catch((thrown) => thrown);
    expect(error.issues).toMatchObject([{ code: "source_failed", message: "down failed: no route" }]);
    expect(error.cause).toBeUndefined();
  });

  test("an abort ends the load with one issue, even if the sources ignore the signal", async () => {
    const controller = new AbortController();
    const loading = App.loadAsync({}, { sources: [stuck, stuck], signal: controller.signal });
    controller.abort();
    await expect(loading).rejects.toMatchObject({ issues: [{ code: "source_failed" }] });
    await expect(App.loadAsync({}, { sources: [remote], signal: controller.signal })).rejects.toThrow(
      "aborted",
    );
  });
});

describe("profiles", () => {
  const files = { "prod.json": { port: 1 }, "dev.json": { port: 2 }, "base.json": { port: 3 } };
  const sources = [env(), jsonFile(["{profile}.json", "base.json"])];
  const from = "APP_ENV";

  test.each([
    ["prod", {}, 1],
    [{ from }, { APP_ENV: "prod" }, 1],
    [{ from, default: "dev" }, { APP_ENV: "" }, 2],
    [{ from }, {}, 3],
    [undefined, {}, 3],
  ])("%j with %j", (profile, variables, port) => {
    const given = { envPrefix: "APP_", files, sources, profile };
    expect(load({ port: t.port() }, variables, given)).toMatchObject({ value: { port }, problems: [] });
  });

  test.each(["../prod", "a/b", "a\\b", "..", "~"])("%s is no plain name", (name) => {
    expect(
      load({ port: t.port() }, { APP_ENV: name }, { files, sources, profile: { from } }).issues,
    ).toMatchObject([{ code: "value_error", origin: { name: from } }]);
  });
});

describe("freezing", () => {
  const fields = {
    list: t.array(t.object({ a: t.int() })),
    free: t.unknown(),
    set: t.set(t.int()),
    at: t.datetime(),
    key: t.secret(t.unknown()),
  };
  const given = () => ({
    list: [{ a: 1 }],
    free: { a: [1] },
    set: new Set([1]),
    at: new Date(0),
    key: new Secret([1]),
  });

  test("reaches all the way down", () => {
    const { settings } = load(fields, {}, { init: given() });
    const changes = [
      () => Object.assign(settings, { list: [] }),
      () => settings.list.pop(),
      () => Object.assign(settings.list[0], { a: 2 }),
      () => settings.free.a.pop(),
      () => settings.set.add(2),
      () => settings.at.setTime(1),
      () => settings.key.reveal().pop(),
    ];
    for (const change of changes) expect(change).toThrow(TypeError);
  });

  test("never reaches the caller's own objects or a default", () => {
    const mine = given();
    const fallback = { a: [1] };
    expect(load({ ...fields, other: t.unknown().default(fallback) }, {}, { init: mine }).problems).toEqual(
      [],
    );
    const own = [
      mine,
      ...mine.list,
      mine.list,
      mine.free.a,
      mine.set,
      mine.at,
      mine.key.reveal(),
      fallback.a,
    ];
    expect(own.filter(Object.isFrozen)).toEqual([]);
  });
});
