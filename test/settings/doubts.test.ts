import { env, Settings, type Source, t } from "basesettings";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { APP, load, PASSWORD } from "./loading.js";

const SECRET = { v: t.secret() };
const TEXT = { v: t.string() };
const PEM = "-----BEGIN PRIVATE KEY-----\nTUlJQg==\n-----END PRIVATE KEY-----\n";
const said = ({ warnings, issues }) =>
  [...warnings, ...issues].map(({ message, hint }) => `${message} ${hint}`).join("\n");

describe("a doubtful value loads as it is, with one warning that names the cause", () => {
  test.each([
    ["undefined", '"undefined"'],
    ["postgres://app:undefined@db/shop", '"undefined"'],
    ["Bearer [object Object]", "JSON"],
    ["${DB_PASSWORD}", "${NAME}"],
    ["a${DB_PASSWORD:-x}b", "${NAME}"],
    ["$DB_PASSWORD", "$NAME"],
    ["$(DB_PASSWORD)", "Kubernetes"],
    ["{{ .Values.db.password }}", "Helm"],
    ['{{ required "a key" .Values.key }}', "Helm"],
    ["{{ $.Values.key | b64enc }}", "Helm"],
    ['{{- template "shop.name" . }}', "Helm"],
    ["<no value>", "Helm"],
    ["Bearer undefined", '"undefined"'],
    ["undefined/api", '"undefined"'],
    ['"{"a":1}"', "quotes"],
    ['"a\\"b"', "quotes"],
    ["${{ secrets.KEY }}", "GitHub Actions"],
    ["{{resolve:secretsmanager:shop:SecretString:key}}", "CloudFormation"],
    ["@Microsoft.KeyVault(SecretUri=https://v.example/secrets/k)", "App Service"],
    ["op://dev/shop/key", "1Password"],
    ["ENC[AES256_GCM,data:YQ==,type:str]", "SOPS"],
    ["encrypted:BDqDBibm4wsYqMpCjTQ6BsDHmMadg9K3dAt", "decrypt: true"],
    [`"${PASSWORD}"`, "quotes"],
    [`'${PASSWORD}'`, "quotes"],
    [`${PASSWORD} # rotate monthly`, "comment"],
    [PEM.replaceAll("\n", "\\n"), "t.pem"],
    [`${PASSWORD}\n`, "a line end (U+000A)"],
    [`${PASSWORD}\r`, "U+000D"],
    [` ${PASSWORD}`, "starts with a space"],
    [`${PASSWORD}\u00a0`, "U+00A0"],
    [`\ufeff${PASSWORD}`, "U+FEFF"],
    [`postgres://app:${PASSWORD}%zz@db/shop`, "starts no escape"],
    [`mongodb://app:12/${PASSWORD}@db/shop`, "unescaped /"],
    [`mongodb+srv://app:${PASSWORD}@db.example.test:27017/shop`, "port"],
  ])("%j", (text, cause) => {
    const loaded = load(SECRET, { V: text });
    expect(loaded.value).toEqual({ v: text });
    expect(loaded.problems).toEqual(["suspicious_value v"]);
    expect(loaded.warnings[0].origin).toEqual({ source: "env", name: "V" });
    expect(said(loaded)).toContain(cause);
    expect(loaded.printed).not.toContain(PASSWORD);
  });

  test.each([
    ["init", { init: { v: "undefined" } }],
    ["a config file", { files: { "a.json": { v: "undefined" } } }],
    ["a .env file", { files: { ".env": "V=undefined" } }],
    ["a secret file", { files: { "secrets/v": "undefined" } }],
  ])("from %s", (_, given) => {
    expect(load(SECRET, {}, given).problems).toEqual(["suspicious_value v"]);
  });

  test("from a store, which may add a doubt of its own", () => {
    const doubt = (name) => (name === "b" ? { code: "suspicious_value", message: "has expired" } : undefined);
    const store: Source = {
      name: "store",
      secret: true,
      read: () => ({ variables: { a: "x\n", b: "y" }, naming: {}, doubt }),
    };
    const loaded = load({ a: t.string(), b: t.string() }, {}, { sources: [store] });
    expect(loaded.warnings.map(({ message }) => message)).toEqual([
      "ends with a line end (U+000A)",
      "has expired",
    ]);
  });

  test("a list or a record gives one warning, and a group one for each field", () => {
    const fields = {
      list: t.array(t.string()),
      map: t.record(t.string()),
      db: t.object({ a: t.string(), b: t.string() }),
    };
    const variables = {
      LIST: "undefined,undefined",
      MAP: "a=undefined,b=undefined",
      DB: '{"a":"undefined","b":"undefined"}',
    };
    expect(load(fields, variables).warnings.map(({ path }) => path.join("."))).toEqual([
      "list.0",
      "map.a",
      "db.a",
      "db.b",
    ]);
  });

  test.each(['"a,b"', '"2,2","3,3"', '"a","b"'])(
    "a list with quotes, %s, is still split at each comma",
    (text) => {
      const loaded = load({ v: t.array(t.string()) }, { V: text });
      expect([loaded.value.v, loaded.problems]).toEqual([text.split(","), ["suspicious_value v"]]);
    },
  );

  test("a reference in a config file points to expand", () => {
    expect(said(load(SECRET, {}, { files: { "a.yaml": "v: ${KEY}" } }))).toContain("expand: true");
  });

  test("a bare number beside a default with a unit", () => {
    const fields = { ttl: t.duration().default("1h") };
    expect(said(load(fields, { TTL: "3600" }))).toContain("3600s");
    expect(load(fields, {}, { files: { "a.toml": "ttl = 60" } }).problems).toEqual(["suspicious_value ttl"]);
    expect(said(load(fields, {}, { files: { "secrets/ttl": "4711" } }))).not.toContain("4711");
  });

  test("a YAML integer with a leading zero", () => {
    const loaded = load(
      { mode: t.int(), pin: t.string() },
      {},
      { files: { "a.yaml": "mode: 0640\npin: 007" } },
    );
    expect([loaded.value, loaded.problems]).toEqual([{ mode: 640, pin: "007" }, ["suspicious_value mode"]]);
    expect(said(loaded)).toContain("0o640");
  });

  test("a system's variable that overrides another source, unless the field asks for it", () => {
    const given = { files: { ".env": "USER=app" } };
    expect(load({ user: t.string() }, { USER: "root" }, given).problems).toEqual(["suspicious_value user"]);
    expect(load({ user: t.string().env("USER") }, { USER: "root" }, given).problems).toEqual([]);
    expect(load({ user: t.string().default("app") }, { USER: "root" }).problems).toEqual([]);
  });
});

