import { execFileSync } from "node:child_process";
import { appendFileSync, mkdirSync, readFileSync, symlinkSync, truncateSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { ROOT } from "../../support/project.js";
import { installPackage } from "../support.js";

const app = installPackage();

const FILES = {
  "app.js": `import { env, Settings, secretsDir, t } from "basesettings";
    import { dotenv } from "basesettings/dotenv";
    export const App = Settings(
      { token: t.secret(), pin: t.secret(), db: t.object({ url: t.url(), key: t.secret() }), name: t.string() },
      { profile: { from: "STAGE" }, sources: [env(), dotenv([".env.{profile}", ".env"]), secretsDir("secrets")] },
    );`,
  ".env": "NAME=public-name\nTOKEN=hunter/22\nPIN=123\nDB__URL=postgres://app:correct-horse@db/shop\n",
  "secrets/db__key": "battery-staple\n",
};

function repository(files, added = Object.keys(files)) {
  const made = app({ ...FILES, ...files });
  made.git("init -q");
  made.git(`add app.js ${added.join(" ")}`.trim());
  return made;
}

const placesIn = ({ stdout }) =>
  JSON.parse(stdout).leaks.map(({ file, line, setting }) => `${file}:${line} ${setting}`);

describe("scan", () => {
  test("prints file, line and setting for what git tracks, in each form, and never a value", async () => {
    const { command, write } = repository({
      "a.js": 'public-name\nconst token = "hunter/22", again = "hunter/22";\n?t=hunter%2F22',
      "k8s/secret.yaml": `data:\n  key: ${btoa("battery-staple")}`,
      "notes/correct-horse.bin": Buffer.from("\0\xff correct-horse", "latin1"),
    });
    write({ "untracked.txt": "hunter/22" });
    expect(await command("scan app.js")).toEqual({
      status: 1,
      stdout: `a.js:2: token
a.js:3: token
k8s/secret.yaml:2: db.key
notes/**********.bin:1: db.url

Looked for 3 secrets in 4 files, and found 4 leaks.
1 secret was too short to look for (under 6 characters).
`,
      stderr: "",
    });
  });

  test("with paths needs no git, and skips the files that the settings are read from", async () => {
    const { command, write } = app({ ...FILES, loop: { symlink: "." }, "pointed.txt": "from-a-file" });
    const clean = await command("scan app.js . --json", { PIN_FILE: "pointed.txt" });
    expect(clean.status).toBe(0);
    expect(JSON.parse(clean.stdout)).toMatchObject({
      ok: true,
      skipped: [".env", "pointed.txt", "secrets/db__key"],
    });
    write({ ".env.prod": "TOKEN=only-in-prod", "dist/deep/main.js": "\nonly-in-prod" });
    expect(
      placesIn(
        await command("scan ../app.js deep --cwd dist --json", {
          TOKEN: "only-in-prod",
          PIN: "1",
          NAME: "",
          DB: '{"url":"a://b","key":"c"}',
        }),
      ),
    ).toEqual(["deep/main.js:2 token"]);
    expect(placesIn(await command("scan app.js dist --profile prod --json"))).toEqual([
      "dist/deep/main.js:2 token",
    ]);
  });

  test("reports such a file if git tracks it, with the secrets that are too short to search for", async () => {
    const result = await repository({}, [".env", "secrets"]).command("scan app.js --json");
    expect(placesIn(result)).toEqual([
      ".env:2 token",
      ".env:3 pin",
      ".env:4 db.url",
      "secrets/db__key:1 db.key",
    ]);
    expect(JSON.parse(result.stdout)).toMatchObject({
      ok: false,
      tooShort: 1,
      leaks: Array(4).fill({ isSource: true }),
    });
  });

  test("does not report a tracked file that only refers to secrets", async () => {
    const { command } = repository({
      ".env": "NAME=a\nTOKEN=${OUTER}\nPIN_FILE=secrets/db__key\nDB__URL=a://b",
    });
    expect(await command("scan app.js", { OUTER: "hunter/22" })).toMatchObject({ status: 0 });
  });

  test("finds a secret as it was given, where the settings hold something made from it", async () => {
    const { command } = app({
      "app.js": `import { env, Settings, secretsDir, t } from "basesettings";
        export const App = Settings(
          {
            upper: t.secret(t.string().transform((text) => text.toUpperCase())),
            key: t.secret(t.bytes({ encoding: "hex" })),
            stored: t.string().transform((text) => text.length),
            plain: t.string().transform((text) => text.length),
          },
          { sources: [env(), secretsDir("secrets")] },
        );`,
      "secrets/stored": "battery-staple",
      "dist/hunter22.js": "hunter22\nA1B2C3D4E5F6\nbattery-staple\npublic-name",
    });
    const env = { UPPER: "hunter22", KEY: "A1B2C3D4E5F6", PLAIN: "public-name" };
    expect(placesIn(await command("scan app.js dist --json", env))).toEqual([
      "dist/**********.js:1 upper",
      "dist/**********.js:2 key",
      "dist/**********.js:3 stored",
    ]);
  });

  test("does not take a reference in a comment for the value", async () => {
    const made = repository({ ".env": "NAME=a\nTOKEN=${OUTER}\nPIN=123 # not ${OUTER}\nDB__URL=a://b" });
    expect(placesIn(await made.command("scan app.js --json", { OUTER: "hunter/22" }))).toEqual([
      ".env:3 pin",
    ]);
  });

  test("looks in a config file that is read but has nothing for a secret", async () => {
    const { command } = app({
      "app.js": `import { env, jsonFile, Settings, t } from "basesettings";
        export const App = Settings(
          { token: t.secret(), banner: t.string() },
          { sources: [env(), jsonFile(["dist/public.json", "dist/private.json"])] },
        );`,
      "dist/public.json": '{ "banner": "use hunter22" }',
      "dist/private.json": '{ "token": "hunter22" }',
    });
    const result = await command("scan app.js dist --json", { TOKEN: "hunter22" });
    expect(placesIn(result)).toEqual(["dist/public.json:1 token"]);
    expect(JSON.parse(result.stdout).skipped).toEqual(["dist/private.json"]);
  });

  test("reports dotenvx's private keys if git tracks them, and not the encrypted values", async () => {
    const fixture = (name) => readFileSync(join(ROOT, "test/sources/dotenv/dotenvx", name), "utf8");
    const { command, folder, git } = repository({
      "app.js": `import { Settings, t } from "basesettings";
        import { dotenv } from "basesettings/dotenv";
        export const App = Settings({ password: t.secret() }, { sources: [dotenv(".env", { decrypt: true })] });`,
      ".env": fixture("production.txt"),
      ".env.keys": fixture("keys.txt"),
    });
    mkdirSync(join(folder, "node_modules"));
    symlinkSync(join(ROOT, "node_modules/eciesjs"), join(folder, "node_modules/eciesjs"));
    expect(placesIn(await command("scan app.js --json"))).toEqual([
      ".env.keys:8 DOTENV_PRIVATE_KEY",
      ".env.keys:11 DOTENV_PRIVATE_KEY_PRODUCTION",
    ]);
    git("rm -q --cached .env.keys");
    expect(await command("scan app.js")).toMatchObject({ status: 0 });
  });

  test.runIf(process.platform === "linux")(
    "does not pass over a tracked file whose name is not UTF-8",
    async () => {
      const { command, folder, git } = repository({});
      writeFileSync(Buffer.concat([Buffer.from(join(folder, "caf")), Buffer.of(0xe9)]), "hunter/22");
      git("add caf*");
      expect(await command("scan app.js")).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("Cannot read caf"),
      });
    },
  );

  test.runIf(process.platform === "linux")("reads a pipe that has no real path", () => {
    const { folder } = app(FILES);
    const line =
      'echo hunter/22 | "$0" ../node_modules/basesettings/dist/bin.mjs scan app.js /dev/stdin || true';
    const stdout = execFileSync("sh", ["-c", line, process.execPath], {
      cwd: folder,
      env: { PATH: process.env.PATH },
    });
    expect(String(stdout)).toMatch(/^\/dev\/stdin:1: token/);
  });

  test("--staged looks at what would be committed, and not at the files as they are now", async () => {
    const { command, git, write } = repository({ "old.txt": "hunter/22", "gone.txt": "hunter/22" });
    git("-c user.name=test -c user.email=test@example.com commit -q -m first");
    git("rm -q gone.txt");
    write({ "é.txt": "\nhunter/22", "b.txt": "clean" });
    git("add é.txt b.txt");
    write({ "é.txt": "clean", "b.txt": "hunter/22" });
    expect(placesIn(await command("scan app.js --staged --json"))).toEqual(["é.txt:2 token"]);
  });

  test("lists the first hundred lines of a file, and counts the rest", async () => {
    const { stdout } = await app({ ...FILES, log: "hunter/22\n".repeat(250) }).command("scan app.js log");
    expect(stdout).toMatch(/\nlog:100: token\n\n.* found 250 leaks.\nNot listed: 150 more/);
  });

  test("needs far less memory than a file has bytes", async () => {
    const peak = 'process.on("exit", () => console.error(process.resourceUsage().maxRSS));';
    const { command, folder } = app({ ...FILES, "app.js": FILES["app.js"] + peak, big: "" });
    truncateSync(join(folder, "big"), 300_000_000);
    appendFileSync(join(folder, "big"), "hunter/22");
    const { stdout, stderr } = await command("scan app.js big");
    expect(stdout).toMatch(/^big:1: token/);
    expect(Number.parseInt(stderr, 10) * 1024).toBeLessThan(200_000_000);
  });

  test.each([
    ["scan app.js", {}, 2, "Outside a repository, name the files"],
    ["scan app.js --staged", {}, 2, "not a git repository"],
    ["scan app.js missing", {}, 2, "There is no file or folder"],
    ["scan app.js .", { DB__URL: "x" }, 1, "1 problem"],
  ])("%s does not pass for clean when it cannot look", async (line, env, status, message) => {
    expect(await app(FILES).command(line, env)).toMatchObject({
      status,
      stdout: "",
      stderr: expect.stringContaining(message),
    });
  });
});
