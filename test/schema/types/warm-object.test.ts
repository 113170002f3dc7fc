import { dump, Model, t, type ValidatorContext } from "basesettings";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const declare = () =>
  t.object({
    name: t.string({ minLength: 2, maxLength: 3 }),
    count: t.int({ min: -1, max: 5 }),
    ratio: t.number({ max: 1 }),
    on: t.boolean().default(true),
    level: t.enum(["low", 1]).optional(),
    inner: Model({ port: t.port(), tags: t.array(t.string()) }, { extra: "forbid" }),
  });

const valid = { name: "ab", count: 1, ratio: 0.5, on: false, level: "low", inner: { port: 1, tags: [] } };

test("an object that has been parsed many times gives what a new one gives", () => {
  const warm = declare();
  for (let round = 0; round < 100; round++) warm.parse(valid);
  const odd = fc.constantFrom<unknown>(
    undefined,
    null,
    "",
    "a",
    "😀",
    "😀😀",
    "abcd",
    "1",
    "LOW",
    -0,
    1,
    1.5,
    6,
    2 ** 53,
    NaN,
    -Infinity,
    true,
    [],
    { port: "1", tags: ["a"] },
    { port: 1, tags: [], more: 1 },
  );
  const changes = fc.dictionary(fc.constantFrom(...Object.keys(valid), "extra"), odd, {
    maxKeys: 2,
    noNullPrototype: true,
  });
  const told = ({ value, error }: ReturnType<typeof warm.safeParse>) =>
    error?.issues ?? { ...value, inner: { ...value?.inner } };
  fc.assert(
    fc.property(changes, fc.boolean(), (changed, strict) => {
      const input = { ...valid, ...changed };
      expect(told(warm.safeParse(input, { strict }))).toStrictEqual(
        told(declare().safeParse(input, { strict })),
      );
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test("it still gives a copy, and takes nothing from a prototype", () => {
  const schema = t.object({ a: t.int(), b: t.int() });
  const input = { a: 1, b: 2 };
  for (let round = 0; round < 100; round++) expect(schema.parse(input)).not.toBe(input);
  expect(schema.safeParse(Object.assign(Object.create({ b: "x" }), { a: 1 })).ok).toBe(false);
});

describe("whatever form of input an object has got used to", () => {
  const point = () => t.object({ x: t.int(), y: t.int({ max: 9 }).optional(), label: t.string().optional() });
  const schemas = {
    "plain data": () =>
      t.object({ a: t.int(), b: t.boolean().optional(), c: point(), d: point().optional() }),
    defaults: () =>
      t.object({
        a: t.int().default(7),
        b: t.boolean().default(() => true),
        c: point().default({ x: 0 }),
        d: t.unknown().optional(),
      }),
    "a model": () =>
      Model(
        { a: t.int().default(7), b: t.boolean().optional(), c: point(), d: point().optional() },
        { extra: "forbid" },
      ),
    "kept extras": () => t.object({ a: t.int(), c: point() }, { extra: "allow", check: ({ a }) => a !== 2 }),
    // The branch with the most fields set wins, so the count must be right.
    "a union": () =>
      t.union([
        t.object({ a: t.int(), b: t.boolean().optional(), d: t.unknown().optional() }),
        t.object({ a: t.int(), c: point() }),
      ]),
  };
  const mostly = (usual: fc.Arbitrary<unknown>) =>
    fc.oneof(
      { arbitrary: usual, weight: 9 },
      { arbitrary: fc.constantFrom(undefined, null, "1", 10, 0.5, {}), weight: 1 },
    );
  const shuffled = (fields: Record<string, fc.Arbitrary<unknown>>) =>
    fc
      .tuple(
        fc.record(fields),
        fc.oneof(
          fc.subarray(Object.keys(fields), { minLength: 2 }),
          fc.shuffledSubarray(Object.keys(fields), { minLength: 2 }),
        ),
      )
      .map(([values, keys]) => Object.fromEntries(keys.map((key) => [key, values[key]])));
  const small = mostly(fc.integer({ min: 1, max: 2 }));
  const inner = mostly(shuffled({ x: small, y: small, label: mostly(fc.constant("p")) }));
  const input = shuffled({ a: small, b: mostly(fc.boolean()), c: inner, d: inner, more: small });

  test.each(Object.entries(schemas))("it gives what a new one gives: %s", (_, declare) => {
    let valid = 0;
    const told = (schema: ReturnType<typeof declare>, given: unknown) => {
      const { value, error } = schema.safeParse(given);
      // JSON shows the order of the keys too.
      return (
        error?.issues ?? [
          JSON.stringify(value),
          Object.keys(value ?? {}),
          dump(value, { schema, excludeUnset: true }),
        ]
      );
    };
    fc.assert(
      fc.property(input, input, (usual, other) => {
        const warm = declare();
        for (let round = 0; round < 70; round++) warm.safeParse(usual);
        const before = structuredClone(usual);
        const sameKeys = Object.fromEntries(Object.keys(usual).map((key) => [key, other[key] ?? usual[key]]));
        for (const given of [usual, sameKeys, other, usual])
          expect(told(warm, given)).toStrictEqual(told(declare(), given));
        expect(usual).toStrictEqual(before);
        if (warm.safeParse(usual).ok) valid++;
      }),
      { seed: 1, numRuns: 300 },
    );
    expect(valid).toBeGreaterThan(20);
  });

  const usedTo = (given: object) => {
    const schema = t.object({ a: t.int(), b: t.int().optional(), c: t.object({ d: t.int() }) });
    for (let round = 0; round < 100; round++) schema.parse(given);
    return schema;
  };

  test("it shares no object with the input or with another result", () => {
    for (const given of [
      { a: 1, c: { d: 2 } },
      { c: { d: 2 }, a: 1 },
    ]) {
      const schema = usedTo(given);
      expect(new Set([given.c, schema.parse(given).c, schema.parse(given).c]).size).toBe(3);
    }
  });

  test("it reads a field that is not enumerable, and refuses an instance of a class", () => {
    const given = { a: 1, c: { d: 2 } };
    const schema = usedTo(given);
    expect(schema.parse(Object.defineProperty({ ...given }, "b", { value: 3 })).b).toBe(3);
    expect(schema.safeParse(Object.assign(new (class {})(), given)).error?.issues).toMatchObject([
      { code: "model_type" },
    ]);
    expect(schema.safeParse(Object.assign(Object.create({}), given)).ok).toBe(false);
  });
});

test.each([
  ["of one form", () => ({ low: 1, inner: { high: 2 } })],
  ["of many forms", (round: number) => ({ low: 1, inner: { high: 2, [round]: 0 }, [round]: 0 })],
])("validators are shown the same fields every time, for inputs %s", (_, inputOf) => {
  const seen = new Set<string>();
  const note =
    (name: string) =>
    (value: unknown, { data }: ValidatorContext) => {
      seen.add(`${name} ${JSON.stringify(data)}`);
      return value;
    };
  const schemas = [
    t.object(
      { low: t.int(), inner: t.object({ high: t.int() }, { check: note("inner") }) },
      { check: note("outer") },
    ),
    t.object({ low: t.int(), inner: t.object({ high: t.int() }, { before: note("before") }) }),
  ];
  for (let round = 0; round < 100; round++) for (const schema of schemas) schema.parse(inputOf(round));
  expect([...seen]).toEqual(['inner {"high":2}', 'outer {"low":1,"inner":{"high":2}}', 'before {"low":1}']);
});

test("an optional field that is added to a result counts as set, however often the schema has run", () => {
  const schema = t.object({ a: t.int(), b: t.int().optional() });
  for (let round = 0; round < 100; round++) {
    const result = Object.assign(schema.parse({ a: 1 }), { b: 2 });
    expect(dump(result, { schema, excludeUnset: true })).toEqual({ a: 1, b: 2 });
  }
});