describe("no warning", () => {
  test.each([
    "$2b$10$ABCDEFGHIJKLMNOPQRSTUV",
    "${time} {{level}} %s",
    "'self' 'unsafe-inline'",
    "tell #alerts about order #12",
    "https://registry.example.test:4873/@scope/name",
    "postgres://app:p%40ss@db/shop",
    "mongodb+srv://app:1234@db.example.test/shop",
    JSON.stringify({ key: PEM }),
    PEM,
  ])("for %j", (text) => {
    expect(load(SECRET, { V: text }).problems).toEqual([]);
  });

  test.each([
    ["a verbatim field", { v: t.secret().verbatim() }, { V: "undefined" }, {}],
    ["a field of a verbatim group", { g: t.object(TEXT).verbatim() }, { G__V: "undefined" }, {}],
    ["a value that lost", SECRET, { V: "undefined" }, { init: { v: "real" } }],
    ["a default", { v: t.string().default("${HOME}") }, {}, {}],
    ["a listed choice", { v: t.enum(["undefined"]) }, { V: "undefined" }, {}],
    ["JSON text", { v: t.json() }, { V: '"a"' }, {}],
    ["what .env has in quotes", SECRET, {}, { files: { ".env": 'V=" a # b "' } }],
    ["spaces round a plain string", TEXT, { V: " a " }, {}],
    [
      "a PEM key that the field itself repairs",
      { v: t.string().transform(String) },
      { V: PEM.replaceAll("\n", "\\n") },
      {},
    ],
    ["a duration of 0", { v: t.duration().default("1h") }, { V: "0" }, {}],
    ["a declared unit", { v: t.duration({ unit: "ms" }).default("1h") }, { V: "5" }, {}],
  ])("for %s", (_, fields, variables, given) => {
    expect(load(fields, variables, given).problems).toEqual([]);
  });

  test("for all but at most 1 in 1,000 random printable passwords", () => {
    const printable = fc.integer({ min: 33, max: 126 }).map((code) => String.fromCharCode(code));
    const passwords = fc.sample(fc.string({ unit: printable, minLength: 8, maxLength: 40, size: "max" }), {
      seed: 20261221,
      numRuns: 20_000,
      unbiased: true,
    });
    const App = Settings(SECRET, { sources: [env()] });
    let warnings = 0;
    for (const V of passwords) App.load({}, { env: { V }, onWarning: () => warnings++ });
    expect(warnings).toBeLessThanOrEqual(passwords.length / 1000);
  });
});

