import { Ajv } from "ajv";
import { type } from "arktype";
import { dump, jsonFile, Model, Secret, Settings, t, toSnake } from "basesettings";
import { jsonSchema } from "basesettings/describe";
import * as v from "valibot";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { compile } from "../support/ajv.js";
import { folderWith } from "../support/files.js";

const bare = (schema, options?) => {
  const { $schema, ...rest } = jsonSchema(schema, options);
  return rest;
};

/** Each type, with an input that JSON can hold. */
const SAMPLES = {
  string: [t.string({ minLength: 1, maxLength: 3, pattern: /^a-?/ }), "a-b"],
  int: [t.int({ gt: 0, lt: 9, multipleOf: 2 }), 4],
  number: [t.number({ allowInfNan: true, max: Infinity }), "Infinity"],
  bigint: [t.bigint({ min: 1n }), "123456789012345678901234567890"],
  decimal: [t.decimal({ min: "0.5" }), "19.90"],
  boolean: [t.boolean(), true],
  literal: [t.literal(5n), 5],
  enum: [t.enum(["a", 1, null]), null],
  port: [t.port(), 80],
  hostname: [t.hostname(), "db.internal"],
  ip: [t.ip(), "::1"],
  cidr: [t.cidr(), "10.0.0.0/8"],
  uuid: [t.uuid(), "123e4567-e89b-12d3-a456-426614174000"],
  email: [t.email(), "ops@example.com"],
  nameEmail: [t.nameEmail(), "Ops <ops@example.com>"],
  url: [t.postgresUrl(), "postgresql+asyncpg://app:pw@db/app"],
  datetime: [t.datetime(), "2024-01-15T10:30:00Z"],
  date: [t.date(), "2024-01-15"],
  time: [t.time(), "10:30"],
  duration: [t.duration({ max: "5m" }), "30s"],
  byteSize: [t.byteSize(), "10MB"],
  path: [t.path(), "logs"],
  bytes: [t.bytes({ encoding: "base64" }), "AAE="],
  regexp: [t.regexp(), "/^a+$/i"],
  json: [t.json(t.array(t.int())), "[1]"],
  jsonString: [t.json(t.string()), '"a"'],
  importable: [t.importable(), "node:fs:readFile"],
  secret: [t.secret(t.int()), 5],
  set: [t.set(t.int()), [1, 1, 2]],
  tuple: [t.tuple([t.int(), t.string().optional()]), [1]],
  emptyTuple: [t.tuple([]), []],
  record: [t.record(t.boolean(), { keys: t.int() }), { 1: true }],
  union: [t.union([t.int(), t.array(t.string())]).nullable(), ["a"]],
  unknown: [t.unknown(), { a: 1 }],
  transformed: [t.string().transform((text) => text.length), "abc"],
  serialized: [t.int().serialize(String), 1],
};

test.each(Object.entries(SAMPLES))(
  "%s: each mode is valid JSON Schema, and fits its data",
  (_, [field, value]) => {
    const schema = t.object({ field });
    const input = { field: value };
    expect(compile(jsonSchema(schema))(input)).toBe(true);
    expect(compile(jsonSchema(schema, { mode: "file" }))(input)).toBe(true);
    const dumped = dump(schema.parse(input), { mode: "json", schema });
    expect(compile(jsonSchema(schema, { mode: "output" }))(dumped)).toBe(true);
  },
);

