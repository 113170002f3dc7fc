// The published declarations, checked in full. test/types/consumer.test.ts has the harder inferences.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { writeFiles } from "../support/files.js";
import { ROOT, runNode, TSC } from "../support/project.js";
import { packedProject, SPECIFIERS } from "./support.js";

const MAIN_ENTRY = `
import { env, explain, Model, Settings, secretsDir, t } from "basesettings";

export class Database extends Model({ url: t.postgresUrl(), password: t.secret() }) {}
export class App extends Settings(
  { port: t.port().default(8080), key: t.bytes().optional(), db: Database },
  { envPrefix: "APP_", sources: [env(), secretsDir()] },
) {
  get isPrivileged() { return this.port < 1024; }
}
export const settings = App.load();
export const port = settings.port;
export const explanation = explain(settings);
// @ts-expect-error
App.load({ prot: 1 });
`;

const EVERY_ENTRY = `${MAIN_ENTRY}
import { awsParameterStore, awsSecretsManager } from "basesettings/aws";
import { azureKeyVault } from "basesettings/azure";
import { cli, helpText, runCli, toArgs } from "basesettings/cli";
import { envExample, jsonSchema, markdown } from "basesettings/describe";
import { dotenv } from "basesettings/dotenv";
import * as etcd from "basesettings/etcd";
import * as next from "basesettings/next";
import * as browser from "basesettings/public";
import * as vault from "basesettings/vault";
import * as vite from "basesettings/vite";
import { gcpSecretManager } from "basesettings/gcp";
import { withEnv, withSettings } from "basesettings/testing";
import { tomlFile } from "basesettings/toml";
import { watch } from "basesettings/watch";
import { yamlFile } from "basesettings/yaml";

declare const client: Parameters<typeof azureKeyVault>[0]["client"];
export const files = [cli(), dotenv(), tomlFile("a.toml"), yamlFile("a.yaml")];
export const stores = [awsParameterStore({ path: "/a" }), awsSecretsManager({ secretId: "a" }), azureKeyVault({ client }), gcpSecretManager({ project: "a" })];
export const others = [etcd, next, browser, vault, vite].length;
export const texts = [helpText(App), envExample(App), markdown(App), ...toArgs(settings)];
export const schema = jsonSchema(App);
export const watcher = watch(App);
export const ran = runCli(class extends App { run() {} });
export const overridden = withEnv({}, () => withSettings(App, { port: 1 }, () => App.get()));
`;

/** A class that was declared through `require` holds the same types as one declared through `import`. */
const MIXED = `
import type { Secret } from "basesettings";
import { settings } from "./required.cjs";
export const password: Secret<string> = settings.db.password;
`;

const NODENEXT = { module: "nodenext" };
const BUNDLER = { module: "preserve", moduleResolution: "bundler" };
const NODE = { lib: ["es2022"], types: ["node"] };
const BROWSER = { lib: ["es2022", "dom"], types: [] };

const withNodeTypes = packedProject(["@types/node", "undici-types"]);
const withoutNodeTypes = packedProject();

beforeAll(() => {
  writeFiles(withNodeTypes, { "app.ts": EVERY_ENTRY, "required.cts": EVERY_ENTRY, "mixed.ts": MIXED });
  writeFiles(withoutNodeTypes, { "app.ts": MAIN_ENTRY });
});

test("the consumer imports every entry point", () => {
  expect(SPECIFIERS.filter((specifier) => !EVERY_ENTRY.includes(`from "${specifier}"`))).toEqual([]);
});

describe.each([
  ["5", join(ROOT, "node_modules/typescript5/bin/tsc")],
  ["7", TSC],
])("TypeScript %s", (version, tsc) => {
  test.each([
    [
      "every entry point under nodenext",
      withNodeTypes,
      { ...NODENEXT, ...NODE },
      ["app.ts", "required.cts", "mixed.ts"],
    ],
    ["every entry point under bundler", withNodeTypes, { ...BUNDLER, ...NODE }, ["app.ts"]],
    ["the main entry without @types/node", withoutNodeTypes, { ...BUNDLER, ...BROWSER }, ["app.ts"]],
  ])("compiles %s", async (name, project, options, files) => {
    const outDir = `${version} ${name}`;
    const compilerOptions = {
      ...options,
      target: "es2022",
      strict: true,
      exactOptionalPropertyTypes: true,
      declaration: true,
      skipLibCheck: false,
      // Skips only the compiler's own lib files.
      skipDefaultLibCheck: true,
      outDir,
    };
    writeFiles(project, { "tsconfig.json": JSON.stringify({ compilerOptions, files }) });
    expect(await runNode([tsc, "-p", "."], project)).toMatchObject({ stdout: "", status: 0 });
    const declarations = readFileSync(join(project, outDir, "app.d.ts"), "utf8");
    expect(declarations).toContain("export declare class App extends");
    expect(declarations).toContain("export declare const port: number;");
    expect(declarations).not.toMatch(/\bany\b|node_modules/);
  });
});
