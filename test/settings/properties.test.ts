import { type Field, t, toKebab, toSnake } from "basesettings";
import fc from "fast-check";
import { stringify as toToml } from "smol-toml";
import { expect, test } from "vitest";
import { stringify as toYaml } from "yaml";
import { APP, type Given, load } from "./loading.js";

const RUNS = { seed: 20261221, numRuns: 150 };
const PLACES = ["init", "env", ".env", "secrets", "a.json", "a.toml", "a.yaml"] as const;

/** One value, and the source that it is put in. */
interface Placed {
  path: string[];
  value: unknown;
  place: (typeof PLACES)[number];
}

function treeOf(placed: Placed[], spell: (key: string) => string) {
  const tree: Record<string, unknown> = {};
  for (const { path, value } of placed) {
    let holder = tree;
    for (const key of path.slice(0, -1).map(spell)) {
      holder[key] ??= {};
      holder = holder[key] as typeof tree;
    }
    holder[spell(path[path.length - 1])] = value;
  }
  return tree;
}

/** Writes each value into its source. The sources are read in the order of PLACES. */
function spread(placed: Placed[], nestedDelimiter = "__") {
  const at = (place: string) => placed.filter((each) => each.place === place);
  const flat = (place: string) =>
    at(place).map(({ path, value }) => [
      `APP_${path.map((key) => toSnake(key).toUpperCase()).join(nestedDelimiter)}`,
      typeof value === "string" ? value : JSON.stringify(value),
    ]);
  const files: Record<string, string> = {
    ".env": flat(".env")
      .map(([name, text]) => `${name}='${text}'\n`)
      .join(""),
    ...Object.fromEntries(
      flat("secrets").map(([name, text]) => [`secrets/${name.toLowerCase()}`, `${text}\n`]),
    ),
    "a.json": JSON.stringify(treeOf(at("a.json"), String), undefined, 1),
    "a.toml": toToml(treeOf(at("a.toml"), toSnake)),
    "a.yaml": toYaml(treeOf(at("a.yaml"), toKebab)),
  };
  const given = { ...APP, nestedDelimiter, init: treeOf(at("init"), String), files } satisfies Given;
  return { variables: Object.fromEntries(flat("env")), given };
}