describe("input", () => {
  test("has constraints, annotations and a definition for each model", () => {
    class Pool extends Model({ size: t.int({ min: 1 }) }, { description: "Connections", extra: "forbid" }) {}
    class App extends Model({
      name: t
        .string()
        .describe("Shown in logs")
        .meta({ title: "Name", examples: ["shop"] }),
      old: t
        .boolean()
        .default(false)
        .meta({ deprecated: "use name", jsonSchema: { $comment: "soon gone" } }),
      main: Pool,
      spare: t.field(Pool).optional(),
    }) {}
    expect(jsonSchema(App)).toEqual({
      $schema: "https://json-schema.org/draft/2020-12/schema",
      title: "App",
      type: "object",
      properties: {
        name: { type: "string", title: "Name", description: "Shown in logs", examples: ["shop"] },
        old: {
          type: "boolean",
          default: false,
          deprecated: true,
          description: "Deprecated: use name",
          $comment: "soon gone",
        },
        main: { $ref: "#/$defs/Pool" },
        spare: { $ref: "#/$defs/Pool" },
      },
      required: ["name", "main"],
      $defs: {
        Pool: {
          title: "Pool",
          description: "Connections",
          type: "object",
          properties: { size: { type: "integer", minimum: 1 } },
          required: ["size"],
          additionalProperties: false,
        },
      },
    });
  });

  test("two models with one name stay apart, whatever the name", () => {
    const [a, b] = [t.int(), t.string()].map((x) => t.object({ x }, { title: "a/b ~c" }));
    const accepts = compile(jsonSchema(t.tuple([a, b])));
    expect([accepts([{ x: 1 }, { x: "a" }]), accepts([{ x: 1 }, { x: 1 }])]).toEqual([true, false]);
  });

  test("a model or any other schema may hold itself", () => {
    class Tree extends Model({ value: t.int(), children: t.array(t.lazy(() => Tree)).default([]) }) {}
    const nested = t.lazy(() => t.union([t.int(), t.array(nested)]));
    for (const mode of ["input", "file"]) {
      const tree = compile(jsonSchema(Tree, { mode }));
      expect(
        [1, "x"].map((value) => tree({ value: 1, children: [{ value: 1, children: [{ value }] }] })),
      ).toEqual([true, false]);
      const lists = compile(jsonSchema(t.object({ nested }), { mode }));
      expect([1, "x"].map((item) => lists({ nested: [[[item]]] }))).toEqual([true, false]);
    }
  });

  test("a schema with no end is a clear error", () => {
    const endless = () => t.object({ next: t.lazy(endless).optional() });
    expect(() => jsonSchema(endless())).toThrow(/The t.lazy in "next" makes a new schema at every level/);
  });

  test.each([
    [{ pool_size: 1, b: 1, deep: { list: [0, 1] } }, true],
    [{ poolSize: 1, b: 1, deep: { list: [0, 1] } }, false],
    [{ pool_size: 1, deep: { list: [0, 1] } }, false],
    [{ pool_size: 1, a: 1, deep: { list: [0] } }, false],
    [{ pool_size: 1, a: 1, deep: { list: [0, "x"] } }, false],
  ])("aliases are read as parse reads them: %j", (data, isValid) => {
    const schema = t.object(
      {
        poolSize: t.int(),
        either: t.int().alias({ in: ["a", "b"] }),
        far: t.int().alias({ in: [["deep", "list", 1]] }),
      },
      { aliasGenerator: toSnake },
    );
    expect([schema.safeParse(data).ok, compile(jsonSchema(schema))(data)]).toEqual([isValid, isValid]);
  });

  test("a tagged union needs its tag unless just one variant has a default for it", () => {
    const variant = (tag) => t.object({ kind: tag });
    const [a, b] = [t.literal("a"), t.literal("b")];
    const accepts = (...tags) => compile(jsonSchema(t.taggedUnion("kind", tags.map(variant))))({});
    expect([accepts(a, b), accepts(a.default("a"), b), accepts(a.default("a"), b.default("b"))]).toEqual([
      false,
      true,
      false,
    ]);
  });

  test("a model's string options apply to its own strings", () => {
    const { properties } = bare(
      t.object({ a: t.string(), inner: t.object({ b: t.string() }) }, { strings: { maxLength: 2 } }),
    );
    expect([properties.a.maxLength, properties.inner.properties.b.maxLength]).toEqual([2, undefined]);
  });

  test("a pattern that JSON Schema would read otherwise is left out", () => {
    expect(bare(t.string({ pattern: /^a$/i }))).toEqual({ type: "string" });
    expect(bare(t.string({ pattern: /^a$/, case: "lower" }))).toEqual({ type: "string" });
  });

  test.each([/^a-_$/, "^a\\-\\_$"])("needless escapes in %s are rewritten", (pattern) => {
    const accepts = compile(jsonSchema(t.string({ pattern })));
    expect([accepts("a-_"), accepts("a")]).toEqual([true, false]);
  });

  test("a field called __proto__ is a property like any other", () => {
    expect(Object.keys(bare(t.object({ ["__proto__"]: t.int() })).properties)).toEqual(["__proto__"]);
  });
});

