import { Model, Settings, t } from "basesettings";
import { describe, expect, test, vi } from "vitest";
import { issuesOf, mistakeOf, problemsOf } from "../outcomes.js";

const boom = (thrown: unknown) => () => {
  throw thrown;
};

describe("steps", () => {
  test("each wraps those written before it", () => {
    const order: string[] = [];
    const note = (name: string) => (value) => {
      order.push(name);
      return value;
    };
    t.int()
      .before(note("before 1"))
      .check(note("check"))
      .before(note("before 2"))
      .transform(note("transform"))
      .parse(1);
    expect(order).toEqual(["before 2", "before 1", "check", "transform"]);
  });

  test("before gets the raw input, and is not called for a missing field", () => {
    const before = vi.fn((value) => value.replace("#", ""));
    const schema = t.object({ id: t.int().before(before) });
    expect(problemsOf(() => schema.parse({}))).toEqual(["id missing"]);
    expect(before).not.toHaveBeenCalled();
    expect(schema.parse({ id: "#7" })).toEqual({ id: 7 });
  });

  test("check and transform are not called for a bad value", () => {
    const later = vi.fn();
    expect(problemsOf(() => t.int().check(later).transform(later).parse("x"))).toEqual(["int_parsing"]);
    expect(later).not.toHaveBeenCalled();
  });

  test.each([false, null, 0, ""])("a check that returns %j rejects", (verdict) => {
    expect(
      issuesOf(() =>
        t
          .int()
          .check(() => verdict, "must be even")
          .parse(1),
      ),
    ).toEqual([{ code: "value_error", path: [], message: "must be even", input: 1 }]);
  });

  test.each([true, undefined])("a check that returns %s leaves the value as it is", (verdict) => {
    expect(
      t
        .int()
        .check(() => verdict)
        .parse("1"),
    ).toBe(1);
  });

  test("optional and nullable shield the steps before them", () => {
    const schema = t
      .string()
      .transform((text) => text.length)
      .nullable()
      .optional();
    expect([undefined, null, "ab"].map((value) => schema.parse(value))).toEqual([undefined, null, 2]);
  });

  test("a modifier leaves the schema it was called on as it was", () => {
    const base = t.int();
    base.check(() => false).default(1);
    expect(base.parse(2)).toBe(2);
    expect(base.safeParse(undefined).ok).toBe(false);
  });

  test("wrap can recover, retry, or let the issues through", () => {
    const orZero = t.int().wrap((value, next) => {
      try {
        return next(value);
      } catch (error) {
        return error.issues[0].code === "int_parsing" ? next(0) : next(value);
      }
    });
    expect(orZero.parse("x")).toBe(0);
    expect(problemsOf(() => t.object({ a: orZero }).parse({ a: 1.5 }))).toEqual(["a int_from_float"]);
  });

  test("custom makes a type of a function", () => {
    const hex = t.custom((value, ctx) =>
      /^[\da-f]+$/.test(value) ? Number.parseInt(value, 16) : ctx.fail("not hex"),
    );
    expect(hex.parse("ff")).toBe(255);
    expect(issuesOf(() => t.array(hex).parse(["1", "z"]))).toMatchObject([{ path: [1], message: "not hex" }]);
  });
});

describe("defaults", () => {
  test("are validated and go through the steps", () => {
    expect(
      t
        .duration()
        .default("1s")
        .transform((ms) => ms + 1)
        .strict()
        .parse(undefined),
    ).toBe(1001);
    expect(problemsOf(() => t.object({ a: t.int({ min: 1 }).default(0) }).parse({}))).toEqual([
      "a greater_than_equal",
    ]);
  });

  test("are never shared, and a function is asked each time", () => {
    let count = 0;
    const schema = t.object({ list: t.unknown().default([[]]), id: t.int().default(() => ++count) });
    const [first, second] = [schema.parse({}), schema.parse({})];
    expect(first.list[0]).not.toBe(second.list[0]);
    expect([first.id, second.id]).toEqual([1, 2]);
  });

  test("an instance of a mutable model is not shared either", () => {
    const Counter = Model({ count: t.int() }, { mutable: true });
    const schema = t.field(Counter).default(new Counter({ count: 0 }));
    schema.parse(undefined).count = 1;
    expect(schema.parse(undefined).count).toBe(0);
  });

  test("do not stand in for null", () => {
    expect(problemsOf(() => t.int().default(1).parse(null))).toEqual(["int_type"]);
  });
});

describe("the context", () => {
  test("has the path, the valid siblings so far and the caller's value", () => {
    let seen: unknown;
    const spy = t.int().check((_, { path, data, context }) => {
      seen = { path, data: { ...data }, context };
    });
    const item = t.object({
      a: t.int(),
      bad: t.int(),
      inner: t.object({ x: t.int() }),
      spy: t.array(spy),
      z: t.int(),
    });
    t.array(item).safeParse([{ a: "1", bad: "x", inner: { x: 1 }, spy: [1], z: 1 }], { context: "mine" });
    expect(seen).toEqual({ path: [0, "spy", 0], data: { a: 1, inner: { x: 1 } }, context: "mine" });
  });

  test("comes from the options of a load", () => {
    const App = Settings({ a: t.int().transform((value, ctx) => value * ctx.context) });
    expect(App.load({ a: 2 }, { env: {}, context: 3 }).a).toBe(6);
  });

  test("fail can be called for each problem, with a code and a path", () => {
    const schema = t.array(t.int()).check((list, ctx) => {
      for (const [index, item] of list.entries())
        if (item < 0) ctx.fail("negative", { code: "sign", path: [index] });
    });
    expect(problemsOf(() => t.object({ a: schema }).parse({ a: [-1, 1, -1] }))).toEqual([
      "a.0 sign",
      "a.2 sign",
    ]);
  });
});

