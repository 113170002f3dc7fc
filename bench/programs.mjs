// Writes the program that each library would be used in, as its own documentation suggests.
import { DEFAULTS, FIELDS, LEAVES, LEVELS, NESTED } from "./workload.mjs";

const levels = JSON.stringify(LEVELS);

const flat = (types) =>
  `{\n${LEAVES.map(({ variable, type }) => `  ${variable}: ${types[type]},`).join("\n")}\n}`;

export const nested = (object, types, withDefault) =>
  `{\n${Object.entries(FIELDS)
    .map(
      ([group, fields]) =>
        `  ${group}: ${object}({ ${Object.entries(fields)
          .map(
            ([field, [type]]) =>
              `${field}: ${withDefault && field in DEFAULTS ? withDefault(types[type], DEFAULTS[field]) : types[type]}`,
          )
          .join(", ")} }),`,
    )
    .join("\n")}\n}`;

const readFlat = `[${LEAVES.map(({ variable }) => `result.${variable}`)}]`;
export const readNested = (reveal) =>
  `[${LEAVES.map(({ group, field, type }) => `result.${group}.${field}${reveal && type === "secret" ? ".reveal()" : ""}`)}]`;

export const ours = {
  string: "t.string()",
  secret: "t.secret()",
  url: "t.url()",
  int: "t.int()",
  port: "t.port()",
  number: "t.number()",
  boolean: "t.boolean()",
  level: `t.enum(${levels})`,
};

const toNumber = "v.string(), v.transform(Number)";
export const valibotText = {
  string: "v.string()",
  secret: "v.string()",
  url: "v.pipe(v.string(), v.url())",
  int: `v.pipe(${toNumber}, v.integer())`,
  port: `v.pipe(${toNumber}, v.integer(), v.minValue(0), v.maxValue(65535))`,
  number: `v.pipe(${toNumber}, v.finite())`,
  boolean: 'v.pipe(v.picklist(["true", "false"]), v.transform((text) => text === "true"))',
  level: `v.picklist(${levels})`,
};

export const zodText = {
  string: "z.string()",
  secret: "z.string()",
  url: "z.url()",
  int: "z.coerce.number().int()",
  port: "z.coerce.number().int().min(0).max(65535)",
  number: "z.coerce.number()",
  boolean: "z.stringbool()",
  level: `z.enum(${levels})`,
};

const envalid = {
  string: "str()",
  secret: "str()",
  url: "url()",
  int: "num()",
  port: "port()",
  number: "num()",
  boolean: "bool()",
  level: `str({ choices: ${levels} })`,
};

const t3 = (namespace, module, types) => ({
  imports: { "@t3-oss/env-core": "{ createEnv }", [module]: namespace },
  declare: `const server = ${flat(types)};`,
  run: "createEnv({ server, runtimeEnv: input })",
  read: readFlat,
});

/** Loaders of settings. `input` is the environment. */
export const LOADERS = {
  basesettings: {
    imports: { basesettings: "{ Settings, t }" },
    declare: `class App extends Settings(${nested("t.object", ours)}, { envPrefix: "APP_" }) {}`,
    run: "App.load(undefined, { env: input })",
    read: readNested(true),
  },
  "t3-env + Valibot": t3("v", "valibot", valibotText),
  envalid: {
    imports: { envalid: "{ cleanEnv, str, url, num, port, bool }" },
    declare: `const specs = ${flat(envalid)};`,
    run: "cleanEnv(input, specs)",
    read: readFlat,
  },
  "t3-env + Zod": t3("{ z }", "zod", zodText),
};

const withDotenv = (loader) => ({
  ...loader,
  imports: { dotenv: "{ config }", ...loader.imports },
  declare: `config({ quiet: true });\n${loader.declare}`,
});

/** The same loaders, with the values in a .env file. */
export const DOTENV_LOADERS = {
  basesettings: {
    ...LOADERS.basesettings,
    imports: { basesettings: "{ Settings, env, t }", "basesettings/dotenv": "{ dotenv }" },
    declare: LOADERS.basesettings.declare.replace('envPrefix: "APP_"', "$&, sources: [env(), dotenv()]"),
  },
  "dotenv + t3-env + Valibot": withDotenv(LOADERS["t3-env + Valibot"]),
  "dotenv + envalid": withDotenv(LOADERS.envalid),
};

// For `parse`, URLs and secrets are plain strings to all, so that the figure is the engine's and not a URL parser's.
const typed = (string, rest) => ({ string, secret: string, url: string, ...rest });

