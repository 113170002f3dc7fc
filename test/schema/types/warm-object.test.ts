import { Model, t } from "basesettings";
import fc from "fast-check";
import { expect, test } from "vitest";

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
