import { Settings, t } from "basesettings";
import { cli } from "basesettings/cli";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { errorOf, printed, withArgs } from "./support.js";

const App = Settings({
  port: t.port().default(8080).flag({ short: "p" }),
  password: t.secret().optional(),
  debug: t.boolean().default(false).flag({ short: "d" }),
  json: t.boolean().default(false),
  tableView: t.boolean().default(false).flag({ short: "t" }),
  internal: t.string().default("").flag({ hidden: true }),
  db: t.object({ poolSize: t.int().default(1) }),
  servers: t.array(t.object({ maxConns: t.int() })).default([]),
});

const issuesOf = (line: string | string[], options = {}) =>
  errorOf(App.safeLoad({}, withArgs(line, options))).issues;

describe("an unknown flag", () => {
  test.each([
    ["--prot 1", "--prot", "did you mean --port?"],
    ["--db.poolSize=1", "--db.poolSize", "did you mean --db.pool-size?"],
    ["--no-debgu", "--no-debgu", "did you mean --no-debug?"],
    ["--servers.0.max-cons 1", "--servers.0.max-cons", "did you mean --servers.0.max-conns?"],
    ["-port 1", "-port", "did you mean --port?"],
    ["--hlep", "--hlep", "did you mean --help?"],
    ["--no-port", "--no-port", "did you mean --port?"],
    ["--interna x", "--interna", undefined],
    ["--version", "--version", undefined],
    ["-dz", "-z", undefined],
    ["-d-p1", "--", undefined],
  ])("%s is one error, with the nearest visible name", (line, name, hint) => {
    const issues = issuesOf(line);
    expect(issues).toMatchObject([{ code: "extra_forbidden", origin: { source: "cli", name } }]);
    expect(issues[0].hint).toBe(hint);
  });

  test("is an error whatever the policy for unknown keys", () => {
    expect(App.safeLoad({}, { ...withArgs("--prot 1"), extra: "allow" }).ok).toBe(false);
  });

  test("is reported with the other problems", () => {
    expect(issuesOf("--one --two 2 --port x").map(({ origin }) => origin?.name)).toEqual([
      "--one",
      "--two",
      "--port",
    ]);
  });

  test("is not also reported as the missing field that it was meant for", () => {
    const error = errorOf(Settings({ port: t.port() }).safeLoad({}, withArgs("--prot 1")));
    expect(error.issues.map(({ code }) => code)).toEqual(["extra_forbidden"]);
  });

  test("does not hide that another field is missing", () => {
    const error = errorOf(Settings({ port: t.port(), host: t.string() }).safeLoad({}, withArgs("--prot 1")));
    expect(error.issues).toMatchObject([{ code: "extra_forbidden" }, { code: "missing", path: ["host"] }]);
  });

  test("may be one of a variant that was not chosen, or a key in a flag's JSON", () => {
    const Stored = Settings({
      store: t.taggedUnion("kind", [
        t.object({ kind: t.literal("s3") }),
        t.object({ kind: t.literal("disk"), dir: t.string() }),
      ]),
    });
    const error = errorOf(Stored.safeLoad({}, withArgs("--store.kind s3 --store.dir hunter2")));
    expect(error.issues).toMatchObject([{ code: "extra_forbidden", origin: { name: "--store.dir" } }]);
    expect(printed(error)).not.toContain("hunter2");
    expect(issuesOf('--db {"pool":1}')).toMatchObject([{ code: "extra_forbidden", path: ["db", "pool"] }]);
  });

  test("cannot put control characters on the terminal", () => {
    expect(errorOf(App.safeLoad({}, withArgs(["--a\u001b[2J", "-\u001b"]))).message).not.toContain("\u001b");
  });
});

describe("what may be a secret is never shown", () => {
  const Counted = App.extend({ count: t.int().default(0).flag({ positional: true }) });

  test.each([
    ["--pasword", "hunter2"],
    ["--pasword=hunter2"],
    ["--pasword", "-hunter2"],
    ["--pasword", "-phunter2"],
    ["-xhunter2"],
    ["-x", "hunter2"],
    ["-dxhunter2"],
    ["-password=hunter2"],
    ["-password", "hunter2"],
    ["--password hunter2"],
    ["--password:hunter2"],
    ["--passwordhunter2"],
    ["--password", "-phunter2"],
    ["--password", "--hunter2"],
    ["--no-debug=hunter2"],
    ["--=hunter2"],
    ["1", "hunter2"],
    ["--password", "correct", "1", "hunter2"],
    ["1", "--", "--hunter2"],
  ])("%s %s", (...args) => {
    expect(printed(errorOf(Counted.safeLoad({}, withArgs(args))))).not.toContain("unter2");
  });

  test("a secret's bad value", () => {
    const error = errorOf(Settings({ pin: t.secret(t.int()) }).safeLoad({}, withArgs("--pin hunter2")));
    expect(error.issues).toMatchObject([{ code: "int_parsing", origin: { name: "--pin" } }]);
    expect(printed(error)).not.toContain("hunter2");
  });
});

