// The command as a real process, from the packed package.
import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { buildSync } from "esbuild";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { makeFolder, writeFiles } from "../support/files.js";
import { ROOT, runNode, unpackInto } from "../support/project.js";

const project = makeFolder();
const installed = join(project, "node_modules/basesettings");
const manifest = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
const BIN = join(installed, manifest.bin.basesettings);
beforeAll(() => unpackInto(project));
afterAll(() => rmSync(project, { recursive: true, force: true }));

const IMPORTS = 'import { env, jsonFile, Settings, t } from "basesettings";';
const CLASS = `class App extends Settings(
  { port: t.port().default(80), db: t.object({ poolSize: t.int().default(1), password: t.secret() }), note: t.string().optional() },
  { envPrefix: "APP_", profile: { from: "APP_ENV" }, sources: [env(), jsonFile(["{profile}.json", "base.json"], { missing: "ok" })] },
) {}`;
const APP = `${IMPORTS}\nexport ${CLASS}\n`;
const VALID = { APP_DB__PASSWORD: "hunter2" };

let count = 0;
/** An app in a folder of its own, and a function that runs the command there. */
function app(files = {}, peers = []) {
  const folder = join(project, `app-${count++}`);
  writeFiles(folder, { "app.js": APP, ...files });
  mkdirSync(join(folder, "node_modules"), { recursive: true });
  for (const name of peers) symlinkSync(join(ROOT, "node_modules", name), join(folder, "node_modules", name));
  const run = (line, env = VALID, nodeFlags = []) =>
    runNode([...nodeFlags, BIN, ...line.split(" ").filter(Boolean)], folder, env);
  return Object.assign(run, { folder, read: (name) => readFileSync(join(folder, name), "utf8") });
}

const REPORT = `SettingsError: 1 problem in App

  db.password: required`;

describe("check", () => {
  test("exits 0 and says what it read", async () => {
    expect(await app()("check app.js")).toEqual({
      status: 0,
      stdout: "App is valid.\nRead: environment. Not found: base.json.\n",
      stderr: "",
    });
  });

  test("exits 1 with the report that loadOrExit prints", async () => {
    const run = app({ "start.js": `${APP}App.loadOrExit();` });
    const [checked, started] = await Promise.all([
      run("check app.js", {}),
      runNode(["start.js"], run.folder),
    ]);
    expect(checked).toEqual(started);
    expect(checked).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining(REPORT) });
  });

  test("names the module in the app's own help", async () => {
    const source = `${IMPORTS}import { cli } from "basesettings/cli";
export class App extends Settings({ port: t.port() }, { sources: [cli()] }) {}`;
    const { stdout } = await app({ "server.js": source })("check server.js -- --help");
    expect(stdout).toMatch(/^Usage: server /m);
  });

  test("shows warnings, and fails on them under --strict", async () => {
    const [run, env] = [app(), { ...VALID, APP_PROT: "1" }];
    const [lax, strict] = await Promise.all([
      run("check app.js", env),
      run("check app.js --strict --json", env),
    ]);
    expect(lax).toMatchObject({ status: 0, stderr: expect.stringMatching(/^1 warning\n.*APP_PROT/s) });
    expect(strict.status).toBe(1);
    expect(JSON.parse(strict.stdout)).toMatchObject({
      ok: false,
      issues: [],
      warnings: [{ code: "unknown_key" }],
    });
  });

  test("waits for asynchronous sources, through a oneOf loader too", async () => {
    const run = app({
      "stages.js": `${IMPORTS}
        const remote = { name: "remote", read: async () => ({ tree: { stage: "prod", size: 3 } }) };
        const classes = [Settings({ stage: t.literal("dev") }), Settings({ stage: t.literal("prod"), size: t.int() })];
        export const Stages = Settings.oneOf("stage", classes, { sources: [remote] });`,
    });
    const [checked, explained, example] = await Promise.all(
      ["check", "explain", "example"].map((it) => run(`${it} stages.js`)),
    );
    expect(checked.stdout).toBe("Stages is valid.\nRead: remote.\n");
    expect(explained.stdout).toMatch(/^size +3 +.*remote$/m);
    expect(example.stdout).toContain("required when stage is prod");
  });

  test("the app sees only the arguments after --", async () => {
    const run = app({ "args.js": `${APP}console.log(process.argv.slice(2).join());` });
    expect(await run("check args.js --strict -- --port 1 --json")).toMatchObject({
      stdout: expect.stringMatching(/^App is valid/),
      stderr: "--port,1,--json\n",
    });
  });
});

