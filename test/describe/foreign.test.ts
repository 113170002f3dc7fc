// An object schema of Zod, Valibot or ArkType is described field by field, as a class or as a group.
import { type } from "arktype";
import { dump, Settings, t } from "basesettings";
import { cli, helpText, toArgs } from "basesettings/cli";
import { envExample, jsonSchema, markdown } from "basesettings/describe";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { compile } from "../support/ajv.js";

const help = (settings) => helpText(settings, { width: 200 });
const texts = (settings) => [envExample(settings), markdown(settings), help(settings)];
const schemas = (settings) =>
  ["input", "output", "file"].map((mode) => JSON.stringify(jsonSchema(settings, { mode })));
const everything = (settings) => [...texts(settings), ...schemas(settings)].join("\n");

const SCHEMAS = {
  Zod: z.object({
    name: z.string().describe("Shown in logs"),
    level: z.enum(["debug", "info"]).optional(),
    db: z.object({ poolSize: z.int(), password: z.string().default("hunter2") }),
  }),
  Valibot: v.object({
    name: v.pipe(v.string(), v.description("Shown in logs")),
    level: v.optional(v.picklist(["debug", "info"])),
    db: v.object({ poolSize: v.pipe(v.number(), v.integer()), password: v.optional(v.string(), "hunter2") }),
  }),
  ArkType: type({
    name: type("string").describe("Shown in logs"),
    "level?": "'debug' | 'info'",
    db: { poolSize: "number.integer", password: "string = 'hunter2'" },
  }),
};

const CASES = Object.entries(SCHEMAS).flatMap(([library, schema]) => [
  {
    title: `${library} as a class`,
    App: Settings(schema, { secrets: ["db.password"], envPrefix: "APP_", env: {} }),
    prefix: "APP_",
    wrap: (value) => value,
  },
  {
    title: `${library} as a field`,
    App: Settings({ app: schema }, { secrets: ["app.db.password"], env: {} }),
    prefix: "APP__",
    wrap: (app) => ({ app }),
  },
]);

describe.each(CASES)("$title", ({ App, prefix, wrap }) => {
  const input = { name: "shop", db: { poolSize: 2 } };

  test("each field has its variable, its type, its need and its description", () => {
    expect(envExample(App)).toContain(`# (integer; required)\n${prefix}DB__POOL_SIZE=\n`);
    expect(envExample(App)).toContain(`# (string: debug or info; optional)\n# ${prefix}LEVEL=\n`);
    expect(markdown(App)).toMatch(new RegExp(`\`${prefix}DB__POOL_SIZE\` +\\| integer +\\| \\*\\*required`));
    expect(help(App)).toMatch(/db\.pool-size <integer> +\[required\]/);
    for (const text of [...texts(App), ...schemas(App)]) expect(text).toContain("Shown in logs");
  });

  test("the variables that the example leaves blank are enough to load", () => {
    const names = envExample(App).match(/^\w+(?==$)/gm);
    const settings = App.load({}, { env: Object.fromEntries(names.map((name) => [name, "2"])) });
    expect(settings).toMatchObject(wrap({ name: "2", db: { poolSize: 2 } }));
  });

  test("a path in secrets is a secret, whose default is written nowhere", () => {
    expect(envExample(App)).toContain(`Also read from ${prefix}DB__PASSWORD_FILE`);
    for (const text of schemas(App)) expect(text).toContain('"writeOnly":true');
    expect(everything(App)).not.toContain("hunter2");
  });

  test.each([
    [input],
    [{ ...input, level: "loud" }],
    [{ ...input, db: { poolSize: 1.5 } }],
    [{ db: input.db }],
  ])("the input schema agrees with parse on %j", (value) =>
    expect(compile(jsonSchema(App))(wrap(value))).toBe(App.safeParse(wrap(value)).ok),
  );

  test("the output schema takes a dump", () => {
    const dumped = dump(App.load(wrap(input)), { mode: "json" });
    expect(compile(jsonSchema(App, { mode: "output" }))(dumped)).toBe(true);
  });

  test("a file may leave fields out and spell keys its own way, but not invent them", () => {
    const accepts = compile(jsonSchema(App, { mode: "file" }));
    const groups = [{ pool_size: 2 }, { pool_size: "many" }, { pool: 2 }];
    expect(groups.map((db) => accepts(wrap({ db })))).toEqual([true, false, false]);
  });

  test("toArgs loads back, and writes no secret", () => {
    const settings = App.load(wrap(input));
    const args = toArgs(settings);
    expect(args.join(" ")).not.toMatch(/hunter2|\*/);
    expect(App.load({}, { sources: [cli({ args })] })).toEqual(settings);
  });
});

test.each([
  ["Zod", z.object({ port: z.number().default(5432) })],
  ["Valibot", v.object({ port: v.optional(v.number(), 5432) })],
])("a default of %s is shown", (_, schema) => {
  for (const App of [Settings(schema), Settings({ db: schema })]) {
    expect(envExample(App)).toContain("PORT=5432");
    for (const text of [...texts(App), JSON.stringify(jsonSchema(App))]) expect(text).toContain("5432");
  }
});

