import { copy, dump, explain, Model, Settings, t } from "basesettings";
import { describe, expect, test, vi } from "vitest";
import { z } from "zod";
import { hasRule } from "../../../src/schema/core/field-rules.js";
import { load, MASK, PASSWORD, show } from "../../settings/loading.js";
import { mistakeOf, problemsOf } from "../outcomes.js";

const ports = { metricsPort: t.port(), port: t.port().default(80) };
const next = { defaults: { metricsPort: (s) => s.port + 1 } };

describe("defaults", () => {
  test("reads a later field, and the result keeps the order of the declaration", () => {
    expect(Object.entries(Model(ports, next).parse({}))).toEqual([
      ["metricsPort", 81],
      ["port", 80],
    ]);
  });

  test("does not run when the field is set", () => {
    const metricsPort = vi.fn();
    expect(load(ports, { METRICS_PORT: "9" }, { defaults: { metricsPort } }).value.metricsPort).toBe(9);
    expect(metricsPort).not.toHaveBeenCalled();
  });

  test("is validated as input, with the origin default", () => {
    expect(load(ports, { PORT: "65535" }, next).issues).toMatchObject([
      { code: "less_than_equal", path: ["metricsPort"], origin: { source: "default" } },
    ]);
    const Job = t.object({ wait: t.duration() }, { strict: true, defaults: { wait: () => "2s" } });
    expect(Job.parse({})).toEqual({ wait: 2000 });
    expect(explain(load(ports, {}, next).settings).entries[0].origin).toEqual({ source: "default" });
  });

  test("adds no issue when a field that it reads has failed, even if it catches errors", () => {
    const metricsPort = (s) => {
      try {
        return s.port;
      } catch {
        return "bad";
      }
    };
    for (const options of [next, { defaults: { metricsPort } }])
      expect(load(ports, { PORT: "x" }, options).problems).toEqual(["int_parsing port"]);
  });

  test("still runs beside a failure that it does not read", () => {
    const { issues } = load(
      { metricsPort: t.port(), n: t.int(), port: t.port() },
      { N: "x", PORT: "65535" },
      next,
    );
    expect(issues.map(({ path, origin }) => `${path} ${origin.source}`).sort()).toEqual([
      "metricsPort default",
      "n env",
    ]);
  });

  test("that gives undefined leaves the field to its fixed default, or missing", () => {
    const defaults = { a: () => undefined, b: () => undefined };
    expect(t.object({ a: t.int().default(1), b: t.int().optional() }, { defaults }).parse({})).toEqual({
      a: 1,
    });
    expect(load({ a: t.int(), b: t.int().optional() }, {}, { defaults }).report).toContain("set A");
  });

  test("that throws is an issue of its field", () => {
    expect(load(ports, {}, { defaults: { metricsPort: () => JSON.parse("{") } }).problems).toEqual([
      "value_error metricsPort",
    ]);
  });

  test("may read another default, and a validator still finds the earlier fields", () => {
    const c = t
      .int()
      .default(1)
      .transform((value, ctx) => value + ctx.data.b);
    const fields = { z: t.int(), a: t.int(), b: t.int().default(2), c };
    expect(t.object(fields, { defaults: { z: (s) => s.a * 10, a: (s) => s.c } }).parse({})).toEqual({
      z: 30,
      a: 3,
      b: 2,
      c: 3,
    });
  });

  test("in a circle is a DefinitionError, unless a source breaks it", () => {
    const Circle = Model({ a: t.int(), b: t.int() }, { defaults: { a: (s) => s.b, b: (s) => s.a } });
    expect(mistakeOf(() => Circle.parse({}))).toContain("invalid_option");
    expect(() => Circle.parse({})).toThrow("a needs b needs a");
    expect(Circle.parse({ b: 1 }).a).toBe(1);
  });

  test.each([
    [{ prot: () => 1 }, "unknown_field"],
    [{ port: 1 }, "invalid_option"],
    [{ port: { a: () => 1 } }, "invalid_option"],
    [{ metricsPort: async () => 1 }, "async_validator"],
  ])("refuses %o", (defaults, code) => {
    expect(mistakeOf(() => Model(ports, { defaults } as never).parse({}))).toContain(code);
  });

  test("is secret if it reads a secret, and not because it has had one validated", () => {
    const fields = {
      ofName: t.string(),
      ofKey: t.string(),
      ofToken: t.int(),
      key: t.secret().check((key) => key.reveal()),
      token: t.string(),
      name: t.string(),
    };
    const defaults = {
      ofName: (s) => s.name + (s.key ? "!" : ""),
      ofKey: (s) => btoa(s.key.reveal()),
      ofToken: (s) => s.token.length,
    };
    const given = { defaults, files: { "secrets/token": PASSWORD } };
    expect(dump(load(fields, { KEY: "k", NAME: "a" }, given).settings)).toMatchObject({
      ofKey: MASK,
      ofToken: MASK,
      ofName: "a!",
    });
  });

  test("made from a secret is not shown when it is bad", () => {
    const { problems, printed } = load(
      { n: t.int(), key: t.secret() },
      { KEY: PASSWORD },
      { defaults: { n: (s) => btoa(s.key.reveal()) } },
    );
    expect(problems).toEqual(["int_parsing n"]);
    expect(printed).not.toContain(btoa(PASSWORD));
  });
});

