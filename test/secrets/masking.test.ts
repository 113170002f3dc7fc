import { inspect } from "node:util";
import { env, explain, type Field, Settings, type Source, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { load, MASK, PASSWORD, show } from "../settings/loading.js";

const URL_WITH_PASSWORD = `postgres://app:${PASSWORD}@db/app`;
const repeat = (value: unknown): never => {
  throw new Error(`bad ${typeof value === "string" ? value : JSON.stringify(value)}`);
};

/** Loads, checks that the password is in nothing that is printed, and gives the outcome. */
function hidden(...given: Parameters<typeof load>) {
  const outcome = load(...given);
  expect(outcome.printed.toLowerCase()).not.toContain("hunter2");
  return outcome;
}

describe("a secret field", () => {
  test.each<[Field, string, string]>([
    [t.secret(t.int()), PASSWORD, "int_parsing v"],
    [t.secret(t.json()), PASSWORD, "json_invalid v"],
    [t.secret(t.regexp()), `(${PASSWORD}`, "pattern_regex v"],
    [t.object({ key: t.secret() }), `{"key":"${PASSWORD}`, "json_invalid v"],
    [t.secret(t.record(t.int())), `${PASSWORD}=x`, `int_parsing v.${MASK}`],
    [t.secret(t.record(t.array(t.int()))), `{"${PASSWORD}":{}}`, `list_type v.${MASK}`],
    [t.secret(t.object({})), `{"${PASSWORD}":1}`, `unknown_key v.${MASK}`],
  ])("hides bad input, keys included, case %#", (v, text, problem) => {
    expect(hidden({ v }, { V: text }).problems).toEqual([problem]);
  });

  test("hides a key in the origin too", () => {
    const v = t.secret(t.record(t.array(t.int())));
    expect(hidden({ v }, {}, { files: { "a.json": { v: { [PASSWORD]: {} } } } }).issues).toMatchObject([
      { origin: { name: "v", file: "a.json" } },
    ]);
  });

  test("hides a bad default", () => {
    expect(hidden({ v: t.secret(t.string({ minLength: 99 })).default(PASSWORD) }).problems).toEqual([
      "string_too_short v",
    ]);
  });

  test("hides a value given one level too high", () => {
    const files = { "a.json": { db: PASSWORD } };
    expect(hidden({ db: t.object({ key: t.secret() }) }, {}, { files }).problems).toEqual(["model_type db"]);
  });

  test("hides what a transform makes of it", () => {
    const v = t.secret().transform((key) => `Bearer ${key.reveal()}`);
    expect(hidden({ v }, { V: PASSWORD }).settings.v).toBe(`Bearer ${PASSWORD}`);
  });

  test("hides a value that a before has moved out of it", () => {
    const before = (input: unknown) => ({ n: (input as { key: string }).key });
    const g = t.object({ key: t.secret().optional(), n: t.int() }, { before });
    expect(hidden({ g }, { G__KEY: PASSWORD }).problems).toEqual(["int_parsing g.n"]);
  });
});

describe("a value from a secret source", () => {
  const list = t.array(t.string());

  test.each<[Field, string]>([
    [t.string(), PASSWORD],
    [t.string().transform((text) => text.toUpperCase()), PASSWORD],
    [list, `a,${PASSWORD}`],
    [t.set(t.string()), PASSWORD],
    [t.record(t.string()), `a=${PASSWORD}`],
    [t.record(t.string(), { keys: t.string() }), `a=${PASSWORD}`],
    [t.object({ inner: t.object({ list }) }), `{"inner":{"list":["${PASSWORD}"]}}`],
    [t.object({ a: t.string() }).before((a) => ({ a })), PASSWORD],
    [t.union([t.int(), list]), PASSWORD],
  ])("is usable but never printed, whatever its type, case %#", (v, text) => {
    const { value } = hidden({ v }, {}, { files: { "secrets/v": text } });
    expect(value).toEqual(load({ v }, { V: text }).value);
  });

  test("is hidden when it is bad, and when it is expanded into another value", () => {
    expect(hidden({ v: t.int() }, {}, { files: { "secrets/v": PASSWORD } }).problems).toEqual([
      "int_parsing v",
    ]);
    const fields = { key: t.secret(), header: t.string() };
    const { settings } = hidden(fields, { KEY: PASSWORD }, { files: { ".env": "HEADER=Bearer ${KEY}" } });
    expect(settings.header).toBe(`Bearer ${PASSWORD}`);
  });

  test("does not mask the value that overrides it", () => {
    const { settings } = hidden({ v: t.string() }, { V: "shown" }, { files: { "secrets/v": PASSWORD } });
    expect(JSON.stringify(settings)).toBe('{"v":"shown"}');
  });
});

describe("a URL's password", () => {
  test("is masked when the settings or a group is printed or dumped", () => {
    const fields = { db: t.object({ url: t.postgresUrl() }), all: t.array(t.url()) };
    const { settings } = hidden(fields, { DB__URL: URL_WITH_PASSWORD, ALL: URL_WITH_PASSWORD });
    expect(settings.db.url).toBe(URL_WITH_PASSWORD);
    expect(JSON.stringify(settings.db)).toBe(`{"url":"postgres://app:${MASK}@db/app"}`);
  });

  test("is masked in a test runner's message", () => {
    const { settings } = load({ url: t.url() }, { URL: URL_WITH_PASSWORD });
    expect(() => expect(settings).toBe(1)).toThrow(/^(?!.*hunter2).*to be 1/s);
  });

  test.each([
    `redis://:${PASSWORD}@h`,
    `https://me@example.com:${PASSWORD}@h`,
    `postgres://u:a@b/c#${PASSWORD}@h`,
    `jdbc:postgresql://h/db?user=a&password=${PASSWORD}`,
  ])("is found in %s", (text) => {
    expect(hidden({ v: t.string() }, { V: text }).settings.v).toBe(text);
  });

  test.each([
    "https://h:8080/@me",
    "postgres://h:5432/db?user=me@server",
    "ssh://git@h/a",
    "http://[::1]:80/a@b",
  ])("is not seen in %s", (v) =>
    expect(JSON.stringify(load({ v: t.string() }, { V: v }).settings)).toBe(JSON.stringify({ v })),
  );

  test.each([`mysql://u:${PASSWORD}@h`, `u:${PASSWORD}@h`, `postgres://u:${PASSWORD}`])(
    "is masked in the bad URL %s",
    (text) => {
      expect(hidden({ v: t.postgresUrl() }, { V: text }).report).toContain(`u:${MASK}`);
    },
  );

  test("is masked when a list's separator cuts it in two", () => {
    expect(hidden({ v: t.array(t.int()) }, { V: `redis://u:a,${PASSWORD}@h` }).issues).toHaveLength(2);
  });
});

describe("a validator's message", () => {
  const messageOf = (...given: Parameters<typeof load>) =>
    hidden(...given).issues.map(({ message }) => message);

  test.each<Field>([
    t.secret(t.string().check(repeat)),
    t.secret().before(repeat),
    t.secret().check((key) => repeat(key.reveal().toUpperCase())),
    t.secret().check((key, ctx) => ctx.fail(`bad ${key.reveal()}`)),
  ])("has the secret replaced by the mask, case %#", (v) => {
    expect(messageOf({ v }, { V: PASSWORD })).toEqual([`bad ${MASK}`]);
  });

  test("also a sibling from a secrets directory", () => {
    const fields = { a: t.string(), b: t.string().check((_, ctx) => repeat(ctx.data.a)) };
    expect(messageOf(fields, { B: "x" }, { files: { "secrets/a": PASSWORD } })).toEqual([`bad ${MASK}`]);
  });

  test("also a URL's password on its own, decoded or not", () => {
    const v = t.url().check((url) => repeat(decodeURIComponent(new URL(url).password)));
    expect(messageOf({ v }, { V: "redis://u:hunter2%21@h" })).toEqual([`bad ${MASK}`]);
  });

  test("also the value of an unknown key", () => {
    const g = t.object({}, { before: repeat });
    expect(messageOf({ g }, { G: `{"stray":"${PASSWORD}"}` })).toEqual([`bad {"stray":"${MASK}"}`]);
  });

  test("also a part of the secret, and the secret escaped", () => {
    const part = t.secret().check((key) => repeat(`${key.reveal().slice(0, 10)}...`));
    const escaped = t.secret().check((key) => repeat([key.reveal()]));
    expect(messageOf({ part, escaped }, { PART: PASSWORD, ESCAPED: 'a"b\nc' })).toEqual([
      `bad ${MASK}...`,
      `bad ["${MASK}"]`,
    ]);
  });

  test("is not garbled by a very short secret", () => {
    const v = t.secret().check((key) => repeat(`value ${key.reveal()}`));
    expect(messageOf({ v }, { V: "a" })).toEqual([`bad value ${MASK}`]);
  });

  test("and so has a source's", () => {
    const broken: Source = { name: "vault", read: (ctx) => repeat(ctx.env.V) };
    expect(messageOf({ v: t.secret() }, { V: PASSWORD }, { sources: [env(), broken] })).toEqual([
      `vault failed: bad ${MASK}`,
    ]);
  });
});

describe("the keys of a record", () => {
  const url = `redis://:${PASSWORD}@cache`;

  test("lose the password of a URL in issues, dumps and explain", () => {
    const fields = { weights: t.record(t.int()) };
    const files = (weight: unknown) => ({ files: { "config.json": { weights: { [url]: weight } } } });
    const failed = load(fields, {}, files("x"));
    expect(failed.problems).toEqual([`int_parsing weights.redis://:${MASK}@cache`]);
    expect(failed.printed).not.toContain(PASSWORD);
    const { settings, value } = load(fields, {}, files(1));
    expect(value).toEqual({ weights: { [url]: 1 } });
    expect(show(settings) + JSON.stringify([settings, explain(settings)])).not.toContain(PASSWORD);
  });

  test("are masked if they come out of a secret file's text, and not if they come from its name", () => {
    const fields = { roles: t.record(t.int()) };
    const failed = load(fields, {}, { files: { "secrets/roles": `${PASSWORD}==` } });
    expect(failed.problems).toEqual([`int_parsing roles.${MASK}`]);
    expect(failed.printed).not.toContain(PASSWORD);
    const { settings } = load(fields, {}, { files: { "secrets/roles": `{"${PASSWORD}":1}` } });
    expect(settings.roles).toEqual({ [PASSWORD]: 1 });
    expect(show([settings, explain(settings)]) + JSON.stringify(settings)).not.toContain(PASSWORD);
    const named = load(fields, {}, { files: { "secrets/roles__admin": "1" } });
    expect(JSON.stringify(named.settings)).toBe(`{"roles":{"admin":"${MASK}"}}`);
  });
});

test.each([`{password:${PASSWORD}}`, `{password: x,${PASSWORD}}`])(
  "YAML's %s shows no value as a key",
  (text) => {
    const db = t.object({ password: t.secret().optional() });
    const { problems, printed } = load({ db }, {}, { files: { "config.yaml": `db: ${text}` } });
    expect(problems).toEqual(["file_syntax"]);
    expect(printed).not.toContain(PASSWORD);
  },
);

test("a URL's password is masked in a map that a transform has made", () => {
  const v = t.url().transform((url) => new Map([[url, url]]));
  expect(show(load({ v }, { V: `redis://:${PASSWORD}@cache` }).settings)).not.toContain(PASSWORD);
});

test("the password of a URL object is masked in the group or the list that holds it", () => {
  const url = new URL("postgres://app:hunter2@db/app");
  const App = Settings({ db: t.object({ url: t.instanceOf(URL) }), all: t.array(t.instanceOf(URL)) });
  const { db, all } = App.load({ db: { url }, all: [url] }, { env: {} });
  expect(db.url).toBe(url);
  for (const text of [JSON.stringify(db), JSON.stringify(all), inspect(db), inspect(all)]) {
    expect(text).toContain("postgres://app:**********@db/app");
    expect(text).not.toContain("hunter2");
  }
});
