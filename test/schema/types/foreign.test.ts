import { type } from "arktype";
import { copy, dump, explain, Secret, Settings, t } from "basesettings";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import * as yup from "yup";
import { z } from "zod";
import * as mini from "zod/mini";
import { z as z3 } from "zod/v3";
import { APP, load, MASK, PASSWORD } from "../../settings/loading.js";

const zodLike = (z) =>
  z.object({
    pin: z.string(),
    tags: z.array(z.number()).optional(),
    limits: z.record(z.string(), z.number()).optional(),
    store: z
      .discriminatedUnion("kind", [
        z.object({ kind: z.literal("disk") }),
        z.object({ kind: z.literal("s3"), retries: z.number() }),
      ])
      .optional(),
    db: z.object({
      host: z.string(),
      poolSize: z.number().max(9).default(5),
      ssl: z.boolean(),
      password: z.string().min(8),
    }),
  });

const SCHEMAS = {
  Zod: zodLike(z),
  "Zod 3": zodLike(z3),
  Valibot: v.object({
    pin: v.string(),
    tags: v.optional(v.array(v.number())),
    limits: v.optional(v.record(v.string(), v.number())),
    store: v.optional(
      v.variant("kind", [
        v.object({ kind: v.literal("disk") }),
        v.object({ kind: v.literal("s3"), retries: v.number() }),
      ]),
    ),
    db: v.object({
      host: v.string(),
      poolSize: v.optional(v.pipe(v.number(), v.maxValue(9)), 5),
      ssl: v.boolean(),
      password: v.pipe(v.string(), v.minLength(8)),
    }),
  }),
  ArkType: type({
    pin: "string",
    "tags?": "number[]",
    "limits?": "Record<string, number>",
    "store?": type({ kind: "'disk'" }).or({ kind: "'s3'", retries: "number" }),
    db: { host: "string", poolSize: "number <= 9 = 5", ssl: "boolean", password: "string >= 8" },
  }),
};

const VARIABLES = { APP_PIN: "007", APP_DB__HOST: "h", APP_DB__SSL: "off", APP_DB__PASSWORD: PASSWORD };
const VALUE = { pin: "007", db: { host: "h", poolSize: 5, ssl: false, password: PASSWORD } };
const OPTIONS = { ...APP, secrets: ["db.password"] };