describe("output", () => {
  class User extends Model({
    firstName: t.string().alias({ out: "first_name" }),
    age: t.int().default(0),
    note: t.string().optional(),
    hash: t.string().exclude(),
  }) {
    static computed = { initial: t.string() };
    get initial() {
      return this.firstName[0];
    }
  }

  test("has computed fields, and requires what a dump always holds", () => {
    const json = jsonSchema(User, { mode: "output" });
    expect(Object.keys(json.properties)).toEqual(["firstName", "age", "note", "initial"]);
    expect(json).toMatchObject({
      required: ["firstName", "age", "initial"],
      properties: { initial: { readOnly: true } },
    });
    expect(jsonSchema(User).properties).not.toHaveProperty("initial");
  });

  test("follows a dump by alias when asked", () => {
    const dumped = dump(User.parse({ firstName: "A", hash: "x" }), { mode: "json", byAlias: true });
    expect(compile(jsonSchema(User, { mode: "output", byAlias: true }))(dumped)).toBe(true);
    expect(compile(jsonSchema(User, { mode: "output" }))(dumped)).toBe(false);
  });
});

describe("file", () => {
  const fields = {
    logLevel: t.enum(["debug", "info"]),
    db: t.object({ poolSize: t.int().alias("maxConnections"), note: t.string().optional() }),
    store: t.taggedUnion("kind", [
      t.object({ kind: t.literal("s3"), bucketName: t.string() }),
      t.object({ kind: t.literal("disk"), root: t.string() }),
    ]),
  };
  const App = Settings(fields);
  const accepts = compile(jsonSchema(App, { mode: "file" }));

  test.each([
    [{}, true],
    [{ $schema: "./settings.schema.json", db: {} }, true],
    [{ log_level: "debug", DB: { "pool-size": 1, note: null } }, true],
    [{ LOG_LEVEL: "debug", db: { max_connections: 1 } }, true],
    [{ store: { bucket_name: "b" } }, true],
    [{ "log-level": "loud" }, false],
    [{ db: { POOL_SIZE: "many" } }, false],
    [{ db: { poolsize: 1 } }, false],
    [{ lgLevel: "debug" }, false],
  ])("marks what the loader would not take in silence: %j", (data, isValid) => {
    const baseDir = folderWith({
      "top.json": JSON.stringify(data),
      "rest.json":
        '{ "logLevel": "info", "db": { "poolSize": 2 }, "store": { "kind": "s3", "bucketName": "a" } }',
    });
    const loaded = App.safeLoad(
      {},
      { baseDir, extra: "forbid", sources: [jsonFile(["top.json", "rest.json"])] },
    );
    expect([loaded.ok, accepts(data)]).toEqual([isValid, isValid]);
  });

  test("groups inherit leave for unknown keys", () => {
    expect(
      compile(jsonSchema(Settings(fields, { extra: "ignore" }), { mode: "file" }))({ a: 1, db: { b: 1 } }),
    ).toBe(true);
  });
});

