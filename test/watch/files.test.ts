import { execFileSync, spawn } from "node:child_process";
import fs, { appendFileSync, renameSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate as nextTurn } from "node:timers/promises";
import { env, jsonFile, secretsDir } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { tomlFile } from "basesettings/toml";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { folderWith, writeFiles } from "../support/files.js";
import { remote, stopClock, swapVolume, until, watching } from "./support.js";

function spyOnFs(name) {
  const spy = vi.spyOn(fs, name);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

// Each of the two ways to notice a change has to be enough without the other.
describe.each([
  ["events", () => void vi.spyOn(globalThis, "setInterval").mockReturnValueOnce(setTimeout(() => {})), {}],
  [
    "the poll",
    () =>
      void spyOnFs("watch").mockImplementation(() => {
        throw new Error("ENOSYS");
      }),
    { pollInterval: 10 },
  ],
])("by %s alone, a watcher follows", (_, disableOther, timing) => {
  function start(files, options = {}) {
    disableOther();
    onTestFinished(() => void vi.restoreAllMocks());
    return watching(files, { ...timing, ...options });
  }

  test("edits in place", async () => {
    const { watcher, write, ports } = await start({ ".env": "PORT=1" });
    for (const port of [2, 3]) {
      write({ ".env": `PORT=${port}` });
      await until(() => watcher.current.port === port);
    }
    expect(ports()).toEqual([2, 3]);
  });

  test("an editor's write and rename, time after time", async () => {
    const { watcher, write, path, ports } = await start(
      { "a.toml": "port = 1" },
      { sources: [tomlFile("a.toml")] },
    );
    for (const port of [2, 3]) {
      write({ "a.toml.tmp": `port = ${port}` });
      renameSync(path("a.toml.tmp"), path("a.toml"));
      await until(() => watcher.current.port === port);
    }
    expect(ports()).toEqual([2, 3]);
  });

  test("a file that appears later, in folders that do too", async () => {
    const { watcher, write, ports } = await start({}, { sources: [dotenv("a/b/.env")] });
    write({ "a/other": "" });
    await watcher.reload();
    write({ "a/b/.env": "PORT=2" });
    await until(() => watcher.current.port === 2);
    expect(ports()).toEqual([2]);
  });

  test("a secrets folder that appears later, and new files and subfolders in it", async () => {
    const { watcher, write, changes } = await start({});
    write({ "secrets/name": "one" });
    await until(() => watcher.current.name === "one");
    for (const password of ["two", "three"]) {
      write({ "secrets/db/password": password });
      await until(() => watcher.current.db.password?.reveal() === password);
    }
    expect(changes.map(({ changed }) => changed)).toEqual([["name"], ["db.password"], ["db.password"]]);
  });

  test("deletion and re-creation of a file with its folder", async () => {
    const sources = [jsonFile("conf/a.json")];
    const { watcher, write, remove, errors, ports } = await start(
      { "conf/a.json": '{"port":1}' },
      { sources },
    );
    remove("conf");
    await until(() => errors.length > 0);
    expect(errors[0].issues).toMatchObject([{ code: "file_missing" }]);
    for (const port of [2, 3]) {
      write({ "conf/a.json": `{"port":${port}}` });
      await until(() => watcher.current.port === port);
    }
    expect(ports()).toEqual([2, 3]);
  });

  test("a folder that is replaced at once", async () => {
    const { watcher, write, remove } = await start({ "secrets/port": "1" });
    for (const port of [2, 3, 4]) {
      if (port < 4) remove("secrets");
      write({ "secrets/port": String(port) });
      await until(() => watcher.current.port === port);
    }
    expect(watcher.current.port).toBe(4);
  });

  test("_FILE targets, also one that a reload has led to", async () => {
    const { watcher, write, changes } = await start({
      ".env": "DB__PASSWORD_FILE=a/pw",
      "a/pw": "1",
      "b/pw": "3",
    });
    for (const [files, password] of [
      [{ "a/pw": "2" }, "2"],
      [{ ".env": "DB__PASSWORD_FILE=b/pw" }, "3"],
      [{ "b/pw": "4" }, "4"],
    ]) {
      write(files);
      await until(() => watcher.current.db.password.reveal() === password);
    }
    expect(changes).toHaveLength(3);
  });

  test("the target of a symlink, and the swap of a linked folder on the way", async () => {
    const { watcher, write, path, ports } = await start({
      "v1/env": "PORT=1",
      "v2/env": "PORT=3",
      "live/current": { symlink: "../v1" },
      ".env": { symlink: "live/current/env" },
    });
    write({ "v1/env": "PORT=2" });
    await until(() => watcher.current.port === 2);
    symlinkSync("../v2", path("live/next"));
    renameSync(path("live/next"), path("live/current"));
    await until(() => watcher.current.port === 3);
    write({ "v2/env": "PORT=4" });
    await until(() => watcher.current.port === 4);
    expect(ports()).toEqual([2, 3, 4]);
  });

  test("Kubernetes' swap of ..data, for secrets and config files", async () => {
    const baseDir = folderWith();
    const swap = (n) => swapVolume(join(baseDir, "volume"), n, { name: `n${n}`, "a.json": `{"port":${n}}` });
    swap(0);
    const { watcher, changes } = await start(
      {},
      { baseDir, sources: [secretsDir("volume"), jsonFile("volume/a.json")] },
    );
    for (const n of [1, 2]) {
      swap(n);
      await until(() => watcher.current.port === n);
    }
    expect(changes.map(({ current }) => current.name)).toEqual(["n1", "n2"]);
  });

  test("a change made while the first load was still running", async () => {
    const baseDir = folderWith();
    const slow = remote();
    slow.during = async () => slow.count === 1 && writeFiles(baseDir, { ".env": "PORT=2" });
    const { watcher } = await start(
      { ".env": "PORT=1" },
      { baseDir, sources: [dotenv(), slow], pollInterval: 0 },
    );
    await until(() => watcher.current.port === 2);
    expect(slow.count).toBe(2);
  });
});

describe("a file that a custom source names with tried()", () => {
  const portFile = (file, afterRead = () => {}) => ({
    name: "custom",
    read(ctx) {
      const port = fs.readFileSync(file, "utf8");
      afterRead();
      ctx.tried(file, true);
      return { tree: { port } };
    },
  });

  test("is watched", async () => {
    const file = join(folderWith({ port: "1" }), "port");
    const { watcher, ports } = await watching({}, { sources: [portFile(file)], pollInterval: 0 });
    writeFileSync(file, "2");
    await until(() => watcher.current.port === 2);
    expect(ports()).toEqual([2]);
  });

  test("is read again if it was written just after the source read it", async () => {
    const file = join(folderWith({ port: "1" }), "port");
    const overwrite = vi.fn().mockImplementationOnce(() => writeFileSync(file, "2"));
    const { watcher, ports } = await watching({}, { sources: [portFile(file, overwrite)], pollInterval: 0 });
    await until(() => watcher.current.port === 2);
    expect(ports()).toEqual([2]);
  });
});

describe("a state in passing is not published", () => {
  async function start(files, options = {}) {
    const pass = stopClock();
    return { pass, ...(await watching(files, { pollInterval: 10, ...options })) };
  }

  test.each([
    ["an emptied file", 900, ({ write }) => write({ ".env": "" })],
    ["a deleted file", 400, ({ remove }) => remove(".env")],
    ["an emptied secret", 900, ({ write }) => write({ "secrets/name": "" })],
    ["a deleted secret", 400, ({ remove }) => remove("secrets/name")],
    ["a deleted folder", 400, ({ remove }) => remove("secrets")],
    [
      "a new secret that is still empty",
      900,
      ({ write }) => write({ "secrets/db__user": "", ".env": "PORT=3" }),
    ],
  ])("%s, unless it stays so", async (_, grace, disturb) => {
    const files = { ".env": "PORT=1", "secrets/name": "mine" };
    const passing = await start(files);
    const lasting = await watching(files, { pollInterval: 10 });
    disturb(passing);
    disturb(lasting);
    const reloaded = passing.watcher.reload();
    await passing.pass(grace);
    expect([...passing.changes, ...lasting.changes]).toEqual([]);
    passing.write({ ...files, ".env": "PORT=2", "secrets/db__user": "app" });
    await passing.pass(200);
    expect(await reloaded).toMatchObject({ port: 2, name: "mine" });
    expect([passing.changes.length, lasting.changes.length]).toEqual([1, 1]);
    expect([...passing.errors, ...lasting.errors]).toEqual([]);
  });

  test("a file that is empty in mid-write at the first load", async () => {
    const pass = stopClock();
    const baseDir = folderWith({ ".env": "" });
    const now = vi.spyOn(Date, "now").mockReturnValue(Date.now());
    onTestFinished(() => now.mockRestore());
    const started = watching({}, { baseDir, pollInterval: 10 });
    await pass(50);
    writeFiles(baseDir, { ".env": "PORT=1" });
    await pass(50);
    expect((await started).watcher.current.port).toBe(1);
  });

  test("a file that is written piece by piece", async () => {
    const { pass, write, path, ports } = await start({ ".env": "PORT=1" }, { debounce: 100 });
    write({ ".env": "PORT=" });
    for (const digit of "2345") {
      await pass(80);
      appendFileSync(path(".env"), digit);
    }
    await pass(150);
    expect(ports()).toEqual([2345]);
  });

  test("a new secret that is written piece by piece", async () => {
    const { pass, write, path, ports } = await start({ "secrets/name": "a" }, { debounce: 100 });
    write({ "secrets/port": "1" });
    for (const digit of "234") {
      await pass(80);
      appendFileSync(path("secrets/port"), digit);
    }
    await pass(250);
    expect(ports()).toEqual([1234]);
  });

  test("one of two files that change together", async () => {
    const { pass, write, changes } = await start(
      { ".env": "PORT=1", "secrets/name": "a" },
      { debounce: 100 },
    );
    write({ ".env": "PORT=2" });
    await pass(80);
    write({ "secrets/name": "b" });
    await pass(150);
    expect(changes.map(({ changed }) => changed)).toEqual([["port", "name"]]);
  });

  test("files from before and after a change that came in the middle of a load", async () => {
    const baseDir = folderWith();
    const slow = remote();
    const change = (n) => writeFiles(baseDir, { ".env": `PORT=${n}`, "secrets/name": `n${n}` });
    change(0);
    slow.during = async () => slow.count % 2 === 1 && change(slow.count);
    const { watcher } = await watching({}, { baseDir, sources: [dotenv(), slow, secretsDir("secrets")] });
    expect(watcher.current).toMatchObject({ port: 1, name: "n1" });
    expect(await watcher.reload()).toMatchObject({ port: 3, name: "n3" });
  });

  test("half a file that a poll of a remote source came across", async () => {
    const slow = remote();
    const { pass, write, ports } = await start(
      { ".env": "PORT=1" },
      { sources: [slow, dotenv()], debounce: 100 },
    );
    slow.during = async () => slow.count === 2 && write({ ".env": "PORT=23" });
    await pass(50);
    expect(slow.count).toBe(2);
    write({ ".env": "PORT=2345" });
    await pass(150);
    expect(ports()).toEqual([2345]);
  });

  test("and files that never come to rest are one error, until they do", async () => {
    const { pass, write, errors, ports } = await start(
      { ".env": "PORT=1" },
      { debounce: 500, pollInterval: 100 },
    );
    for (let port = 2; port <= 100; port++) {
      write({ ".env": `PORT=${port}` });
      await pass(300);
    }
    expect(errors.map(String)).toEqual([expect.stringContaining("the files keep changing")]);
    await pass(500);
    expect(ports()).toEqual([100]);
  });
});

test("a second write is seen when the file's size and times do not show it", async () => {
  const { statSync } = fs;
  spyOnFs("statSync").mockImplementation((...args) => {
    const stats = statSync(...args);
    return stats && Object.assign(stats, { mtimeMs: 0, ctimeMs: 0 });
  });
  const pass = stopClock();
  const { write, ports } = await watching({ ".env": "PORT=1" });
  write({ ".env": "PORT=2" });
  await pass(1100);
  expect(ports()).toEqual([2]);
});

test("other files set off no load, and files at rest are not opened by the poll", async () => {
  const pass = stopClock();
  const counter = remote();
  const sources = [dotenv(), secretsDir("secrets"), counter];
  const { write } = await watching({ ".env": "PORT=1", "secrets/other": "1" }, { sources, pollInterval: 0 });
  await pass(4000);
  const open = spyOnFs("openSync");
  write({ "app.log": "a line", "secrets/other": "2" });
  await pass(4000);
  expect(counter.count).toBe(1);
  expect(open.mock.calls.filter(([path]) => String(path).endsWith(".env"))).toEqual([]);
});

describe.each([
  ["a secrets folder", { sources: [secretsDir("volume")] }],
  [
    "_FILE variables",
    { sources: [env()], env: { DB__USER_FILE: "volume/db__user", DB__PASSWORD_FILE: "volume/db__password" } },
  ],
])("200 rapid swaps of two linked secrets in %s", (_, options) => {
  const pair = (n) => ({ db__user: `user-${n}`, db__password: `password-${n}` });
  const revisions = ({ db }) =>
    [db.user, db.password].map((secret) => Number(secret?.reveal().split("-")[1]));

  async function expectNoMixedPair(swapAll, first = []) {
    const baseDir = folderWith();
    const volume = join(baseDir, "volume");
    swapVolume(volume, 0, pair(0));
    const sources = [...first, ...options.sources];
    const { watcher, changes, errors } = await watching({}, { ...options, sources, baseDir, debounce: 0 });
    await swapAll(volume, watcher);
    await until(() => revisions(watcher.current)[0] === 200);
    const seen = changes.map(({ current }) => revisions(current));
    expect(seen.filter(([user, password]) => user !== password)).toEqual([]);
    expect(seen).toEqual(seen.toSorted(([a], [b]) => a - b));
    expect(seen.at(-1)).toEqual([200, 200]);
    expect(errors).toEqual([]);
    return seen;
  }

  test("never show a mixed pair, and end on the last", () =>
    expectNoMixedPair(async (volume) => {
      for (let n = 1; n <= 200; n++) {
        swapVolume(volume, n, pair(n));
        await nextTurn();
      }
    }));

  test("nor when another process swaps them during reloads", () =>
    expectNoMixedPair(async (volume, watcher) => {
      const script = `
        const fs = require("node:fs");
        for (let n = 1; n <= 200; n++) {
          fs.mkdirSync(".." + n);
          fs.writeFileSync(".." + n + "/db__user", "user-" + n);
          fs.writeFileSync(".." + n + "/db__password", "password-" + n);
          fs.symlinkSync(".." + n, "..data_tmp");
          fs.renameSync("..data_tmp", "..data");
          fs.rmSync(".." + (n - 1), { recursive: true });
        }`;
      const child = spawn(process.execPath, ["-e", script], { cwd: volume, stdio: "inherit" });
      while (child.exitCode === null) await Promise.all([watcher.reload(), nextTurn()]);
      expect(child.exitCode).toBe(0);
    }));

  test("nor when every swap falls between the reads of the two files", async () => {
    let n = 0;
    let isArmed = false;
    // The first try of each reload is disturbed, and the second is left in peace.
    const arm = {
      name: "arm",
      read() {
        isArmed = isWanted;
        isWanted = false;
        return [];
      },
    };
    let isWanted = false;
    const seen = await expectNoMixedPair(
      async (volume, watcher) => {
        const { openSync } = fs;
        spyOnFs("openSync").mockImplementation((path, ...rest) => {
          if (isArmed && String(path).endsWith(options.env ? "db__password" : "db__user")) {
            isArmed = false;
            swapVolume(volume, ++n, pair(n));
          }
          return openSync(path, ...rest);
        });
        for (let round = 0; round < 200; round++) {
          isWanted = true;
          await watcher.reload();
        }
      },
      [arm],
    );
    expect(seen).toHaveLength(200);
  });
});

describe.skipIf(process.platform === "win32")("a named pipe", () => {
  function pipeWith(folder, name, text) {
    execFileSync("mkfifo", [join(folder, name)]);
    const writer = spawn("sh", ["-c", 'printf %s "$1" > "$2"', "sh", text, join(folder, name)]);
    onTestFinished(() => void writer.kill());
  }

  test("is read once, and keeps its values while other files change and after it is removed", async () => {
    const baseDir = folderWith();
    pipeWith(baseDir, "piped.env", "NAME=piped\nDB__PASSWORD_FILE=pw");
    pipeWith(baseDir, "pw", "s3cret");
    const sources = [dotenv(["piped.env", ".env"])];
    const { watcher, write, remove, changes } = await watching({ ".env": "PORT=1" }, { baseDir, sources });
    write({ ".env": "PORT=2" });
    await until(() => watcher.current.port === 2);
    remove("pw");
    const { name, db } = await watcher.reload();
    expect([name, db.password.reveal()]).toEqual(["piped", "s3cret"]);
    expect(changes.map(({ changed }) => changed)).toEqual([["port"]]);
  });

  test("that appears later is an error, and is not opened", async () => {
    const { path, errors } = await watching();
    execFileSync("mkfifo", [path(".env")]);
    await until(() => errors.length > 0);
    expect(errors[0].issues).toMatchObject([{ code: "file_unreadable", origin: { file: ".env" } }]);
  });
});

describe("a path that a variable gives", () => {
  test.each([
    ["a config file", (path) => jsonFile(path), "", (port) => `{"port":${port}}`],
    ["a .env file", (path) => dotenv(path), "", (port) => `PORT=${port}`],
    ["a secrets directory", (path) => secretsDir(path), "/port", String],
  ])("for %s is watched, and so is the next one that it gives", async (_, sourceOf, inside, textOf) => {
    const variables = {};
    const files = { [`usual${inside}`]: textOf(1), [`other${inside}`]: textOf(3) };
    const options = {
      env: variables,
      sources: [sourceOf({ from: "CONFIG", default: "usual" })],
      pollInterval: 0,
    };
    const { watcher, write, path, ports } = await watching(files, options);
    write({ [`usual${inside}`]: textOf(2) });
    await until(() => watcher.current.port === 2);
    variables.CONFIG = path("other");
    await watcher.reload();
    write({ [`other${inside}`]: textOf(4) });
    await until(() => watcher.current.port === 4);
    expect(ports()).toEqual([2, 3, 4]);
  });

  test("is an error while its file is missing, and is loaded when that appears", async () => {
    const variables = {};
    const options = { env: variables, sources: [jsonFile({ from: "CONFIG" })], pollInterval: 0 };
    const { watcher, write, path, errors } = await watching({}, options);
    variables.CONFIG = path("late.json");
    await watcher.reload();
    expect(errors[0].issues).toMatchObject([{ code: "file_missing" }]);
    write({ "late.json": '{"port":1}' });
    await until(() => watcher.current.port === 1);
  });
});