describe("defaults for the fields of a group", () => {
  const group = () => t.object({ url: t.string(), host: t.string().default("h"), name: t.string() });
  const fields = { label: t.string(), db: group(), cache: group(), name: t.string().default("app") };
  const defaults = {
    label: (s) => s.db.host,
    db: { url: (s) => `${s.db.host}/${s.db.name}`, name: (s) => `${s.label}-${s.cache.host}` },
    cache: { url: (s) => s.db.name, name: (s) => s.name },
  };
  const expected = {
    label: "h",
    db: { url: "h/h-h", host: "h", name: "h-h" },
    cache: { url: "h-h", host: "h", name: "app" },
    name: "app",
  };

  test("read the whole model, their own group included, in a load and in parse", () => {
    expect(load(fields, {}, { defaults }).value).toEqual(expected);
    expect(t.object(fields, { defaults }).parse({})).toEqual(expected);
  });

  test("are worked out again by copy", () => {
    const { settings } = load(fields, { DB__NAME: "set" }, { defaults });
    expect(dump(copy(settings, { name: "new", db: { host: "far" } }))).toMatchObject({
      label: "far",
      db: { url: "far/set" },
      cache: { name: "new" },
    });
  });

  test("in a circle through a group are a DefinitionError", () => {
    const circle = { ...defaults, label: (s) => s.db.name };
    expect(mistakeOf(() => t.object(fields, { defaults: circle }).parse({}))).toContain("invalid_option");
  });

  test("leave an optional group absent", () => {
    expect(load({ db: group().optional() }, {}, { defaults: { db: { name: () => "a" } } }).value).toEqual({});
  });

  test("one for the whole group lies under what the sources set", () => {
    const db = t.object({ host: t.string(), port: t.port() });
    const variables = { MAIN__HOST: "a", MAIN__PORT: "1", REPLICA__HOST: "b" };
    expect(
      load({ main: db, replica: db }, variables, { defaults: { replica: (s) => s.main } }).value.replica,
    ).toEqual({ host: "b", port: 1 });
  });

  test("can be asked about by path", () => {
    const root = t.object({ ...fields, inner: t.object(ports, next) }, { defaults });
    const places = ["label", "db.url", "inner.metricsPort", "db", "db.host", "inner.port"];
    expect(places.filter((place) => hasRule(root, place.split("."), "defaults"))).toEqual(places.slice(0, 3));
  });
});