function parsers([oursTyped, zodTyped, valibotTyped], hasDefaults = false) {
  const chained = hasDefaults && ((type, value) => `${type}.default(${value})`);
  const wrapped = hasDefaults && ((type, value) => `v.optional(${type}, ${value})`);
  const parser = (imports, schema, run) => ({
    imports,
    declare: `const schema = ${schema};`,
    run,
    read: readNested(false),
  });
  const zodSchema = `z.object(${nested("z.object", { ...zodTyped, boolean: "z.boolean()", level: zodText.level }, chained)})`;
  const valibotSchema = `v.object(${nested("v.object", { ...valibotTyped, boolean: "v.boolean()", level: valibotText.level }, wrapped)})`;
  return {
    basesettings: parser(
      { basesettings: "{ t }" },
      `t.object(${nested("t.object", { ...ours, ...oursTyped }, chained)})`,
      "schema.parse(input)",
    ),
    Zod: parser({ zod: "{ z }" }, zodSchema, "schema.parse(input)"),
    Valibot: parser({ valibot: "v" }, valibotSchema, "v.parse(schema, input)"),
    "Zod, z.compile": parser({ zod: "{ z }" }, `z.compile(${zodSchema})`, "schema.parse(input)"),
  };
}

const zodPort = "z.int().min(0).max(65535)";
const valibotPort = "v.pipe(v.number(), v.integer(), v.minValue(0), v.maxValue(65535))";

const BOUNDED = [
  typed("t.string({ minLength: 1 })", { int: "t.int({ min: 1 })", number: "t.number({ min: 0, max: 1 })" }),
  typed("z.string().min(1)", { int: "z.int().min(1)", port: zodPort, number: "z.number().min(0).max(1)" }),
  typed("v.pipe(v.string(), v.minLength(1))", {
    int: "v.pipe(v.number(), v.integer(), v.minValue(1))",
    port: valibotPort,
    number: "v.pipe(v.number(), v.minValue(0), v.maxValue(1))",
  }),
];

/** Validators that also check that no string is empty and that each number is in its bounds. */
export const BOUNDED_PARSERS = parsers(BOUNDED);

/** The same, with a default in each group. */
export const DEFAULTING_PARSERS = parsers(BOUNDED, true);

function importsOf({ imports }) {
  const calls = Object.keys(imports).map((name) => `import("${name}")`);
  return `const [${Object.values(imports).join(", ")}] = await Promise.all([${calls.join(", ")}]);`;
}

/** Times everything from the first line to the loaded result, in milliseconds. */
export function coldProgram(library) {
  return `const start = process.hrtime.bigint();
${importsOf(library)}
const input = process.env;
${library.declare}
const result = ${library.run};
const time = Number(process.hrtime.bigint() - start) / 1e6;
globalThis.gc?.();
const heap = process.memoryUsage().heapUsed;
console.log(JSON.stringify({ time, heap, values: ${library.read} }));
`;
}

/** Times one call once the code is hot, in microseconds: the fastest of 100 batches. */
export function hotProgram(library, input, batch) {
  return `${importsOf(library)}
const input = ${JSON.stringify(input)};
${library.declare}
let result;
const times = [];
for (let round = 0; round < 100; round++) {
  const start = process.hrtime.bigint();
  for (let call = 0; call < ${batch}; call++) result = ${library.run};
  times.push(Number(process.hrtime.bigint() - start) / 1e3 / ${batch});
}
console.log(JSON.stringify({ time: Math.min(...times), values: ${library.read} }));
`;
}

/** What importing costs with no library at all. */
export const EMPTY = {
  imports: { empty: "empty" },
  declare: "",
  run: JSON.stringify(NESTED),
  read: readNested(false),
};

function importLines({ imports }) {
  return Object.entries(imports)
    .map(
      ([name, binding]) =>
        `import ${binding.startsWith("{") ? binding.replace(":", " as") : `* as ${binding}`} from "${name}";\n`,
    )
    .join("");
}

/** A program as an app would write it, for a bundler. */
export function appProgram(library) {
  return `${importLines(library)}const input = process.env;\n${library.declare}\nconsole.log(${library.run});\n`;
}

/** A module that loads the settings and exports their values, for a bundler. */
export function handlerProgram(library) {
  return `${importLines(library)}const input = process.env;
${library.declare}
const result = ${library.run};
export const values = ${library.read};
`;
}
