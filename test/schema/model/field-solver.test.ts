import { copy, dump, explain, Model, Settings, t } from "basesettings";
import { describe, expect, test, vi } from "vitest";
import { hasRule } from "../../../src/schema/core/field-rules.js";
import { load, MASK, PASSWORD } from "../../settings/loading.js";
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
