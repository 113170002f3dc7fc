import { createHash } from "node:crypto";
import { copy, dump, Model, reveal, Settings, t } from "basesettings";
import { describe, expect, test } from "vitest";
import { hasSecretAt } from "../../../src/schema/secrecy/secrets-in.js";
import { load, MASK, PASSWORD, show } from "../../settings/loading.js";
import { issuesOf } from "../outcomes.js";

const hash = (text: unknown) => createHash("sha256").update(String(text)).digest("hex");
const mounted = { files: { "secrets/db__token": PASSWORD } };
const db = t.object({ host: t.string().default("db"), token: t.string() });
const from = (make) =>
  t
    .string()
    .default("")
    .transform((_, ctx) => make(ctx.data));

describe("a transform", () => {
  test("of a group with a secret is masked when printed on its own", () => {
    const { settings } = load({ db: db.transform((group) => ({ ...group, ssl: true })) }, {}, mounted);
    expect(settings.db.token).toBe(PASSWORD);
    expect(JSON.parse(JSON.stringify(settings.db))).toEqual({ host: MASK, token: MASK, ssl: MASK });
  });

  test("is secret if it reads a secret sibling, and not if it reads another", () => {
    const fields = {
      db,
      key: t.secret(),
      ofToken: from((data) => hash(data.db.token)),
      ofKey: from((data) => hash(data.key.reveal())),
      ofHost: from((data) => `${data.db.host}:${data.key === undefined}`),
    };
    expect(dump(load(fields, { KEY: "k" }, mounted).settings)).toMatchObject({
      ofToken: MASK,
      ofKey: MASK,
      ofHost: "db:false",
    });
  });

  test("of a URL hides only what shows its password", () => {
    const parts = t.url().transform((text) => {
      const { hostname, username, password } = new URL(text);
      return { hostname, password, basic: btoa(`${username}:${password}`), text };
    });
    const { settings } = load({ parts }, { PARTS: `redis://app:${PASSWORD}@cache` });
    expect(JSON.parse(JSON.stringify(settings.parts))).toEqual({
      hostname: "cache",
      password: MASK,
      basic: MASK,
      text: `redis://app:${MASK}@cache`,
    });
  });

  test("keeps its result out of a later check's issue", () => {
    const digest = from((data) => hash(data.db.token)).check(() => false);
    const { report, printed } = load({ db, digest }, {}, mounted);
    expect(report).toContain(`did not pass its check, got ${MASK}`);
    expect(printed).not.toContain(hash(PASSWORD));
  });
});

test("a model's before that copies a secret into another field has that field masked", () => {
  const before = (input) => ({ ...input, header: `${input.header} ${input.key}` });
  const fields = { key: t.secret(), header: t.string(), name: t.string() };
  const client = Model(fields, { before }).parse({ key: PASSWORD, header: "Bearer", name: "a" });
  expect(dump(client)).toEqual({ key: MASK, header: MASK, name: "a" });
});