describe("where the value is an error, the doubt is its hint", () => {
  test.each([
    [{ v: t.secret(t.postgresUrl()) }, `"postgres://app:${PASSWORD}@db/shop"`, "quotes"],
    [{ v: t.array(t.int()) }, "'1,2'", "quotes"],
    [{ v: t.object({ a: t.secret() }) }, `'{"a":"${PASSWORD}"}'`, "quotes"],
    [{ v: t.port() }, "${PORT}", "reference"],
    [{ v: t.port() }, "80 # http", "comment"],
    [{ v: t.port() }, "tcp://192.0.2.1:80", "Kubernetes"],
  ])("case %#", (fields, text, cause) => {
    const loaded = load(fields, { V: text });
    expect(loaded.warnings).toEqual([]);
    expect(loaded.issues[0].hint).toContain(cause);
    expect(loaded.printed).not.toContain(PASSWORD);
  });
});

test("failOnWarning makes each warning an error with the same code, beside the other problems", () => {
  const loaded = load(
    { ...SECRET, port: t.port() },
    { APP_V: "undefined", APP_PORT: "x", APP_NOPE: "1" },
    { ...APP, failOnWarning: true },
  );
  expect(loaded.issues.map(({ code }) => code)).toEqual(["int_parsing", "unknown_key", "suspicious_value"]);
  expect(loaded.warnings).toEqual([]);
  expect(load(SECRET, { V: "fine" }, { failOnWarning: true }).value).toEqual({ v: "fine" });
});

describe("messages name the cause", () => {
  test("an empty key, with its line", () => {
    const { report } = load(
      { ...SECRET, port: t.port() },
      {},
      { files: { "a.yaml": `port:\nv: #${PASSWORD}\n` } },
    );
    expect(report).toContain("port in a.yaml:1 is there, but it is empty");
    expect(report).toContain("v in a.yaml:2 is there, but it is empty");
    expect(report).not.toContain(PASSWORD);
  });

  test.each([APP, {}])("an invisible character in a name, under %j", (options) => {
    const loaded = load(
      { port: t.port().default(80) },
      { [`${options.envPrefix ?? ""}PO\u200dRT`]: "1" },
      options,
    );
    expect(loaded.warnings).toMatchObject([{ code: "unknown_key", hint: expect.stringContaining("U+200D") }]);
  });

  test("a .env file that has the value, while no source reads it", () => {
    const given = { files: { ".env": "export V=1" }, sources: [env()] };
    expect(load(TEXT, {}, given).report).toContain("dotenv()");
    expect(load({ other: t.string() }, {}, given).report).not.toContain("dotenv()");
  });

  test("NAME_FILE for a field that is no secret, if nothing else sets it", () => {
    const fields = { log: t.string().default("info") };
    expect(load(fields, { LOG_FILE: "a.log" }).problems).toEqual(["unknown_key log"]);
    expect(load(fields, { LOG_FILE: "a.log", LOG: "debug" }).problems).toEqual([]);
  });

  test("broken JSON for a union is not split into a list", () => {
    const fields = { v: t.union([t.array(t.string()), t.record(t.string())]) };
    expect(load(fields, { V: '{"a":"1","b":oops}' }).problems).toEqual(["union_no_match v"]);
  });
});

test.each([
  ["init", { init: { v: " " } }],
  ["JSON", { files: { "a.json": { v: "  " } } }],
  ["TOML", { files: { "a.toml": 'v = "\\t"' } }],
])("a blank secret from %s is not set", (_, given) => {
  expect(load(SECRET, {}, given).problems).toEqual(["missing v"]);
});
