import { randomUUID } from "node:crypto";
import { inspect } from "node:util";
import { explain, jsonFile, Settings, secretsDir, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { remote, watching } from "./support.js";

describe("a value that moves and stays the same", () => {
  const Class = Settings(
    { token: t.string(), db: t.object({ user: t.string() }), hosts: t.array(t.string()) },
    { sources: [secretsDir("secrets"), jsonFile("a.json", { missing: "ok" }), jsonFile("b.json")] },
  );
  const json = JSON.stringify({ token: "hunter1", db: { user: "hunter2" }, hosts: ["hunter3"] });
  const printed = (settings) => inspect(settings) + JSON.stringify(settings) + explain(settings);

  test.each([
    ["token", "hunter1"],
    ["db__user", "hunter2"],
    ["hosts__0", "hunter3"],
  ])("into the secret file %s is masked from then on, with no change", async (name, value) => {
    const { watcher, write, changes } = await watching({ "b.json": json }, {}, Class);
    expect(printed(watcher.current)).toContain(value);
    write({ [`secrets/${name}`]: value });
    expect(printed(await watcher.reload())).not.toContain(value);
    expect(String(explain(watcher.current))).toContain(`secrets/${name}`);
    expect(changes).toEqual([]);
  });

  test("into a secret file is masked in the messages of listeners", async () => {
    const { watcher, write, warnings } = await watching({ "b.json": json }, {}, Class);
    watcher.on("error", () => Promise.reject(new Error(`still on ${watcher.current.token}`)));
    for (const files of [{ "secrets/token": "hunter1" }, { "b.json": "{" }]) {
      write(files);
      await watcher.reload();
    }
    expect(warnings).toMatchObject([{ message: expect.stringContaining("still on **********") }]);
  });

  test("into a secret file takes what was made from it along", async () => {
    const header = t.string().transform((token) => `Bearer ${btoa(token)}`);
    const { watcher, write, warnings } = await watching(
      { "b.json": json },
      {},
      Class.extend({ token: header }),
    );
    watcher.on("change", ({ current }) => Promise.reject(new Error(`refused ${current.token}`)));
    write({ "secrets/token": "hunter1" });
    expect(printed(await watcher.reload())).not.toContain(btoa("hunter1"));
    write({ "secrets/db__user": "other" });
    await watcher.reload();
    expect(warnings).toMatchObject([{ message: 'a listener for "change" failed: refused **********' }]);
  });

  test("into another plain file leaves the same object, which explain now traces there", async () => {
    const { watcher, write, changes } = await watching({ "b.json": json }, {}, Class);
    const before = watcher.current;
    write({ "a.json": '{"token":"hunter1"}' });
    expect(await watcher.reload()).toBe(before);
    expect(explain(before).entries[0]).toMatchObject({
      origin: { file: "a.json" },
      overridden: [{ file: "b.json" }],
    });
    expect(changes).toEqual([]);
  });
});

describe("with a default that each load computes", () => {
  const id = t.string().default(() => randomUUID());
  const node = t.object({ id, ttl: t.duration() });

  async function changedBy(fields, before, after, options = {}) {
    const store = remote(before);
    const { watcher, changes, errors } = await watching({}, { sources: [store] }, Settings(fields, options));
    store.tree = after;
    await watcher.reload();
    expect(errors).toEqual([]);
    return changes.flatMap(({ changed }) => changed);
  }

  test.each([
    ["beside it", { id, ttl: t.duration() }, (ttl) => ({ ttl })],
    ["in a group", { node }, (ttl) => ({ node: { ttl } })],
    ["in a list", { nodes: t.array(node) }, (ttl) => ({ nodes: [{ ttl }] })],
    ["in a record", { nodes: t.record(node) }, (ttl) => ({ nodes: { a: { ttl } } })],
  ])("an edit %s is a change only if a value differs", async (_, fields, treeOf) => {
    expect(await changedBy(fields, treeOf("60s"), treeOf("1m"))).toEqual([]);
    expect(await changedBy(fields, treeOf("60s"), treeOf("2m"))).not.toEqual([]);
  });

  test("it is a change when the default takes over from a source, or gives way to one", async () => {
    expect(await changedBy({ id }, { id: "a" }, {})).toEqual(["id"]);
    expect(await changedBy({ id }, {}, { id: "a" })).toEqual(["id"]);
  });

  test.each([
    ["a before", t.object({ id }, { before: ({ old }) => ({ id: old }) })],
    ["a transform", t.object({ id, old: t.string() }).transform(({ old }) => ({ id: old }))],
  ])("it is a change when %s puts other input in its place", async (_, node) => {
    expect(await changedBy({ node }, { node: { old: "a" } }, { node: { old: "b" } })).toEqual(["node.id"]);
  });

  test("a default that is derived from it is no change either", async () => {
    const fields = { id, ttl: t.duration(), log: t.object({ file: t.string() }) };
    const defaults = { log: { file: (s) => `${s.id}.log` } };
    expect(await changedBy(fields, { ttl: "60s" }, { ttl: "1m" }, { defaults })).toEqual([]);
  });

  test("it is a change when a group appears that holds nothing else", async () => {
    expect(await changedBy({ node: t.object({ id }).nullable() }, { node: null }, { node: {} })).toEqual([
      "node.id",
    ]);
  });
});

describe("a derived default", () => {
  const Class = Settings(
    { name: t.string(), from: t.string(), extra: t.unknown() },
    { defaults: { from: (s) => `${s.name}@example.com`, extra: () => ({}) } },
  );

  test("follows what it reads, until a source sets the field", async () => {
    const store = remote({ name: "a" });
    const { watcher, changes } = await watching({}, { sources: [store] }, Class);
    for (const tree of [{ name: "b" }, { name: "b", from: "me" }, { name: "c", from: "me" }, { name: "c" }]) {
      store.tree = tree;
      await watcher.reload();
    }
    expect(changes.map(({ changed, current }) => [changed, current.from])).toEqual([
      [["name", "from"], "b@example.com"],
      [["from"], "me"],
      [["name"], "me"],
      [["from"], "c@example.com"],
    ]);
  });

  test("hides no change inside a value that a source has set", async () => {
    const store = remote({ name: "a", extra: { n: 1 } });
    const { watcher } = await watching({}, { sources: [store] }, Class);
    store.tree = { name: "a", extra: { n: 2 } };
    expect((await watcher.reload()).extra).toEqual({ n: 2 });
  });

  test("is masked once what it reads has moved into a secret file", async () => {
    const sources = [secretsDir("secrets"), remote({ name: "hunter1" })];
    const { watcher, write, changes } = await watching({}, { sources }, Class);
    write({ "secrets/name": "hunter1" });
    expect(inspect(await watcher.reload())).not.toContain("hunter1");
    expect(changes).toEqual([]);
  });
});

test("a secret beside a field named toJSON is followed", async () => {
  const store = remote({ toJSON: "a", key: "old" });
  const { watcher } = await watching(
    {},
    { sources: [store] },
    Settings({ toJSON: t.string(), key: t.secret() }),
  );
  store.tree = { toJSON: "a", key: "new" };
  expect((await watcher.reload()).key.reveal()).toBe("new");
});
