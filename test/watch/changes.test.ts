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

  test("it is a change when a group appears that holds nothing else", async () => {
    expect(await changedBy({ node: t.object({ id }).nullable() }, { node: null }, { node: {} })).toEqual([
      "node.id",
    ]);
  });
});
