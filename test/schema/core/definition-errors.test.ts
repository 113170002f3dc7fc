import { readFileSync } from "node:fs";
import { copy, dump, Model, Settings, t, validateCall } from "basesettings";
import { expect, test } from "vitest";
import { mistakeOf } from "../outcomes.js";

const variant = (kind: string) => t.object({ kind: t.literal(kind) });

class NoGetter extends Model({}) {
  static computed = { area: t.int() };
}
class Twice extends Model({ area: t.int() }) {
  static computed = { area: t.int() };
}

const MISTAKES: [string, string, () => unknown][] = [
  [
    "async_source",
    "loadAsync",
    () => Settings({}).load({}, { sources: [{ name: "slow", read: async () => [] }] }),
  ],
  [
    "async_validator",
    "promise",
    () =>
      t
        .int()
        .check(async () => true)
        .parse(1),
  ],
  ["duplicate_name", "POOL_SIZE", () => Settings({ poolSize: t.int(), pool_size: t.int() }).load()],
  ["duplicate_name", '"a" and "b"', () => Model({ a: t.int(), b: t.int().alias("a") }).parse({})],
  ["duplicate_name", "computed", () => Twice.parse({})],
  ["duplicate_tag", '"a"', () => t.taggedUnion("kind", [variant("a"), variant("a")]).parse({})],
  ["missing_tag", '"type"', () => t.taggedUnion("type", [variant("a")]).parse({})],
  ["invalid_option", '"extra"', () => Model({}, { extra: "warn" })],
  ["invalid_option", '"mode"', () => dump(1, { mode: "python" })],
  ["invalid_option", "aliasGenerator", () => Model({ a: t.int() }, { aliasGenerator: () => {} }).parse({})],
  ["invalid_option", ".check()", () => t.int().check("positive")],
  ["invalid_option", "message", () => t.int().check(() => true, { message: "no" })],
  ["invalid_option", ".exclude()", () => t.int().exclude(true)],
  ["invalid_option", ".serialize()", () => t.int().serialize()],
  ["invalid_option", ".describe()", () => t.int().describe(1)],
  ["invalid_option", ".alias()", () => t.int().alias()],
  ["invalid_option", ".alias()", () => t.int().alias({ in: [] })],
  ["invalid_option", ".env()", () => t.int().env("")],
  ["invalid_option", "validateCall", () => validateCall(() => 1)],
  ["not_a_schema", "t.string()", () => Model({ a: t.string })],
  ["not_a_schema", 'field "a"', () => Settings({ a: { b: t.int() } })],
  ["not_a_schema", "fields must be", () => Model(t.object({}))],
  ["not_a_schema", "Parameter 0", () => validateCall([Number], () => 1)],
  ["not_a_schema", "copy", () => copy({}, {})],
  ["unknown_field", '"b"', () => Model({ a: t.int() }).omit("b")],
  ["unknown_field", "getter", () => NoGetter.parse({})],
  ["unknown_option", 'mean "strict"', () => Model({}, { strcit: true })],
  ["unknown_option", '"mutable"', () => Settings({}, { mutable: true })],
  ["unknown_option", '"strip"', () => t.object({}, { strings: { strip: true } })],
  ["unknown_option", 'mean "byName"', () => t.int().parse(1, { byname: true })],
  ["unknown_option", '"excludeNone"', () => dump(1, { excludeNone: true })],
];

test.each(MISTAKES)("%s, naming %s", (code, text, action) => {
  const mistake = mistakeOf(action);
  expect(mistake.split(":")[0]).toBe(code);
  expect(mistake).toContain(text);
});

test("every code is tried here and has a section in the docs", () => {
  const read = (path: string) => readFileSync(new URL(`../../../${path}`, import.meta.url), "utf8");
  const codes = read("src/base/definition-error.ts").match(/(?<=^ {2}\| ")\w+/gm);
  expect(new Set(MISTAKES.map(([code]) => code))).toEqual(new Set(codes));
  expect(read("docs/definition-errors.md").match(/(?<=^## `)\w+/gm)).toEqual(codes);
});