const text = fc.oneof(
  fc.constantFrom("007", "1.10", "null", "NO", "[x]", "a,b", " a # b ", "${X}", "ü"),
  fc.stringMatching(/^[\w:="{ -]{1,9}$/),
);
const LEAVES: [Field, fc.Arbitrary<unknown>][] = [
  [t.string(), text],
  [t.secret(), text],
  [t.int(), fc.maxSafeInteger()],
  [t.boolean(), fc.boolean()],
  [t.array(t.string()), fc.array(text, { maxLength: 3 })],
  [
    t.array(t.object({ port: t.port() })),
    fc.array(
      fc.nat(65535).map((port) => ({ port })),
      { maxLength: 2 },
    ),
  ],
];

/** A schema, and for each of its leaves the values in one or more sources, the winner first. */
interface Sample {
  field: Field;
  leaves: Placed[][];
}

const leaf = fc.constantFrom(...LEAVES).chain(([field, values]) =>
  fc
    .tuple(
      fc.subarray([...PLACES], { minLength: 1, maxLength: 3 }),
      fc.array(values, { minLength: 3, maxLength: 3 }),
    )
    .map(
      ([places, written]): Sample => ({
        field,
        leaves: [places.map((place, at) => ({ path: [], place, value: written[at] }))],
      }),
    ),
);

const under = (key: string, { leaves }: Sample) =>
  leaves.map((layers) => layers.map((each) => ({ ...each, path: [key, ...each.path] })));

function fieldsAt(depth: number): fc.Arbitrary<{ fields: Record<string, Field>; leaves: Placed[][] }> {
  const record = leaf.map(
    (item): Sample => ({
      field: t.record(item.field),
      leaves: [...under("east", item), ...under("west", item)],
    }),
  );
  const group = () =>
    fieldsAt(depth - 1).map(({ fields, leaves }): Sample => ({ field: t.object(fields), leaves }));
  const sample = depth > 0 ? fc.oneof(leaf, record, group()) : leaf;
  const name = fc.constantFrom("host", "poolSize", "s3Bucket", "maxRetryCount", "db");
  return fc.dictionary(name, sample, { minKeys: 1, maxKeys: 4 }).map((samples) => ({
    fields: Object.fromEntries(Object.entries(samples).map(([key, { field }]) => [key, field])),
    leaves: Object.entries(samples).flatMap(([key, each]) => under(key, each)),
  }));
}

test("a tree spread at random over the sources loads back equal", () => {
  fc.assert(
    fc.property(fieldsAt(2), fc.constantFrom("__", "_", "."), ({ fields, leaves }, delimiter) => {
      const { variables, given } = spread(leaves.flat(), delimiter);
      const { value, warnings } = load(fields, variables, given);
      expect(value).toEqual(
        treeOf(
          leaves.map(([winner]) => winner),
          String,
        ),
      );
      // Some of the awkward texts look like placeholders.
      expect(warnings.filter(({ code }) => code !== "suspicious_value")).toEqual([]);
    }),
    RUNS,
  );
});

test("a secret in any source, with any field broken and any file cut short, is never printed", () => {
  const MARKER = "Zq7xKw9vJ3";
  const repeat = (value: unknown) => {
    if (String(value).endsWith("!")) throw new Error(`bad ${value}`);
  };
  const fields = {
    port: t.port(),
    plain: t.string().check(repeat),
    token: t.secret(t.string().check(repeat)),
    pin: t.secret(t.int()).optional(),
    keys: t.array(t.secret()),
    db: t.object({ url: t.postgresUrl(), password: t.secret(t.string({ maxLength: 20 })) }),
    login: t.union([t.boolean(), t.object({ key: t.secret(), tries: t.int() })]),
  };
  const anywhere = fc.constantFrom(...PLACES);
  const choice = (path: string[], good: unknown, bad: unknown[], place = anywhere) =>
    fc.record({
      path: fc.constant(path),
      place,
      value: fc.oneof(
        { weight: 8, arbitrary: fc.constant(good) },
        { weight: 1, arbitrary: fc.constantFrom(...bad) },
      ),
    });
  const misshapen = [[MARKER], { a: MARKER }, `${MARKER}!`, MARKER.repeat(3), `{"a":${MARKER}`];
  const placed = fc.tuple(
    choice(["port"], 80, ["x", -1]),
    choice(["plain"], MARKER, misshapen, fc.constant("secrets")),
    choice(["token"], MARKER, misshapen),
    choice(["pin"], 1, misshapen),
    choice(["keys"], [MARKER, MARKER], [`["${MARKER}"`, { a: MARKER }, [[MARKER]]]),
    choice(["db", "url"], `postgres://u:${MARKER}@h/d`, [
      `mysql://u:${MARKER}@h`,
      `postgres://u:${MARKER}@h:x`,
    ]),
    choice(["db", "password"], MARKER, misshapen),
    choice(["db", "pasword"], MARKER, misshapen, fc.constantFrom(...PLACES.slice(1))),
    choice(["login", "key"], MARKER, misshapen),
    choice(["login", "tries"], 1, ["x"]),
  );
  const outcomes = new Set<boolean>();
  fc.assert(
    fc.property(placed, fc.option(fc.tuple(fc.nat(), fc.nat()), { freq: 3 }), (values, truncation) => {
      const { variables, given } = spread(values);
      if (truncation) {
        const names = Object.keys(given.files);
        const name = names[truncation[0] % names.length];
        given.files[name] = given.files[name].slice(0, truncation[1] % (given.files[name].length + 1));
      }
      const { printed, issues } = load(fields, variables, given);
      outcomes.add(issues.length === 0);
      expect(printed).not.toContain(MARKER.slice(0, 4));
    }),
    RUNS,
  );
  expect(outcomes).toEqual(new Set([true, false]));
});
