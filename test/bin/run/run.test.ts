import { once } from "node:events";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "../../support/project.js";
import { installPackage } from "../support.js";

const app = installPackage();

const moduleWith = (
  fields,
  sources = 'env(), jsonFile(["{profile}.json", "base.json"], { missing: "ok" })',
) =>
  `import { env, jsonFile, Settings, secretsDir, t } from "basesettings";
export const App = Settings({ ${fields} }, { envPrefix: "APP_", profile: { from: "APP_ENV" }, sources: [${sources}] });`;
const SIMPLE = {
  "app.js": moduleWith("port: t.port().default(80), password: t.secret()"),
  "base.json": '{ "password": "hunter22" }',
};
const PRINT_ENV = "console.log(JSON.stringify(process.env))";
const running = (code, ...flags) => ["run", "app.js", ...flags, "--", process.execPath, "-e", code];

describe("the environment", () => {
  test("is the parent's with the settings over it, under each of their names", async () => {
    const { command } = app({
      "app.js": `${moduleWith(
        'tags: t.array(t.string()), note: t.string().optional(), db: t.object({ url: t.url().env("DATABASE_URL"), password: t.secret() })',
        'env(), secretsDir("secrets"), jsonFile("{profile}.json")',
      )}\nprocess.env.ADDED_BY_MODULE = "1";`,
      "secrets/db__password": "hunter22\n",
      "prod.json": '{ "tags": ["a", "b"], "db": { "url": "postgres://u:p@h/d" } }',
    });
    const { stdout, stderr } = await command(running(PRINT_ENV, "--profile", "prod"), { OTHER: "kept" });
    const { PATH, GIT_CONFIG_NOSYSTEM, GIT_CEILING_DIRECTORIES, ...env } = JSON.parse(stdout);
    expect(env).toEqual({
      OTHER: "kept",
      APP_ENV: "prod",
      APP_TAGS: "a,b",
      DATABASE_URL: "postgres://u:p@h/d",
      APP_DB__URL: "postgres://u:p@h/d",
      APP_DB__PASSWORD: "hunter22",
    });
    expect(stderr).toBe("");
  });

  test("alone loads back to the same values, whatever else the parent has set", async () => {
    const fields = `timeout: t.duration({ unit: "s" }), doubled: t.int().transform((n) => n * 2), at: t.datetime(),
      items: t.array(t.string()), limits: t.record(t.int()), key: t.secret(), port: t.port().env("PORT"),
      servers: t.array(t.object({ name: t.string() })), bytes: t.bytes({ encoding: "hex" }), folder: t.path(),
      db: t.object({ size: t.int(), label: t.string().nullable() }), renamed: t.int().renamedFrom("old")`;
    const { command } = app({
      "app.js": moduleWith(fields, 'jsonFile("conf/top.json"), env()'),
      "conf/top.json": JSON.stringify({
        timeout: "2m",
        doubled: 4,
        at: "2024-01-15",
        items: ["a,b", " c"],
        limits: { "Odd.Key": 1, burst: 2 },
        port: 1,
        servers: [{ name: "a" }],
        bytes: "00ff",
        folder: "data",
        db: { size: 3, label: "null" },
      }),
      key: "hunter22",
      "compare.js": `import { deepStrictEqual } from "node:assert";
        import { env, reveal } from "basesettings";
        import { App } from "./app.js";
        const parent = JSON.parse(process.env.PARENT);
        const quiet = { onWarning() {} };
        deepStrictEqual(reveal(App.load({}, { sources: [env()], ...quiet })), reveal(App.load({}, { env: parent, ...quiet })));
        console.log("same");`,
    });
    const parent = {
      PORT: "2",
      app_timeout: "1",
      APP_LIMITS__BURST: "9",
      APP_SERVERS__0__NAME: "z",
      APP_KEY_FILE: "key",
      APP_DB: '{"size":9}',
      APP_DB__LABEL: "other",
      APP_OLD: "5",
    };
    const line = ["run", "app.js", "--", process.execPath, "compare.js"];
    expect(await command(line, { ...parent, PARENT: JSON.stringify(parent) })).toMatchObject({
      status: 0,
      stdout: "same\n",
    });
  });

  test("lacks a value that no text gives, and a warning says so", async () => {
    const { command } = app({
      "app.js": moduleWith("label: t.string().nullable()"),
      "base.json": '{ "label": "null" }',
    });
    const { stdout, stderr } = await command(running(PRINT_ENV));
    expect(JSON.parse(stdout)).not.toHaveProperty("APP_LABEL");
    expect(stderr).toContain("label: was not passed on");
  });
});

