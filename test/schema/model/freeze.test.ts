import { inspect } from "node:util";
import { copy, Model, Settings, t } from "basesettings";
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

test("copy leaves the caller's objects writable", () => {
  const [map, extra] = [new Map(), { a: 1 }];
  const App = Settings({ map: t.instanceOf(Map), extra: t.unknown().optional() });
  const changed = copy(App.load({ map }, { env: {} }), { extra });
  expect([map, extra, changed.extra].map(Object.isFrozen)).toEqual([false, false, true]);
  expect(changed.map).toBe(map);
});

test("what a transform looks up stays the caller's own", () => {
  const pools = { a: { hits: 0 } };
  const pool = t.enum(["a"]).transform((name) => pools[name]);
  expect(Settings({ pool }).load({ pool: "a" }).pool).toBe(pools.a);
  expect(++pools.a.hits).toBe(1);
});

test("what a transform looks up is copied if it has something to mask", () => {
  const pools = { a: { url: "redis://:hunter2@h" } };
  const { pool } = Settings({ pool: t.enum(["a"]).transform((name) => pools[name]) }).load({ pool: "a" });
  expect([pool, pools.a].map((each) => JSON.stringify(each).includes("hunter2"))).toEqual([false, true]);
  expect([pool, pools.a].map(Object.isFrozen)).toEqual([true, false]);
});

test("a mutable model in init is copied, and stays mutable", () => {
  const Limits = Model({ max: t.int(), list: t.array(t.int()) }, { mutable: true });
  const limits = new Limits({ max: 1, list: [1] });
  const settings = Settings({ limits: Limits }).load({ limits });
  limits.max = 2;
  expect([settings.limits.max, Object.isFrozen(limits.list)]).toEqual([1, false]);
  expect(settings.limits).toBeInstanceOf(Limits);
  expect(() => Object.assign(settings.limits, { max: 3 })).toThrow(TypeError);
});

test.each(["/a/g", "/a/y"])("the regular expression %s tests from the start every time", (text) => {
  const { pattern } = Settings({ pattern: t.regexp() }).load({ pattern: text });
  expect([pattern.test("a"), pattern.test("a"), pattern.test("b"), pattern.lastIndex]).toEqual([
    true,
    true,
    false,
    0,
  ]);
  expect(String(pattern)).toBe(text);
});
