// Every type is read the same way from every kind of source.
import { resolve } from "node:path";
import { env, jsonFile, type Schema, Settings, type Source, secretsDir, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { tomlFile } from "basesettings/toml";
import { yamlFile } from "basesettings/yaml";
import { describe, expect, test } from "vitest";
import { type Files, folderWith } from "../../support/files.js";

interface Sample {
  schema: Schema;
  /** As a variable holds it. */
  text: string;
  /** The result, if it is not the text. */
  value?: unknown;
  /** As JSON and TOML write it, if not as a string. */
  json?: string;
  toml?: string;
}

const UUID = "123e4567-e89b-12d3-a456-426614174000";
const list = (schema: Schema, value: unknown): Sample => ({ schema, text: "1,2", value, json: "[1, 2]" });
const table = (schema: Schema): Sample => ({
  schema,
  text: '{"a": 1}',
  value: { a: 1 },
  json: '{"a": 1}',
  toml: "{ a = 1 }",
});
const bare = (schema: Schema, text: string, value: unknown): Sample => ({ schema, text, value, json: text });

const SAMPLES: Record<Exclude<keyof typeof t, "instanceOf">, Sample> = {
  string: { schema: t.string(), text: "007" },
  int: bare(t.int(), "-7", -7),
  number: bare(t.number(), "1.5", 1.5),
  bigint: bare(t.bigint(), "9007199254740993", 9007199254740993n),
  decimal: bare(t.decimal(), "19.90", "19.90"),
  port: bare(t.port(), "8080", 8080),
  boolean: bare(t.boolean(), "false", false),
  literal: bare(t.literal(2), "2", 2),
  enum: { schema: t.enum(["no", "yes"]), text: "NO", value: "no" },
  hostname: { schema: t.hostname(), text: "db.example.com" },
  ip: { schema: t.ip(), text: "2001:db8::1" },
  cidr: { schema: t.cidr(), text: "10.0.0.0/8" },
  uuid: { schema: t.uuid(), text: UUID },
  email: { schema: t.email(), text: "ops@example.com" },
  nameEmail: {
    schema: t.nameEmail(),
    text: "Ops <ops@example.com>",
    value: { name: "Ops", email: "ops@example.com" },
  },
  url: { schema: t.url(), text: "s3://bucket/key" },
  httpUrl: { schema: t.httpUrl(), text: "https://example.com/?a=1" },
  postgresUrl: { schema: t.postgresUrl(), text: "postgres://app:pass@a,b/app" },
  mysqlUrl: { schema: t.mysqlUrl(), text: "mysql://db/app" },
  redisUrl: { schema: t.redisUrl(), text: "redis://cache/0" },
  amqpUrl: { schema: t.amqpUrl(), text: "amqp://broker" },
  mongoUrl: { schema: t.mongoUrl(), text: "mongodb://db/app" },
  datetime: {
    schema: t.datetime(),
    text: "2024-01-15T10:30:00",
    value: new Date("2024-01-15T10:30:00Z"),
    toml: "2024-01-15T10:30:00",
  },
  date: { schema: t.date(), text: "2024-01-15", toml: "2024-01-15" },
  time: { schema: t.time(), text: "10:30:00", toml: "10:30:00" },
  duration: { schema: t.duration(), text: "1m30s", value: 90_000 },
  byteSize: { schema: t.byteSize(), text: "1KiB", value: 1024 },
  path: { schema: t.path(), text: resolve("/srv/app") },
  bytes: { schema: t.bytes(), text: "ab", value: new Uint8Array([97, 98]) },
  regexp: { schema: t.regexp(), text: "/^a+/i", value: /^a+/i },
  importable: { schema: t.importable(), text: "node:path:join", value: { specifier: "node:path:join" } },
  json: table(t.json()),
  array: list(t.array(t.int()), [1, 2]),
  set: list(t.set(t.int()), new Set([1, 2])),
  tuple: list(t.tuple([t.int(), t.int()]), [1, 2]),
  record: table(t.record(t.int())),
  object: table(t.object({ a: t.int() })),
  taggedUnion: table(t.taggedUnion("a", [t.object({ a: t.literal(1) }), t.object({ a: t.literal(2) })])),
  union: bare(t.union([t.literal("auto"), t.int()]), "4", 4),
  lazy: bare(
    t.lazy(() => t.int()),
    "4",
    4,
  ),
  field: bare(t.field(t.int()), "4", 4),
  secret: bare(
    t.secret(t.int()).transform((secret) => secret.reveal()),
    "4",
    4,
  ),
  unknown: { schema: t.unknown(), text: "anything" },
  custom: { schema: t.custom((value) => `<${value}>`), text: "a", value: "<a>" },
};

function load<Out>(schema: Schema<Out>, source: Source, files: Files, variables = {}) {
  const options = {
    baseDir: folderWith(files),
    env: variables,
    onWarning: (issue: unknown) => expect.fail(JSON.stringify(issue)),
  };
  return Settings({ value: schema }, { sources: [source] }).load({}, options).value;
}

describe.each(Object.entries(SAMPLES))("t.%s", (_name, sample) => {
  const { schema, text, value = text, json = JSON.stringify(text), toml = json } = sample;

  test("from a variable and from .env", () => {
    expect(load(schema, env(), {}, { VALUE: text })).toEqual(value);
    expect(load(schema, dotenv(), { ".env": `VALUE='${text}'` })).toEqual(value);
  });

  test.each([
    ["lax", schema],
    ["strict", schema.strict()],
  ])("from config files, when %s", (mode, field) => {
    // Only a text source may spell a strict enum in another case.
    const spelt = (written: string) =>
      mode === "strict" && schema.type.kind === "enum" ? written.toLowerCase() : written;
    expect(load(field, jsonFile("a.json"), { "a.json": `{ "value": ${spelt(json)} }` })).toEqual(value);
    expect(load(field, tomlFile("a.toml"), { "a.toml": `value = ${spelt(toml)}` })).toEqual(value);
    expect(load(field, yamlFile("a.yaml"), { "a.yaml": `value: ${sample.json ?? text}` })).toEqual(value);
  });

  test("as a list item", () => {
    const items = t.array(schema, { separator: ";" });
    expect(load(items, env(), {}, { VALUE: `[${json}, ${json}]` })).toEqual([value, value]);
    expect(load(items, env(), {}, { VALUE__0: text })).toEqual([value]);
    expect(load(items, tomlFile("a.toml"), { "a.toml": `value = [${toml}]` })).toEqual([value]);
    if (!text.startsWith("{"))
      expect(load(items, env(), {}, { VALUE: `${text}; ${text}` })).toEqual([value, value]);
  });

  test("inside t.secret", () => {
    const secret = t.secret(schema);
    expect(load(secret, env(), {}, { VALUE: text })?.reveal()).toEqual(value);
    expect(load(secret, secretsDir("secrets"), { "secrets/value": text })?.reveal()).toEqual(value);
    expect(load(secret, tomlFile("a.toml"), { "a.toml": `value = ${toml}` })?.reveal()).toEqual(value);
  });
});

test("t.instanceOf takes its instance from code, alone, in a list and in a secret", () => {
  class Client {}
  const client = new Client();
  const type = t.instanceOf(Client);
  const App = Settings({ one: type, many: t.array(type), hidden: t.secret(type) });
  const { one, many, hidden } = App.load({ one: client, many: [client], hidden: client }, { env: {} });
  for (const found of [one, many[0], hidden.reveal()]) expect(found).toBe(client);
});
