// Uses every entry point, and code from every part of the build for Node, as an app would.
// It checks each result and prints it, so that runtimes, builds and bundles can also be compared.
// It has no top-level await, which a CommonJS bundle cannot hold.
import assert from "node:assert/strict";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { inspect } from "node:util";
import {
  copy,
  DefinitionError,
  dump,
  dumpJson,
  env,
  explain,
  jsonFile,
  Model,
  Secret,
  Settings,
  SettingsError,
  secretsDir,
  t,
  ValidationError,
  validateCall,
} from "basesettings";
import { awsSecretsManager } from "basesettings/aws";
import { azureKeyVault } from "basesettings/azure";
import { cli, HelpRequested, helpText, toArgs } from "basesettings/cli";
import { envExample, jsonSchema, markdown } from "basesettings/describe";
import { dotenv } from "basesettings/dotenv";
import { gcpSecretManager } from "basesettings/gcp";
import { withEnv, withSettings } from "basesettings/testing";
import { tomlFile } from "basesettings/toml";
import { watch } from "basesettings/watch";
import { yamlFile } from "basesettings/yaml";

const PASSWORD = "hunter2";
const FILES = {
  ".env": 'APP_GREETING="two\\nlines for ${WHO}" # quoted\n',
  "config.toml": "[db]\npool_size = 7\n",
  "config.yaml": "version: 1.10\n",
  "config.json": '{ "maxBody": "2KiB" }',
  "secrets/db__password": `${PASSWORD}\n`,
};
const baseDir = mkdtempSync(join(tmpdir(), "basesettings-"));

class Database extends Model({ poolSize: t.int({ max: 100 }).default(10), password: t.secret() }) {}

class App extends Settings(
  {
    port: t.port().default(8080).describe("Port to listen on"),
    hosts: t.array(t.hostname()).default([]),
    greeting: t.string(),
    version: t.string(),
    maxBody: t.byteSize(),
    db: Database,
  },
  {
    envPrefix: "APP_",
    baseDir,
    env: { APP_HOSTS: '["a.example"]', WHO: "you" },
    sources: [
      env(),
      dotenv(),
      secretsDir("secrets"),
      tomlFile("config.toml"),
      yamlFile("config.yaml"),
      jsonFile("config.json"),
    ],
  },
) {}

class Small extends Settings({ smokePort: t.port().default(1) }) {}

function show(name, value) {
  const text = typeof value === "string" ? value : JSON.stringify(value);
  assert.ok(!text.includes(PASSWORD), `${name} shows the secret`);
  console.log(`${name}: ${text}`);
}

function equal(name, actual, expected) {
  assert.deepEqual(actual, expected);
  show(name, actual);
}

function matches(name, text, pattern) {
  assert.match(text, pattern);
  show(name, text);
}

function useSources() {
  const settings = App.load();
  equal("dump", dump(settings, { mode: "json" }), {
    port: 8080,
    hosts: ["a.example"],
    greeting: "two\nlines for you",
    version: "1.10",
    maxBody: 2048,
    db: { poolSize: 7, password: "**********" },
  });
  assert.ok(Object.isFrozen(settings.db) && settings.db instanceof Database);
  assert.ok(settings.db.password instanceof Secret && settings.db.password.equals(PASSWORD));
  for (const text of [inspect(settings, { showHidden: true, depth: null }), dumpJson(settings)])
    assert.ok(text.includes("**********") && !text.includes(PASSWORD));
  matches("explain", String(explain(settings)), /config\.toml:2/);
  equal("copy", copy(settings, { port: "81" }).port, 81);
}

function useErrors() {
  const { error } = App.safeLoad({}, { env: { APP_PORT: "80a", APP_DB__POOL_SIZE: "500", WHO: "" } });
  assert.ok(error instanceof SettingsError && error instanceof ValidationError);
  matches("report", error.message, /^2 problems in App\n\n {2}port: .*"80a"\n {4}from APP_PORT/);
  const warnings = [];
  Small.load({}, { envPrefix: "A", env: { A_SMOKE_PROT: "1" }, onWarning: (each) => warnings.push(each) });
  matches("warning", JSON.stringify(warnings), /unknown_key.*A_SMOKE_PORT/);
  assert.throws(() => t.int({ minimum: 1 }).parse(1), DefinitionError);
}

function useSchemas() {
  const Counter = Model({ count: t.int().check((count) => count < 3, "too many") }, { mutable: true });
  const counter = Counter.parseJson('{ "count": 1 }');
  assert.throws(() => Object.assign(counter, { count: 3 }), /too many/);
  const parsed = t.tuple([t.datetime(), t.set(t.uuid()), t.union([t.int(), t.ip()])]).parse([0, [], "::1"]);
  equal("types", parsed, [new Date(0), new Set(), "::1"]);
  equal("validateCall", validateCall([t.duration()], (ms) => ms * 2)("2s"), 4000);
}

function useDescriptions() {
  equal("jsonSchema", jsonSchema(App).properties.port.maximum, 65535);
  matches("envExample", envExample(App), /APP_DB__PASSWORD=/);
  matches("markdown", markdown(App), /Port to listen on/);
  matches("helpText", helpText(App, { programName: "app", width: 80 }), /--db\.pool-size/);
}

function useFlags() {
  const args = toArgs(Small.load({ smokePort: 2 }));
  equal("flags", Small.load({}, { sources: [cli({ args })] }).smokePort, 2);
  assert.throws(() => Small.load({}, { sources: [cli({ args: ["--help"] })] }), HelpRequested);
}

async function useOverrides() {
  const later = () => new Promise((done) => setTimeout(done)).then(() => Small.get().smokePort);
  const both = [withEnv({ SMOKE_PORT: "3" }, later), withSettings(Small, { smokePort: 4 }, later)];
  equal("overrides", await Promise.all(both), [3, 4]);
}

async function useWatch() {
  const watcher = await watch(App);
  const change = new Promise((done) => watcher.on("change", done));
  writeFileSync(join(baseDir, "config.toml"), "[db]\npool_size = 80\n");
  await change;
  watcher.close();
  equal("watch", watcher.current.db.poolSize, 80);
}

/** The stores are given clients that answer from memory. */
async function useStores() {
  const refuse = () => {
    throw new Error("refused");
  };
  const sources = [
    awsSecretsManager({ secretId: "shop", client: { send: refuse } }),
    azureKeyVault({ client: { getSecret: refuse, listPropertiesOfSecrets: refuse } }),
    gcpSecretManager({ project: "shop", client: { accessSecretVersion: refuse, listSecrets: refuse } }),
  ];
  for (const source of sources) {
    const { issues } = await Small.loadAsync({}, { sources: [source] }).catch((error) => error);
    equal(source.name, issues[0].code, "source_failed");
  }
}

async function main() {
  // An open timer makes a promise that never settles a failure, and not a quiet exit.
  const deadline = setTimeout(() => assert.fail("the program did not finish"), 50_000);
  try {
    mkdirSync(join(baseDir, "secrets"));
    for (const [name, text] of Object.entries(FILES)) writeFileSync(join(baseDir, name), text);
    for (const use of [useSources, useErrors, useSchemas, useDescriptions, useFlags]) use();
    for (const use of [useOverrides, useWatch, useStores]) await use();
    console.log("passed");
  } finally {
    clearTimeout(deadline);
    rmSync(baseDir, { recursive: true });
  }
}

main();
