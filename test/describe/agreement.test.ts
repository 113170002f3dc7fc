// Ajv and the engine judge random data against random schemas.
import { dump, Model, t } from "basesettings";
import { jsonSchema } from "basesettings/describe";
import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../support/ajv.js";

const maybe = (arbitrary) => fc.option(arbitrary, { nil: undefined });
const small = fc.integer({ min: -4, max: 4 });
const word = fc.constantFrom("", "a", "b", "ab", "abc", "A", "1", "true", "😀😀");
const number = fc.oneof(
  small,
  small.map((n) => n / 2),
);
const scalar = fc.oneof(word, number, fc.boolean(), fc.constant(null));
const anything = fc.oneof(
  { weight: 4, arbitrary: scalar },
  { weight: 1, arbitrary: fc.constantFrom([], {}, [1], { a: "a" }) },
);
const lengths = { minLength: maybe(fc.nat(1)), maxLength: maybe(fc.integer({ min: 1, max: 3 })) };
const bounds = fc.record(
  {
    min: maybe(fc.constant(-2)),
    lt: maybe(fc.constant(3)),
    gt: maybe(fc.constant(-1)),
    max: maybe(fc.constant(2)),
    multipleOf: maybe(fc.constantFrom(1, 2)),
  },
  { requiredKeys: [] },
);

/** A schema, with data that mostly comes close to it. */
const pair = (schema, near) => ({
  schema,
  data: fc.oneof({ weight: 9, arbitrary: near }, { weight: 1, arbitrary: anything }),
});

function objectOf(fields, { isClass, ...options }, alias) {
  const schemas = Object.fromEntries(
    Object.entries(fields).map(([key, { schema }]) => [
      key,
      alias && key === "a" ? schema.alias("x") : schema,
    ]),
  );
  const keys = Object.fromEntries(
    Object.entries(fields).map(([key, { data }]) => [alias && key === "a" ? "x" : key, data]),
  );
  const data = fc.oneof(fc.record(keys), fc.record({ ...keys, other: scalar }, { requiredKeys: [] }));
  return pair(isClass ? class Thing extends Model(schemas, options) {} : t.object(schemas, options), data);
}

const { any } = fc.letrec((tie) => {
  const options = fc.record({ isClass: fc.boolean(), extra: fc.constantFrom("ignore", "forbid", "allow") });
  const fields = fc.dictionary(fc.constantFrom("a", "b", "c"), tie("field"), { maxKeys: 3 });
  const leaf = fc.oneof(
    fc
      .record({ ...lengths, pattern: maybe(fc.constantFrom(/^a/, "b$")) })
      .map((it) => pair(t.string(it), word)),
    bounds.map((it) => pair(t.int(it), number)),
    bounds.map((it) => pair(t.number(it), number)),
    fc.constant(pair(t.boolean(), fc.boolean())),
    fc.constant(pair(t.port(), fc.constantFrom(-1, 0, 65535, 65536))),
    fc.constant(pair(t.secret(t.string({ minLength: 1 })), word)),
    fc
      .array(scalar, { minLength: 1, maxLength: 3 })
      .map((values) => pair(t.enum(values), fc.constantFrom(...values))),
  );
  const tagged = (tag) =>
    fc
      .tuple(fields, options)
      .map(([own, rest]) => objectOf({ ...own, kind: pair(t.literal(tag), fc.constant(tag)) }, rest));
  const list = (item) => fc.array(item.data, { maxLength: 3 });
  const either = (parts) => fc.oneof(...parts.map(({ data }) => data));
  const schemas = (parts) => parts.map(({ schema }) => schema);
  return {
    any: fc.oneof(
      { maxDepth: 3 },
      leaf,
      fc
        .tuple(tie("any"), fc.record(lengths))
        .map(([item, limits]) => pair(t.array(item.schema, limits), list(item))),
      fc
        .tuple(tie("any"), fc.record(lengths))
        .map(([item, limits]) =>
          pair(t.record(item.schema, limits), fc.dictionary(word, item.data, { maxKeys: 3 })),
        ),
      fc
        .array(tie("field"), { maxLength: 2 })
        .map((items) => pair(t.tuple(schemas(items)), fc.tuple(...items.map(({ data }) => data)))),
      fc.tuple(fields, options, fc.boolean()).map((it) => objectOf(...it)),
      fc.tuple(tie("any"), tie("any")).map((parts) => pair(t.union(schemas(parts)), either(parts))),
      fc
        .tuple(tagged("p"), tagged("q"))
        .map((parts) => pair(t.taggedUnion("kind", schemas(parts)), either(parts))),
    ),
    field: fc.tuple(tie("any"), fc.nat(3)).map(([{ schema, data }, choice]) => {
      const field = t.field(schema);
      return {
        data,
        schema: [field, field.optional(), field.nullable(), field.nullable().default(null)][choice],
      };
    }),
  };
});

function accepts(schema, data) {
  try {
    schema.parseJson(JSON.stringify(data), { strict: true });
    return true;
  } catch (error) {
    if (error.name !== "ValidationError") throw error;
    return false;
  }
}

test("on JSON data, Ajv agrees with the strict engine, and finds every dump to fit the output schema", () => {
  const verdicts = { true: 0, false: 0 };
  const cases = any.chain(({ schema, data }) =>
    fc.tuple(fc.constant(schema), fc.array(data, { minLength: 20, maxLength: 20 })),
  );
  fc.assert(
    fc.property(cases, ([schema, samples]) => {
      const [input, output] = ["input", "output", "file"].map((mode) =>
        compile(jsonSchema(schema, { mode })),
      );
      for (const data of JSON.parse(JSON.stringify(samples))) {
        const isValid = accepts(schema, data);
        const shown = JSON.stringify({ data, schema: input.schema });
        verdicts[isValid]++;
        expect(input(data), shown).toBe(isValid);
        if (!isValid) continue;
        expect(output(dump(schema.parse(data), { mode: "json", schema })), shown).toBe(true);
      }
    }),
    { seed: 6, numRuns: 200, endOnFailure: true },
  );
  expect(Math.min(verdicts.true, verdicts.false)).toBeGreaterThan(800);
});
