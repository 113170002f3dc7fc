import { dump, dumpJson, Model, Secret, Settings, t, toSnake } from "basesettings";
import { describe, expect, test } from "vitest";
import { mistakeOf, problemsOf } from "../outcomes.js";

const MASK = "**********";

class Item extends Model({
  id: t.int(),
  price: t.int().default(1),
  note: t.string().nullable().default(null),
}) {}
class Order extends Model({ name: t.string(), items: t.array(Item), tags: t.record(t.int()).default({}) }) {}

const order = Order.parse({
  name: "a",
  items: [
    { id: 1, price: 1 },
    { id: 2, price: 5, note: "n" },
  ],
});

describe("modes", () => {
  const Rich = Model({
    at: t.datetime(),
    big: t.bigint(),
    set: t.set(t.int()),
    key: t.bytes({ encoding: "hex" }),
    re: t.regexp(),
    far: t.number({ allowInfNan: true }),
  });
  const rich = Rich.parse({
    at: "2024-01-02T00:00:00Z",
    big: 1n,
    set: [1],
    key: "ff",
    re: /a/i,
    far: Infinity,
  });

  test("js gives plain objects, and copies of dates, sets and bytes", () => {
    const data = dump(rich);
    expect(data).toStrictEqual({ ...rich });
    for (const key of ["at", "set", "key"]) expect(data[key]).not.toBe(rich[key]);
  });

  test("json gives only what JSON holds", () => {
    const data = {
      at: "2024-01-02T00:00:00.000Z",
      big: "1",
      set: [1],
      key: "ff",
      re: "/a/i",
      far: "Infinity",
    };
    expect(dump(rich, { mode: "json" })).toStrictEqual(data);
    expect(dumpJson(rich, { indent: 2 })).toBe(JSON.stringify(data, null, 2));
    expect(dump([undefined, new Map([["a", 1n]]), new URL("a:b")], { mode: "json" })).toStrictEqual([
      null,
      { a: "1" },
      "a:b",
    ]);
  });

  test("a value that is no instance is dumped by the schema given", () => {
    const schema = t.array(t.union([t.int(), t.object({ key: t.bytes({ encoding: "base64" }).alias("k") })]));
    expect(dumpJson(schema.parse([1, { k: "/w==" }]), { schema, byAlias: true })).toBe('[1,{"k":"/w=="}]');
  });

  test("the absent end of a tuple is left off, so that it parses back", () => {
    const schema = t.tuple([t.int(), t.int().optional()]);
    expect(dumpJson(schema.parse([1]), { schema })).toBe("[1]");
  });

  test("an extra key does not overwrite a field dumped by alias", () => {
    const Row = Model({ a: t.int().alias({ out: "b" }) }, { extra: "allow" });
    expect(dump(Row.parse({ a: 1, b: 2 }), { byAlias: true })).toEqual({ b: 1 });
  });

  test("a value that holds itself is an error", () => {
    const loop = {};
    loop.self = loop;
    expect(problemsOf(() => dump(loop))).toEqual(["limit_exceeded"]);
  });
});

describe("choosing fields", () => {
  test.each([
    [{ include: ["name"] }, { name: "a" }],
    [{ include: new Set(["name"]) }, { name: "a" }],
    [{ exclude: { items: true, tags: false } }, { name: "a", tags: {} }],
    [{ include: ["name", "tags"], exclude: ["tags"] }, { name: "a" }],
    [{ include: { items: { 1: ["id"] } } }, { items: [{ id: 2 }] }],
    [{ include: { items: { "*": ["id"], 1: ["note"] } } }, { items: [{ id: 1 }, { id: 2, note: "n" }] }],
    [
      { include: ["items"], exclude: { items: { "*": ["note"], 0: ["price"] } } },
      { items: [{ id: 1 }, { id: 2, price: 5 }] },
    ],
    [
      { excludeUnset: true },
      {
        name: "a",
        items: [
          { id: 1, price: 1 },
          { id: 2, price: 5, note: "n" },
        ],
      },
    ],
    [{ excludeDefaults: true }, { name: "a", items: [{ id: 1 }, { id: 2, price: 5, note: "n" }] }],
    [{ excludeNull: true, include: { items: [0] } }, { items: [{ id: 1, price: 1 }] }],
  ])("%j", (options, expected) => {
    expect(dump(order, options)).toStrictEqual(expected);
  });

  test("a selection of another form is refused, and not ignored", () => {
    expect(mistakeOf(() => dump(order, { exclude: { items: "price" } }))).toMatch(/^invalid_option/);
  });

  test("excludeDefaults compares validated values", () => {
    const Job = Model({ wait: t.duration().default("1s"), key: t.secret(t.string().default("k")) });
    expect(dump(Job.parse({ wait: 1000 }), { excludeDefaults: true })).toEqual({});
  });

  test("excludeUnset keeps what the sources of settings have set", () => {
    const App = Settings({
      a: t.int().default(1),
      b: t.int().default(1),
      db: t.object({ x: t.int().default(1), y: t.int().default(1) }),
      idle: t.object({ x: t.int().default(1) }),
      pool: t.object({ min: t.int(), max: t.int() }).default({ min: 1, max: 2 }),
    });
    const settings = App.load({}, { env: { A: "1", DB__X: "1" } });
    expect(dump(settings, { excludeUnset: true })).toEqual({ a: 1, db: { x: 1 } });
    const touched = App.load({}, { env: { POOL__MAX: "3" } });
    expect(dump(touched, { excludeUnset: true })).toEqual({ pool: { min: 1, max: 3 } });
  });

  test("a field can exclude itself, always or by its value", () => {
    const Row = Model({
      a: t.int().exclude().nullable(),
      b: t
        .array(t.int())
        .exclude((list) => list.length === 0)
        .nullable(),
    });
    expect(dump(Row.parse({ a: 1, b: [] }), { include: ["a", "b"] })).toEqual({});
    expect(dump(Row.parse({ a: null, b: null }))).toEqual({ b: null });
  });
});

