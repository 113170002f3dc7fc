import { dumpJson, Model, t, ValidationError } from "basesettings";
import fc from "fast-check";
import { describe, expect, test } from "vitest";

const text = fc.string({ unit: "binary", maxLength: 8 });
const word = fc.stringMatching(/^[a-z]{1,6}$/);
const instant = fc.date({ min: new Date("0001-01-02"), max: new Date("9999-12-30"), noInvalidDate: true });
// JSON has one zero.
const double = fc.double().map((value) => value + 0);
const json = fc.jsonValue({ maxDepth: 2 }).map((value) => JSON.parse(JSON.stringify(value)));
const dsn = (scheme: string) =>
  fc.tuple(word, word).map(([user, password]) => `${scheme}://${user}:${password}@db/1`);

const Tree = Model({ id: t.bigint(), children: t.array(t.lazy(() => Tree)).default([]) });

/** Each type, with inputs that it accepts. */
const TYPES = {
  string: [t.string(), text],
  int: [t.int(), fc.maxSafeInteger()],
  number: [t.number({ allowInfNan: true }), double],
  bigint: [t.bigint(), fc.bigInt()],
  decimal: [t.decimal(), fc.tuple(fc.bigInt(), fc.nat()).map((parts) => parts.join("."))],
  boolean: [t.boolean(), fc.constantFrom(true, "off", "1")],
  literal: [t.literal(5n), fc.constant(5n)],
  enum: [t.enum(["a", 1, null]), fc.constantFrom("A", 1, null)],
  port: [t.port(), fc.nat(65535)],
  hostname: [t.hostname(), fc.domain()],
  ip: [t.ip(), fc.oneof(fc.ipV4(), fc.ipV6())],
  cidr: [t.cidr(), fc.nat(255).map((byte) => `10.${byte}.0.0/16`)],
  uuid: [t.uuid(), fc.uuid()],
  email: [t.email(), word.map((name) => `${name}@example.com`)],
  nameEmail: [
    t.nameEmail(),
    fc.constantFrom("a@example.com", "Ops Team <ops@example.com>", '"Ops, \\"A\\"" <a@example.com>'),
  ],
  url: [t.url(), dsn("ftp")],
  httpUrl: [t.httpUrl(), fc.webUrl()],
  postgresUrl: [t.postgresUrl(), dsn("postgres")],
  mysqlUrl: [t.mysqlUrl(), dsn("mysql")],
  redisUrl: [t.redisUrl(), dsn("redis")],
  amqpUrl: [t.amqpUrl(), dsn("amqp")],
  mongoUrl: [t.mongoUrl(), dsn("mongodb")],
  datetime: [t.datetime(), instant],
  date: [t.date(), instant.map((at) => at.toISOString().slice(0, 10))],
  time: [t.time(), instant.map((at) => at.toISOString().slice(11, 23))],
  duration: [t.duration({ unit: "h" }), fc.nat().map((ms) => `${ms}ms`)],
  byteSize: [t.byteSize(), fc.nat(9999).map((size) => `${size}MiB`)],
  path: [t.path(), word],
  bytes: [
    t.tuple(["utf8", "base64", "hex"].map((encoding) => t.bytes({ encoding }))),
    fc.uint8Array().map((bytes) => [bytes, bytes, bytes]),
  ],
  regexp: [t.regexp(), fc.constantFrom(/a\/b/giu, "^a+$", "a/b", /(?:)/)],
  json: [t.json(), json.map((value) => JSON.stringify(value))],
  importable: [
    t.importable().transform(({ specifier }) => specifier),
    fc.constantFrom("node:path:join", "pkg:name"),
  ],
  secret: [t.secret(t.json(t.set(t.datetime()))), fc.array(instant)],
  array: [t.array(t.int().nullable()), fc.array(fc.option(fc.integer()))],
  set: [t.set(t.bigint()), fc.array(fc.bigInt())],
  tuple: [t.tuple([t.string(), t.int().optional()]), fc.oneof(fc.tuple(text), fc.tuple(text, fc.nat()))],
  record: [t.record(t.datetime()), fc.dictionary(fc.oneof(text, fc.constant("__proto__")), instant)],
  object: [
    t.object({ a: t.bytes({ encoding: "hex" }).optional() }),
    fc.record({ a: fc.uint8Array() }, { requiredKeys: [] }),
  ],
  union: [
    t.union([t.int(), t.array(t.datetime()), t.boolean()]),
    fc.oneof(fc.nat(), fc.array(instant), fc.boolean()),
  ],
  taggedUnion: [
    t.taggedUnion(
      "is",
      ["hex", "base64"].map((encoding) => t.object({ is: t.literal(encoding), data: t.bytes({ encoding }) })),
    ),
    fc.record({ is: fc.constantFrom("hex", "base64"), data: fc.uint8Array() }),
  ],
  lazy: [
    t.lazy(() => Tree),
    fc.record({ id: fc.bigInt(), children: fc.array(fc.record({ id: fc.bigInt() })) }),
  ],
  instanceOf: [t.instanceOf(URL).before((value) => new URL(value)), fc.webUrl()],
  unknown: [t.unknown(), json],
  custom: [t.custom(BigInt), fc.bigInt()],
  field: [t.field(Tree), fc.record({ id: fc.bigInt() })],
};

const anything = fc.anything({
  maxDepth: 2,
  withBigInt: true,
  withDate: true,
  withMap: true,
  withSet: true,
  withTypedArray: true,
  withBoxedValues: true,
  withNullPrototype: true,
  withSparseArray: true,
});
const RUNS = { seed: 1, numRuns: 40 };

test("the laws cover every type", () => {
  expect(Object.keys(TYPES).sort()).toEqual(Object.keys(t).sort());
});

describe.each(Object.entries(TYPES))("t.%s", (_, [schema, valid]) => {
  const Holder = Model({ bare: schema, hidden: t.secret(schema), list: t.array(schema) });
  const hold = (input: unknown) => ({ bare: input, hidden: input, list: [input] });
  const open = ({ bare, hidden, list }) => [bare, hidden.reveal(), list];

  test("a JSON dump with secrets revealed parses back to an equal value", () => {
    const law = fc.property(valid, (input) => {
      const value = Holder.parse(hold(input));
      expect(open(Holder.parseJson(dumpJson(value, { revealSecrets: true })))).toEqual(open(value));
    });
    fc.assert(law, RUNS);
  });

  test("any input gives a value or a ValidationError, and is left unchanged", () => {
    const law = fc.property(fc.oneof(valid, anything), fc.boolean(), (input, strict) => {
      const before = fc.stringify(input);
      const { ok, error } = Holder.safeParse(hold(input), { strict });
      expect(ok || (error instanceof ValidationError && error.issues.length > 0)).toBe(true);
      expect(fc.stringify(input)).toBe(before);
    });
    fc.assert(law, RUNS);
  });
});
