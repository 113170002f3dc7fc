import { env, Settings, SettingsError, t } from "basesettings";
import { yamlFile } from "basesettings/yaml";
import { afterEach, describe, expect, test, vi } from "vitest";
import { isBrowserPage } from "../../src/base/platform.js";
import { folderWith } from "../support/files.js";

const CHROME = { userAgent: "Mozilla/5.0 (X11; Linux x86_64) Chrome/140.0.0.0" };

/** Runs synchronous code with some globals replaced. */
function within(globals, run) {
  for (const [name, value] of Object.entries(globals)) vi.stubGlobal(name, value);
  try {
    return run();
  } finally {
    vi.unstubAllGlobals();
  }
}

function unsupported() {
  throw new Error("A Node.js API is used which is not supported in the Edge Runtime");
}

const nextEdge = (env) => ({
  EdgeRuntime: "edge-runtime",
  process: {
    env,
    cwd: unsupported,
    getBuiltinModule: unsupported,
    emitWarning: unsupported,
    exit: unsupported,
  },
});
const WORKER = { process: undefined, navigator: { userAgent: "Cloudflare-Workers" } };

class App extends Settings({ port: t.port() }, { envPrefix: "APP_" }) {}

afterEach(() => vi.restoreAllMocks());

test.each([
  ["a browser", true, { process: undefined, navigator: CHROME }],
  ["a browser with an imitation of process", true, { process: { env: {}, versions: {} }, navigator: CHROME }],
  ["jsdom on Node", false, { navigator: CHROME }],
  ["a Worker", false, WORKER],
  ["Next's edge runtime", false, nextEdge({})],
])("whether %s is a browser page: %s", (_, expected, globals) => {
  expect(within(globals, isBrowserPage)).toBe(expected);
});

test("Next's edge runtime loads and warns, although the functions of its process throw", () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  expect(within(nextEdge({ APP_PORT: "80", APP_PROT: "1" }), () => App.load()).port).toBe(80);
  expect(warn.mock.lastCall[0]).toContain("did you mean APP_PORT?");
});

test.each([
  ["a Worker", WORKER],
  ["a Worker with nodejs_compat", { navigator: WORKER.navigator }],
  ["Next's edge runtime", nextEdge({})],
])("loadOrExit throws the report in %s", (_, globals) => {
  expect(() => within(globals, () => App.loadOrExit({}, { env: {} }))).toThrow(SettingsError);
});

describe("under Deno's --allow-env=APP_*", () => {
  function load(fields, variables, options = {}) {
    const isAllowed = (name) => name?.startsWith("APP_");
    const refuse = () => {
      throw new Error("Requires env access");
    };
    const guarded = new Proxy(variables, {
      ownKeys: refuse,
      get: (target, name) => (isAllowed(name) ? target[name] : refuse()),
    });
    const querySync = ({ variable }) => ({ state: isAllowed(variable) ? "granted" : "prompt" });
    const globals = {
      Deno: { permissions: { querySync } },
      process: Object.create(process, { env: { value: guarded, writable: true } }),
    };
    const warnings = [];
    const Class = Settings(fields, {
      envPrefix: "APP_",
      onWarning: (each) => warnings.push(each),
      ...options,
    });
    return { ...within(globals, () => Class.safeLoad()), warnings };
  }

  test("fields, groups, old names, list items and secret files are read by name", () => {
    const fields = {
      port: t.port().renamedFrom("listen"),
      db: t.object({ host: t.string(), user: t.string() }),
      tags: t.array(t.string()),
      token: t.secret(),
    };
    const { value, warnings } = load(fields, {
      APP_LISTEN: "80",
      APP_DB: '{"host":"db"}',
      APP_DB__USER: "app",
      APP_TAGS__0: "a",
      APP_TAGS__1: "b",
      APP_TOKEN_FILE: `${folderWith({ token: "hunter2" })}/token`,
    });
    expect(value).toMatchObject({ port: 80, db: { host: "db", user: "app" }, tags: ["a", "b"] });
    expect(value.token.reveal()).toBe("hunter2");
    expect(warnings).toMatchObject([{ code: "deprecated" }]);
  });

  test("a record that is not set as JSON gives a warning, since its keys cannot be found", () => {
    const fields = { limits: t.record(t.int()).default({}) };
    expect(load(fields, { APP_LIMITS__API: "1" }).warnings).toMatchObject([
      { message: expect.stringContaining("any that starts with APP_LIMITS__ is missed") },
    ]);
    expect(load(fields, { APP_LIMITS: '{"api":1}' })).toMatchObject({
      value: { limits: { api: 1 } },
      warnings: [],
    });
  });

  test("a variable outside the permission is an error, and not a default", () => {
    const { error } = load({ port: t.port().default(1).env("PORT") }, { PORT: "80" });
    expect(error.issues).toMatchObject([{ message: "Deno does not allow reading PORT" }]);
  });

  test("a YAML file is read, although its parser looks at other variables", () => {
    const options = {
      baseDir: folderWith({ "app.yaml": "port: 80" }),
      sources: [env(), yamlFile("app.yaml")],
    };
    expect(load({ port: t.port() }, {}, options).value).toEqual({ port: 80 });
  });
});