describe("other mistakes", () => {
  test.each([
    ["--port", "missing", "--port needs a value"],
    ["-dp", "missing", "-p needs a value"],
    ["--port --debug", "missing", "--port needs a value"],
    ["--port --", "missing", "--port needs a value"],
    ["--no-debug=false", "value_error", "--no-debug takes no value"],
    ["stray", "extra_forbidden", "unexpected argument"],
    ["--servers.10001.max-conns 1", "limit_exceeded", "a list index must be at most 10000"],
    ["--servers.1.max-conns 1", "missing", "item 1 is set, but item 0 is not"],
    ["--db {", "json_invalid", expect.any(String)],
    ["--debug=maybe", "bool_parsing", expect.stringContaining("maybe")],
  ])("%s", (line, code, message) => {
    expect(issuesOf(line)).toMatchObject([{ code, message, origin: { source: "cli" } }]);
  });

  test("a required flag that lacks its value is one issue, at its field", () => {
    const { issues } = errorOf(Settings({ port: t.port() }).safeLoad({}, withArgs("--port")));
    expect(issues).toMatchObject([{ path: ["port"], origin: { name: "--port" } }]);
  });

  test("a value after a switch is told how to be one", () => {
    expect(issuesOf("-p1 --debug false")).toMatchObject([
      { origin: { name: "argument 3" }, hint: expect.stringContaining("--debug=false") },
    ]);
  });

  test("a missing value's hint has its flag, unless that is hidden", () => {
    const Needy = Settings({
      db: t.object({ poolSize: t.int() }),
      token: t.string().flag({ hidden: true }),
      regions: t.record(t.object({ maxConns: t.int() })),
    });
    const { issues } = errorOf(Needy.safeLoad({}, withArgs("--regions.EU {}")));
    expect(issues.map(({ hint }) => hint)).toEqual([
      "pass --db.pool-size, or set DB__POOL_SIZE",
      "set TOKEN",
      "pass --regions.EU.max-conns, or set REGIONS__EU__MAX_CONNS",
    ]);
  });

  test("any arguments give settings or issues, and never a failure of the source", () => {
    const pieces = [
      "-",
      "--",
      "=",
      ".",
      "no-",
      "p",
      "d",
      "port",
      "db",
      "servers",
      "0",
      "1",
      "{",
      "é",
      "😀",
      " ",
    ];
    const word = fc.array(fc.constantFrom(...pieces), { maxLength: 5 }).map((parts) => parts.join(""));
    fc.assert(
      fc.property(fc.array(word, { maxLength: 4 }), (args) => {
        const codes = App.safeLoad({}, withArgs(args)).error?.issues.map(({ code }) => code) ?? [];
        expect(codes).not.toContain("source_failed");
      }),
      { seed: 7, numRuns: 400 },
    );
  });
});

describe("exclusive flags", () => {
  test.each([["tableView"], ["table-view"], ["--table-view"], ["t"]])("may be named %s", (name) => {
    expect(issuesOf("-t --json", { exclusive: [["json", name]] })).toMatchObject([
      { code: "conflict", message: "-t and --json cannot be given together" },
    ]);
  });

  test("may be given alone, twice, or beside a variable for the other", () => {
    const options = withArgs("--json --json", { exclusive: [["json", "table-view"]] }, { TABLE_VIEW: "1" });
    expect(App.load({}, options)).toMatchObject({ json: true, tableView: true });
  });

  test("a group stands for all its flags", () => {
    expect(issuesOf("--json --db.pool-size 2", { exclusive: [["db", "json"]] })).toMatchObject([
      { code: "conflict" },
    ]);
  });
});

describe("mistakes in a definition", () => {
  const positional = { positional: true };

  test.each([
    ["duplicate_name", "-x", { a: t.int().flag({ short: "x" }), b: t.int().flag({ short: "x" }) }],
    [
      "duplicate_name",
      "--port",
      { port: t.int(), db: t.object({ port: t.int().flag({ names: ["port"] }) }) },
    ],
    ["duplicate_name", "--no-cache", { cache: t.boolean(), noCache: t.boolean() }],
    ["invalid_option", '"short"', { a: t.int().flag({ short: "ab" }) }],
    ["invalid_option", '"names"', { a: t.int().flag({ names: ["a b"] }) }],
    ["invalid_option", "last", { a: t.array(t.int()).flag(positional), b: t.int().flag(positional) }],
  ])("%s: %s", (code, text, fields) => {
    expect(() => Settings(fields).load({}, withArgs(""))).toThrow(
      expect.objectContaining({ name: "DefinitionError", code, message: expect.stringContaining(text) }),
    );
  });

  test("an exclusive name that is no flag", () => {
    expect(() => App.load({}, withArgs("", { exclusive: [["jsno", "port"]] }))).toThrow(
      expect.objectContaining({ code: "unknown_field", message: expect.stringContaining('"json"?') }),
    );
  });

  test.each([{ argv: [] }, { args: "--port 1" }, { args: [1] }, { exclusive: ["a", "b"] }])(
    "cli(%j)",
    (options) => {
      expect(() => cli(options as never)).toThrow(expect.objectContaining({ name: "DefinitionError" }));
    },
  );
});
