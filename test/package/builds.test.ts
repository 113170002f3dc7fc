// The build for Node requires some parts when they are first needed, and the one for bundlers does not.
// No program may be able to tell them apart. See rolldown.config.mjs.
import { readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { build } from "rolldown";
import ts from "typescript5";
import { beforeAll, describe, expect, test } from "vitest";
import { writeFiles } from "../support/files.js";
import { ROOT, runNode } from "../support/project.js";
import { bundle, packedProject, runAlone } from "./support.js";

const PROGRAM = readFileSync(join(ROOT, "scripts/smoke/program.mjs"), "utf8");
const FOR_BUNDLERS = "--conditions=module";

/** Prints, as the process ends, the parts that it required. */
const LIST_PARTS = `process.on("exit", () => console.error(JSON.stringify(
  Object.keys(require.cache).flatMap((path) => /([\\w-]+)\\.part\\.cjs$/.exec(path)?.[1] ?? []).sort())));`;

const project = packedProject();
let count = 0;

function run(code: string, flags: string[] = [], env = {}) {
  const name = `program-${count++}.js`;
  writeFiles(project, { [name]: code, "list-parts.cjs": LIST_PARTS });
  return runNode([...flags, name], project, env);
}

async function partsRequiredBy(code: string, env = {}) {
  const { stderr, status } = await run(code, ["--require=./list-parts.cjs"], env);
  expect(status, stderr).toBe(0);
  return JSON.parse(stderr);
}

describe("a program that uses everything", () => {
  let expected: Awaited<ReturnType<typeof run>>;
  beforeAll(async () => {
    expected = await run(PROGRAM);
  });

  test("passes", () => {
    expect(expected).toEqual({ stdout: expect.stringMatching(/\npassed\n$/), stderr: "", status: 0 });
  });

  test("prints the same with the build for bundlers, which needs no part", async () => {
    const plain = await run(PROGRAM, [FOR_BUNDLERS, "--require=./list-parts.cjs"]);
    expect(plain).toEqual({ ...expected, stderr: "[]\n" });
  });

  test("prints the same where code cannot be made from text", async () => {
    expect(await run(PROGRAM, ["--disallow-code-generation-from-strings"])).toEqual(expected);
  });

  // Setting any conditions takes "module" out of esbuild's own.
  describe.each([
    ["no options", {}, "dist/esm/index.js"],
    ["no conditions", { conditions: [] }, "dist/index.mjs"],
    ["a condition of its own", { conditions: ["production"] }, "dist/index.mjs"],
  ])("bundled with %s", (_, options, file) => {
    test.each([
      ["esm", "app.mjs"],
      ["cjs", "app.cjs"],
    ] as const)("as %s, prints the same away from node_modules", async (format, name) => {
      const { code, inputs, warnings } = bundle(project, PROGRAM, { ...options, format });
      expect(inputs).toContain(`node_modules/basesettings/${file}`);
      expect(warnings).toEqual([]);
      expect(await runAlone(name, code)).toEqual(expected);
    });
  });
});

test("an ES module bundle with the CommonJS parser of YAML leaves no global behind", async () => {
  const program = `
    import { dotenv } from "basesettings/dotenv";
    import { yamlFile } from "basesettings/yaml";
    console.log(dotenv().name, yamlFile("a.yaml").name, "require" in globalThis);`;
  const { code } = bundle(project, program, { format: "esm" });
  expect(await runAlone("app.mjs", code)).toMatchObject({ stdout: "dotenv yaml false\n", status: 0 });
});

test("a file tracer, which follows only imports and requires of plain names, finds every part", () => {
  const dist = join(project, "node_modules/basesettings/dist");
  const found = new Set(readdirSync(dist).filter((name) => name.endsWith(".mjs")));
  for (const file of found)
    for (const { fileName } of ts.preProcessFile(readFileSync(join(dist, file), "utf8"), true, true)
      .importedFiles)
      if (fileName.startsWith("./")) found.add(fileName.slice(2));
  expect(readdirSync(dist).filter((name) => name.endsWith(".cjs") && !found.has(name))).toEqual([]);
});

test("import and require share one Secret, one set of errors and one test scope", async () => {
  const program = `
    import assert from "node:assert";
    import { createRequire } from "node:module";
    import { Secret, SettingsError } from "basesettings";
    import { withEnv } from "basesettings/testing";
    const { Settings, t } = createRequire(import.meta.url)("basesettings");
    const App = Settings({ token: t.secret() });
    assert.ok(withEnv({ TOKEN: "hunter2" }, () => App.get().token) instanceof Secret);
    assert.ok(App.safeLoad().error instanceof SettingsError);`;
  expect(await run(program)).toMatchObject({ stderr: "", status: 0 });
});

test("each late part can be the first that is required", async () => {
  const program = `
    import { createRequire } from "node:module";
    const require = createRequire(import.meta.url);
    const core = require.resolve("basesettings").replace(/index.cjs$/, "core.part.cjs");
    for (const name of Object.keys(require(core).$late)) {
      for (const path of Object.keys(require.cache)) delete require.cache[path];
      console.log(name, Object.values(require(core).$late[name].$load()).includes(undefined));
    }`;
  const { stdout, stderr } = await run(program);
  expect(stderr).toBe("");
  expect(stdout).toMatch(/^(\w+ false\n)+$/);
});

test("printing loaded settings requires nothing more", async () => {
  const program = `
    import assert from "node:assert";
    import { createRequire } from "node:module";
    import { inspect } from "node:util";
    import { Settings, t } from "basesettings";
    const { cache } = createRequire(import.meta.url);
    const settings = Settings({
      db: t.object({ url: t.postgresUrl(), password: t.secret() }),
      hosts: t.array(t.string()),
      limits: t.record(t.int()),
      note: t.string().transform((text) => ({ bytes: Buffer.from(text), at: new Date(0), seen: new Set([text]) })),
      token: t.secret().transform((secret) => \`Bearer \${secret.reveal()}\`),
    }).load();
    const before = Object.keys(cache);
    for (const text of [inspect(settings), JSON.stringify(settings)]) assert.ok(!text.includes("hunter2"), text);
    assert.deepStrictEqual(Object.keys(cache), before);`;
  const env = {
    DB__URL: "postgres://app:hunter2@db/shop",
    DB__PASSWORD: "hunter2",
    HOSTS: "a,b",
    LIMITS__A: "1",
    NOTE: "text",
    TOKEN: "hunter2",
  };
  expect(await run(program, [], env)).toMatchObject({ stderr: "", status: 0 });
});

test("a stack trace shows the names in the source", async () => {
  const program = `
    import { Settings } from "basesettings";
    Error.stackTraceLimit = 30;
    Settings({}, { sources: [{ name: "tracing", read: () => void console.log(new Error().stack) }] }).safeLoad();`;
  const frames = (await run(program)).stdout.split("\n").filter((line) => line.includes(".part.cjs"));
  expect(frames.join("\n")).toMatch(/\bsafeLoad\b/);
  expect(frames.filter((line) => /at (\w+\.)?\w{1,2} /.test(line))).toEqual([]);
});

test("a successful load of common fields from variables requires only the core", async () => {
  const program = `
    import assert from "node:assert";
    import { Model, Settings, t } from "basesettings";
    class Database extends Model({ url: t.postgresUrl().env("DATABASE_URL"), poolSize: t.int({ min: 1 }).default(10), password: t.secret() }) {}
    class App extends Settings({
      name: t.string().describe("Shown in logs"),
      port: t.port().default(8080),
      ratio: t.number().optional(),
      debug: t.boolean(),
      level: t.enum(["debug", "info"]).default("info"),
      timeout: t.duration().default("30s"),
      hosts: t.array(t.hostname()).default([]),
      cache: t.object({ url: t.url() }),
      db: Database,
    }, { envPrefix: "APP_" }) {}
    const { port, hosts, db } = App.load();
    assert.deepStrictEqual([port, hosts, db.password.reveal()], [80, ["a", "b"], "hunter2"]);`;
  const env = {
    APP_NAME: "shop",
    APP_PORT: "80",
    APP_DEBUG: "yes",
    APP_HOSTS: "a,b",
    APP_CACHE__URL: "redis://cache:6379",
    APP_DB__PASSWORD: "hunter2",
    DATABASE_URL: "postgres://db/shop",
    HOME: "/home/app",
  };
  expect(await partsRequiredBy(program, env)).toEqual(["core"]);
});

test("a successful load from files needs their reader, and no report", async () => {
  writeFiles(project, {
    ".env": 'PORT=80\nNAME="shop"\n',
    "secrets/token": "hunter2\n",
    "config.toml": "[limits]\nlogin = 5\n",
  });
  const program = `
    import assert from "node:assert";
    import { env, Settings, secretsDir, t } from "basesettings";
    import { dotenv } from "basesettings/dotenv";
    import { tomlFile } from "basesettings/toml";
    const { port, name, token, limits } = Settings(
      { port: t.port(), name: t.string(), token: t.secret(), limits: t.record(t.int()) },
      { sources: [env(), dotenv(), secretsDir("secrets"), tomlFile("config.toml")] },
    ).load();
    assert.deepStrictEqual([port, name, token.reveal(), limits.login], [80, "shop", "hunter2", 5]);`;
  expect(await partsRequiredBy(program)).toEqual(["core", "dotenv", "files", "toml"]);
});

test("a bundler drops the types and functions that an app does not use", async () => {
  writeFiles(project, {
    "small.js":
      'import { Settings, t } from "basesettings";\nconsole.log(Settings({ port: t.port() }).load());',
  });
  const { output } = await build({ input: join(project, "small.js"), platform: "node", write: false });
  const kept = Object.entries(output[0].modules)
    .filter(([, { renderedLength }]) => renderedLength > 0)
    .map(([path]) => basename(path));
  expect(kept).toContain("number.js");
  for (const unused of ["decimal.js", "duration.js", "pem.js", "validate-call.js", "explain.js"])
    expect(kept).not.toContain(unused);
});

describe("basesettings/public", () => {
  test.each([
    ["a browser", { platform: "browser" }],
    ["Node", { platform: "node" }],
    ["Node, from CommonJS", { platform: "node", conditions: [] }],
  ] as const)("bundled for %s holds none of the loader", (_, options) => {
    const program = 'import { publicSettings } from "basesettings/public";\nconsole.log(publicSettings());';
    const { code, inputs } = bundle(project, program, { ...options, format: "esm", minify: true });
    expect(inputs.filter((path) => /\.part\.|\/(schema|settings|sources)\//.test(path))).toEqual([]);
    expect(code.length).toBeLessThan("conditions" in options ? 2000 : 1000);
  });
});

describe.each([
  ["the build for Node", []],
  ["the build for bundlers", [FOR_BUNDLERS]],
])("an uncaught error from %s", (_, flags) => {
  test.each([
    ["Settings({ port: t.port() }).load()", "SettingsError: 1 problem"],
    ["await Settings({ port: t.port() }).loadAsync()", "SettingsError: 1 problem"],
    ['t.int().parse("x")', "ValidationError: 1 problem"],
    ['t.int().parseJson("{")', "ValidationError: 1 problem"],
    ["Model({ a: t.int() }, { mutable: true }).parse({ a: 1 }).a = 0.5", "ValidationError: 1 problem"],
    ["t.int({ minimum: 1 }).parse(1)", "DefinitionError: "],
    ['Settings({ a: t.int().env("X"), b: t.int().env("X") }).load()', "DefinitionError: "],
  ])("is short, with no wall of code: %s", async (statement, heading) => {
    const { stderr, status } = await run(
      `import { Model, Settings, t } from "basesettings";\n${statement};`,
      flags,
    );
    const lines = stderr.replaceAll(project, "").split("\n");
    const start = lines.findIndex((line) => line.startsWith(heading));
    expect(status).toBe(1);
    expect(start, stderr).toBeGreaterThanOrEqual(0);
    expect(lines.slice(0, start).filter((line) => line.length > 160)).toEqual([]);
    expect(lines.length).toBeLessThan(30);
    expect(stderr).not.toContain("issues:");
  });
});
