import { createSecretKey, randomUUID } from "node:crypto";
import { getEventListeners } from "node:events";
import { setImmediate as nextTurn } from "node:timers/promises";
import { inspect } from "node:util";
import { DefinitionError, explain, jsonFile, Settings, SettingsError, secretsDir, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { withEnv, withSettings } from "basesettings/testing";
import { watch } from "basesettings/watch";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../support/files.js";
import { linkProject, runNode } from "../support/project.js";
import { App, Database, gate, remote, stopClock, until, watching } from "./support.js";

describe("the first load", () => {
  test("gives frozen settings of the class, with init and the options of a load", async () => {
    const options = { init: { name: "mine" }, envPrefix: "X_", env: { X_PORT: "1" } };
    const { watcher } = await watching({}, options);
    for (const settings of [watcher.current, await watcher.reload()]) {
      expect(settings).toBeInstanceOf(App);
      expect(settings).toMatchObject({ name: "mine", port: 1 });
      expect(Object.isFrozen(settings.db)).toBe(true);
    }
  });

  test("reads each source once", async () => {
    const vault = remote();
    await watching(
      { ".env": "PORT=1", "secrets/name": "a" },
      { sources: [dotenv(), vault, secretsDir("secrets")] },
    );
    expect(vault.count).toBe(1);
  });

  test("rejects if it fails, and leaves no timer", async () => {
    stopClock();
    const error = await watching({ ".env": "PORT=x" }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(SettingsError);
    expect(error.issues).toMatchObject([{ code: "int_parsing", path: ["port"] }]);
    expect(vi.getTimerCount()).toBe(0);
  });

  test.each([
    [() => watch(Database), "expected a Settings class"],
    [() => watch(App, { debounse: 1 }), 'Did you mean "debounce"?'],
    [() => watch(App, { debounce: -1 }), '"debounce" must be milliseconds'],
    [() => watch(App, { pollInterval: "often" }), '"pollInterval" must be milliseconds'],
    [() => watch(App, { sources: [dotenv] }), "must be a list of sources"],
    [async () => (await watching()).watcher.on("changed", () => {}), 'takes "change" or "error"'],
  ])("a wrong call is refused: %#", async (call, message) => {
    const error = await call().catch((thrown) => thrown);
    expect(error).toBeInstanceOf(DefinitionError);
    expect(error.message).toContain(message);
  });
});

describe("a change", () => {
  test("has the new settings, the old ones and the paths that differ", async () => {
    const { watcher, write, changes } = await watching({ ".env": "PORT=1", "secrets/db__password": "old" });
    const previous = watcher.current;
    write({ ".env": "# moved\nPORT=2", "secrets/db__password": "new" });
    const current = await watcher.reload();
    expect(changes).toHaveLength(1);
    expect(changes[0].current).toBe(current);
    expect(changes[0].previous).toBe(previous);
    expect(changes[0].changed).toEqual(["port", "db.password"]);
    expect([previous.port, previous.db.password.reveal()]).toEqual([1, "old"]);
    expect([changes[0], changes[0].changed, current, current.db].every(Object.isFrozen)).toBe(true);
    expect(explain(current).entries[0].origin).toMatchObject({ file: ".env", line: 2 });
  });

  test("is not fired when the files differ and the values do not", async () => {
    const { watcher, write, changes } = await watching({ ".env": "PORT=1000", "secrets/db__password": "a" });
    const before = watcher.current;
    write({ ".env": "# note\nPORT=1_000\nNAME=shop", "secrets/db__password": "a\n" });
    expect(await watcher.reload()).toBe(before);
    expect(changes).toEqual([]);
  });

  test("is not fired by a default that each load computes, which is listed beside a real one", async () => {
    const node = t.object({ id: t.uuid().default(() => randomUUID()) });
    const vault = remote({ port: 1 });
    const { watcher, changes } = await watching({}, { sources: [vault] }, Settings({ port: t.port(), node }));
    const first = watcher.current;
    expect(await watcher.reload()).toBe(first);
    vault.tree = { port: 2 };
    await watcher.reload();
    expect(changes.map(({ changed }) => changed)).toEqual([["port", "node.id"]]);
  });

  test("is fired when a transform gives something new for the same input", async () => {
    let content = "old";
    const cert = t
      .path()
      .default("cert.pem")
      .transform(() => content);
    const { watcher } = await watching({}, {}, Settings({ cert }));
    content = "new";
    expect((await watcher.reload()).cert).toBe("new");
  });

  test("prints no secret, and nor does the watcher", async () => {
    const files = (n) => ({ "secrets/db__password": `hunter${n}`, "secrets/name": `hunter${n}` });
    const { watcher, write, changes } = await watching(files(1));
    write(files(2));
    await watcher.reload();
    const all = [changes[0], watcher];
    const printed = inspect(all, { depth: null, getters: true, showHidden: true }) + JSON.stringify(all);
    expect(printed).toContain("db.password");
    expect(printed).not.toContain("hunter");
  });

  const group = t.object({ a: t.int().optional(), b: t.int().optional() });
  const cyclic = (text) => {
    const node = { text };
    return Object.assign(node, { self: node });
  };
  test.each([
    ["a list", t.array(t.int()), [1, 2], [2, 1], ["x"]],
    ["a list of groups", t.array(group), [{ a: 1 }], [{ a: 2 }], ["x"]],
    ["a set in another order", t.set(t.int()), [1, 2], [2, 1], []],
    ["a record", t.record(t.int()), { a: 1, b: 1 }, { b: 1, "c.d": 1 }, ['x["c.d"]', "x.a"]],
    ["a record in another order", t.record(t.int()), { a: 1, b: 2 }, { b: 2, a: 1 }, []],
    ["a group that appears", group.optional(), undefined, { a: 1, b: 2 }, ["x.a", "x.b"]],
    ["an empty record that appears", t.record(t.int()).nullable(), null, {}, ["x"]],
    ["a secret record", t.secret(t.record(t.string())), { key1: "a" }, { key2: "a" }, ["x"]],
    ["a date", t.datetime(), "2030-01-01T00:00:00Z", "2030-01-01T00:00:01Z", ["x"]],
    ["a date in another zone", t.datetime(), "2030-01-01T00:00:00Z", "2030-01-01T01:00:00+01:00", []],
    ["bytes", t.bytes(), "a", "b", ["x"]],
    ["a pattern", t.regexp(), "a+", "a*", ["x"]],
    ["text that becomes a number", t.unknown(), "1", 1, ["x"]],
    ["a URL object", t.string().transform((url) => new URL(url)), "http://a/", "http://b/", ["x"]],
    ["a key object", t.secret().transform((key) => createSecretKey(key.reveal(), "utf8")), "a", "b", ["x"]],
    ["a closure", t.string().transform((text) => () => text), "a", "b", ["x"]],
    ["an object that holds itself", t.string().transform(cyclic), "a", "b", ["x.text", "x.self"]],
  ])("in %s", async (_, x, before, after, changed) => {
    const vault = remote({ x: before });
    const { watcher, changes, errors } = await watching({}, { sources: [vault] }, Settings({ x }));
    await watcher.reload();
    expect(changes).toEqual([]);
    vault.tree = { x: after };
    await watcher.reload();
    expect(changes.flatMap((change) => change.changed)).toEqual(changed);
    expect(errors).toEqual([]);
  });

  test("may pick another class of a oneOf loader, whose files are then watched", async () => {
    class Local extends Settings({ stage: t.literal("local") }, { sources: [dotenv()] }) {}
    class Prod extends Settings(
      { stage: t.literal("prod"), port: t.port() },
      { sources: [jsonFile("prod.json")] },
    ) {}
    const files = { ".env": "STAGE=local", "prod.json": '{"port":1}' };
    const { watcher, write, changes } = await watching(files, {}, Settings.oneOf("stage", [Local, Prod]));
    write({ ".env": "STAGE=prod" });
    await until(() => watcher.current instanceof Prod);
    write({ "prod.json": '{"port":2}' });
    await until(() => watcher.current.port === 2);
    write({ ".env": "STAGE=local" });
    await until(() => watcher.current instanceof Local);
    expect(changes.map(({ changed }) => changed)).toEqual([["stage", "port"], ["port"], ["stage", "port"]]);
  });
});

describe("a failed reload", () => {
  test("keeps the last good settings whole, emits the error, and recovers", async () => {
    const { watcher, write, changes, errors, warnings } = await watching({ ".env": "PORT=1" });
    const good = watcher.current;
    write({ ".env": "PORT=x\nNAME=new" });
    await until(() => errors.length > 0);
    expect(errors[0]).toBeInstanceOf(SettingsError);
    expect(errors[0].issues).toMatchObject([{ path: ["port"], origin: { file: ".env", line: 1 } }]);
    expect(watcher.current).toBe(good);
    write({ ".env": "PORT=2" });
    await until(() => changes.length > 0);
    expect(changes[0].previous).toBe(good);
    expect(warnings).toEqual([]);
  });

  test("is a warning if nobody listens", async () => {
    const emit = vi.spyOn(process, "emitWarning").mockImplementation(() => {});
    onTestFinished(() => emit.mockRestore());
    const { watcher, write, ignoreErrors } = await watching({}, { onWarning: undefined });
    ignoreErrors();
    write({ ".env": "PORT=x" });
    expect((await watcher.reload()).port).toBe(8080);
    expect(emit.mock.calls).toEqual([
      [
        expect.stringMatching(/last good settings.*port: .*\.env:1/),
        expect.objectContaining({ code: "reload_failed" }),
      ],
    ]);
  });

  test("is not repeated by polls, but is after a recovery, an edit or a call of reload", async () => {
    const pass = stopClock();
    const vault = remote();
    const { watcher, write, errors } = await watching({}, { sources: [vault, dotenv()], pollInterval: 10 });
    const counts = [];
    for (const step of [
      () => Object.assign(vault, { tree: { port: "x" } }),
      () => Object.assign(vault, { tree: {} }),
      () => Object.assign(vault, { tree: { port: "x" } }),
      () => watcher.reload(),
      () => write({ ".env": "NAME=a" }),
      () => write({ ".env": "NAME=b" }),
    ]) {
      step();
      await pass(100);
      counts.push(errors.length);
    }
    expect(counts).toEqual([1, 1, 2, 3, 4, 5]);
    expect(vault.count).toBeGreaterThan(30);
  });

  test("is tried again although no file that it read has changed", async () => {
    const Paths = Settings({ cert: t.path({ kind: "file" }).optional() }, { sources: [dotenv()] });
    const { watcher, write, errors, path } = await watching({}, { pollInterval: 10 }, Paths);
    write({ ".env": "CERT=cert.pem" });
    await until(() => errors.length > 0);
    write({ "cert.pem": "" });
    await until(() => watcher.current.cert);
    expect(watcher.current.cert).toBe(path("cert.pem"));
  });

  test("is a SettingsError even if the load itself throws", async () => {
    const read = vi.fn(() => "no layer").mockReturnValueOnce([]);
    const { watcher, errors } = await watching({}, { sources: [{ name: "odd", read }] });
    await watcher.reload();
    expect(errors).toEqual([expect.any(SettingsError)]);
    expect(errors[0].message).toContain('The source "odd" must return');
  });
});

describe("warnings", () => {
  test.each([
    ["a class", (Class, onWarning) => Class.extend({}, { onWarning })],
    ["a oneOf loader", (Class, onWarning) => Settings.oneOf("stage", [Class], { onWarning })],
  ])("go to the handler of %s, once for as long as they last", async (_, withHandler) => {
    const names = [];
    const Class = Settings({ stage: t.literal("a") }, { envPrefix: "X_", sources: [dotenv()] });
    const settings = withHandler(Class, ({ origin }) => names.push(origin.name));
    const { watcher, write } = await watching(
      { ".env": "X_STAGE=a\nX_ONE=1" },
      { onWarning: undefined },
      settings,
    );
    for (const text of ["X_ONE=1", "X_TWO=1\nX_ONE=1", "X_TWO=1", "X_ONE=1"]) {
      write({ ".env": `X_STAGE=a\n${text}` });
      await watcher.reload();
    }
    expect(names).toEqual(["X_ONE", "X_TWO", "X_ONE"]);
  });
});

describe("listeners", () => {
  test("that throw or reject stop nothing, and their messages lose their secrets", async () => {
    const { watcher, write, warnings } = await watching({ "secrets/db__password": "hunter1" });
    const last = vi.fn();
    watcher.on("change", ({ current }) => {
      throw new Error(`cannot use ${current.db.password.reveal()}`);
    });
    watcher.on("change", async ({ previous }) => Promise.reject(`still on ${previous.db.password.reveal()}`));
    watcher.on("error", () => {
      throw new Error("no logger");
    });
    watcher.on("change", last);
    for (const files of [{ "secrets/db__password": "hunter2" }, { ".env": "PORT=x" }, { ".env": "PORT=1" }]) {
      write(files);
      await watcher.reload();
    }
    expect(last).toHaveBeenCalledTimes(2);
    expect(warnings.slice(0, 3).map(({ code, message }) => `${code} ${message}`)).toEqual([
      'listener_failed a listener for "change" failed: cannot use **********',
      'listener_failed a listener for "change" failed: still on **********',
      'listener_failed a listener for "error" failed: no logger',
    ]);
  });

  test("see the new settings as current, and can be removed", async () => {
    const vault = remote();
    const { watcher } = await watching({}, { sources: [vault] });
    const seen = [];
    const off = watcher.on("change", () => {
      seen.push(watcher.current.port);
      off();
    });
    for (const port of [1, 2]) {
      vault.tree = { port };
      await watcher.reload();
    }
    expect(seen).toEqual([1]);
  });
});

describe("remote sources", () => {
  test.each([
    [undefined, 2],
    ["10s", 12],
    [30_000, 4],
    [0, 0],
    [Infinity, 0],
  ])("with a pollInterval of %s are read %i times in two minutes", async (pollInterval, polls) => {
    const pass = stopClock();
    const vault = remote({ port: 1 });
    const { ports } = await watching({}, { sources: [vault], pollInterval });
    vault.tree = { port: 2 };
    await pass(120_000);
    expect(vault.count - 1).toBe(polls);
    expect(ports()).toEqual(polls > 0 ? [2] : []);
  });

  test("that are down leave the settings as they are, until they are back", async () => {
    const vault = remote({ port: 1 });
    const { watcher, errors, ports } = await watching({}, { sources: [vault], pollInterval: 5 });
    vault.during = () => Promise.reject(new Error("timed out"));
    await until(() => errors.length > 0);
    expect(errors[0].issues).toMatchObject([{ code: "source_failed" }]);
    Object.assign(vault, { tree: { port: 2 }, during: async () => {} });
    await until(() => watcher.current.port === 2);
    expect(ports()).toEqual([2]);
  });
});

describe("reload()", () => {
  test("does not wait for the debounce, and reads the environment again", async () => {
    const env = {};
    const { watcher, write } = await watching({ ".env": "PORT=1" }, { env, debounce: "1h" });
    write({ ".env": "PORT=2" });
    env.NAME = "new";
    expect(await watcher.reload()).toMatchObject({ port: 2, name: "new" });
  });

  test("never overlaps: calls during a load share the next one, and the newest state wins", async () => {
    const vault = remote({ port: 1 });
    const { watcher, ports } = await watching({}, { sources: [vault] });
    const { opened, open } = gate();
    Object.assign(vault, { tree: { port: 2 }, during: () => opened });
    const first = watcher.reload();
    await until(() => vault.count === 2);
    vault.tree = { port: 3 };
    const later = [watcher.reload(), watcher.reload()];
    await nextTurn();
    expect(vault.count).toBe(2);
    open();
    await first;
    expect((await Promise.all(later)).map(({ port }) => port)).toEqual([3, 3]);
    expect([vault.count, ports()]).toEqual([3, [2, 3]]);
  });

  test("may be called by a listener", async () => {
    const vault = remote({ port: 1 });
    const { watcher, ports } = await watching({}, { sources: [vault] });
    watcher.on("change", async () => {
      vault.tree = { port: 3 };
      await watcher.reload();
    });
    vault.tree = { port: 2 };
    await watcher.reload();
    await until(() => watcher.current.port === 3);
    expect(ports()).toEqual([2, 3]);
  });
});

describe("closing", () => {
  test.each([
    ["close()", (watcher) => watcher.close()],
    ["dispose", (watcher) => watcher[Symbol.dispose]()],
    ["async dispose", (watcher) => watcher[Symbol.asyncDispose]()],
    ["the signal", (_, controller) => controller.abort()],
  ])("by %s ends all timers, loads and events", async (_, close) => {
    const pass = stopClock();
    const controller = new AbortController();
    const vault = remote();
    const options = { sources: [dotenv(), vault], pollInterval: 10, signal: controller.signal };
    const { watcher, write, changes } = await watching({ ".env": "PORT=1" }, options);
    write({ ".env": "" });
    const waiting = watcher.reload();
    await pass(5);
    await close(watcher, controller);
    watcher.close();
    expect((await waiting).port).toBe(1);
    expect(vi.getTimerCount()).toBe(0);
    write({ ".env": "PORT=2" });
    await pass(5000);
    expect((await watcher.reload()).port).toBe(1);
    expect([vault.count, changes, getEventListeners(controller.signal, "abort")]).toEqual([1, [], []]);
  });

  test("during a load aborts it, reads no further source and publishes nothing", async () => {
    const [vault, next] = [remote({ port: 1 }), remote()];
    const { watcher, changes, errors } = await watching({}, { sources: [vault, next] });
    const { opened, open } = gate();
    const during = vi.fn(() => opened);
    Object.assign(vault, { tree: { port: 2 }, during });
    const reloaded = watcher.reload();
    await until(() => vault.count === 2);
    watcher.close();
    expect((await reloaded).port).toBe(1);
    expect(during.mock.calls[0][0].signal.aborted).toBe(true);
    open();
    await nextTurn();
    expect([watcher.current.port, next.count, changes, errors]).toEqual([1, 1, [], []]);
  });

  test("in a listener skips the listeners after it", async () => {
    const { watcher, write } = await watching();
    const later = vi.fn();
    watcher.on("change", watcher.close);
    watcher.on("change", later);
    write({ ".env": "PORT=1" });
    expect((await watcher.reload()).port).toBe(1);
    expect(later).not.toHaveBeenCalled();
  });

  test("by a signal before or during the first load rejects with its reason", async () => {
    const reason = new Error("shutting down");
    await expect(watch(App, { signal: AbortSignal.abort(reason) })).rejects.toBe(reason);
    const controller = new AbortController();
    const hung = { name: "hung", read: () => new Promise(() => controller.abort(reason)) };
    await expect(watch(App, { sources: [hung], signal: controller.signal })).rejects.toBe(reason);
  });
});

describe("a change of directory does not switch the files of", () => {
  const Stage = Settings({ stage: t.literal("a"), port: t.port() }, { env: {}, sources: [dotenv()] });
  const Nested = Stage.extend({}, { baseDir: "config" });
  test.each([
    ["a oneOf loader", Settings.oneOf("stage", [Stage]), ".env"],
    ["a class with a relative baseDir", Nested, "config/.env"],
    ["a oneOf loader of such a class", Settings.oneOf("stage", [Nested]), "config/.env"],
  ])("%s", async (_, settings, file) => {
    const [first, second] = [1, 2].map((port) => folderWith({ [file]: `STAGE=a\nPORT=${port}` }));
    const start = process.cwd();
    onTestFinished(() => process.chdir(start));
    process.chdir(first);
    const watcher = await watch(settings);
    onTestFinished(watcher.close);
    process.chdir(second);
    expect((await watcher.reload()).port).toBe(1);
  });
});

describe("under overrides for tests", () => {
  test("a watcher keeps those that it was started with, and takes no others", async () => {
    const inside = await withEnv({ NAME: "inside" }, () =>
      withSettings(App, { db: { user: "u" } }, () => watching()),
    );
    const outside = await watching();
    inside.write({ ".env": "PORT=1" });
    await until(() => inside.changes.length > 0);
    await withEnv({ NAME: "other" }, () => Promise.all([inside.watcher.reload(), outside.watcher.reload()]));
    expect(inside.changes.map(({ changed }) => changed)).toEqual([["port"]]);
    expect([inside.watcher.current.name, outside.watcher.current.name]).toEqual(["inside", "shop"]);
  });

  test("an isolated watcher never reads a file", async () => {
    const { watcher, write } = await withEnv({}, () => watching({ ".env": "PORT=1" }), { isolate: true });
    write({ ".env": "PORT=2" });
    expect((await watcher.reload()).port).toBe(8080);
  });
});

describe("in a process of its own", () => {
  function run(body) {
    const folder = folderWith({
      ".env": "PORT=1",
      "secrets/name": "a",
      "main.js": `
        import fs from "node:fs";
        import { Settings, secretsDir, t } from "basesettings";
        import { dotenv } from "basesettings/dotenv";
        import { watch } from "basesettings/watch";
        const sources = [dotenv(), secretsDir("secrets"), { name: "vault", read: async () => [] }];
        const App = Settings({ port: t.port().default(8080), name: t.string() }, { sources });
        ${body}`,
    });
    linkProject(folder);
    return runNode(["main.js"], folder);
  }

  test("a watcher does not keep it alive, even with a reload pending", async () => {
    const result = await run(`
      const watcher = await watch(App, { pollInterval: 5, debounce: "1h" });
      fs.writeFileSync(".env", "PORT=2");
      setTimeout(() => console.log(watcher.current.port), 50);`);
    expect(result).toEqual({ stdout: "1\n", stderr: "", status: 0 });
  });

  test("an awaited reload does, and a change of directory does not mislead it", async () => {
    const result = await run(`
      const watcher = await watch(App);
      fs.rmSync(".env");
      process.chdir("secrets");
      console.log((await watcher.reload()).port);`);
    expect(result).toEqual({ stdout: "8080\n", stderr: "", status: 0 });
  });

  test("no handle is left after close(), not even one that is unreferenced", async () => {
    const result = await run(`
      import { createHook } from "node:async_hooks";
      import { setImmediate } from "node:timers/promises";
      const open = new Map();
      createHook({
        init: (id, type) => /FSEVENT|STATWATCHER|Timeout/.test(type) && open.set(id, type),
        destroy: (id) => open.delete(id),
      }).enable();
      const watcher = await watch(App, { pollInterval: 5 });
      fs.writeFileSync(".env", "PORT=2");
      await watcher.reload();
      const before = [...new Set(open.values())].sort();
      watcher.close();
      for (let turn = 0; turn < 5; turn++) await setImmediate();
      console.log(JSON.stringify([before, [...open.values()]]));`);
    expect(JSON.parse(result.stdout)).toEqual([["FSEVENTWRAP", "Timeout"], []]);
  });
});