describe("a default for a field that is set in part", () => {
  const variant = (k: string) => t.object({ k: t.literal(k), y: t.int().default(1), z: t.int().optional() });
  const record = t.record(t.string());
  const list = t.array(t.string());

  test.each([
    ["a record", record, { a: "x" }, { G__B: "2" }],
    ["a record, in its spelling", record, { aB: "x", c: "y" }, { G__A_B: "2" }],
    ["a record that does not merge", t.record(t.string(), { merge: false }), { a: "x" }, { G__B: "2" }],
    ["a secret record", t.secret(record), { a: "x" }, { G: "b=2" }],
    ["a list", list, ["x", "y"], { G__0: "2" }],
    ["a list past its start", list, ["x", "y"], { G__2: "2" }],
    ["a list of groups", t.array(variant("p")), [{ k: "p", z: 3 }], { G__0__Y: "2" }],
    ["a tagged union", t.taggedUnion("k", [variant("p"), variant("q")]), { k: "q", z: 3 }, { G__Y: "2" }],
    ["another variant", t.taggedUnion("k", [variant("p"), variant("q")]), { k: "q", z: 3 }, { G__K: "p" }],
    ["a union", t.union([t.int(), variant("p")]), { k: "p", z: 3 }, { G__Y: "2" }],
    ["an unknown value", t.unknown(), { a: 1 }, { G__B: "2" }],
    ["extra keys", t.object({ b: t.int() }, { extra: "allow" }), { a: 1 }, { G__B: "2" }],
    ["a group of Zod", t.field(z.object({ a: z.number(), b: z.number() })), { a: 1, b: 1 }, { G__B: "2" }],
  ])("is the lowest layer of %s, as a fixed one is", (_, g, fallback, variables) => {
    const fixed = load({ g: g.default(() => fallback) }, variables);
    const derived = load({ g }, variables, { defaults: { g: () => fallback } });
    expect([derived.problems, derived.value]).toEqual([[], fixed.value]);
    const origins = ({ settings }) => explain(settings).entries.map(({ origin }) => origin);
    expect(origins(derived)).toEqual(origins(fixed));
    const inGroup = Object.fromEntries(Object.entries(variables).map(([name, text]) => [`O__${name}`, text]));
    const defaults = { o: () => ({ g: fallback }) };
    expect(load({ o: t.object({ g }) }, inGroup, { defaults }).value).toEqual({ o: fixed.value });
  });

  test.each([
    [list, { G: "a", G__1: "b" }],
    [t.record(t.string(), { merge: false }), { G__A: "b" }],
    [record.nullable(), { G: "null" }],
    [t.union([t.int(), record]), { G: "1" }],
    [z.object({ a: z.string() }), { G__A: "b" }],
  ])("does not run if it could add nothing, case %#", (g, variables) => {
    const rule = vi.fn();
    expect(load({ g }, variables, { defaults: { g: rule } }).problems).toEqual([]);
    expect(rule).not.toHaveBeenCalled();
  });

  test("takes the place of the fixed default, unless it gives undefined", () => {
    const valueWith = (g) =>
      load({ g: record.default({ a: "1" }) }, { G__B: "2" }, { defaults: { g } }).value.g;
    expect(valueWith(() => ({ c: "3" }))).toEqual({ b: "2", c: "3" });
    expect(valueWith(() => undefined)).toEqual({ a: "1", b: "2" });
  });

  test("leaves each problem reported once, with its own origin", () => {
    const g = t.array(t.int());
    for (const fallback of [[1], undefined])
      expect(load({ g }, { G__3: "1" }, { defaults: { g: () => fallback } }).problems).toEqual(["missing g"]);
    const { issues } = load({ g }, { G__1: "y" }, { defaults: { g: () => ["x", 1] } });
    expect(issues.map(({ origin }) => origin.source)).toEqual(["default", "env"]);
    const reads = { defaults: { g: (s) => [s.n] } };
    expect(load({ g, n: t.int() }, { G__1: "1", N: "x" }, reads).problems).toEqual(["int_parsing n"]);
  });

  test("is kept by copy", () => {
    const { settings } = load({ g: list }, { G__1: "b" }, { defaults: { g: () => ["a"] } });
    expect(copy(settings).g).toEqual(["a", "b"]);
  });
});

test("a default for another library's group applies if nothing is set, and again in a copy", () => {
  for (const a of [z.string(), z.string().default("z")]) {
    const defaults = { g: (s) => ({ a: s.a }) };
    const { settings } = load({ a: t.string(), g: z.object({ a }) }, { A: "x" }, { defaults });
    expect([settings.g, copy(settings, { a: "y" }).g]).toEqual([{ a: "x" }, { a: "y" }]);
  }
});

describe("defaults and secrets", () => {
  test.each([
    ["k", t.secret(), (a) => a, {}],
    ["k.p", t.object({ p: t.secret() }), (a) => ({ p: a }), {}],
    ["k.0", t.array(t.secret()), (a) => [a], {}],
    ["k.p", z.object({ p: z.string() }), (a) => ({ p: a }), { secrets: ["k.p"] }],
  ])("a blank secret at %s is not set", (path, k, make, options) => {
    const given = { ...options, defaults: { k: (s) => make(s.a) } };
    expect(load({ a: t.string(), k }, { A: "" }, given).problems).toEqual([`missing ${path}`]);
    const { settings } = load({ a: t.string(), k }, { A: "x" }, given);
    expect(() => copy(settings, { a: " " })).toThrow();
  });

  test("the result of t.object masks what was made from a secret", () => {
    const Auth = t.object({ k: t.secret(), h: t.string() }, { defaults: { h: (s) => s.k.reveal() } });
    const auth = Auth.parse({ k: PASSWORD });
    const inModel = Model({ auth: Auth }).parse({ auth: { k: PASSWORD } });
    expect(auth.h).toBe(PASSWORD);
    for (const each of [auth, inModel.auth, copy(inModel, { auth: { k: PASSWORD } }).auth])
      expect(JSON.stringify(each) + show(each)).not.toContain(PASSWORD);
  });

  const url = `postgres://app:${PASSWORD}@db/app`;
  const byKey = (s) => ({ [s.k.reveal()]: "admin" });
  test.each([
    ["a record", t.record(t.string()), byKey, {}],
    ["a record that is set in part", t.record(t.string()), byKey, { G__A: "b" }],
    ["a record of secrets", t.record(t.secret()), byKey, {}],
    ["a record in a list", t.array(t.record(t.string())), (s) => [byKey(s)], {}],
    ["a record that is bad", t.record(t.int()), byKey, {}],
    ["a bad record that is set in part", t.record(t.object({})), byKey, { G__A: "{}" }],
    ["a record, from a URL", t.record(t.int()), (s) => ({ [new URL(s.u).password]: 1 }), {}],
  ])("a secret is not shown as a key of %s", (_, g, rule, variables) => {
    const given = { K: PASSWORD, U: url, ...variables };
    const { printed } = load({ k: t.secret(), u: t.url(), g }, given, { defaults: { g: rule } });
    expect(printed).not.toContain(PASSWORD);
  });

  test("nor as a key that a transform makes", () => {
    const roles = (keys: string) => Object.fromEntries(keys.split(",").map((key) => [key, "admin"]));
    const fields = {
      k: t.secret().transform((keys) => roles(keys.reveal())),
      u: t.url().transform((text) => roles(new URL(text).password)),
    };
    expect(load(fields, { K: `other,${PASSWORD}`, U: url }).printed).not.toContain(PASSWORD);
  });

  test("the declared keys of a group stay in view", () => {
    const defaults = { g: (s) => ({ h: s.k.reveal() }) };
    const g = t.object({ h: t.string() }).optional();
    const { settings } = load({ k: t.secret(), g }, { K: PASSWORD }, { defaults });
    expect(JSON.stringify(settings.g)).toBe(`{"h":"${MASK}"}`);
  });
});

