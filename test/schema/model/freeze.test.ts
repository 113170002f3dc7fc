import { inspect } from "node:util";
import { Model, Settings, t } from "basesettings";
import { expect, test } from "vitest";

test("an instance that the caller passed in is not frozen", () => {
  const map = new Map();
  expect(Settings({ map: t.instanceOf(Map) }).load({ map }).map).toBe(map);
  expect(map.set(1, 1).size).toBe(1);
});

test.each([
  ["object", t.object({ a: t.int() }, { mutable: true })],
  ["model", Model({ a: t.int() }, { mutable: true })],
])("a mutable %s is frozen inside settings", (_, group) => {
  const settings = Settings({ group }).load({ group: { a: 1 } });
  expect(() => Object.assign(settings.group, { a: 2 })).toThrow(TypeError);
  expect(settings.group.a).toBe(1);
});

test("a record printed on its own masks the password of a URL that is one of its keys", () => {
  const { weights } = Settings({ weights: t.record(t.int()) }).load({ weights: { "redis://:hunter2@h": 1 } });
  expect(inspect(weights)).toContain("redis://:**********@h");
});
