// What the written module says, for given files.
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { moduleFor } from "../../../src/bin/init/init.js";
import { readFiles } from "../../../src/bin/init/read-files.js";
import { folderWith } from "../../support/files.js";

function written(given) {
  const files = typeof given === "string" ? { ".env": given } : given;
  const folder = folderWith(files);
  const { text } = moduleFor(readFiles(Object.keys(files).map((name) => join(folder, name))).files);
  return text
    .replaceAll(`${folder}/`, "")
    .replace(/\n\s*(?=\.)/g, "")
    .replace(/\n\s*/g, " ");
}

describe("types", () => {
  test.each([
    ["A=true", "t.boolean()"],
    ["A=FALSE", "t.boolean()"],
    ["A=1", "t.int()"],
    ["A=NO", "t.string()"],
    ["A=01234", "t.string()"],
    ["A=+15550100", "t.string()"],
    ["A=1.5", "t.number()"],
    ["A=1.10", "t.string()"],
    ["A=1e3", "t.string()"],
    ["A=9007199254740993", "t.string()"],
    ["A=15m", "t.string()"],
    ["A=a,b", "t.string()"],
    ["A=", "t.string().optional()"],
    ["# A=5", "t.int().optional()"],
    ["A=5\n# A=auto", "t.string()"],
    ["PORT=80", "t.port()"],
    ["PORT=70000", "t.int()"],
    ["ACCOUNT_ID=123456", "t.string()"],
    ["API_VERSION=2.5", "t.string()"],
    ["SAMPLE_RATE=1", "t.number()"],
    ["A=https://example.com", "t.httpUrl()"],
    ["A=redis://:hunter22@cache", "t.redisUrl()"],
    ["A=localhost:5432", "t.string()"],
    ["CORS_ORIGINS=https://example.com", "t.string()"],
    ["A=${BASESETTINGS_UNSET:-8}", "t.int()"],
  ])("%j is %s", (text, type) => {
    expect(written(text)).toContain(`: ${type}, }`);
  });
});

describe("secrets", () => {
  test.each([
    "DB_PASSWORD=1234",
    "PGPASSWORD=x",
    "DBPASS=x",
    "SMTPPWD=x",
    "SECRET_KEY_BASE=x",
    "STRIPE_KEY=x",
    "SLACK_WEBHOOK_URL=https://example.com/x",
    "A=sk_test_aaaaaaaaaaaaaaaa",
    "A=9f86d081884c7d659a2feaa0c55ad015",
    'A="-----BEGIN PRIVATE KEY-----\nabc\n-----END PRIVATE KEY-----"',
    "A=Server=db;User Id=app;Password=hunter22",
  ])("%j is one", (text) => {
    expect(written(text)).toContain("t.secret(");
  });

  test.each([
    "TOKEN_TTL=60",
    "MAX_TOKENS=100",
    "PASSWORD_FILE=/run/x",
    "STRIPE_PUBLIC_KEY=x",
    "USE_TOKEN=true",
    "KEYBOARD=us",
    "PROXY_BYPASS=localhost",
    "CLIENT_ID=9f86d081884c7d659a2feaa0c55ad015",
  ])("%j is none", (text) => {
    expect(written(text)).not.toContain("t.secret(");
  });

  test("one that a config file leaves blank anywhere is optional", () => {
    expect(written({ "a.json": '{ "users": [{ "password": "" }, { "password": "x" }] }' })).toContain(
      "password: t.secret().optional()",
    );
  });

  test("one that dotenvx has encrypted is decrypted by the class", () => {
    const text = written('DOTENV_PUBLIC_KEY="02ab"\nGREETING="encrypted:BDqD"');
    expect(text).toContain("greeting: t.secret()");
    expect(text).toContain('dotenv(".env", { decrypt: true })');
  });

  test("dotenvx's public key and the comments that come with it are left out", () => {
    const file = '#/---[DOTENV_PUBLIC_KEY]---/\nDOTENV_PUBLIC_KEY_CI="02ab"\n\n# .env.ci\nA="encrypted:BDqD"';
    expect(written(file)).toContain("Settings( { a: t.secret(), },");
  });

  test("a short one is not copied with a comment, but a word that holds its letters is", () => {
    const text = written("# It is 731, for now\nPIN=731\n# Was 17310\nPORT=80");
    expect(text).not.toContain("It is");
    expect(text).toContain("Was 17310");
  });

  test("one that is a key in a config file does not become a field", () => {
    expect(written({ "a.yml": "roles:\n  sk_test_aaaaaaaaaaaaaaaa: admin" })).toContain("roles: t.record(");
  });

  test("none is copied with a comment", () => {
    const text = written(`# Kept
# for now it is hunter22
# old password: hunter33
# was postgres://app:hunter44@db/x
# or sk_test_hunter55aaaaaaaaaaaa
# PASSWORD=hunter66
# SIGNING_KEY="first
# hunter77"
# -----BEGIN PRIVATE KEY-----
# hunter88
# -----END PRIVATE KEY-----
PASSWORD=hunter22 #hunter99
NOTE="a
# hunter00"
PORT=80`);
    expect(text).not.toContain("hunter");
    expect(text).toContain("Kept");
  });
});

