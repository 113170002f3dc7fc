// The work that every library is given: 30 fields in 4 groups, among 80 variables.

/** By group and field: the type, and the value that must come out. */
export const FIELDS = {
  server: {
    host: ["string", "0.0.0.0"],
    port: ["port", 8080],
    publicUrl: ["url", "https://shop.example.com"],
    logLevel: ["level", "info"],
    workers: ["int", 4],
    trustProxy: ["boolean", true],
    bodyLimit: ["int", 1048576],
    name: ["string", "shop"],
  },
  db: {
    url: ["url", "postgres://db.internal:5432/shop"],
    user: ["string", "app"],
    password: ["secret", "example-password"],
    poolSize: ["int", 20],
    idleTimeoutMs: ["int", 30000],
    ssl: ["boolean", true],
    schema: ["string", "public"],
    logLevel: ["level", "warn"],
  },
  cache: {
    host: ["string", "cache.internal"],
    port: ["port", 6379],
    enabled: ["boolean", true],
    ttlSeconds: ["int", 300],
    keyPrefix: ["string", "shop:"],
    hitRatio: ["number", 0.95],
    compress: ["boolean", false],
  },
  auth: {
    issuer: ["url", "https://login.example.com/"],
    clientId: ["string", "shop-web"],
    clientSecret: ["secret", "example-client-secret"],
    sessionMinutes: ["int", 60],
    secureCookies: ["boolean", true],
    audience: ["string", "shop-api"],
    sampleRate: ["number", 0.25],
  },
};

/** One field of each group, with its value as a default. */
export const DEFAULTS = { workers: 4, poolSize: 20, ttlSeconds: 300, sessionMinutes: 60 };

export const LEVELS = ["debug", "info", "warn", "error"];

const upper = (name) => name.replace(/[A-Z]/g, "_$&").toUpperCase();

/** Every field with its variable, type and value. */
export const LEAVES = Object.entries(FIELDS).flatMap(([group, fields]) =>
  Object.entries(fields).map(([field, [type, value]]) => ({
    group,
    field,
    type,
    value,
    variable: `APP_${upper(group)}__${upper(field)}`,
  })),
);

export const OWN_VARIABLES = Object.fromEntries(
  LEAVES.map(({ variable, value }) => [variable, String(value)]),
);

export const OTHER_VARIABLES = Object.fromEntries(
  Array.from({ length: 50 }, (_, index) => [`OTHER_PROGRAM_${index}`, `value-${index}`]),
);

/** The 30 values as a nested object. */
export const NESTED = Object.fromEntries(
  Object.entries(FIELDS).map(([group, fields]) => [
    group,
    Object.fromEntries(Object.entries(fields).map(([field, [, value]]) => [field, value])),
  ]),
);

/** Variables as the text of a .env file. */
export const dotenvText = (leaves) => leaves.map(({ variable, value }) => `${variable}=${value}\n`).join("");

const LIMITS = { search: 100, checkout: 10, login: 5, upload: 20, export: 2 };

const secrets = LEAVES.filter(({ type }) => type === "secret");
const [inEnvironment, inDotenv, inToml] = [0, 1, 2].map((turn) =>
  LEAVES.filter(({ type }) => type !== "secret").filter((_, index) => index % 3 === turn),
);

/** The file also has values that lose to the variables: an old one for each number that they set. */
const overridden = [...inEnvironment, ...inDotenv]
  .filter(({ type }) => type === "int")
  .map((leaf) => ({ ...leaf, value: 1 }));

const tomlTable = (name, pairs) =>
  `[${name}]\n${pairs.map(([key, value]) => `${key} = ${JSON.stringify(value)}\n`).join("")}`;

const tomlGroup = (name) =>
  tomlTable(
    name,
    [...inToml, ...overridden]
      .filter(({ group }) => group === name)
      .map(({ field, value }) => [field, value]),
  );

/** The 30 values spread over four sources, with the two secrets in files, and a record in the TOML file. */
export const SERVICE = {
  env: {
    ...OTHER_VARIABLES,
    ...Object.fromEntries(inEnvironment.map(({ variable, value }) => [variable, String(value)])),
  },
  files: {
    ".env": dotenvText(inDotenv),
    "config.toml": [...Object.keys(FIELDS).map(tomlGroup), tomlTable("limits", Object.entries(LIMITS))].join(
      "\n",
    ),
    ...Object.fromEntries(
      secrets.map(({ variable, value }) => [`secrets/${variable.toLowerCase()}`, `${value}\n`]),
    ),
  },
  expected: [...LEAVES.map(({ value }) => value), LIMITS],
};