describe.each(Object.entries(SCHEMAS))("a whole schema of %s", (_, schema) => {
  const loadWith = (variables, given = {}) =>
    load(schema, { ...VARIABLES, ...variables }, { ...OPTIONS, ...given });

  test("has nested variables, text converted by type, its own defaults and masked secrets", () => {
    const loaded = loadWith({});
    expect([loaded.value, loaded.problems]).toEqual([VALUE, []]);
    expect(loaded.settings.db.password).toBeInstanceOf(Secret);
    expect(Object.isFrozen(loaded.settings.db)).toBe(true);
    expect(loaded.printed).not.toContain(PASSWORD);
  });

  test("merges groups, records and variants across sources, with origins", () => {
    const files = { "a.yaml": "db:\n  pool_size: 2\nlimits: {a: 1}\nstore: {kind: s3}" };
    const loaded = loadWith({ APP_TAGS: "1,2", APP_LIMITS__B: "2", APP_STORE__RETRIES: "3" }, { files });
    expect(loaded.value).toMatchObject({
      tags: [1, 2],
      limits: { a: 1, b: 2 },
      store: { kind: "s3", retries: 3 },
      db: { poolSize: 2 },
    });
    const { origin } = explain(loaded.settings).entries.find(({ path }) => path.join() === "db,poolSize");
    expect(origin).toMatchObject({ file: "a.yaml", line: 2 });
  });

  test("reports each problem with its origin or its variable, and no secret", () => {
    const loaded = loadWith(
      { APP_DB__HOST: undefined, APP_DB__PASSWORD: "pw-9f3a" },
      { files: { ".env": "\nAPP_DB__POOL_SIZE=10" } },
    );
    expect(loaded.problems.toSorted()).toEqual([
      "missing db.host",
      "value_error db.password",
      "value_error db.poolSize",
    ]);
    expect(loaded.report).toContain("set APP_DB__HOST");
    expect(loaded.report).toContain("APP_DB__POOL_SIZE in .env:2");
    expect(loaded.printed).not.toContain("9f3a");
  });

  test("warns of unknown names, and reads a secret from NAME_FILE", () => {
    const files = { pw: PASSWORD, "a.json": { db: { hots: "x" } } };
    const loaded = loadWith(
      { APP_DB__PASSWORD: undefined, APP_DB__PASSWORD_FILE: "pw", APP_DB__SSLL: "1" },
      { files },
    );
    expect([loaded.value, loaded.problems]).toEqual([VALUE, ["unknown_key db.ssll", "unknown_key db.hots"]]);
  });

  test("is copied, with what came from a secret file still masked", () => {
    const { settings } = loadWith({ APP_DB__HOST: undefined }, { files: { "secrets/db__host": "h" } });
    const changed = copy(settings, { db: { poolSize: 1 } });
    expect(dump(changed)).toEqual({
      pin: "007",
      db: { host: MASK, poolSize: 1, ssl: false, password: MASK },
    });
    expect(changed.db.password.reveal()).toBe(PASSWORD);
    expect(() => copy(settings, { db: { poolSize: 10 } })).toThrow(/db\.poolSize/);
  });

  test("is picked from, extended and parsed", () => {
    const App = Settings(schema, { ...OPTIONS, env: VARIABLES });
    expect(dump(App.pick("db").load(), { revealSecrets: true })).toEqual({ db: VALUE.db });
    expect(App.pick("db").load().db.password).toBeInstanceOf(Secret);
    const more = App.extend({
      wait: t
        .duration()
        .default("1s")
        .transform((ms) => ms * 2),
    }).load();
    expect(copy(more, { pin: "1" })).toMatchObject({ wait: 2000, pin: "1" });
    expect(App.parse(VALUE).db.password.reveal()).toBe(PASSWORD);
    expect(App.safeParse({ ...VALUE, db: { ...VALUE.db, ssl: "off" } }).ok).toBe(false);
  });

  test("does the same as a nested field", () => {
    const variables = Object.fromEntries(
      Object.entries(VARIABLES).map(([name, text]) => [name.replace("APP_", "APP__"), text]),
    );
    const loaded = load({ app: schema }, variables, { secrets: ["app.db.password"] });
    expect(loaded.value).toEqual({ app: VALUE });
    expect(loaded.printed).not.toContain(PASSWORD);
    expect(dump(copy(loaded.settings, { app: { db: { ssl: true } } }))).toEqual({
      app: { ...VALUE, db: { ...VALUE.db, ssl: true, password: MASK } },
    });
  });
});

describe("the library's own rules decide", () => {
  test("a rule across fields keeps its message, even on a field that is not set", () => {
    const schema = z
      .object({ tls: z.boolean(), key: z.string().optional() })
      .refine(({ tls, key }) => !tls || key, { message: "needed for TLS", path: ["key"] });
    expect(load(schema, { TLS: "1" }).issues).toMatchObject([{ path: ["key"], message: "needed for TLS" }]);
  });

  test("text stays text for a field that reads it itself", () => {
    const schema = z.object({
      a: z.preprocess((text) => text === "true", z.boolean()),
      b: z.string().transform(Number),
      c: z.stringbool(),
      d: z.union([z.number(), z.literal("auto")]),
    });
    const loaded = load(schema, { A: "true", B: "1", C: "yes", D: "2" });
    expect(loaded.value).toEqual({ a: true, b: 1, c: true, d: 2 });
    expect({ ...copy(loaded.settings, { d: "auto" }) }).toEqual({ a: true, b: 1, c: true, d: "auto" });
  });

  test("dates, bigints and sets are read from text", () => {
    const schema = z.object({ at: z.date(), big: z.bigint(), ids: z.set(z.number()) });
    expect(load(schema, { AT: "2024-01-15", BIG: "9007199254740993", IDS: "1,2" }).value).toEqual({
      at: new Date("2024-01-15"),
      big: 9007199254740993n,
      ids: new Set([1, 2]),
    });
  });

  test("a group's default is its lowest layer", () => {
    const schema = mini.object({
      db: mini._default(mini.object({ host: mini.string(), port: mini.number() }), { host: "h", port: 1 }),
    });
    expect(load(schema, { DB__PORT: "2" }).value).toEqual({ db: { host: "h", port: 2 } });
  });

  test("a strict object forbids unknown keys, and a loose one keeps them", () => {
    const files = { "a.json": { a: { x: 1 } } };
    expect(load({ a: z.strictObject({}) }, {}, { files }).problems).toEqual(["extra_forbidden a.x"]);
    expect(load({ a: z.looseObject({}) }, {}, { files }).value).toEqual({ a: { x: 1 } });
  });

  test("a random default is not drawn again by copy", () => {
    const { settings } = load(z.object({ id: z.number().default(Math.random), n: z.number().default(1) }));
    expect(copy(settings, { n: 2 }).id).toBe(settings.id);
  });

  test("a schema that holds itself is one value from there on", () => {
    const Node = z.object({
      n: z.number(),
      get next() {
        return Node.optional();
      },
    });
    expect(load(Node, { N: "1", NEXT: '{"n":2}' }).value).toEqual({ n: 1, next: { n: 2 } });
  });
});