test("a computed getter is masked if it reads a secret, also beside a private field", () => {
  class App extends Settings(
    { db },
    { sources: [{ name: "vault", secret: true, read: () => ({ tree: { db: { token: PASSWORD } } }) }] },
  ) {
    static computed = { digest: t.string(), address: t.string(), salted: t.string() };
    readonly #salt = "salt";
    get digest() {
      return hash(this.db.token);
    }
    get address() {
      return `${this.db.host}:5432`;
    }
    get salted() {
      return hash(this.#salt + this.db.token);
    }
  }
  expect(dump(App.load())).toMatchObject({ digest: MASK, address: "db:5432", salted: MASK });
});

test("a copy masks the secret items that it carries into a new list or record", () => {
  const tree = { keys: ["hunter2-a"], byName: { a: "hunter2-b" } };
  const sources = [{ name: "store", secret: true, read: () => ({ tree }) }];
  const settings = Settings({ keys: t.array(t.string()), byName: t.record(t.string()) }, { sources }).load();
  const copied = copy(settings, { keys: ["new", ...settings.keys], byName: { b: settings.byName.a } });
  expect(JSON.parse(JSON.stringify(copied))).toEqual({ keys: ["new", MASK], byName: { b: MASK } });
});

describe("messages", () => {
  test("under copy hide the secrets that the change does not touch", () => {
    const check = (s, ctx) => s.n < 5 || ctx.fail(`too many for ${s.db.token}`);
    const { settings } = load({ db, n: t.int().default(1) }, {}, { ...mounted, check });
    expect(issuesOf(() => copy(settings, { n: 9 }))[0].message).toBe(`too many for ${MASK}`);
  });

  test("under copy hide a bad value that was to replace a secret one", () => {
    const { settings } = load({ pin: t.int() }, {}, { files: { "secrets/pin": "1" } });
    expect(show(issuesOf(() => copy(settings, { pin: PASSWORD })))).not.toContain(PASSWORD);
  });

  test("under assignment hide a secret in a group", () => {
    const n = t.int().check((value, ctx) => value < 5 || ctx.fail(`not for ${reveal(ctx.data.db).token}`));
    const model = Model({ db: t.object({ token: t.secret() }), n }, { mutable: true }).parse({
      db: { token: PASSWORD },
      n: 1,
    });
    expect(issuesOf(() => Object.assign(model, { n: 9 }))[0].message).toBe(`not for ${MASK}`);
  });

  test("do not list the tags of a secret tagged union", () => {
    const v = t.secret(t.taggedUnion("kind", [t.object({ kind: t.literal(PASSWORD) })]));
    for (const text of ['{"kind":"other"}', "{}"]) {
      const { issues, printed } = load({ v }, { V: text });
      expect(issues).toHaveLength(1);
      expect(printed).not.toContain(PASSWORD);
    }
  });

  test("from ctx.warn are masked, and the value passes", () => {
    const key = t.secret().check((value, ctx) => ctx.warn(`${value.reveal()} is weak`));
    const other = t.int().check((_, ctx) => ctx.warn("odd", { code: "odd", path: ["x"] }));
    const { warnings, value } = load({ key, other }, { KEY: PASSWORD, OTHER: "1" });
    expect(value).toEqual({ key: PASSWORD, other: 1 });
    expect(warnings).toMatchObject([
      { code: "value_warning", path: ["key"], message: `${MASK} is weak`, origin: { name: "KEY" } },
      { code: "odd", path: ["other", "x"] },
    ]);
    expect(show(warnings)).not.toContain(PASSWORD);
  });
});

test("a key called toJSON does not stop an object from hiding its secrets", () => {
  const url = `redis://:${PASSWORD}@cache`;
  const fields = { toJSON: t.string(), url: t.url(), all: t.record(t.string()) };
  const { settings, printed, value } = load(
    fields,
    {},
    { init: { toJSON: "x", url, all: { toJSON: "x", url } } },
  );
  expect(printed).not.toContain(PASSWORD);
  expect([settings.url, settings.all.url, reveal(settings).url, copy(settings).url]).toEqual([
    url,
    url,
    url,
    url,
  ]);
  expect(value).toEqual({ toJSON: "x", url, all: { toJSON: "x", url } });
  expect(JSON.stringify(Model(fields).parse({ toJSON: "x", url, all: {} }))).not.toContain(PASSWORD);
});

test("hasSecretAt answers for a place, what lies under it and what lies above it", () => {
  const fields = {
    db,
    keys: t.secret(t.object({ a: t.int() })),
    url: t.url(),
    open: t.object({ a: t.int().default(1) }),
  };
  const { settings } = load(fields, { KEYS__A: "1", URL: "https://h/?token=abc" }, mounted);
  const places = ["db", "db.token", "keys.a", "url", "db.host", "open", "absent.a"];
  expect(places.filter((place) => hasSecretAt(settings, place.split(".")))).toEqual([
    "db",
    "db.token",
    "keys.a",
    "url",
  ]);
});
