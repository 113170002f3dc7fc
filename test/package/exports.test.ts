// The public names. Removing or renaming one breaks users, and one that is added must be kept.
import { join } from "node:path";
import ts from "typescript5";
import { beforeAll, describe, expect, test } from "vitest";
import { writeFiles } from "../support/files.js";
import { runNode } from "../support/project.js";
import { packedProject, SPECIFIERS } from "./support.js";

const names = (text: string) => text.split(/\s+/).filter(Boolean).sort();

const VALUES = {
  basesettings: names(`
    Settings Model t Secret init env values secretsDir jsonFile packageJson explain dump dumpJson copy
    reveal redactor buildUrl validateCall toCamel toPascal toSnake toKebab DefinitionError SettingsError ValidationError`),
  "basesettings/dotenv": names("dotenv"),
  "basesettings/toml": names("tomlFile"),
  "basesettings/yaml": names("yamlFile"),
  "basesettings/testing": names("withEnv withSettings"),
  "basesettings/watch": names("watch"),
  "basesettings/describe": names("jsonSchema envExample markdown"),
  "basesettings/cli": names("cli runCli helpText toArgs HelpRequested"),
  "basesettings/aws": names("awsSecretsManager awsParameterStore"),
  "basesettings/azure": names("azureKeyVault"),
  "basesettings/gcp": names("gcpSecretManager"),
  "basesettings/etcd": names("etcd"),
  "basesettings/vault": names("vault"),
  "basesettings/vite": names("vitePlugin"),
  "basesettings/next": names("nextPlugin"),
  "basesettings/public": names("publicSettings"),
};

const TYPES = {
  basesettings: names(`
    Defaulted DumpOptions Explanation Field FieldRules Frozen Importable Infer Input Issue Layer LoadOptions ModelClass
    ModelOptions Origin ParseOptions Patch Result Revealed Schema SettingsClass SettingsLoader SettingsOptions
    Source SourceContext ValidatorContext`),
  "basesettings/testing": names("OverrideOptions"),
  "basesettings/watch": names("Change Watcher WatchOptions"),
  "basesettings/describe": names("JsonSchema JsonSchemaOptions"),
  "basesettings/cli": names("CliOptions HelpOptions RunCliOptions ToArgsOptions"),
  "basesettings/aws": names("AwsParameterStoreOptions AwsSecretsManagerOptions"),
  "basesettings/azure": names("AzureKeyVaultOptions"),
  "basesettings/gcp": names("GcpSecretManagerOptions"),
  "basesettings/etcd": names("EtcdOptions"),
  "basesettings/vault": names("VaultAuth VaultOptions"),
  "basesettings/public": names("PublicSettings"),
};

const FIELD_TYPES = names(`
  string int number bigint decimal boolean literal enum port hostname ip cidr uuid email nameEmail
  url httpUrl postgresUrl mysqlUrl redisUrl amqpUrl mongoUrl datetime date time duration byteSize path
  bytes pem regexp json importable secret array set tuple record object union taggedUnion
  lazy instanceOf unknown custom field`);

const project = packedProject();

test("these are all the entry points", () => {
  expect(SPECIFIERS).toEqual(Object.keys(VALUES));
});

describe.each([
  ["the build for Node", [], "dist/index.cjs"],
  ["the build for bundlers", ["--conditions=module"], "dist/esm/index.js"],
])("%s", (_, flags, file) => {
  async function evaluate(expression: string) {
    const code = `
      import { createRequire } from "node:module";
      import * as main from "basesettings";
      const require = createRequire(process.cwd() + "/");
      const specifiers = ${JSON.stringify(SPECIFIERS)};
      const modules = await Promise.all(specifiers.map((specifier) => import(specifier)));
      const each = (map) => Object.fromEntries(specifiers.map((name, index) => [name, map(modules[index], name)]));
      console.log(JSON.stringify(${expression}));`;
    const { stdout, stderr } = await runNode([...flags, "--input-type=module", "-e", code], project);
    expect(stderr).toBe("");
    return JSON.parse(stdout);
  }

  test("exports these values, the same ones through import and require", async () => {
    expect(
      await evaluate(`{
        file: require.resolve("basesettings"),
        values: each(Object.keys),
        t: Object.keys(main.t).sort(),
        differing: Object.values(each((module, name) => Object.keys(module).filter((key) => require(name)[key] !== module[key]))).flat(),
      }`),
    ).toEqual({
      file: join(project, "node_modules/basesettings", file),
      values: VALUES,
      t: FIELD_TYPES,
      differing: [],
    });
  });

  test("its classes have the names that they are exported by", async () => {
    const classes = await evaluate(`modules.flatMap(Object.entries)
      .filter(([, value]) => typeof value === "function" && /^class\\b/.test(String(value)))
      .map(([key, value]) => [key, value.name])`);
    const expected = ["DefinitionError", "Secret", "SettingsError", "ValidationError", "HelpRequested"];
    expect(classes).toEqual(expected.map((name) => [name, name]));
  });

  test("keeps its inner files to itself", async () => {
    expect(await evaluate(`await import("basesettings/${file}").catch(({ code }) => code)`)).toBe(
      "ERR_PACKAGE_PATH_NOT_EXPORTED",
    );
  });
});

describe("the declarations", () => {
  let checker: ts.TypeChecker;
  let modules: ts.Symbol[];

  beforeAll(() => {
    writeFiles(project, {
      "all.ts": SPECIFIERS.map((name, n) => `import * as m${n} from "${name}";`).join("\n"),
    });
    const file = join(project, "all.ts");
    const program = ts.createProgram([file], { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
    checker = program.getTypeChecker();
    modules = program
      .getSourceFile(file)
      .statements.map(({ moduleSpecifier }) => checker.getSymbolAtLocation(moduleSpecifier));
  });

  const namesIn = (module: ts.Symbol) =>
    checker
      .getExportsOfModule(module)
      .map(({ name }) => name)
      .sort();
  const valuesIn = (module: ts.Symbol) =>
    checker
      .getPropertiesOfType(checker.getTypeOfSymbol(module))
      .map(({ name }) => name)
      .sort();

  test.each(SPECIFIERS)("of %s hold the same values, and these types", (specifier) => {
    const module = modules[SPECIFIERS.indexOf(specifier)];
    expect(valuesIn(module)).toEqual(VALUES[specifier]);
    expect(namesIn(module)).toEqual([...VALUES[specifier], ...(TYPES[specifier] ?? [])].sort());
  });

  test("of t hold the same types of field", () => {
    const t = checker.getAliasedSymbol(checker.tryGetMemberInModuleExports("t", modules[0]));
    expect(namesIn(t)).toEqual(FIELD_TYPES);
  });
});
