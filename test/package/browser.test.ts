// The main entry where there is no Node: bundled with no shims, and run with only the language's globals.
import { runInNewContext } from "node:vm";
import { describe, expect, test } from "vitest";
import { bundle, packedProject } from "./support.js";

const project = packedProject();

const APP = `
  import * as library from "basesettings";
  const { Settings, t } = library;
  class App extends Settings(
    {
      port: t.port().default(8080),
      api: t.httpUrl(),
      timeout: t.duration().default("30s"),
      hosts: t.array(t.hostname()).default([]),
      db: t.object({ poolSize: t.int().default(1), password: t.secret() }),
    },
    { envPrefix: "APP_" },
  ) {}
  const env = { APP_API: "https://example.com/v1", APP_HOSTS: "a,b", APP_DB__PASSWORD: "hunter2" };
`;

describe.each([
  ["a browser", { platform: "browser" }],
  ["an edge runtime", { platform: "neutral", conditions: ["worker"] }],
] as const)("bundled for %s", (_, options) => {
  function evaluate(expression: string, globals = {}) {
    const program = `${APP} globalThis.result = JSON.stringify(${expression});`;
    const { code, warnings } = bundle(project, program, { ...options, format: "iife" });
    expect(warnings).toEqual([]);
    // Every browser and edge runtime has these, though the language does not.
    const context = { URL, URLSearchParams, TextEncoder, TextDecoder, atob, btoa, ...globals };
    runInNewContext(code, context, { contextCodeGeneration: { strings: false, wasm: false } });
    return JSON.parse(context.result);
  }

  test("takes in no other package, and leaves nothing to import", () => {
    const { code, inputs } = bundle(project, 'export * from "basesettings";', { ...options, format: "esm" });
    expect(inputs.filter((path) => !path.includes("basesettings/dist/esm/"))).toEqual(["<stdin>"]);
    expect(code).not.toMatch(/^import\b|\b__require\b|\bimport\.meta\b/m);
  });

  test("loads from an env object", () => {
    expect(evaluate("[typeof process, typeof Buffer, App.load({}, { env })]")).toEqual([
      "undefined",
      "undefined",
      {
        port: 8080,
        api: "https://example.com/v1",
        timeout: 30_000,
        hosts: ["a", "b"],
        db: { poolSize: 1, password: "**********" },
      },
    ]);
  });

  test("reveals, compares, dumps and explains", () => {
    const uses = `((settings) => [
      settings.db.password.reveal(),
      settings.db.password.equals("hunter2"),
      library.dump(settings, { include: ["db"], mode: "json" }),
      String(library.explain(settings)),
    ])(App.load({}, { env: { ...env, APP_DB: '{"pool_size": 5}' } }))`;
    expect(evaluate(uses)).toEqual([
      "hunter2",
      true,
      { db: { poolSize: 5, password: "**********" } },
      expect.stringMatching(/db\.poolSize +5 +.*APP_DB/),
    ]);
  });

  test("reads and writes bytes", () => {
    const key = 't.bytes({ encoding: "base64" })';
    expect(
      evaluate(
        `((value) => [[...value], library.dump(value, { schema: ${key}, mode: "json" })])(${key}.parse("AQL/"))`,
      ),
    ).toEqual([[1, 2, 255], "AQL/"]);
  });

  test("reports every problem", () => {
    const report = evaluate(
      'String(App.safeLoad({}, { env: { APP_PORT: "80a", APP_DB__PASWORD: "hunter2" }, onWarning() {} }).error)',
    );
    expect(report).toMatch(/^SettingsError: 3 problems in App\n/);
    expect(report).toContain('port: expected a whole number, got "80a"\n    from APP_PORT');
    expect(report).toContain("set APP_DB__PASSWORD");
    expect(report).not.toContain("hunter2");
  });

  test("has an empty environment when it is given none", () => {
    expect(evaluate("App.safeLoad().error.issues.map(({ code }) => code)")).toEqual(["missing", "missing"]);
  });

  test("warns on the console", () => {
    const warnings: string[] = [];
    evaluate('App.load({}, { env: { ...env, APP_PROT: "1" } })', {
      console: { warn: (text) => warnings.push(text) },
    });
    expect(warnings).toEqual([expect.stringMatching(/^SettingsWarning: .*APP_PROT/s)]);
  });

  test("says why it cannot read a file", () => {
    expect(
      evaluate(
        'String(App.safeLoad({}, { env, sources: [library.env(), library.jsonFile("a.json")] }).error)',
      ),
    ).toContain("this runtime has no node:");
  });
});
