import { inspect } from "node:util";
import { dump, Model, Settings, t, toSnake } from "basesettings";
import { describe, expect, test, vi } from "vitest";
import { issuesOf, problemsOf } from "../outcomes.js";

class User extends Model({ name: t.string(), age: t.int().default(0), email: t.email().optional() }) {
  get isAdult() {
    return this.age >= 18;
  }
}

describe("instances", () => {
  test.each([
    ["parse", () => User.parse({ name: "a", age: "30", other: 1 })],
    ["parseJson", () => User.parseJson('{"name": "a", "age": 30}')],
    ["new", () => new User({ name: "a", age: 30 })],
    ["nesting", () => t.array(User).parse([{ name: "a", age: 30 }])[0]],
  ])("from %s are of the subclass, frozen, and hold only their fields", (_, make) => {
    const user = make();
    expect(user).toBeInstanceOf(User);
    expect(user.isAdult).toBe(true);
    expect(Object.isFrozen(user)).toBe(true);
    expect(Reflect.ownKeys(user)).toEqual(["name", "age"]);
    expect(inspect(user)).toBe("User { name: 'a', age: 30 }");
    expect(JSON.stringify(user)).toBe('{"name":"a","age":30}');
  });

  test("every problem is reported, under the class's name or its title", () => {
    expect(problemsOf(() => new User({ age: "x" }))).toEqual(["name missing", "age int_parsing"]);
    expect(() => User.parse(1)).toThrow("1 problem in User");
    expect(() => User.extend({}, { title: "Person" }).parse({})).toThrow("1 problem in Person");
  });

  test("a class with no name prints as a model, and errors name none", () => {
    const Nameless = Model({ a: t.int() });
    expect(inspect(Nameless.parse({ a: 1 }))).toBe("Model { a: 1 }");
    expect(() => Nameless.parse({})).toThrow(/^1 problem\n/);
  });

  test("new needs no argument if every field has a default", () => {
    expect(new (Model({ a: t.int().default(1) }))().a).toBe(1);
  });

  test("an instance is taken as it is", () => {
    const user = new User({ name: "a" });
    expect(t.object({ user: User }).parse({ user }).user).toBe(user);
  });

  test("a subclass may have properties of its own", () => {
    class Cached extends User {
      seen = new Set();
      #calls = 0;
      count() {
        return ++this.#calls;
      }
    }
    for (const user of [Cached.parse({ name: "a" }), new Cached({ name: "a" })]) {
      expect([user.seen.size, user.count()]).toEqual([0, 1]);
      expect(() => Object.assign(user, { name: "b" })).toThrow(TypeError);
      expect(() => Object.assign(user, { other: 1 })).toThrow(TypeError);
    }
  });

  test.each(["parse", "fields", "constructor", "toJSON", "toString", "then", "__proto__"])(
    "a field may be called %s",
    (name) => {
      const Odd = Model({ [name]: t.int() });
      expect(Object.entries(dump(Odd.parse({ [name]: "1" })))).toEqual([[name, 1]]);
      expect(problemsOf(() => Odd.parse({}))).toEqual([`${name} missing`]);
    },
  );

  test("fields describes each field", () => {
    const { port } = Model({ port: t.int({ min: 1 }).describe("Where to listen") }).fields;
    expect(port.type).toEqual({ kind: "int", options: { min: 1 } });
    expect(port.modifiers.description).toBe("Where to listen");
    expect(Object.keys(User.fields)).toEqual(["name", "age", "email"]);
  });
});

