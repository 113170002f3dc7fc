// Declarations that 0.1.0 took. What it generated for them is in generated/, which must never be rewritten.
export function declare({ Settings, t }) {
  class Database extends Settings(
    {
      url: t
        .url({ schemes: ["postgres"] })
        .default("postgres://app:hunter2@db/shop")
        .env("DATABASE_URL"),
      poolSize: t.int({ min: 1, max: 100 }).default(10).alias("maxConnections"),
      password: t.secret(t.string({ minLength: 8 }).describe("Of the user app")),
    },
    { envPrefix: "PG", description: "The main database" },
  ) {}

  class App extends Settings(
    {
      name: t
        .string({ pattern: /^\w+$/ })
        .describe("Shown in | logs")
        .meta({ examples: ["shop"] }),
      banner: t.string().default("It's #1\n$HOME"),
      port: t.port().default(8080).flag({ short: "p" }),
      debug: t.boolean().default(false).meta({ deprecated: "use logLevel" }),
      logLevel: t.enum(["debug", "info"]).default("info"),
      ratio: t.number({ gt: 0, lt: 1 }).nullable().default(null),
      serial: t.bigint({ multipleOf: 2n }).default(4n),
      price: t.decimal({ maxDigits: 5, decimalPlaces: 2 }).optional(),
      timeout: t.duration({ min: "1s" }).default("30s"),
      upload: t.byteSize({ max: "1GiB" }).default("10MB"),
      startedAt: t.datetime().default(() => new Date()),
      window: t.tuple([t.date(), t.time()]).optional(),
      hosts: t.array(t.hostname(), { separator: ";" }).default(["a", "b"]),
      trusted: t.set(t.union([t.ip({ version: 4 }), t.cidr()])).default([]),
      owners: t.record(t.nameEmail()).default({ ops: "Ops <ops@example.com>" }),
      contact: t.email().optional(),
      id: t.uuid().optional(),
      filter: t.regexp().default(/^a/i),
      plugin: t.importable().optional(),
      root: t.path({ kind: "directory" }).default(".").flag({ positional: true }),
      salt: t.bytes({ encoding: "hex" }).default("00ff"),
      extras: t.json().optional(),
      db: Database,
      cache: t.object({ host: t.hostname() }).optional(),
      store: t.taggedUnion("kind", [
        t.object({ kind: t.literal("disk").default("disk"), folder: t.path().default("data") }),
        t.object({ kind: t.literal("s3"), bucket: t.string() }),
      ]),
    },
    { envPrefix: "APP_", profile: { from: "APP_ENV", default: "development" } },
  ) {}

  class Local extends Settings({ mode: t.literal("local").default("local"), port: t.port().default(80) }) {}
  class Cloud extends Settings({ mode: t.literal("cloud"), port: t.port().default(80), token: t.secret() }) {}

  return { App, loader: Settings.oneOf("mode", [Local, Cloud]) };
}

/** The text of each generated file, by its name. */
export function generate({ App, loader }, { envExample, markdown, jsonSchema, helpText }) {
  const files = { "app.help.txt": `${helpText(App, { programName: "app", width: 100 })}\n` };
  for (const [name, settings] of Object.entries({ app: App, loader })) {
    files[`${name}.env.txt`] = envExample(settings);
    files[`${name}.markdown.txt`] = markdown(settings);
    for (const mode of ["input", "output", "file"])
      files[`${name}.${mode}-schema.txt`] = `${JSON.stringify(jsonSchema(settings, { mode }))}\n`;
  }
  return files;
}