describe("secrets", () => {
  test("are write-only", () => {
    expect(bare(t.secret(t.string({ minLength: 8 })))).toEqual({
      type: "string",
      format: "password",
      minLength: 8,
      writeOnly: true,
    });
  });

  test.each(["input", "output", "file"])("have no default or example in the mode %s", (mode) => {
    class Login extends Model({ pin: t.string().default("hunter2") }) {}
    const computed = vi.fn(() => "hunter2");
    const schema = t.object({
      a: t
        .secret()
        .default("hunter2")
        .meta({ examples: ["hunter2"] }),
      b: t.secret(t.string().default("hunter2")),
      c: t.object({ key: t.secret().alias("k") }).default({ k: "hunter2" }),
      d: t.secret(Login),
      e: t.array(t.url()).default(["redis://:hunter2@cache"]),
      f: t.secret(z.object({ pin: z.string().default("hunter2") })),
      g: t.unknown().default({ key: new Secret("hunter2") }),
      h: z.string().default("redis://:hunter2@cache"),
      i: t.string().default(computed),
    });
    expect(JSON.stringify(jsonSchema(schema, { mode }))).not.toContain("hunter2");
    expect(computed).not.toHaveBeenCalled();
  });
});

describe("other libraries", () => {
  test("a field brings its own JSON Schema, or else takes anything", () => {
    const schema = t.object({
      a: z.int().min(1),
      b: type("string > 2"),
      c: v.optional(v.string()),
      d: z.date(),
    });
    expect(bare(schema)).toMatchObject({
      properties: { a: { type: "integer", minimum: 1 }, b: { type: "string", minLength: 3 } },
      required: ["a", "b", "d"],
    });
    expect([bare(schema).properties.c, bare(schema).properties.d]).toEqual([{}, {}]);
  });

  test("its references still lead to its own parts", () => {
    const node = z.object({ id: z.int(), next: z.lazy(() => node).optional() });
    const accepts = compile(jsonSchema(t.object({ name: t.string(), one: node, many: z.array(node) })));
    const withId = (id) => ({ id: 1, next: { id } });
    expect(accepts({ name: "a", one: withId(2), many: [withId(2)] })).toBe(true);
    expect(accepts({ name: "a", one: withId("x"), many: [] })).toBe(false);
    expect(accepts({ name: "a", one: withId(2), many: [withId("x")] })).toBe(false);
  });
});

describe("Standard JSON Schema", () => {
  class Point extends Model({ at: t.tuple([t.int(), t.int()]), wait: t.duration().default("1s") }) {}
  const schema = t.object({ point: t.field(Point).describe("Where") });
  const standard = jsonSchema(schema)["~standard"];

  test("is on the result, out of JSON's sight", () => {
    expect(JSON.stringify(jsonSchema(schema))).not.toContain("~standard");
    expect(standard.validate({ point: { at: [1, 2] } })).toEqual({
      value: { point: { at: [1, 2], wait: 1000 } },
    });
    expect(standard.jsonSchema.input({ target: "draft-2020-12" })).toEqual(jsonSchema(schema));
    expect(standard.jsonSchema.output({ target: "draft-2020-12" })).toEqual(
      jsonSchema(schema, { mode: "output" }),
    );
  });

  test("gives draft 7 too, and refuses other targets", () => {
    const accepts = new Ajv().compile(standard.jsonSchema.input({ target: "draft-07" }));
    expect([2, "x"].map((y) => accepts({ point: { at: [1, y] } }))).toEqual([true, false]);
    expect(() => standard.jsonSchema.input({ target: "openapi-3.0" })).toThrow(/not "openapi-3.0"/);
  });
});

test("a oneOf loader is the tagged union of its classes", () => {
  const loader = Settings.oneOf("stage", [
    Settings({ stage: t.literal("dev") }),
    Settings({ stage: t.literal("prod"), key: t.secret() }),
  ]);
  const accepts = compile(jsonSchema(loader));
  expect(
    [{ stage: "dev" }, { stage: "prod" }, { stage: "prod", key: "k" }].map((data) => accepts(data)),
  ).toEqual([true, false, true]);
  expect(compile(jsonSchema(loader, { mode: "file" }))({ $schema: "x", key: "k" })).toBe(true);
});

test("wrong arguments are definition errors", () => {
  expect(() => jsonSchema({})).toThrow("The argument of jsonSchema is not a schema");
  expect(() => jsonSchema(t.int(), { mode: "in" })).toThrow('"mode" must be "input", "output" or "file"');
  expect(() => jsonSchema(t.int(), { byAlias: true })).toThrow('only for the mode "output"');
});
