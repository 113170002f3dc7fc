import { join } from "node:path";
import { runInNewContext } from "node:vm";
import { env, jsonFile, Settings, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { vitePlugin } from "basesettings/vite";
import { build, createServer, resolveConfig } from "vite";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { folderWith, writeFiles } from "../support/files.js";

class App extends Settings(
  { token: t.secret(), public: t.object({ size: t.int(), tags: t.array(t.string()).default([]) }) },
  { env: {}, sources: [env(), dotenv(), jsonFile("config/app.json", { missing: "ok" })] },
) {}

const MAIN = `import { publicSettings } from "basesettings/public";
globalThis.report?.(publicSettings());
export const settings = publicSettings();`;
const PATIENTLY = { timeout: 30_000 };

function project(files, options = {}) {
  const root = folderWith({ "main.js": MAIN, ...files });
  const plugins = [vitePlugin(App, { expose: "public", ...options })];
  const output = { write: false, rolldownOptions: { input: join(root, "main.js") } };
  return { root, plugins, configFile: false, logLevel: "silent", build: output };
}

async function bundleOf(config) {
  const [{ code }] = (await build(config)).output;
  let settings = null;
  runInNewContext(code, { report: (given) => (settings = given) });
  return { code, settings };
}

describe("a build", () => {
  test("holds the group, frozen, in under 1 kB", async () => {
    const { code, settings } = await bundleOf(project({ ".env": "PUBLIC__SIZE=25\nTOKEN=hunter2" }));
    expect(settings).toEqual({ size: 25, tags: [] });
    expect([settings, settings.tags].map(Object.isFrozen)).toEqual([true, true]);
    expect(code).not.toContain("hunter2");
    expect(code.length).toBeLessThan(1000);
  });

  test("keeps any text as text", async () => {
    const tags = [
      "</script><!--",
      "`${a}` $& \\ ' \"",
      "\u2028\n",
      "process.env.NODE_ENV import.meta.env.MODE",
    ];
    const { settings } = await bundleOf(
      project({ "config/app.json": JSON.stringify({ public: { size: 1, tags } }) }),
    );
    expect(settings.tags).toEqual(tags);
  });

  test("fails with the report", async () => {
    const failure = build(project({ ".env": "PUBLIC__SIZE=many" }));
    await expect(failure).rejects.toThrow(/1 problem in App\n\n.*"many"\n.*PUBLIC__SIZE in \.env:1/);
  });

  test("reads files from envDir, unless baseDir names a folder", async () => {
    const baseDir = folderWith({ ".env": "PUBLIC__SIZE=3" });
    const files = { ".env": "PUBLIC__SIZE=1", "envs/.env": "PUBLIC__SIZE=2" };
    expect((await bundleOf({ ...project(files), envDir: "envs" })).settings.size).toBe(2);
    expect((await bundleOf({ ...project(files, { baseDir }), envDir: "envs" })).settings.size).toBe(3);
  });

  test("with --watch runs again when a file changes", async () => {
    const config = project({ ".env": "PUBLIC__SIZE=111" });
    const bundles = [];
    config.plugins.push({ name: "record", renderChunk: (code) => void bundles.push(code) });
    const watcher = await build({ ...config, build: { ...config.build, watch: {} } });
    onTestFinished(() => watcher.close());
    await expect.poll(() => bundles.at(-1), PATIENTLY).toContain("111");
    const afterEdit = () => {
      writeFiles(config.root, { ".env": "PUBLIC__SIZE=222" });
      return bundles.at(-1);
    };
    await expect.poll(afterEdit, { ...PATIENTLY, interval: 500 }).toContain("222");
  });
});

test("vite preview needs none of the variables that the build had", async () => {
  const config = await resolveConfig(project({}), "serve", "production", "production", true);
  expect(config.plugins.map(({ name }) => name)).toContain("basesettings");
});

describe("the development server", () => {
  async function start(config) {
    const server = await createServer({ ...config, server: { middlewareMode: true, ws: false } });
    onTestFinished(() => server.close());
    return server;
  }
  const sizeIn = async (server) => (await server.ssrLoadModule("/main.js")).settings.size;
  const configWith = (size) => ({ "config/app.json": JSON.stringify({ public: { size } }) });
  const isWatching = (server, folder, name) => server.watcher.getWatched()[folder]?.includes(name);

  test("does not start with a bad value", async () => {
    await expect(start(project({}))).rejects.toThrow("set PUBLIC__SIZE");
  });

  test("follows a file outside its root, and shows the report while a value is bad", async () => {
    const baseDir = folderWith(configWith(1));
    const server = await start(project({}, { baseDir }));
    const sent = vi.spyOn(server.ws, "send");
    expect(await sizeIn(server)).toBe(1);
    await expect.poll(() => isWatching(server, join(baseDir, "config"), "app.json"), PATIENTLY).toBe(true);

    writeFiles(baseDir, configWith("many"));
    const overlay = { type: "error", err: { message: expect.stringMatching(/public\.size: .*"many"/) } };
    await expect.poll(() => sent.mock.lastCall, PATIENTLY).toMatchObject([overlay]);
    await expect(server.transformRequest("virtual:basesettings/public")).rejects.toThrow("1 problem in App");

    writeFiles(baseDir, configWith(2));
    await expect.poll(() => sizeIn(server), PATIENTLY).toBe(2);
  });
});
