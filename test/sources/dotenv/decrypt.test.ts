// The files in dotenvx/ were written by dotenvx 2.38.2: `dotenvx encrypt --no-armor --no-native`. Their keys guard nothing else.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { env, t } from "basesettings";
import { dotenv } from "basesettings/dotenv";
import { parse } from "dotenv";
import { expect, test } from "vitest";
import { folderWith } from "../../support/files.js";
import { ROOT, runNode } from "../../support/project.js";
import { load, type Options, SECRET } from "../support.js";

const fixture = (name: string) => readFileSync(new URL(`dotenvx/${name}.txt`, import.meta.url), "utf8");
const [BASE, PRODUCTION, KEYS] = ["base", "production", "keys"].map(fixture);
const { DOTENV_PRIVATE_KEY: KEY, DOTENV_PRIVATE_KEY_PRODUCTION: PRODUCTION_KEY } = parse(KEYS);
const CIPHERTEXT = parse(PRODUCTION).PASSWORD;

const password = { password: t.string() };
const read = (fields: Parameters<typeof load>[0], options: Options, paths: string | string[] = ".env") =>
  load(fields, [env(), dotenv(paths, { decrypt: true })], { files: { ".env": BASE }, ...options });

test("gives what dotenvx gives, and every value is secret", () => {
  const text = t.string();
  const { value, warnings, printed } = read(
    { url: text, literal: text, lines: text, port: t.port() },
    { env: { DOTENV_PRIVATE_KEY: KEY } },
  );
  expect(value).toEqual({
    url: `postgres://app:${SECRET}@db.internal/shop`,
    literal: "pa${HOST} #ü€",
    lines: "one\ntwo",
    port: 5432,
  });
  expect(warnings).toEqual([]);
  for (const hidden of [SECRET, "db.internal", "5432", KEY]) expect(printed).not.toContain(hidden);
});

test("a plain value that refers to an encrypted one is secret too", () => {
  const files = { ".env": `${BASE}\nV=<\${PASSWORD}>`, ".env.keys": KEYS };
  const { value, printed } = read({ v: t.string() }, { files });
  expect(value.v).toBe(`<${SECRET}>`);
  expect(printed).not.toContain(SECRET);
});

test.each<[string, Options]>([
  ["its own variable", { env: { DOTENV_PRIVATE_KEY_PRODUCTION: PRODUCTION_KEY, DOTENV_PRIVATE_KEY: KEY } }],
  ["the variable of another file", { env: { DOTENV_PRIVATE_KEY: PRODUCTION_KEY } }],
  ["a list", { env: { DOTENV_PRIVATE_KEY_PRODUCTION: `${KEY}, ${PRODUCTION_KEY}\n` } }],
  [".env.keys beside the file", { files: { "app/.env.keys": KEYS } }],
  [".env.keys in baseDir", { files: { ".env.keys": KEYS }, env: { DOTENV_PRIVATE_KEY_PRODUCTION: KEY } }],
])("the key may be in %s", (_, options) => {
  const files = { "app/.env.production": PRODUCTION, ...options.files };
  expect(read(password, { ...options, files }, "app/.env.production").value).toEqual({
    password: "prod-9f3a",
  });
});

test("each file of a list has its own key", () => {
  const files = { ".env": BASE, ".env.production": PRODUCTION, ".env.keys": KEYS };
  expect(read({ url: t.string() }, { files }, [".env.production", ".env"]).value.url).toBe(
    "postgres://app:prod-9f3a@db.internal/shop",
  );
});

test.each([
  [".env", BASE, "DOTENV_PRIVATE_KEY"],
  ["renamed", PRODUCTION, "DOTENV_PRIVATE_KEY_PRODUCTION"],
  [".env", `PASSWORD=${CIPHERTEXT}`, "DOTENV_PRIVATE_KEY"],
  [".env.ci.txt", `PASSWORD=${CIPHERTEXT}`, "DOTENV_PRIVATE_KEY_CI"],
  [".env.ci.local.old", `PASSWORD=${CIPHERTEXT}`, "DOTENV_PRIVATE_KEY_CI_LOCAL"],
])("with no key for %s, one error names the variable to set (%#)", (name, content, variable) => {
  const fields = { ...password, url: t.string(), port: t.port().default(1) };
  expect(read(fields, { files: { [name]: content } }, name).issues).toMatchObject([
    { code: "source_failed", path: ["password"], message: `cannot be decrypted: ${variable} is not set` },
  ]);
});

test.each([PRODUCTION_KEY, "not-hex-at-all"])(
  "a wrong key is one error that does not show it (%#)",
  (key) => {
    const { issues, printed } = read({ ...password, port: t.port() }, { env: { DOTENV_PRIVATE_KEY: key } });
    expect(issues).toMatchObject([{ message: expect.stringContaining("DOTENV_PRIVATE_KEY is not its key") }]);
    expect(printed).not.toContain(key);
  },
);

test("a damaged value is an error at its line", () => {
  const files = { ".env": "\nPASSWORD=encrypted:!", ".env.keys": KEYS };
  expect(read(password, { files }).issues).toMatchObject([
    { message: expect.stringContaining("damaged"), origin: { file: ".env", line: 2 } },
  ]);
});

test("no key is needed for a value that no field takes, or that is overridden", () => {
  const files = { ".env": `${BASE}\nV=1`, ".env.local": "PORT=1" };
  const fields = { ...password, v: t.int(), port: t.port() };
  expect(read(fields, { files, env: { PASSWORD: "env" } }, [".env.local", ".env"]).value).toEqual({
    password: "env",
    v: 1,
    port: 1,
  });
});

test("a value that extra lets in is decrypted", () => {
  const files = { ".env": `STORE__KEY=${CIPHERTEXT}`, ".env.keys": KEYS };
  expect(read({ store: t.object({}, { extra: "allow" }) }, { files }).value.store).toEqual({
    key: "prod-9f3a",
  });
});

test("without the option, the text is kept", () => {
  const files = { ".env": PRODUCTION, ".env.keys": KEYS };
  expect(load(password, [dotenv()], { files }).value.password).toBe(CIPHERTEXT);
});

test("eciesjs is needed only for an encrypted value that a field takes", async () => {
  const script = `
    import { Settings, t } from "basesettings";
    import { dotenv } from "basesettings/dotenv";
    for (const name of ["v", "password"]) {
      const result = Settings({ [name]: t.string() }, { sources: [dotenv(".env", { decrypt: true })] }).safeLoad();
      console.log(result.ok ? "loaded" : result.error.issues[0].message);
    }`;
  const project = folderWith({ ".env": `${BASE}\nV=1`, ".env.keys": KEYS, "load.mjs": script });
  for (const name of ["dist", "package.json"])
    cpSync(join(ROOT, name), join(project, "node_modules/basesettings", name), { recursive: true });
  expect((await runNode(["load.mjs"], project)).stdout).toBe(
    "loaded\ncannot be decrypted: the package eciesjs is not installed\n",
  );
  cpSync(join(ROOT, "node_modules/eciesjs"), join(project, "node_modules/eciesjs"), { recursive: true });
  expect((await runNode(["load.mjs"], project)).stdout).toContain("eciesjs could not be loaded");
});