describe("copy", () => {
  const App = Settings(ports, next);

  test("works a derived default out again, unless something has set it", () => {
    const derived = copy(App.load({}, { env: {} }), { port: 5 });
    const set = copy(derived, { metricsPort: 1 });
    expect([derived, copy(derived, { port: 7 }), copy(set, { port: 7 })].map((s) => s.metricsPort)).toEqual([
      6, 8, 1,
    ]);
    expect(copy(copy(set, { metricsPort: undefined }), { port: 2 }).metricsPort).toBe(3);
  });
});

describe("derived classes", () => {
  const Base = Model(ports, next);

  test("extend adds rules, and a field declared again with a default drops its own", () => {
    expect({ ...Base.extend({ n: t.int() }, { defaults: { n: (s) => s.metricsPort } }).parse({}) }).toEqual({
      metricsPort: 81,
      port: 80,
      n: 81,
    });
    expect(Base.extend({ metricsPort: t.port().default(1) }).parse({}).metricsPort).toBe(1);
  });

  test("pick keeps the rules of its fields, and says so if one reads a field that is gone", () => {
    expect(Base.pick("port", "metricsPort").parse({}).metricsPort).toBe(81);
    expect(Base.pick("port").parse({}).port).toBe(80);
    expect(mistakeOf(() => Base.omit("port").parse({}))).toContain("unknown_field");
  });

  test("partial has none", () => {
    expect({ ...Base.partial().parse({}) }).toEqual({});
  });
});

describe("requiredWhen", () => {
  const fields = { key: t.secret().optional(), tls: t.boolean().default(false), n: t.int().default(1) };
  const needsKey = { requiredWhen: { key: (s) => s.tls } };

  test("makes an optional field missing, beside other problems", () => {
    expect(load(fields, {}, needsKey).problems).toEqual([]);
    expect(load(fields, { TLS: "yes", KEY: "k" }, needsKey).problems).toEqual([]);
    const { problems, report } = load(fields, { TLS: "yes", N: "x" }, needsKey);
    expect(problems).toEqual(["int_parsing n", "missing key"]);
    expect(report).toContain("set KEY");
  });

  test("says nothing when the field that it reads has failed", () => {
    expect(load(fields, { TLS: "x" }, needsKey).problems).toEqual(["bool_parsing tls"]);
  });

  test("reaches into a group, present or not", () => {
    const smtp = t.object({ port: t.port().default(25), password: t.secret().optional() });
    const requiredWhen = { smtp: { password: (s) => s.mail } };
    const mail = t.boolean().default(true);
    expect(load({ smtp, mail }, { SMTP__PORT: "x" }, { requiredWhen }).problems).toEqual([
      "int_parsing smtp.port",
      "missing smtp.password",
    ]);
    expect(load({ smtp: smtp.optional(), mail }, {}, { requiredWhen }).problems).toEqual([
      "missing smtp.password",
    ]);
  });

  test("holds for copy and for assignment", () => {
    const model = Model(fields, { ...needsKey, mutable: true }).parse({});
    expect(problemsOf(() => copy(model, { tls: true }))).toEqual(["key missing"]);
    expect(problemsOf(() => Object.assign(model, { tls: true }))).toEqual(["key missing"]);
    expect(model.tls).toBe(false);
  });
});