describe("secrets", () => {
  const Login = Model({ password: t.secret(), keys: t.array(t.secret(t.bigint())), url: t.url() });
  const login = Login.parse({ password: "p", keys: [1], url: "redis://u:p@h" });

  test("are masked in both modes, unless revealed", () => {
    const masked = { password: MASK, keys: [MASK], url: `redis://u:${MASK}@h` };
    expect([dump(login), JSON.parse(dumpJson(login))]).toEqual([masked, masked]);
    expect(dump(login, { revealSecrets: true })).toEqual({ password: "p", keys: [1n], url: "redis://u:p@h" });
  });

  test("are masked in what serializers and computed fields make of them", () => {
    const vault = {
      name: "vault",
      secret: true,
      read: () => ({ tree: { keys: ["key-one"], db: { pin: 4711 } } }),
    };
    class App extends Settings(
      {
        keys: t.array(t.string()).serialize((keys) => `[${keys}]`),
        db: t.object({ pin: t.int() }, { serialize: (db) => ({ ...db, port: 1 }) }),
        token: t.secret().serialize((token) => token.reveal()),
      },
      { sources: [vault] },
    ) {
      static computed = { header: t.string() };
      get header() {
        return `Bearer ${this.token.reveal()}`;
      }
    }
    const settings = App.load({ token: "hunter2" });
    expect(dump(settings)).toEqual({
      keys: `[${MASK}]`,
      db: { pin: MASK, port: 1 },
      token: MASK,
      header: `Bearer ${MASK}`,
    });
    expect(dump(settings, { revealSecrets: true })).toEqual({
      keys: "[key-one]",
      db: { pin: 4711, port: 1 },
      token: "hunter2",
      header: "Bearer hunter2",
    });
  });

  test("are masked in a map, and in what a serializer returns", () => {
    expect(dump(new Map([["a", "redis://u:p@h"]]))).toEqual(new Map([["a", `redis://u:${MASK}@h`]]));
    expect(dump(1, { schema: t.int().serialize(() => [new Secret("p")]) })).toEqual([MASK]);
  });
});

describe("serializers", () => {
  test("a field's is told the mode, and can ask for the usual form", () => {
    const Row = Model({
      at: t
        .datetime()
        .serialize((at, { mode, next }) => (mode === "json" ? at.getTime() : next()))
        .nullable(),
    });
    const row = Row.parse({ at: new Date(5) });
    expect([dump(row), dumpJson(row)]).toEqual([{ at: new Date(5) }, '{"at":5}']);
    expect(dumpJson(Row.parse({ at: null }))).toBe('{"at":null}');
  });

  test("a model's applies wherever it is nested, with the dump's options in next", () => {
    const Tagged = Item.extend({}, { serialize: (_, { next }) => ({ type: "item", ...next() }) });
    expect(dump([Tagged.parse({ id: 1 })], { excludeDefaults: true })).toEqual([{ type: "item", id: 1 }]);
  });

  test("one that returns a promise is a DefinitionError", () => {
    expect(mistakeOf(() => dump(1, { schema: t.int().serialize(async () => 1) }))).toMatch(
      /^async_validator/,
    );
  });
});

describe("computed fields", () => {
  class Box extends Model({ side: t.int() }, { aliasGenerator: toSnake }) {
    static computed = { faceArea: t.int().serialize((area) => `${area} m2`), code: t.secret() };
    get faceArea() {
      return this.side ** 2;
    }
    get code() {
      return "hunter2";
    }
    get volume() {
      return this.side ** 3;
    }
  }

  test("are dumped as their schemas say, and can be left out", () => {
    const box = Box.parse({ side: 2 });
    expect(dump(box, { byAlias: true })).toEqual({ side: 2, face_area: "4 m2", code: MASK });
    expect(dump(box, { exclude: ["faceArea", "code"] })).toEqual({ side: 2 });
  });

  test("add up through subclasses", () => {
    class Cube extends Box.extend({}) {
      static computed = { volume: t.int() };
    }
    expect(Object.keys(dump(Cube.parse({ side: 2 })))).toEqual(["side", "faceArea", "code", "volume"]);
  });
});

test("what a transform makes of a group with a secret is masked", () => {
  const login = t
    .object({ user: t.string(), password: t.secret() })
    .transform(({ user, password }) => `${user}:${password.reveal()}`);
  const client = Model({ login }).parse({ login: { user: "app", password: "hunter2" } });
  expect(dump(client)).toEqual({ login: "**********" });
  expect(dump(client, { revealSecrets: true })).toEqual({ login: "app:hunter2" });
});