describe("what a transform makes of a secret is masked", () => {
  const login = z
    .object({ user: z.string(), password: z.string() })
    .transform(({ user, password }) => ({ user, header: btoa(password) }));

  test("for the whole schema, from a secret file", () => {
    const loaded = load(login, { USER: "app" }, { files: { "secrets/password": PASSWORD } });
    expect(dump(loaded.settings)).toEqual({ user: "app", header: MASK });
    expect(loaded.printed).not.toContain(btoa(PASSWORD));
  });

  test.each([
    [z.object({ login }), {}],
    [{ login }, {}],
  ])("for a group, case %#", (schema) => {
    const loaded = load(
      schema,
      { LOGIN__USER: "app", LOGIN__PASSWORD: PASSWORD },
      { secrets: ["login.password"] },
    );
    expect(loaded.settings.login.header).toBe(btoa(PASSWORD));
    expect(loaded.printed).not.toContain(btoa(PASSWORD));
  });
});

describe("a single field", () => {
  const toUrl = z.string().transform((text) => new URL(text));

  test("whose transform throws reports the value, where it is", () => {
    expect(load({ v: toUrl }, { V: "nope" }).issues).toMatchObject([
      { code: "value_error", path: ["v"], origin: { name: "V" } },
    ]);
    expect(load(z.object({ g: z.object({ v: toUrl }) }), { G__V: "nope" }).issues).toMatchObject([
      { path: ["g", "v"], origin: { name: "G__V" } },
    ]);
  });

  test.each([
    z.coerce.number(),
    z.coerce.bigint(),
    z.preprocess(Number, z.number()),
    v.pipe(v.unknown(), v.transform(Number), v.number()),
  ])("that converts text itself gets no second try, case %#", (field) => {
    expect(load({ v: field }, { V: "true" }).problems).toEqual(["value_error v"]);
  });

  test("that is a coerced boolean reads false as false", () => {
    expect(load({ v: z.coerce.boolean() }, { V: "false" }).value).toEqual({ v: false });
  });

  test("that is Valibot's set names the bad item", () => {
    expect(t.field(v.set(v.number())).safeParse(new Set([1, "x"])).error.issues).toMatchObject([
      { path: [1] },
    ]);
  });
});

test.each([
  [() => Settings(z.string()), /cannot learn the fields/],
  [() => Settings(yup.object({})), /t\.custom\(.*validateSync/],
  [() => Settings(SCHEMAS.Zod.shape.store.unwrap()), /Settings\.oneOf\("kind"/],
  [() => Settings(z.object({ a_b: z.string(), aB: z.string() })).load(), /both answer to A_B/],
  [() => Settings(SCHEMAS.Zod, { secrets: ["db.pasword"] }), /"db.pasword", which is no field/],
  [() => Settings({ key: t.string() }, { secrets: ["key"] }), /t\.secret\(\)/],
  [() => Settings(SCHEMAS.Zod, { defaults: { pin: () => "1" } }), /its own rules/],
  [() => Settings({ v: yup.string() }).load({ v: "a" }), /returned a promise/],
])("a mistake is a DefinitionError, case %#", (declare, message) => {
  expect(declare).toThrow(message);
});