describe("names", () => {
  test.each([
    ["MY_APP_A=x\nMY_APP_B=x", '{ a: t.string(), b: t.string(), }, { envPrefix: "MY_APP_",'],
    [
      "APP_DB__A=x\nAPP_DB__B=x",
      '{ db: t.object({ a: t.string(), b: t.string(), }), }, { envPrefix: "APP_",',
    ],
    ["DB_A=x\nDB_B=x\nC=x", "{ dbA: t.string(), dbB: t.string(), c: t.string(), }, { sources"],
    ["DB_A=x\nDB_B=x\nDB_C=x", 'c: t.string(), }), }, { nestedDelimiter: "_",'],
    ["GITHUB_A=x\nGITHUB_B=x\nGITHUB_C=x", "githubC: t.string(), }, { sources"],
    ["S__0__PORT=1\nS__1__PORT=2", "s: t.array( t.object({ port: t.port(), }), ),"],
    ["API_2=x", 'api2: t.string().env("API_2", { only: true })'],
    ["CONSTRUCTOR=x", 'constructorValue: t.string().env("CONSTRUCTOR", { only: true })'],
  ])("%j", (text, expected) => {
    expect(written(text)).toContain(expected);
  });
});

describe("comments", () => {
  test("the lines right above describe a field, and those further up head a part", () => {
    expect(written("# About\n\n# Mail\n# Who sends it\n# NOTE: no quotes\nA=x")).toContain(
      '{ // About // Mail a: t.string().describe("Who sends it. NOTE: no quotes"), }',
    );
  });

  test("a topic over several variables is a heading, and over one a description", () => {
    expect(written({ ".env": "# Mail settings\nA=1\nB=2\n\n# Region\nC=3\n\nD=4" })).toContain(
      '// Mail settings a: t.int(), b: t.int(), c: t.int().describe("Region"), d: t.int(),',
    );
  });

  test("an example gives its comments and its other names to the real file", () => {
    expect(written({ ".env": "A=1", ".env.example": "# How many\nA=\nB=x" })).toContain(
      '{ a: t.int().describe("How many"), b: t.string().optional(), }, { sources: [env(), dotenv(".env")], }',
    );
  });
});

describe("config files", () => {
  test("TOML gives groups, lists, records and comments", () => {
    const toml = `# Where to listen\nport = 80\nzip = "01234"\n[db]\npool_size = 5 # At most\npassword = "hunter22"
[weights]\n"a.example" = 1.5\n[[servers]]\nname = "a"\n[[servers]]\nname = "b"\ntls = true`;
    expect(written({ "config.toml": toml })).toContain(
      '{ port: t.port().describe("Where to listen"), zip: t.string(), ' +
        'db: t.object({ poolSize: t.int().describe("At most"), password: t.secret(), }), ' +
        "weights: t.record(t.number()), " +
        "servers: t.array( t.object({ name: t.string(), tls: t.boolean().optional(), }), ), }, " +
        '{ envPrefix: "APP_", sources: [env(), tomlFile("config.toml")], }',
    );
  });

  test("YAML's plain scalars are judged as text, and a line of a block is no comment", () => {
    expect(written({ "a.yml": 'zip: 01234\nsize: "8"\nnote: |\n  a\n  # b\nnone:\n' })).toContain(
      "{ zip: t.string(), size: t.string(), note: t.string(), none: t.string().optional(), }",
    );
  });

  test("beside a .env with no prefix, a key is kept from the system's variable of its name", () => {
    expect(written({ ".env": "DB__HOST=x", "a.json": '{ "path": "/", "db": { "size": null } }' })).toContain(
      '{ db: t.object({ host: t.string(), size: t.string().nullable(), }), path: t.string().env("APP_PATH", { only: true }), }',
    );
  });
});
