import { describe, expect, test } from "vitest";
import { installPackage } from "../support.js";

const app = installPackage();

const DOTENV = `NODE_ENV=production

# --- Server ---
# Port to listen on
SHOP_PORT=8080
SHOP_DEBUG=false # Logs each query
SHOP_DB__URL=postgres://app:hunter22@db/shop
SHOP_DB__POOL_SIZE=1
SHOP_API_TOKEN=correct-horse
# SHOP_ZIP=01234
`;

describe("init", () => {
  test("says that it made an example's blanks optional", async () => {
    const said = async (text) => (await app({ ".env.example": text }).command("init")).stdout;
    expect(await said("PORT=80\nJWT_SECRET=\n")).toContain("What .env.example leaves blank is optional");
    expect(await said("PORT=80\n")).not.toContain("optional");
  });

  test("writes settings.ts from .env, and ends with the next two steps", async () => {
    const { command, read } = app({ ".env": DOTENV });
    const { status, stdout, stderr } = await command("init");
    expect(read("settings.ts")).toBe(`import { env, Settings, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";

export class AppSettings extends Settings(
  {
    nodeEnv: t.string().env("NODE_ENV", { only: true }),

    // Server
    port: t.port().describe("Port to listen on"),
    debug: t.boolean().describe("Logs each query"),
    db: t.object({
      url: t.postgresUrl(),
      poolSize: t.int(),
    }),
    apiToken: t.secret(),
    zip: t.string().optional(),
  },
  {
    envPrefix: "SHOP_",
    sources: [env(), dotenv(".env")],
  },
) {}
`);
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    expect(stdout).toMatch(/^Wrote settings.ts from .env: 7 settings, 1 of them secret.\n/);
    expect(stdout).toMatch(
      /\n1\. .*npx basesettings check settings.ts\n2\. .*AppSettings.loadOrExit\(\);\n$/s,
    );
  });

  test("takes --cwd, --out and --json, and the class passes check --strict", async () => {
    const { command } = app({ "api/.env": DOTENV });
    const { stdout } = await command("init --cwd api --out src/settings.js --json");
    expect(JSON.parse(stdout)).toEqual({
      ok: true,
      file: "src/settings.js",
      from: [".env"],
      settings: 7,
      secrets: 1,
      warnings: [],
    });
    expect(await command("check src/settings.js --cwd api --strict")).toMatchObject({ status: 0 });
  });

  test("from an example alone, the class reads .env, and the first step makes that", async () => {
    const { command, read } = app({ ".env.example": "PORT=80\n" });
    expect((await command("init")).stdout).toContain("cp .env.example .env\n");
    expect(read("settings.ts")).toContain('dotenv(".env")');
  });

  test("overwrites nothing, and follows no link to write", async () => {
    const { command, read, has } = app({
      ".env": "A=1",
      "settings.ts": "mine",
      "link.ts": { symlink: "gone.ts" },
    });
    for (const line of ["init", "init --out link.ts"])
      expect(await command(line)).toMatchObject({
        status: 2,
        stderr: expect.stringContaining("not overwritten"),
      });
    expect([read("settings.ts"), has("gone.ts")]).toEqual(["mine", false]);
  });

  test.each([
    ["init", {}, 2, "There is no .env, .env.example, config.toml"],
    ["init other.env", {}, 2, "There is no file"],
    ["init config.js", { "config.js": "throw 1" }, 2, "config.js is code"],
    ["init", { ".env": "# nothing\n" }, 2, "There are no settings in .env"],
    ["init", { ".env": 'A=1\nB="hunter22\n' }, 1, ".env:2"],
  ])("%s with %j says what is wrong, and writes nothing", async (line, files, status, message) => {
    const { command, has } = app(files);
    const result = await command(line);
    expect(result).toMatchObject({ status, stdout: "", stderr: expect.stringContaining(message) });
    expect(result.stderr).not.toContain("hunter22");
    expect(has("settings.ts")).toBe(false);
  });
});
