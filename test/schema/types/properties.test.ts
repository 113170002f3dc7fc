import { inspect } from "node:util";
import { dump, dumpJson, Model, type Schema, Secret, t, ValidationError } from "basesettings";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

/** A schema, and inputs that it accepts. */
interface Case {
  name: string;
  schema: Schema;
  inputs: fc.Arbitrary<unknown>;
}

const SEED = 20_240_115;
const text = fc.oneof(fc.string(), fc.string({ unit: "binary" }));
const word = fc.stringMatching(/^[a-z]{1,8}$/);
const dates = fc.date({ min: new Date("0001-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
// JSON.stringify writes -0 as 0.
const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0);
const emails = fc.tuple(word, word).map(([local, domain]) => `${local}@${domain}.example`);
const dsn = (scheme: string) =>
  fc.tuple(word, word, word).map(([user, password, host]) => `${scheme}://${user}:${password}@${host}/app`);
const amount = (...units: string[]) =>
  fc
    .tuple(fc.nat(9999), fc.nat(99), fc.constantFrom(...units))
    .map(([whole, part, unit]) => `${whole}.${part}${unit}`);
const jsonData = fc.oneof(
  text,
  fc.integer(),
  fc.boolean(),
  fc.constant(null),
  fc.array(fc.record({ a: text }, { noNullPrototype: true })),
);

const LEAVES: Case[] = Object.entries<[Schema, fc.Arbitrary<unknown>]>({
  string: [t.string(), text],
  int: [t.int(), fc.maxSafeInteger()],
  port: [t.port(), fc.nat(65_535).map(String)],
  number: [t.number(), finite],
  infinite: [t.number({ allowInfNan: true }), fc.constantFrom(NaN, Infinity, -Infinity, 1)],
  bigint: [t.bigint(), fc.bigInt()],
  decimal: [t.decimal(), fc.oneof(finite, amount("", "0", "e-7"))],
  boolean: [t.boolean(), fc.constantFrom(true, "off")],
  literal: [t.literal(2n ** 64n), fc.constant(2n ** 64n)],
  enum: [t.enum(["a", "A", 1, true, null]), fc.constantFrom("a", "A", 1, true, null)],
  hostname: [t.hostname(), fc.domain()],
  ip: [t.ip(), fc.oneof(fc.ipV4(), fc.ipV6())],
  cidr: [t.cidr(), fc.oneof(fc.ipV4(), fc.ipV6())],
  uuid: [t.uuid(), fc.uuid()],
  email: [t.email(), emails],
  nameEmail: [t.nameEmail(), fc.record({ name: text.filter((name) => !/[\r\n]/.test(name)), email: emails })],
  url: [t.url(), fc.webUrl({ withQueryParameters: true, withFragments: true })],
  httpUrl: [t.httpUrl(), dsn("https")],
  postgresUrl: [t.postgresUrl(), dsn("postgres")],
  mysqlUrl: [t.mysqlUrl(), dsn("mysql")],
  redisUrl: [t.redisUrl(), dsn("redis")],
  amqpUrl: [t.amqpUrl(), dsn("amqp")],
  mongoUrl: [t.mongoUrl(), dsn("mongodb")],
  datetime: [t.datetime(), dates],
  date: [t.date(), dates.map((date) => date.toISOString().slice(0, 10))],
  time: [
    t.time(),
    fc.oneof(
      fc.nat(86_399),
      dates.map((date) => date.toISOString().slice(11)),
    ),
  ],
  duration: [t.duration({ unit: "m" }), amount("", "ms", "s", "h")],
  byteSize: [t.byteSize(), amount("", "kB", "GiB")],
  path: [
    t.path(),
    fc
      .array(fc.oneof(word, fc.constantFrom("..", "~", "a b")), { minLength: 1 })
      .map((parts) => parts.join("/")),
  ],
  utf8: [t.bytes(), fc.oneof(text, fc.uint8Array())],
  base64: [t.bytes({ encoding: "base64" }), fc.uint8Array()],
  hex: [t.bytes({ encoding: "hex" }), fc.uint8Array()],
  regexp: [
    t.regexp(),
    fc
      .tuple(text, fc.constantFrom("", "i", "gm"))
      .map(([source, flags]) => new RegExp(source.replace(/[\\()[*+?{]/g, "\\$&"), flags)),
  ],
  importable: [t.importable(), word.map((name) => `./${name}.js:${name}`)],
  json: [t.json(), jsonData.map((data) => JSON.stringify(data))],
  unknown: [t.unknown(), jsonData],
  custom: [t.custom((value) => value), text],
  union: [
    t.union([t.int(), t.string(), t.boolean()]),
    fc.oneof(fc.integer(), fc.integer().map(String), fc.boolean()),
  ],
}).map(([name, [schema, inputs]]) => ({ name, schema, inputs }));

const few = { maxLength: 3 };
const WRAPPERS: Record<string, (inner: Case) => [Schema, fc.Arbitrary<unknown>]> = {
  array: ({ schema, inputs }) => [t.array(schema), fc.array(inputs, few)],
  set: ({ schema, inputs }) => [t.set(schema), fc.array(inputs, few)],
  tuple: ({ schema, inputs }) => [t.tuple([t.int(), schema]), fc.tuple(fc.integer(), inputs)],
  record: ({ schema, inputs }) => [
    t.record(schema),
    fc.dictionary(fc.oneof(text, fc.constant("__proto__")), inputs, { maxKeys: 3 }),
  ],
  object: ({ schema, inputs }) => [t.object({ a: schema, b: schema.optional() }), fc.record({ a: inputs })],
  model: ({ schema, inputs }) => [t.field(Model({ a: schema })), fc.record({ a: inputs })],
  secret: ({ schema, inputs }) => [t.secret(schema), inputs],
  nullable: ({ schema, inputs }) => [schema.nullable(), fc.option(inputs)],
  lazy: ({ schema, inputs }) => [t.lazy(() => schema), inputs],
  json: ({ schema, inputs }) => [
    t.json(schema),
    inputs.map((input) => dumpJson(schema.parse(input), { schema, revealSecrets: true })),
  ],
  union: ({ schema, inputs }) => [
    t.union([t.boolean(), t.object({ a: schema })]),
    fc.oneof(fc.boolean(), fc.record({ a: inputs })),
  ],
  taggedUnion: ({ schema, inputs }) => [
    t.taggedUnion("kind", [
      t.object({ kind: t.literal("none") }),
      t.object({ kind: t.literal("some"), a: schema }),
    ]),
    fc.record({ kind: fc.constantFrom("none", "some"), a: inputs }),
  ],
};

function wrapped(inner: Case, name: string): Case {
  const [schema, inputs] = WRAPPERS[name](inner);
  return { name: `${name}(${inner.name})`, schema, inputs };
}

const nestedCases = fc
  .tuple(
    fc.constantFrom(...LEAVES),
    fc.array(fc.constantFrom(...Object.keys(WRAPPERS)), { minLength: 1, maxLength: 3 }),
  )
  .map(([leaf, names]) => names.reduce(wrapped, leaf))
  .map((each) => ({ ...each, [fc.toStringMethod]: () => each.name }));

/** The value with its secrets opened, since any two of them look equal from outside. */
function opened(value: unknown): unknown {
  if (value instanceof Secret) return { secret: opened(value.reveal()) };
  if (value instanceof Set) return { set: [...value].map(opened) };
  if (Array.isArray(value)) return value.map(opened);
  if (Object.prototype.toString.call(value) !== "[object Object]") return value;
  return { entries: opened(Object.entries(Object(value))) };
}

const snapshot = (value: unknown) =>
  inspect(value, { depth: null, maxArrayLength: null, maxStringLength: null, showHidden: true });

function expectRoundTrip(schema: Schema, input: unknown) {
  const value = schema.parse(input);
  const options = { schema, revealSecrets: true };
  expect(opened(schema.parse(dump(value, { ...options, mode: "json" })))).toEqual(opened(value));
  expect(opened(schema.parseJson(dumpJson(value, options)))).toEqual(opened(value));
  expect(opened(schema.parseJson(dumpJson(value, options), { strict: true }))).toEqual(opened(value));
}

function expectCleanAnswer(schema: Schema, input: unknown, strict: boolean) {
  const before = snapshot(input);
  const result = schema.safeParse(input, { strict });
  expect(snapshot(input)).toBe(before);
  if (result.ok) return;
  expect(result.error).toBeInstanceOf(ValidationError);
  expect(result.error.issues.length).toBeGreaterThan(0);
}

describe("a dump in JSON mode with revealSecrets parses back to an equal value", () => {
  test.each(LEAVES)("for $name", ({ schema, inputs }) => {
    fc.assert(
      fc.property(inputs, (input) => expectRoundTrip(schema, input)),
      { seed: SEED, numRuns: 50 },
    );
  });

  test("for types nested in each other", () => {
    const samples = nestedCases.chain((each) => fc.tuple(fc.constant(each), each.inputs));
    fc.assert(
      fc.property(samples, ([{ schema }, input]) => expectRoundTrip(schema, input)),
      { seed: SEED, numRuns: 600 },
    );
  });
});

describe("any input gives a value or a ValidationError, and is left unchanged", () => {
  const anything = fc.oneof(
    fc.anything({
      maxDepth: 2,
      withBigInt: true,
      withBoxedValues: true,
      withDate: true,
      withMap: true,
      withSet: true,
      withNullPrototype: true,
      withTypedArray: true,
      withSparseArray: true,
    }),
    fc.constantFrom<unknown[]>(Symbol("a"), () => 1, /a/, new URL("file://host/a"), new Secret(1), "\ud800", {
      toString: 1,
    }),
    fc.string({ unit: fc.constantFrom(..."0019-+:._/@[]{}%eTPZsm \0") }),
  );
  /** Good input as text, with a piece of it replaced. */
  const nearMisses = (inputs: fc.Arbitrary<unknown>) =>
    fc
      .tuple(inputs, fc.nat(30), fc.nat(2), fc.string({ maxLength: 2 }))
      .map(([input, at, length, piece]) =>
        typeof input === "string" ? input.slice(0, at) + piece + input.slice(at + length) : input,
      );

  test.each(LEAVES)("for $name", ({ schema, inputs }) => {
    const property = fc.property(fc.oneof(anything, nearMisses(inputs)), fc.boolean(), (input, strict) =>
      expectCleanAnswer(schema, input, strict),
    );
    fc.assert(property, { seed: SEED, numRuns: 100 });
  });

  test("for types nested in each other", () => {
    const samples = nestedCases.chain((each) =>
      fc.tuple(fc.constant(each), fc.oneof(anything, each.inputs), fc.boolean()),
    );
    fc.assert(
      fc.property(samples, ([{ schema }, input, strict]) => expectCleanAnswer(schema, input, strict)),
      { seed: SEED, numRuns: 600 },
    );
  });
});