describe("the program", () => {
  test("gets its arguments with no shell, and stdin, and its exit status is the command's", async () => {
    const code =
      "console.log(process.argv.slice(1).join(), fs.readFileSync(0, 'utf8')); process.exitCode = 7";
    const child = app(SIMPLE).start([...running(code), "--", "$APP_PORT; ls", "--json"]);
    child.stdin.end("typed");
    const [output, [status]] = await Promise.all([child.stdout.toArray(), once(child, "exit")]);
    expect([output.join(""), status]).toEqual(["$APP_PORT; ls,--json typed\n", 7]);
  });

  test("is not started if the settings are not valid", async () => {
    const { command, has } = app(SIMPLE);
    const code = "fs.writeFileSync('started', '')";
    const [plain, json] = await Promise.all(
      [[], ["--json"]].map((flags) => command(running(code, ...flags), { APP_PORT: "x" })),
    );
    expect(plain).toMatchObject({ status: 1, stdout: "", stderr: expect.stringContaining("1 problem") });
    expect(JSON.parse(json.stdout)).toMatchObject({ ok: false, issues: [{ path: ["port"] }] });
    expect(has("started")).toBe(false);
  });

  test.each([
    ["run app.js -- no-such-program", 127, 'Cannot run "no-such-program": there is no such program'],
    ["run app.js --redact -- ./base.json", 126, "it is not executable"],
    ["run app.js -- ./base.json/x", 126, "a part of its path is not a folder"],
    ["run app.js node --version", 2, "run needs a program after --"],
  ])("%s ends with status %d", async (line, status, message) => {
    expect(await app(SIMPLE).command(line)).toMatchObject({
      status,
      stderr: expect.stringContaining(message),
    });
  });

  const WAIT = "console.log('ready'); setTimeout(() => {}, 60000)";

  test.each([
    ["SIGTERM", []],
    ["SIGINT", ["--redact"]],
    ["SIGHUP", []],
  ])("gets %s, and has time to clean up", async (signal, flags) => {
    const { start } = app({
      ...SIMPLE,
      "app.js": `${SIMPLE["app.js"]}process.on("${signal}", () => process.exit(0));`,
    });
    const child = start(
      running(`process.on("${signal}", () => setTimeout(process.exit, 50, 42)); ${WAIT}`, ...flags),
    );
    await once(child.stdout, "data");
    child.kill(signal);
    expect(await once(child, "exit")).toEqual([42, null]);
  });

  test("takes the command with it when a signal ends it, also from behind a TypeScript loader", async () => {
    const { start, folder } = app({ ...SIMPLE, "app.ts": `enum Unused {}\n${SIMPLE["app.js"]}` });
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(join(ROOT, "node_modules/tsx"), join(folder, "node_modules/tsx"));
    const child = start(running(WAIT).with(1, "app.ts"));
    await once(child.stdout, "data");
    child.kill("SIGTERM");
    expect(await once(child, "close")).toEqual([null, "SIGTERM"]);
  });
});

describe("--redact", () => {
  test("masks both streams, a secret split between two writes included", async () => {
    const code = `const secret = process.env.APP_PASSWORD;
      process.stdout.write("is " + secret.slice(0, 4));
      setTimeout(() => { console.log(secret.slice(4)); console.error(secret); process.exitCode = 3; }, 100)`;
    expect(await app(SIMPLE).command(running(code, "--redact"))).toEqual({
      status: 3,
      stdout: "is **********\n",
      stderr: "**********\n",
    });
  });

  test("masks a secret as it is passed on, which is from before its transform", async () => {
    const { command } = app({
      "app.js": moduleWith(`key: t.secret().transform((key) => key.reveal().length),
        either: t.union([t.int(), t.secret().transform(() => 0)]),
        host: t.url().transform((url) => new URL(url).host),
        db: t.object({ user: t.string(), password: t.secret() }).transform(({ user }) => user.length)`),
      "base.json": JSON.stringify({
        key: "hunter22",
        either: "hunter55",
        host: "redis://:hunter33@cache",
        db: { user: "public-name", password: "hunter44" },
      }),
    });
    const { stdout } = await command(running(PRINT_ENV, "--redact"));
    expect(stdout).toContain("public-name");
    expect(stdout).not.toContain("hunter");
  });

  test("loses none of a long output", async () => {
    const { stdout } = await app(SIMPLE).command(
      running("console.log('hunter22 '.repeat(200000))", "--redact"),
    );
    expect(stdout === `${"********** ".repeat(200_000)}\n`).toBe(true);
  });

  test("closes the program's output when the reader has gone", async () => {
    const code = "process.stdout.on('error', () => process.exit(5)); setInterval(console.log, 5, 'more')";
    const child = app(SIMPLE).start(running(code, "--redact"));
    await once(child.stdout, "data");
    child.stdout.destroy();
    expect(await once(child, "exit")).toEqual([5, null]);
  });
});
