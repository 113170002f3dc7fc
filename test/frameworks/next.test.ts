import { statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { Settings, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { nextPlugin } from "basesettings/next";
import { afterEach, expect, test, vi } from "vitest";
import { folderWith, writeFiles } from "../support/files.js";
import { BUILD } from "./support.js";

class App extends Settings({ public: t.object({ size: t.int() }) }) {}

const withSettings = nextPlugin(App, { expose: "public", env: { PUBLIC__SIZE: "25" } });
const ADDED = { BASESETTINGS_PUBLIC_JSON: '{"size":25}' };

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

test("adds to the configuration, and changes nothing that was given", async () => {
  const config = Object.freeze({ output: "standalone", env: { OWN: "1" }, transpilePackages: ["ui"] });
  expect(await withSettings(config)(BUILD, {})).toEqual({
    output: "standalone",
    env: { OWN: "1", ...ADDED },
    transpilePackages: ["ui", "basesettings"],
  });
});

test("wraps a function of the phase, a promise or nothing", async () => {
  const context = { defaultConfig: { distDir: ".next" } };
  const ofPhase = async (phase, { defaultConfig }) => ({ ...defaultConfig, phase });
  expect(await withSettings(ofPhase)(BUILD, context)).toMatchObject({
    distDir: ".next",
    phase: BUILD,
    env: ADDED,
  });
  expect(await withSettings(Promise.resolve({ a: 1 }))(BUILD, context)).toMatchObject({ a: 1, env: ADDED });
  expect(await withSettings()(BUILD, context)).toMatchObject({ env: ADDED });
});

test("leaves the package external if the app says so, as Next.js refuses to do both", async () => {
  const config = await withSettings({ serverExternalPackages: ["basesettings"] })(BUILD, {});
  expect(config.transpilePackages).toEqual([]);
});

test("next start needs none of the variables that the build had", async () => {
  const config = nextPlugin(App, { expose: "public", env: {} })({ output: "standalone" });
  await expect(config(BUILD, {})).rejects.toThrow("set PUBLIC__SIZE");
  expect(await config("phase-production-server", {})).toEqual({ output: "standalone" });
});

test("in development, a bad value prints the report and a new one restarts Next.js", async () => {
  const folder = folderWith({ "public.env": "PUBLIC__SIZE=1", "next.config.ts": "" });
  const configFile = join(folder, "next.config.ts");
  utimesSync(configFile, 0, 0);
  vi.spyOn(process, "cwd").mockReturnValue(folder);
  const printed = vi.spyOn(console, "error").mockImplementation(() => {});
  vi.useFakeTimers();
  await nextPlugin(App, { expose: "public", sources: [dotenv("public.env")] })({})(
    "phase-development-server",
    {},
  );
  const afterWriting = async (text) => {
    writeFiles(folder, { "public.env": text });
    await vi.advanceTimersByTimeAsync(1000);
    return { reports: printed.mock.calls.flat(), isRestarted: statSync(configFile).mtimeMs > 0 };
  };

  expect(await afterWriting("PUBLIC__SIZE=1 # the same")).toEqual({ reports: [], isRestarted: false });
  const reports = [expect.stringMatching(/public\.size: .*"many"\n.*public\.env:1/)];
  expect(await afterWriting("PUBLIC__SIZE=many")).toEqual({ reports, isRestarted: false });
  expect(await afterWriting("PUBLIC__SIZE=2")).toEqual({ reports, isRestarted: true });
});