describe("explain", () => {
  const files = { "base.json": '{ "port": 1, "db": { "pool_size": 2 } }', "prod.json": '{ "port": 3 }' };

  test("shows each value, its origin and what it overrode, under --profile and --cwd", async () => {
    const { folder } = app(files);
    const args = [BIN, "explain", "app", "--cwd", folder, "--profile", "prod"];
    const { stdout, stderr } = await runNode(args, project, { ...VALID, APP_ENV: "dev" });
    expect(stdout).toMatch(/^port +3 +port in prod.json:1 +port in base.json:1, default$/m);
    expect(stdout).toMatch(/^db.password +\*{10} +APP_DB__PASSWORD in the environment$/m);
    expect(stderr).toBe("");
  });

  test.each([
    ["db", ["db.poolSize", "db.password"]],
    ["db.pool_size", ["db.poolSize"]],
    ["APP_DB__PASSWORD", ["db.password"]],
    ["note", []],
  ])("narrows to %s", async (path, expected) => {
    const { stdout } = await app(files)(`explain app.js ${path} --json`);
    expect(JSON.parse(stdout).entries.map((entry) => entry.path.join("."))).toEqual(expected);
    expect(stdout).not.toContain("hunter2");
  });
});

describe("example, docs and schema", () => {
  test.each([
    ["example", "\nAPP_DB__PASSWORD=\n"],
    ["docs", "\n## db\n"],
    ["schema --mode file", '"pool_size"'],
  ])("%s prints, writes and checks, with no settings set", async (command, part) => {
    const run = app();
    const [{ stdout }] = await Promise.all([
      run(`${command} app.js`, {}),
      run(`${command} app.js --out new/file`, {}),
    ]);
    expect(stdout).toContain(part);
    expect(run.read("new/file")).toBe(stdout);
    writeFiles(run.folder, { crlf: stdout.replaceAll("\n", "\r\n") });
    expect(await run(`${command} app.js --out crlf --check`, {})).toMatchObject({
      status: 0,
      stdout: "crlf is up to date.\n",
    });
  });

  test("--check fails on a file that is stale or missing, and writes nothing", async () => {
    const run = app({ old: "# --- App ---\nKEY=hunter2\n" });
    const [stale, missing] = await Promise.all(
      ["old", "none"].map((out) => run(`example app.js --check --out ${out}`)),
    );
    expect(stale).toEqual({
      status: 1,
      stdout: "",
      stderr: "old is out of date from line 2.\nRun this command without --check to write it.\n",
    });
    expect(missing).toMatchObject({ status: 1, stderr: expect.stringContaining("none does not exist") });
    expect([run.read("old"), existsSync(join(run.folder, "none"))]).toEqual([
      "# --- App ---\nKEY=hunter2\n",
      false,
    ]);
  });

  test("neither a .env file nor the module is overwritten", async () => {
    const run = app({ ".env": "A=1" });
    const results = await Promise.all([".env", "app.js"].map((out) => run(`example app.js --out ${out}`)));
    expect([...results.map(({ status }) => status), run.read(".env"), run.read("app.js")]).toEqual([
      2,
      2,
      "A=1",
      APP,
    ]);
  });

  test.each([
    ["example", ".env.example"],
    ["docs", "SETTINGS.md"],
  ])("the example service's %s is up to date in %s", async (command, out) => {
    const args = [join(ROOT, "dist/bin.mjs"), command, "settings.ts", "--out", out, "--check"];
    expect(await runNode(args, join(ROOT, "examples/service"))).toEqual({
      status: 0,
      stdout: `${out} is up to date.\n`,
      stderr: "",
    });
  });
});

describe("the module", () => {
  test.each([
    "App.load()",
    "App.loadOrExit()",
    "App.get()",
    "await App.loadAsync()",
    "App.loadAsync(); await new Promise((done) => setTimeout(done, 5000))",
  ])("may fail in %s while it is imported", async (call) => {
    const run = app({ "eager.js": `${APP}${call};` });
    const [text, json] = await Promise.all([run("check eager.js", {}), run("check eager.js --json", {})]);
    expect(text).toMatchObject({ status: 1, stderr: expect.stringContaining(REPORT) });
    expect(text.stderr).not.toMatch(/^\s+at /m);
    expect(JSON.parse(json.stdout)).toMatchObject({ ok: false, issues: [{ code: "missing" }] });
  });

  test("may export only loaded settings, which keep their arguments and get the profile", async () => {
    const run = app({
      "loaded.js": `${IMPORTS}${CLASS}\nexport const settings = App.loadOrExit({ port: 7 });`,
      "prod.json": '{ "db": { "password": "x" } }',
    });
    expect((await run("explain loaded.js port --profile prod", {})).stdout).toMatch(/^port +7 /m);
  });

  test("may print and keep the process alive", async () => {
    const { stdout, stderr, status } = await app({
      "busy.js": `${APP}console.log("hello"); setInterval(() => {}, 1000);`,
    })("check busy.js --json");
    expect([status, stderr, JSON.parse(stdout)]).toEqual([
      0,
      "hello\n",
      { ok: true, issues: [], warnings: [] },
    ]);
  });

  test("may be CommonJS, and have several classes if one is named", async () => {
    const run = app({
      "a#b/two.cjs": `const { env, jsonFile, Settings, t } = require("basesettings"); ${CLASS}\nmodule.exports = Object.assign({}, { App, Other: Settings({}) });`,
    });
    const [named, unnamed] = await Promise.all([run("explain a#b/two.cjs#App"), run("check a#b/two.cjs")]);
    expect(named).toMatchObject({ status: 0, stdout: expect.stringContaining("db.poolSize") });
    expect(unnamed).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("Use a#b/two.cjs#App or a#b/two.cjs#Other."),
    });
  });

  test("may have another copy of the library than the command, as under npx", async () => {
    const run = app();
    cpSync(installed, join(run.folder, "node_modules/basesettings"), { recursive: true });
    expect(await run("explain app.js")).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("db.poolSize"),
    });
  });

  test("may be a bundle, which can be checked", async () => {
    const run = app();
    buildSync({
      absWorkingDir: run.folder,
      entryPoints: ["app.js"],
      bundle: true,
      format: "esm",
      outfile: "bundle.js",
    });
    const [valid, invalid, docs] = await Promise.all([
      run("check bundle.js"),
      run("check bundle.js", {}),
      run("docs bundle.js"),
    ]);
    expect([valid.status, invalid.status, docs.status]).toEqual([0, 1, 2]);
    expect(docs.stderr).toContain("has a copy of basesettings of its own");
  });
});

