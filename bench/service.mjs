// The four-source service, as each library would be used for it. The earlier source wins:
// the environment, a .env file, a secrets directory, a TOML file.
import { nested, ours, readNested, valibotText, zodText } from "./programs.mjs";
import { LEAVES, LEVELS, NESTED } from "./workload.mjs";

const withRecord = (fields, record) => fields.replace(/\}$/, `  limits: ${record},\n}`);
const read = (reveal) => `[...${readNested(reveal)}, result.limits]`;

/** What the peers need to reach the secrets directory, which none of them reads. */
const SECRET_FILES = `const secrets = Object.fromEntries(
  readdirSync("secrets").map((name) => [name.toUpperCase(), readFileSync("secrets/" + name, "utf8").trim()]),
);`;

const convictFormats = {
  string: "String",
  secret: "String, sensitive: true",
  url: "(text) => void new URL(text)",
  int: '"int"',
  port: '"port"',
  number: "Number",
  boolean: "Boolean",
  level: JSON.stringify(LEVELS),
};

const convictFields = Object.keys(NESTED).map((name) => {
  const fields = LEAVES.filter(({ group }) => group === name).map(
    ({ field, type, variable }) =>
      `${field}: { format: ${convictFormats[type]}, default: null, env: "${variable}" }`,
  );
  return `  ${name}: { ${fields.join(", ")} },`;
});

// TOML gives numbers and booleans where the other sources give text.
const zodMixed = { ...zodText, boolean: "z.union([z.boolean(), z.stringbool()])" };
const number = "v.union([v.number(), v.string()]), v.transform(Number)";
const valibotMixed = {
  ...valibotText,
  int: `v.pipe(${number}, v.integer())`,
  port: `v.pipe(${number}, v.integer(), v.minValue(0), v.maxValue(65535))`,
  number: `v.pipe(${number}, v.finite())`,
  boolean: `v.union([v.boolean(), ${valibotText.boolean}])`,
};

export const SERVICES = {
  basesettings: {
    imports: {
      basesettings: "{ Settings, env, secretsDir, t }",
      "basesettings/dotenv": "{ dotenv }",
      "basesettings/toml": "{ tomlFile }",
    },
    declare: `class App extends Settings(${withRecord(nested("t.object", ours), "t.record(t.int())")}, {
  envPrefix: "APP_",
  sources: [env(), dotenv(), secretsDir("secrets"), tomlFile("config.toml")],
}) {}`,
    run: "App.load()",
    read: read(true),
  },
  "dotenv + smol-toml + Valibot, by hand": {
    imports: {
      "node:fs": "{ readdirSync, readFileSync }",
      dotenv: "{ parse }",
      "smol-toml": "toml",
      valibot: "v",
    },
    declare: `const schema = v.object(${withRecord(nested("v.object", valibotMixed), "v.record(v.string(), v.pipe(v.number(), v.integer()))")});
${SECRET_FILES}
const tree = toml.parse(readFileSync("config.toml", "utf8"));
for (const [name, text] of Object.entries({ ...secrets, ...parse(readFileSync(".env")), ...input })) {
  if (!name.startsWith("APP_")) continue;
  const [group, field] = name.slice(4).toLowerCase().split("__");
  (tree[group] ??= {})[field.replace(/_(.)/g, (_, letter) => letter.toUpperCase())] = text;
}`,
    run: "v.parse(schema, tree)",
    read: read(false),
  },
  "convict + dotenv + smol-toml": {
    imports: {
      "node:fs": "{ readdirSync, readFileSync }",
      convict: "{ default: convict }",
      dotenv: "{ parse }",
      "smol-toml": "toml",
    },
    declare: `${SECRET_FILES}
convict.addParser({ extension: "toml", parse: toml.parse });
const config = convict(${withRecord(`{\n${convictFields.join("\n")}\n}`, "{ format: Object, default: {} }")}, {
  env: { ...secrets, ...parse(readFileSync(".env")), ...input },
});`,
    run: 'config.loadFile("config.toml").validate({ allowed: "strict" }).getProperties()',
    read: read(false),
  },
  "zod-config": {
    imports: {
      "node:fs": "{ readdirSync, readFileSync }",
      zod: "{ z }",
      "zod-config": "{ loadConfigSync }",
      "zod-config/env-adapter": "{ envAdapter }",
      "zod-config/dotenv-adapter": "{ dotEnvAdapter }",
      "zod-config/toml-adapter": "{ tomlAdapter }",
    },
    declare: `const schema = z.object(${withRecord(nested("z.object", zodMixed), "z.record(z.string(), z.int())")});
${SECRET_FILES}
const variables = {
  regex: /^APP_/,
  nestingSeparator: "__",
  keyMatching: "lenient",
  transform: ({ key, value }) => ({ key: key.slice(4), value }),
};
const adapters = [
  tomlAdapter({ path: "config.toml" }),
  envAdapter({ ...variables, customEnv: secrets }),
  dotEnvAdapter({ ...variables, path: ".env" }),
  envAdapter(variables),
];`,
    run: "loadConfigSync({ schema, adapters })",
    read: read(false),
  },
};
