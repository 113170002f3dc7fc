import { dump, Model, t, toKebab, toSnake } from "basesettings";
import { expect, test } from "vitest";
import { mistakeOf, problemsOf } from "../outcomes.js";

const fields = { userName: t.string().alias("user") };

test("an alias takes the place of the name in input, and issues use the name", () => {
  expect(t.object(fields).parse({ user: "a" })).toEqual({ userName: "a" });
  expect(problemsOf(() => t.object(fields).parse({ userName: "a" }))).toEqual(["userName missing"]);
});

test("of several names and paths, the earliest that is there wins", () => {
  const schema = t.object({
    a: t
      .int()
      .nullable()
      .alias({ in: ["x", ["list", 0], ["deep", "list", -1]] }),
  });
  expect(schema.parse({ list: [2], x: 1 }).a).toBe(1);
  expect(schema.parse({ list: [2], x: null }).a).toBe(null);
  expect(schema.parse({ list: [], deep: { list: [2, 3] } }).a).toBe(3);
  expect(problemsOf(() => schema.parse({ list: "12", deep: null }))).toEqual(["a missing"]);
});

test("an alias never reads from a prototype", () => {
  expect(
    t
      .object({
        a: t
          .unknown()
          .optional()
          .alias({ in: ["constructor", ["b", "toString"]] }),
      })
      .parse({ b: {} }),
  ).toEqual({});
});

test("in and out are separate", () => {
  const Row = Model({ a: t.int().alias({ in: "x" }), b: t.int().alias({ out: "y" }) });
  expect(dump(Row.parse({ x: 1, b: 2 }), { byAlias: true })).toEqual({ a: 1, y: 2 });
});

test("a generator names the fields that have no alias of their own, and not those of nested models", () => {
  const Row = Model(
    {
      firstName: t.string(),
      lastName: t.string().alias({ in: "surname" }),
      homeTown: t.object({ zipCode: t.int() }),
    },
    { aliasGenerator: { in: toSnake, out: toKebab } },
  );
  const row = Row.parse({ first_name: "a", surname: "b", home_town: { zipCode: 1 } });
  expect(dump(row, { byAlias: true })).toEqual({
    "first-name": "a",
    "last-name": "b",
    "home-town": { zipCode: 1 },
  });
});

test.each([
  [{}, {}, ["alias", undefined]],
  [{ byName: true }, {}, ["alias", "name"]],
  [{ byAlias: false }, {}, ["name", "name"]],
  [{}, { byName: true }, ["alias", "name"]],
  [{ byName: true }, { byName: false }, ["alias", undefined]],
  [{ byAlias: false }, { byAlias: true }, ["alias", undefined]],
  [{}, { byAlias: false, byName: true }, ["name", "name"]],
])("with %j on the model and %j on the call", (onModel, onCall, expected) => {
  const read = (input) => t.array(t.object(fields, onModel)).safeParse([input], onCall).value?.[0].userName;
  expect([read({ user: "alias", userName: "name" }), read({ userName: "name" })]).toEqual(expected);
});

test("byAlias and byName cannot both be off", () => {
  const off = { byAlias: false, byName: false };
  expect(mistakeOf(() => Model(fields, off))).toMatch(/^invalid_option/);
  expect(mistakeOf(() => Model(fields).parse({}, off))).toMatch(/^invalid_option/);
});

test("an alias is no extra key, and a name that is not read is one", () => {
  const schema = t.object(fields, { extra: "forbid" });
  expect(problemsOf(() => schema.parse({ user: "a", userName: "b" }))).toEqual(["userName extra_forbidden"]);
  expect(t.object(fields, { extra: "allow" }).parse({ user: "a", userName: 1 })).toEqual({ userName: "a" });
});

test("what the compiler types by field names also takes them: new and defaults", () => {
  const User = Model(fields);
  expect(new User({ userName: "a" }).userName).toBe("a");
  expect(t.field(User).default({ userName: "b" }).parse(undefined).userName).toBe("b");
});