describe("TypeScript", () => {
  // An enum and a .js specifier are beyond Node's own type stripping.
  const files = {
    "level.ts": 'export enum Level { Low = "low" }',
    "settings.ts": `${IMPORTS} import { Level } from "./level.js";
      export class App extends Settings({ level: t.enum(Level).default(Level.Low), key: t.secret().default("hunter2") }) {}
      export default App;`,
  };

  test.each([
    ["tsx", "module"],
    ["tsx", "commonjs"],
    ["jiti", "module"],
    ["jiti", "commonjs"],
  ])("loads with %s in a project of type %s", async (peer, type) => {
    const run = app({ ...files, "package.json": JSON.stringify({ type }) }, [peer]);
    expect(await run("explain settings.ts")).toEqual({
      status: 0,
      stdout: expect.stringMatching(/^level +"low" +default\nkey +\*{10} /m),
      stderr: "",
    });
  });

  test("a failure keeps its status through the loader", async () => {
    expect(await app(files, ["jiti"])("check settings.ts", { LEVEL: "x" })).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/^SettingsError: 1 problem/),
    });
  });

  test("with no loader, it says what to install, unless Node can do without", async () => {
    const run = app({ ...files, "plain.ts": `${APP}export const a: number = 1;` });
    expect(await run("check settings.ts")).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("npm install --save-dev tsx"),
    });
    expect((await run("check plain.ts")).status).toBe(process.features.typescript ? 0 : 2);
  });
});

describe("usage", () => {
  const files = {
    "none.js": "export const a = 1;",
    "throws.js": 'throw new Error("no redis://:hunter2@cache");',
    "exits.js": "process.exit(0);",
  };

  test.each([
    ["", "Give a command"],
    ["chek app.js", "Did you mean check?"],
    ["check", "check needs a module"],
    ["check app.js more", "check takes one module"],
    ["check app.js --stict", "Did you mean --strict?"],
    ["check app.js --out x", "--out is for init, example, docs or schema, not for check"],
    ["docs app.js --check", "--check needs --out FILE"],
    ["docs app.js --out --check", "--out needs a value"],
    ["docs app.js --out .", "Cannot write .: EISDIR"],
    ["schema app.js --mode x", "--mode must be input, output or file"],
    ["check app.js --cwd nowhere", "There is no folder"],
    ["check app.js --loader tsx", "tsx is not installed"],
    ["check gone.js", "There is no file"],
    ["check app.js#Ap", "app.js has no export Ap. Did you mean App?"],
    ["check none.js", "none.js exports no settings class"],
    ["check none.js#a", "The export a of none.js is not a settings class"],
    ["check throws.js", "Cannot import throws.js: Error: no redis://:**********@cache"],
    ["check exits.js", "exits.js ended the process"],
    ["explain app.js db.polSize", "Did you mean db.poolSize?"],
  ])("exits 2 for: %s", async (line, message) => {
    expect(await app(files)(line)).toEqual({
      status: 2,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });

  test("--help and --version need nothing else", async () => {
    const run = app();
    expect(await run("check --help")).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/^Usage: basesettings/),
    });
    expect(await run("--version")).toEqual({ status: 0, stdout: `${manifest.version}\n`, stderr: "" });
    expect(readFileSync(BIN, "utf8")).toMatch(/^#!\/usr\/bin\/env node\n/);
  });

  test("colour is only for a terminal, and not under NO_COLOR", async () => {
    const run = app({ "terminal.js": "process.stdout.isTTY = true;" });
    const onTerminal = async (env) =>
      (await run("check app.js", { ...VALID, ...env }, ["--import=./terminal.js"])).stdout;
    expect(await onTerminal({})).toContain("\x1b[32mApp is valid.\x1b[0m\n");
    expect(await onTerminal({ NO_COLOR: "1" })).not.toContain("\x1b");
  });
});
