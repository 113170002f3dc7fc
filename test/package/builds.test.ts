// The build for Node fetches its parts when they are first needed, and the plain build does not.
// No program may be able to tell them apart. See scripts/build/staged.mjs.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript5";
import { beforeAll, describe, expect, test } from "vitest";
import { writeFiles } from "../support/files.js";
import { ROOT, runNode } from "../support/project.js";
import { bundle, packedProject, runAlone } from "./support.js";

const PROGRAM = readFileSync(join(ROOT, "scripts/smoke/program.mjs"), "utf8");
const PLAIN = "--conditions=module";

/** Prints, as the process ends, the parts that it required. */
const LIST_PARTS = `process.on("exit", () => console.error(JSON.stringify(
  Object.keys(require.cache).flatMap((path) => /dist.parts.(.+)$/.exec(path)?.[1] ?? []).sort())));`;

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

  test("passes, and needs every part", async () => {
    expect(expected).toEqual({ stdout: expect.stringMatching(/\npassed\n$/), stderr: "", status: 0 });
    const parts = readdirSync(join(project, "node_modules/basesettings/dist/parts"));
    expect(await partsRequiredBy(PROGRAM)).toEqual(parts.filter((name) => name !== "all.cjs").sort());
  });

  test("prints the same with the plain build, which needs no part", async () => {
    const plain = await run(PROGRAM, [PLAIN, "--require=./list-parts.cjs"]);
    expect(plain).toEqual({ ...expected, stderr: "[]\n" });
  });

  test("prints the same where code cannot be made from text", async () => {
    expect(await run(PROGRAM, ["--disallow-code-generation-from-strings"])).toEqual(expected);
  });

  // Setting any conditions takes "module" out of esbuild's own.
  describe.each([
    ["no options", {}, "dist/plain/index.js"],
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

test("an ES module bundle with the CommonJS parsers leaves no global behind", async () => {
  const program = `
    import { dotenv } from "basesettings/dotenv";
    import { yamlFile } from "basesettings/yaml";
    console.log(dotenv().name, yamlFile("a.yaml").name, "require" in globalThis);`;
  const { code } = bundle(project, program, { format: "esm" });
  expect(await runAlone("app.mjs", code)).toMatchObject({ stdout: "dotenv yaml false\n", status: 0 });
});

test("a file tracer, which follows only the imports of an ES module, finds every part", () => {
  const dist = join(project, "node_modules/basesettings/dist");
  const named = (file: string, followsRequire: boolean) =>
    ts
      .preProcessFile(readFileSync(join(dist, file), "utf8"), true, followsRequire)
      .importedFiles.map(({ fileName }) => fileName);
  expect(named("index.mjs", false)).toEqual(["./parts/all.cjs"]);
  expect([...named("parts/all.cjs", true), "./all.cjs"].sort()).toEqual(
    readdirSync(join(dist, "parts"))
      .map((name) => `./${name}`)
      .sort(),
  );
});

test("a successful load of common fields from variables requires no part", async () => {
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
  expect(await partsRequiredBy(program, env)).toEqual([]);
});

test.each([
  ["a .env file, quoted or not", 'dotenv(".env")', []],
  ["a value from code", 'values({ port: 80, name: "shop" })', ["files.cjs"]],
  ["a JSON file", 'jsonFile("config.json")', ["files.cjs"]],
])("%s does not need the binder", async (_, source, parts) => {
  writeFiles(project, { ".env": 'PORT=80\nNAME="shop"\n', "config.json": '{ "port": 80, "name": "shop" }' });
  const program = `
    import assert from "node:assert";
    import { jsonFile, Settings, t, values } from "basesettings";
    import { dotenv } from "basesettings/dotenv";
    const settings = Settings({ port: t.port(), name: t.string() }, { sources: [${source}] }).load();
    assert.deepStrictEqual({ ...settings }, { port: 80, name: "shop" });`;
  expect(await partsRequiredBy(program)).toEqual(parts);
});

describe.each([
  ["the build for Node", []],
  ["the plain build", [PLAIN]],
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