describe("options", () => {
  test("extra keeps or refuses other keys, and never lets one hide a getter", () => {
    const open = User.extend({}, { extra: "allow" }).parse({ name: "a", more: 1, isAdult: true });
    expect([dump(open), open.isAdult]).toEqual([{ name: "a", age: 0, more: 1 }, false]);
    expect(issuesOf(() => User.extend({}, { extra: "forbid" }).parse({ name: "a", agee: 1 }))).toMatchObject([
      { code: "extra_forbidden", path: ["agee"], hint: "did you mean age?" },
    ]);
  });

  test("strict takes exact types, unless the call says otherwise", () => {
    const Strict = Model({ a: t.array(t.int()) }, { strict: true });
    expect(problemsOf(() => Strict.parse({ a: ["1"] }))).toEqual(["a.0 int_type"]);
    expect(Strict.parse({ a: ["1"] }, { strict: false }).a).toEqual([1]);
    expect(problemsOf(() => User.parse({ name: "a", age: "1" }, { strict: true }))).toEqual(["age int_type"]);
  });

  test("strings are defaults that a field overrides", () => {
    const schema = t.object(
      { a: t.array(t.string()), b: t.string({ case: "upper" }) },
      { strings: { trim: true, case: "lower" } },
    );
    expect(schema.parse({ a: [" A "], b: " b " })).toEqual({ a: ["a"], b: "B" });
  });

  test("fromAttributes reads instances of other classes, getters included", () => {
    class Row {
      get name() {
        return "a";
      }
    }
    expect(problemsOf(() => User.parse(new Row()))).toEqual(["model_type"]);
    expect(User.extend({}, { fromAttributes: true }).parse(new Row()).name).toBe("a");
  });

  test("none reaches a nested model, or is lost after one", () => {
    const inner = t.object({ someText: t.string(), count: t.int() });
    const Outer = Model(
      { inner, after: t.string() },
      {
        strict: true,
        extra: "forbid",
        strings: { trim: true },
        aliasGenerator: toSnake,
        fromAttributes: true,
      },
    );
    expect(dump(Outer.parse({ inner: { someText: " a ", count: "1", more: 1 }, after: " b " }))).toEqual({
      inner: { someText: " a ", count: 1 },
      after: "b",
    });
    expect(problemsOf(() => Outer.parse({ inner: new URL("a:b"), after: "" }))).toEqual(["inner model_type"]);
  });
});

describe("a mutable model", () => {
  class Range extends Model(
    { id: t.int().default(1).frozen(), min: t.int(), max: t.int().default(9), note: t.string().optional() },
    { mutable: true, check: ({ min, max }) => min <= max },
  ) {}

  test.each([
    ["parse", () => Range.parse({ min: 1 })],
    ["new", () => new Range({ min: 1 })],
  ])("from %s validates each assignment, and stays whole if one is bad", (_, make) => {
    const range = make();
    Object.assign(range, { max: "5", note: "a" });
    expect(problemsOf(() => Object.assign(range, { min: "x" }))).toEqual(["min int_parsing"]);
    expect(problemsOf(() => Object.assign(range, { min: 6 }))).toEqual(["value_error"]);
    expect(problemsOf(() => Object.assign(range, { id: 2 }))).toEqual(["id frozen_field"]);
    expect(() => Object.assign(range, { other: 1 })).toThrow(TypeError);
    expect(dump(range)).toEqual({ id: 1, min: 1, max: 5, note: "a" });
    expect(dump(range, { excludeUnset: true })).toEqual({ min: 1, max: 5, note: "a" });
    expect(inspect(range)).toBe("Range { id: 1, min: 1, max: 5, note: 'a' }");
  });

  test("can be a plain object", () => {
    const point = t.object({ x: t.int() }, { mutable: true }).parse({ x: 1 });
    expect(Object.assign(point, { x: "2" }).x).toBe(2);
  });
});