describe.each([
  [
    "Zod",
    z.object({ size: z.int().min(1).max(9), tags: z.array(z.string().min(2)), at: z.date().optional() }),
  ],
  ["ArkType", type({ size: "1 <= number.integer <= 9", tags: "(string >= 2)[]", "at?": "Date" })],
])("the limits of %s, beside a date that JSON Schema cannot express", (_, db) => {
  const App = Settings({ db });

  test("are put into words", () => {
    for (const text of texts(App)) expect(text).toContain("1 to 9");
  });

  test.each(["input", "file"])("hold in the %s schema", (mode) => {
    const accepts = compile(jsonSchema(App, { mode }));
    const changes = [{}, { size: 10 }, { tags: ["a"] }];
    expect(changes.map((change) => accepts({ db: { size: 9, tags: ["ab"], ...change } }))).toEqual([
      true,
      false,
      false,
    ]);
  });
});

test("blank is said to be a value only where the library's limits allow it", () => {
  const warns = (name) => envExample(Settings(z.object({ name }))).includes("Left blank");
  expect([z.string(), z.string().min(1), z.url()].map(warns)).toEqual([true, false, false]);
});

test("a default that varies is called computed, and its value is written nowhere", () => {
  let count = 0;
  const next = () => `drawn-${count++}`;
  const schema = z.object({
    id: z.string().default(next),
    either: z.union([z.string(), z.number()]).default(next),
    jobs: z.array(z.object({ id: z.string().default(next) })),
  });
  for (const App of [Settings(schema), Settings({ app: schema })]) {
    expect(envExample(App)).toContain("its default is computed");
    expect(everything(App)).not.toContain("drawn");
  }
});

test.each([
  ["a group's default", z.object({ key: z.string() }).default({ key: "hunter2" }), "db.key"],
  ["an example", z.object({ key: z.string().meta({ examples: ["hunter2"] }) }), "db.key"],
  ["a choice", z.object({ key: z.enum(["hunter2", "other"]) }), "db.key"],
  ["a whole group", z.object({ key: z.string().default("hunter2") }), "db"],
  ["a record", z.record(z.string(), z.string()).default({ key: "hunter2" }), "db"],
  ["a union", z.object({ key: z.union([z.string(), z.number()]).default("hunter2") }), "db.key"],
  ["a transformed group", z.object({ key: z.string().default("hunter2") }).transform((db) => db), "db.key"],
  [
    "a variant",
    z.discriminatedUnion("kind", [
      z.object({ kind: z.literal("a"), key: z.string().default("hunter2") }),
      z.object({ kind: z.literal("b") }),
    ]),
    "db.key",
  ],
])("a secret is not written from %s", (_, db, path) => {
  expect(everything(Settings({ db }))).toContain("hunter2");
  for (const declared of [{ db }, z.object({ db })])
    expect(everything(Settings(declared, { secrets: [path] }))).not.toContain("hunter2");
});

test("a derived default of a group comes ahead of the library's defaults in it", () => {
  const db = z.object({ host: z.string(), user: z.string().default("unused") });
  const App = Settings(
    { name: t.string(), db },
    { defaults: { db: (s) => ({ host: s.name, user: s.name }) } },
  );
  expect(envExample(App)).toContain("its default is computed)\n# DB__HOST=\n");
  expect(jsonSchema(App).required).toEqual(["name"]);
  expect(everything(App)).not.toContain("unused");
});

test('fileVariables: "all" reaches the fields of a schema', () => {
  const App = Settings(z.object({ db: z.object({ host: z.string() }) }), { fileVariables: "all" });
  expect(envExample(App)).toContain("Also read from DB__HOST_FILE");
});

test("a group's own variable and its old name reach its fields", () => {
  const db = t.field(z.object({ host: z.string() }));
  const App = Settings({ db: db.env("PG", { only: true }).renamedFrom("database") }, { env: {} });
  const [name] = envExample(App).match(/^\w+(?==$)/m);
  expect(App.load({}, { env: { [name]: "h" } }).db.host).toBe("h");
  for (const text of texts(App)) expect(text).not.toMatch(/DB__|DATABASE/);
  expect(jsonSchema(App, { mode: "file" }).properties.database).toMatchObject({ deprecated: true });
});

test("the output schema of a transformed class does not ask for its input's fields", () => {
  const App = Settings(z.object({ HOST: z.string() }).transform(({ HOST }) => ({ host: HOST })));
  const dumped = dump(App.parse({ HOST: "h" }), { mode: "json" });
  expect(compile(jsonSchema(App, { mode: "output" }))(dumped)).toBe(true);
});

test("the default that a transform makes a secret from is written nowhere", () => {
  const schema = z
    .object({ DB_PASSWORD: z.string().default("hunter2"), PORT: z.int().default(5432) })
    .transform((given) => ({ password: given.DB_PASSWORD, port: given.PORT }));
  const whole = Settings(schema, { secrets: ["password"], env: {} });
  const group = Settings({ db: schema }, { secrets: ["db.password"], env: {} });
  for (const App of [whole, group]) {
    expect(everything(App)).not.toContain("hunter2");
    expect(envExample(App)).toContain("PORT=5432");
  }
  expect(whole.load().password.reveal()).toBe("hunter2");
});