describe("what a validator throws", () => {
  test.each([
    [new RangeError("too far"), "too far"],
    ["text", "text"],
    [new Error(), "is not valid"],
    [undefined, "is not valid"],
  ])("%s becomes a value_error", (thrown, message) => {
    expect(issuesOf(() => t.int().transform(boom(thrown)).parse(1))).toMatchObject([
      { code: "value_error", message },
    ]);
  });

  test("the issues of an inner parse keep their codes and paths", () => {
    const point = t.object({ x: t.int(), y: t.int() });
    const schema = t.object({ at: t.string().transform((text) => point.parse({ x: text })) });
    expect(problemsOf(() => schema.parse({ at: "a" }))).toEqual(["at.x int_parsing", "at.y missing"]);
  });

  test("a secret in the message is masked", () => {
    const schema = t.secret().check((secret) => t.int().parse(secret.reveal()));
    expect(JSON.stringify(issuesOf(() => schema.parse("hunter2")))).not.toContain("hunter2");
  });
});

describe("rules across fields", () => {
  const Range = Model(
    { min: t.int(), max: t.int() },
    {
      before: (input) => (Array.isArray(input) ? { min: input[0], max: input[1] } : input),
      check: ({ min, max }, ctx) => min <= max || ctx.fail("must not be below min", { path: ["max"] }),
    },
  );

  test("before reshapes the input, and check sees valid fields", () => {
    expect({ ...Range.parse(["2", "10"]) }).toEqual({ min: 2, max: 10 });
    expect(problemsOf(() => t.object({ r: Range }).parse({ r: [2, 1] }))).toEqual(["r.max value_error"]);
  });

  test("check waits until every field is valid", () => {
    expect(problemsOf(() => Range.parse({ min: "x", max: 1 }))).toEqual(["min int_parsing"]);
  });

  test("check sees the subclass's getters", () => {
    class Even extends Model({ n: t.int() }, { check: (value) => value.isEven }) {
      get isEven() {
        return this.n % 2 === 0;
      }
    }
    expect([1, 2].map((n) => Even.safeParse({ n }).ok)).toEqual([false, true]);
  });

  test("a subclass's rules add to its parent's", () => {
    const Small = Range.extend({}, { before: (text) => text.split(".."), check: ({ max }) => max < 10 });
    expect(["1..2", "2..1", "1..20"].map((text) => Small.safeParse(text).ok)).toEqual([true, false, false]);
    expect(Range.extend({}, { check: undefined }).safeParse([2, 1]).ok).toBe(false);
  });
});

describe("messages", () => {
  const messages = { missing: "fehlt", int_parsing: ({ input }) => `${input} ist keine Zahl` };

  test("replace those of a model's own fields, by code", () => {
    const schema = t.object({ a: t.int(), b: t.array(t.int()), c: t.object({ d: t.int() }) }, { messages });
    expect(issuesOf(() => schema.parse({ b: ["x"], c: {} })).map(({ message }) => message)).toEqual([
      "fehlt",
      "x ist keine Zahl",
      "required",
    ]);
  });

  test("are not shown a secret's input", () => {
    const schema = t.object({ pin: t.secret(t.int()) }, { messages });
    expect(issuesOf(() => schema.parse({ pin: "hunter2" }))[0].message).toBe("undefined ist keine Zahl");
  });
});

describe("a promise is a DefinitionError", () => {
  const later = async () => true;
  const thenable = () => ({ ["then".toString()]: () => {} });
  const swallow = (value, next) => {
    try {
      return next(value);
    } catch {
      return 0;
    }
  };
  const inModel = (field) => Model({ a: field });

  test.each(
    Object.entries({
      before: inModel(t.int().before(later)),
      check: inModel(t.int().check(later)),
      transform: inModel(t.int().transform(later)),
      wrap: inModel(t.int().wrap(later)),
      custom: inModel(t.custom(later)),
      "a rejected promise": inModel(t.int().check(() => Promise.reject(new Error("no")))),
      "a default": Model({ b: t.boolean().default(later) }),
      "a branch of a union": inModel(t.union([t.int().check(later), t.number()])),
      "a check inside a wrap that catches everything": inModel(t.int().check(later).wrap(swallow)),
      "a model's before": Model({}, { before: later }),
      "a model's check": Model({}, { check: later }),
      "a parent's check": Model({}, { check: later }).extend({}, { check: () => true }),
      "a parent's thenable": Model({}, { check: thenable }).extend({}, { check: () => true }),
      "a subclass's check": Model({}, { check: () => true }).extend({}, { check: later }),
      "a subclass's before": Model({}, { before: () => ({}) }).extend({}, { before: later }),
    }),
  )("from %s", (_, model) => {
    expect(mistakeOf(() => model.safeParse({ a: 1 }))).toMatch(/^async_validator/);
  });

  test("that names the field, also in a load", () => {
    const App = Settings({ db: t.object({ host: t.string().check(later) }) });
    expect(mistakeOf(() => App.safeLoad({}, { env: { DB__HOST: "a" } }))).toContain("of db.host");
  });
});
