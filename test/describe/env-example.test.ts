import { dump, Model, Settings, t } from "basesettings";
import { envExample } from "basesettings/describe";
import { dotenv } from "basesettings/dotenv";
import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { folderWith, writeFiles } from "../support/files.js";

/** Loads from the text of a `.env` file, and takes any warning for a failure. */
function loadText(settings, text, baseDir = folderWith()) {
  writeFiles(baseDir, { ".env": text });
  const onWarning = (warning) => expect.unreachable(warning.message);
  return settings.load({}, { baseDir, env: {}, sources: [dotenv()], onWarning });
}

const assignments = (text) => text.split("\n").filter((line) => /^(?:# )?\w+=/.test(line));
const uncommented = (text) => text.replace(/^# (\w+=.+)$/gm, "$1");
const filled = (text, values) => text.replace(/^(\w+)=$/gm, (_, name) => `${name}=${values[name] ?? ""}`);

test("gives each variable its real name, description, type and allowed values", () => {
  class Database extends Model(
    { url: t.postgresUrl().env("DATABASE_URL"), password: t.secret() },
    { description: "The main store" },
  ) {}
  class App extends Settings(
    {
      db: Database,
      logLevel: t.enum(["debug", "info"]).default("info").describe("How much to log"),
      workers: t
        .int({ min: 1, max: 8 })
        .optional()
        .meta({ deprecated: "use threads", examples: [2] }),
    },
    { envPrefix: "APP", nestedDelimiter: "_" },
  ) {}
  expect(envExample(App)).toBe(`# --- App ---

# How much to log
# (string: debug or info)
# APP_LOG_LEVEL=info

# Deprecated: use threads
# (integer: 1 to 8; for example 2; optional)
# APP_WORKERS=

# --- db ---
# The main store

# (URL: postgres:// or postgresql://; required)
# Also read from APP_DB_URL.
DATABASE_URL=

# (secret string; required)
# Also read from APP_DB_PASSWORD_FILE (a path).
APP_DB_PASSWORD=
`);
});

test("a default of any type loads as itself once its line is in force", () => {
  const fields = {
    big: t.bigint().default(2n ** 70n),
    when: t.datetime().default(new Date(0)),
    wait: t.duration().default("1h30m"),
    key: t.bytes({ encoding: "hex" }).default(Uint8Array.of(0, 255)),
    match: t.regexp().default(/^a#b$/i),
    from: t.nameEmail().default({ name: "Ops, Team", email: "ops@example.com" }),
    json: t.json(t.string()).default('"a"'),
    none: t.int().nullable().default(null),
    blank: t.string().default(""),
    empty: t.array(t.int()).default([]),
    commas: t.array(t.string()).default(["a,b", " c"]),
    paths: t.set(t.string(), { separator: ":" }).default(new Set(["a", "b"])),
    servers: t.array(t.object({ hostName: t.string() })).default([{ hostName: "it's" }]),
    labels: t.record(t.string()).default({ Team: "a=b" }),
    either: t.union([t.int(), t.object({ a: t.int() })]).default({ a: 1 }),
    group: t.object({ a: t.int().default(1), b: t.int() }).default({ a: 2, b: 3 }),
  };
  const App = Settings(fields);
  const text = uncommented(envExample(App));
  expect(text.match(/^\w+=.+$/gm)).toHaveLength(Object.keys(fields).length + 1);
  expect(dump(loadText(App, text))).toEqual(dump(App.load({}, { env: {} })));
});

test("it loads whatever a default or a description holds, and so does each line that is put in force", () => {
  const pieces = [
    "'",
    '"',
    "`",
    "#",
    " #",
    "$",
    "${X}",
    "${",
    "}",
    "\\",
    "\\n",
    "\n",
    "\r",
    " ",
    "\t",
    "a",
    "é",
    "\u2028",
    "=",
    "\nLAST=x",
    "null",
  ];
  const awkward = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join(""));
  const baseDir = folderWith();
  let written = 0;
  fc.assert(
    fc.property(awkward, awkward, awkward, (first, second, description) => {
      const App = Settings(
        {
          first: t.string().default(first),
          second: t.string().default(second).describe(description),
          last: t.int(),
        },
        { description },
      );
      const text = filled(envExample(App), { LAST: "1" });
      expect(assignments(text)).toHaveLength(3);
      expect(dump(loadText(App, text, baseDir))).toEqual({ first, second, last: 1 });
      expect(dump(loadText(App, uncommented(text), baseDir))).toEqual({ first, second, last: 1 });
      if (/^# FIRST=./m.test(text)) written++;
    }),
    { seed: 6, numRuns: 300 },
  );
  expect(written).toBeGreaterThan(225);
});

test("a default that no line can give is told in words", () => {
  expect(envExample(Settings({ a: t.string().default("\x1b[0m") }))).toContain(
    "# (string; the default is \\u001b[0m)\n# A=\n",
  );
});

test("no secret's default is shown, no computed default is called, and no source is read", () => {
  const never = vi.fn();
  const App = Settings(
    {
      token: t
        .secret()
        .default("hunter2")
        .meta({ examples: ["hunter2"] }),
      db: t.object({ host: t.string(), password: t.secret() }).default({ host: "db", password: "hunter2" }),
      login: t.secret(t.object({ pin: t.string().default("hunter2") })),
      keys: t.record(t.secret()).default({ a: "hunter2" }),
      cache: t.redisUrl().default("redis://:hunter2@cache"),
      id: t.string().default(never),
    },
    { sources: [{ name: "spy", read: never }] },
  );
  const text = envExample(App);
  expect(text).not.toContain("hunter2");
  expect(text).toContain("the default is redis://:**********@cache");
  expect(assignments(text)).toEqual([
    "# TOKEN=",
    "# KEYS=",
    "# CACHE=",
    "# ID=",
    "# DB__HOST=db",
    "# DB__PASSWORD=",
    "# LOGIN__PIN=",
  ]);
  expect(never).not.toHaveBeenCalled();
});

test("an optional group stays absent, and a group that holds itself ends", () => {
  class Link extends Model({ host: t.string(), next: t.lazy(() => Link).optional() }) {}
  const App = Settings({ proxy: t.field(Link).optional() });
  expect(envExample(App)).toContain("# (string; required when proxy is set)\n# PROXY__HOST=\n");
  expect(assignments(envExample(App))).toEqual(["# PROXY__HOST=", "# PROXY__NEXT="]);
  expect(dump(loadText(App, envExample(App)))).toEqual({});
});

const store = t.taggedUnion("kind", [
  t.object({ kind: t.literal("s3"), bucket: t.string(), retries: t.int().default(3) }),
  t.object({ kind: t.literal("disk"), root: t.string(), retries: t.int().default(3) }),
]);

test("a tagged union has one tag, and loads with the blanks of either variant filled", () => {
  const App = Settings({ store });
  const text = envExample(App);
  expect(text).toContain("# (string: s3 or disk; required)\nSTORE__KIND=\n");
  expect(text).toContain(
    "# (string; required when store.kind is s3)\n# Left blank, it is read as empty and not as missing.\nSTORE__BUCKET=\n",
  );
  expect(text).toContain("# (integer)\n# STORE__RETRIES=3\n");
  expect(loadText(App, filled(text, { STORE__KIND: "disk", STORE__ROOT: "/x" })).store).toEqual({
    kind: "disk",
    root: "/x",
    retries: 3,
  });
});

test("a tagged union with a default needs nothing", () => {
  const text = envExample(Settings({ store: store.default({ kind: "disk", root: "/x" }) }));
  expect(assignments(text)).toEqual([
    "# STORE__KIND=disk",
    "# STORE__BUCKET=",
    "# STORE__RETRIES=3",
    "# STORE__ROOT=/x",
  ]);
});

test("a tagged union with a computed default needs nothing either", () => {
  const text = envExample(Settings({ store: store.default(() => expect.unreachable()) }));
  expect(assignments(text)).toEqual([
    "# STORE__KIND=",
    "# STORE__BUCKET=",
    "# STORE__RETRIES=",
    "# STORE__ROOT=",
  ]);
});

test("a oneOf loader leaves blank what all of its classes need", () => {
  const Base = Settings({ port: t.port() });
  const classes = [
    Base.extend({ stage: t.literal("dev") }),
    Base.extend({ stage: t.literal("prod"), key: t.secret() }),
  ];
  const loader = Settings.oneOf("stage", classes, { envPrefix: "APP_" });
  const text = envExample(loader);
  expect(assignments(text)).toEqual(["APP_PORT=", "APP_STAGE=", "# APP_KEY="]);
  expect(text).toContain("required when stage is prod");
  expect(loadText(loader, filled(text, { APP_PORT: "1", APP_STAGE: "dev" })).port).toBe(1);
});

test("a group with no fields asks for nothing", () => {
  expect(assignments(envExample(Settings({ later: t.object({}) })))).toEqual([]);
});

test("a name that a .env file cannot hold is only mentioned", () => {
  const text = envExample(Settings({ db: t.object({ host: t.string() }) }, { nestedDelimiter: ":" }));
  expect(text).toContain("# Set DB:HOST in the environment");
  expect(text).not.toMatch(/^[^#\n]/m);
});

test("it takes only settings", () => {
  expect(() => envExample(Model({}))).toThrow(
    "envExample takes a Settings class or a Settings.oneOf loader.",
  );
});

test("says where a blank that is not filled in would load", () => {
  const warns = (field, options = {}) => envExample(Settings({ field }, options)).includes("# Left blank");
  expect([warns(t.string()), warns(t.array(t.int()))]).toEqual([true, true]);
  for (const field of [t.secret(), t.int(), t.string({ minLength: 1 }), t.string().default("a")])
    expect(warns(field)).toBe(false);
  expect(warns(t.string(), { ignoreEmpty: true })).toBe(false);
  expect(warns(t.string(), { strings: { minLength: 1 } })).toBe(false);
});
