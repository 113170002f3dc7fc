// A third party's source is followed just as a built-in one is: each test runs with both.
import { readdirSync, readFileSync, renameSync } from "node:fs";
import { join, resolve } from "node:path";
import { jsonFile } from "basesettings";
import { describe, expect, test, vi } from "vitest";
import { stopClock, until, watching } from "./support.js";

function readJson(path, ctx) {
  const file = resolve(ctx.baseDir, path);
  const content = ctx.readFile(file);
  ctx.tried(file, content !== undefined);
  if (content instanceof Uint8Array) return { tree: JSON.parse(new TextDecoder().decode(content)), file };
  if (content) ctx.fail({ ...content, origin: { file } });
  return [];
}

const custom = (path) => ({ name: "custom", reads: "files", read: (ctx) => readJson(path, ctx) });
const late = (path) => ({ ...custom(path), read: async (ctx) => readJson(await path, ctx) });

describe.each([
  ["the built-in source", (path) => jsonFile(path, { missing: "ok" })],
  ["a source that uses ctx.readFile", custom],
  ["an asynchronous one", late],
])("%s", (_, sourceOf) => {
  const options = () => ({ sources: [sourceOf("a/app.json")], pollInterval: 0 });

  test("follows a file that appears, is edited, is replaced and goes", async () => {
    const { watcher, write, path, remove, ports } = await watching({}, options());
    write({ "a/app.json": '{"port":1}' });
    await until(() => watcher.current.port === 1);
    write({ "a/app.json": '{"port":2}' });
    await until(() => watcher.current.port === 2);
    write({ next: '{"port":3}' });
    renameSync(path("next"), path("a/app.json"));
    await until(() => watcher.current.port === 3);
    remove("a");
    await until(() => watcher.current.port === 8080);
    expect(ports()).toEqual([1, 2, 3, 8080]);
  });

  test("does not load a file that a writer has emptied and will fill", async () => {
    const pass = stopClock();
    const { watcher, write, ports, errors } = await watching({ "a/app.json": '{"port":1}' }, options());
    write({ "a/app.json": "" });
    const reloaded = watcher.reload();
    await pass(500);
    write({ "a/app.json": '{"port":2}' });
    await pass(2000);
    await reloaded;
    expect([ports(), errors]).toEqual([[2], []]);
  });

  test("is not polled", async () => {
    const pass = stopClock();
    const source = sourceOf("app.json");
    const read = vi.fn((ctx) => source.read(ctx));
    await watching({ "app.json": "{}" }, { sources: [{ ...source, read }], pollInterval: 100 });
    await pass(5000);
    expect(read).toHaveBeenCalledTimes(1);
  });

  test("never gives a pair of files that did not stand together", async () => {
    let between = () => {};
    const writer = { name: "writer", reads: "process", read: () => between() ?? [] };
    const filesOf = (n) => ({ "a.json": `{"port":${n}}`, "b.json": `{"name":"v${n}"}` });
    const sources = [sourceOf("a.json"), writer, sourceOf("b.json")];
    const { watcher, write, changes } = await watching(filesOf(1), { sources });
    between = vi.fn().mockImplementationOnce(() => void write(filesOf(2)));
    await watcher.reload();
    expect(changes.map(({ current }) => [current.port, current.name])).toEqual([[2, "v2"]]);
  });
});

test("a folder that a source names with ctx.willRead is watched for new files", async () => {
  const read = (ctx) => {
    const folder = resolve(ctx.baseDir, "conf.d");
    ctx.willRead(folder);
    return readdirSync(folder).flatMap((name) => readJson(join(folder, name), ctx));
  };
  const sources = [{ name: "conf.d", reads: "files", read }];
  const { watcher, write } = await watching({ "conf.d/a.json": '{"port":1}' }, { sources, pollInterval: 0 });
  write({ "conf.d/b.json": '{"name":"new"}' });
  await until(() => watcher.current.name === "new");
  expect(watcher.current.port).toBe(1);
});

test("a file that a source names only with ctx.tried is watched", async () => {
  const read = (ctx) => {
    const file = resolve(ctx.baseDir, "port");
    ctx.tried(file, true);
    return { tree: { port: Number(readFileSync(file, "utf8")) } };
  };
  const sources = [{ name: "port", reads: "files", read }];
  const { watcher, write, ports } = await watching({ port: "1" }, { sources, pollInterval: 0 });
  write({ port: "2" });
  await until(() => watcher.current.port === 2);
  expect(ports()).toEqual([2]);
});