describe("deriving", () => {
  test("extend inherits fields, getters and options, and leaves the parent as it was", () => {
    class Admin extends User.extend({ age: t.int().default(40), level: t.int() }) {}
    const admin = Admin.parse({ name: "a", level: 1 });
    expect(admin).toBeInstanceOf(User);
    expect([dump(admin), admin.isAdult]).toEqual([{ name: "a", age: 40, level: 1 }, true]);
    expect(dump(User.parse({ name: "a", level: 1 }))).toEqual({ name: "a", age: 0 });
  });

  test("a base class carries options, which a subclass overrides one by one", () => {
    const Base = Model(
      {},
      {
        aliasGenerator: toSnake,
        extra: "forbid",
        strings: { trim: true },
        messages: { missing: "gone" },
        title: "Base",
      },
    );
    class Row extends Base.extend(
      { fullName: t.string() },
      { strings: { case: "upper" }, messages: { extra_forbidden: "stray" } },
    ) {}
    expect(Row.parse({ full_name: " a " }).fullName).toBe("A");
    expect(() => Row.parse({ x: 1 })).toThrow(/in Row.*gone.*stray/s);
  });

  test("pick and omit keep the options, but not what may rely on other fields", () => {
    const Checked = User.extend({}, { extra: "forbid", check: ({ name }) => name.length > 0 });
    for (const Age of [Checked.pick("age"), Checked.omit(["name", "email"])]) {
      expect(Age.parse({ age: "20" })).not.toHaveProperty("isAdult");
      expect(problemsOf(() => Age.parse({ name: "a" }))).toEqual(["name extra_forbidden"]);
    }
  });

  test("partial makes fields optional and drops their defaults", () => {
    expect(dump(User.partial().parse({}))).toEqual({});
    expect(problemsOf(() => User.partial().parse({ age: "x" }))).toEqual(["age int_parsing"]);
  });

  test("what is derived from settings still loads", () => {
    const App = Settings({ a: t.int(), b: t.int() }, { envPrefix: "APP_", env: { APP_A: "1" } });
    for (const Derived of [App.pick("a"), App.omit("b"), App.partial()])
      expect(dump(Derived.load())).toEqual({ a: 1 });
  });
});

describe("recursive and generic models", () => {
  class Tree extends Model({ id: t.int(), children: t.array(t.lazy(() => Tree)).default([]) }) {}

  test("a model can hold itself", () => {
    expect(Tree.parse({ id: 1, children: [{ id: 2 }] }).children[0]).toBeInstanceOf(Tree);
    expect(problemsOf(() => Tree.parse({ id: 1, children: [{ id: 2, children: [{}] }] }))).toEqual([
      "children.0.children.0.id missing",
    ]);
  });

  test("cyclic input is one issue", () => {
    const loop = { id: 1, children: [] };
    loop.children.push(loop, loop);
    expect(issuesOf(() => Tree.parse(loop)).map(({ code }) => code)).toEqual(["limit_exceeded"]);
  });

  test("a function can make a class for each type", () => {
    const Page = (item) => Model({ items: t.array(item) });
    expect(Page(t.int()).parse({ items: ["1"] }).items).toEqual([1]);
    expect(Page(User).parse({ items: [{ name: "a" }] }).items[0]).toBeInstanceOf(User);
  });
});

describe("parseJson", () => {
  test("takes text or bytes, and keeps big integers exact", () => {
    expect(t.bigint().parseJson(new TextEncoder().encode("12345678901234567891"))).toBe(
      12345678901234567891n,
    );
  });

  test("in strict mode converts only what JSON cannot hold", () => {
    const schema = t.object({ at: t.datetime(), n: t.int() }, { strict: true });
    expect(problemsOf(() => schema.parseJson('{"at": "2024-01-01T00:00:00Z", "n": "1"}'))).toEqual([
      "n int_type",
    ]);
  });

  test.each(["", '{"name": hunter2}', '{"name": "hunter2", "name": "b"}'])(
    "refuses %j without quoting it",
    (text) => {
      expect(problemsOf(() => User.parseJson(text))).toEqual(["json_invalid"]);
      expect(issuesOf(() => User.parseJson(text))[0].message).not.toContain("hunter2");
    },
  );
});

test("a constructor may make another model before it calls super, and pass super anything", () => {
  class Other extends Model({ b: t.int() }) {}
  class Outer extends Model({ a: t.int().default(0) }) {
    readonly other: Other;
    constructor() {
      const other = new Other({ b: 2 });
      super();
      this.other = other;
    }
  }
  expect(dump(Outer.parse({ a: 1 }))).toEqual({ a: 1, other: { b: 2 } });
});

test("an error stops at 1,000 issues, and says that there are more", () => {
  const check = vi.fn(() => false);
  const { error } = t.array(t.record(t.int().check(check))).safeParse(Array(5000).fill({ a: 1, b: 1 }));
  expect(error.issues).toHaveLength(1000);
  expect(error.issues.at(-1)).toMatchObject({
    code: "limit_exceeded",
    message: expect.stringContaining("more"),
  });
  expect(error.message).toMatch(/^1000 problems or more/);
  expect(check).toHaveBeenCalledTimes(1001);
  expect(t.array(t.int()).safeParse(Array(1000).fill("x")).error.issues.at(-1).code).toBe("int_parsing");
});
