import { join } from "node:path";
import { explain, init as initSource, jsonFile, Settings, type Source, t, values } from "basesettings";
import { yamlFile } from "basesettings/yaml";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadOf } from "../../src/settings/explain.js";
import { folderWith, writeFiles } from "../support/files.js";

const fields = {
  port: t.port().default(80).env("PORT", "HTTP_PORT"),
  name: t.string().default("app"),
  note: t.string().nullable().optional(),
  hosts: t.array(t.url()).default([]),
  sizes: t.array(t.int(), { separator: " " }).default([1]),
  key: t.secret().optional(),
  price: t.decimal().optional(),
  exact: t.int().strict().default(0),
  db: t.object({
    poolSize: t.int().default(5),
    port: t.port().optional(),
    tls: t.object({ on: t.boolean().default(false) }),
  }),
};

const variables = (variables: Record<string, string>): Source => ({
  name: "test",
  read: () => ({ variables }),
});
/** A source that sets nothing, but that only the binder can read. */
const needsBinder: Source = { name: "test", read: () => ({ variables: {}, naming: {} }) };
const tookShortCut = (settings: object) => Reflect.get(loadOf(settings) ?? {}, "layered") === undefined;

function outcome(options: object, sources: Source[], init: object = {}) {
  const warnings: unknown[] = [];
  const result = Settings(fields, options).safeLoad(init, {
    sources,
    onWarning: (warning) => warnings.push(warning),
  });
  if (!result.ok) return { isDirect: false, told: { warnings, issues: result.error.issues } };
  const isDirect = tookShortCut(result.value);
  return {
    isDirect,
    told: {
      warnings,
      value: result.value,
      key: result.value.key?.reveal(),
      entries: explain(result.value).entries,
    },
  };
}

test("the short cut and the binder give the same values, origins, warnings and issues", () => {
  let direct = 0;
  const names = [
    "PORT",
    "HTTP_PORT",
    "NAME",
    "NOTE",
    "HOSTS",
    "SIZES",
    "KEY",
    "DB@POOL_SIZE",
    "DB@PORT",
    "DB@TLS@ON",
  ];
  const strays = ["name", "DB", "DB@POOL", "HOSTS@0", "KEY_FILE", "DB_SERVICE_HOST", "OTHER", "Port"];
  const odd = [
    "",
    " ",
    " 1",
    "null",
    "a,b",
    "1 2",
    "[1]",
    "{}",
    "x://h,y://h",
    "x://u:p,w@h",
    "tcp://h:1",
    "1,",
    "true",
  ];
  const mostly = (usual: string[], rare: string[]) =>
    fc.oneof(
      { arbitrary: fc.constantFrom(...usual), weight: 5 },
      { arbitrary: fc.constantFrom(...rare), weight: 1 },
    );
  const layer = fc.array(fc.tuple(fc.boolean(), mostly(names, strays), mostly(["1", "0"], odd)), {
    maxLength: 4,
  });
  const options = fc.record({
    envPrefix: fc.constantFrom("", "APP_"),
    nestedDelimiter: fc.constantFrom("__", "_"),
    caseSensitive: fc.boolean(),
    ignoreEmpty: fc.boolean(),
  });
  fc.assert(
    fc.property(options, fc.array(layer, { minLength: 1, maxLength: 3 }), (chosen, layers) => {
      const spell = (isPrefixed: boolean, name: string) =>
        (isPrefixed ? chosen.envPrefix : "") + name.replaceAll("@", chosen.nestedDelimiter);
      const sources = layers.map((entries) =>
        variables(
          Object.fromEntries(entries.map(([isPrefixed, name, text]) => [spell(isPrefixed, name), text])),
        ),
      );
      const [quick, full] = [outcome(chosen, sources), outcome(chosen, [needsBinder, ...sources])];
      if (quick.isDirect) direct++;
      expect(full.isDirect).toBe(false);
      expect(quick.told).toEqual(full.told);
    }),
    { seed: 1, numRuns: 600 },
  );
  expect(direct).toBeGreaterThan(150);
});

test("they also agree on config files and on values from code", () => {
  let direct = 0;
  const odd = ["", " 1", "null", "0x1F", ".inf", "1.10", "a,b", "{}", null, true, 1.5, [], ["1"], [null], {}];
  const mostly = <T>(usual: fc.Arbitrary<T>, rare: readonly T[]) =>
    fc.oneof({ arbitrary: usual, weight: 7 }, { arbitrary: fc.constantFrom(...rare), weight: 1 });
  const group = (entries: Record<string, fc.Arbitrary<unknown>>, maxLength: number) =>
    fc
      .array(
        fc.oneof(
          ...Object.entries(entries).map(([key, value]) =>
            fc.tuple(mostly(fc.constant(key), ["other", "PORT", "pool_size"]), mostly(value, odd)),
          ),
        ),
        { maxLength },
      )
      .map(Object.fromEntries);
  const number = fc.constantFrom(1, 2, "3");
  const text = fc.constantFrom("a", "007");
  const tree = group(
    {
      port: number,
      Port: number,
      name: text,
      note: text,
      key: text,
      price: fc.constantFrom(1, "1.10"),
      exact: number,
      sizes: fc.array(mostly<unknown>(number, odd), { maxLength: 2 }),
      db: group({ poolSize: number, "pool-size": number, tls: group({ on: fc.boolean() }, 1) }, 2),
    },
    3,
  );
  const folder = folderWith();
  const kinds = {
    values: (tree: object) => values(tree),
    json: (_: object, file: string) => jsonFile(file),
    yaml: (_: object, file: string) => yamlFile(file),
    variables: () => variables({ PORT: "9", DB__POOL_SIZE: "9", SIZES: "9 9" }),
  };
  const layers = fc.array(fc.tuple(fc.constantFrom(...Object.values(kinds)), tree), {
    minLength: 1,
    maxLength: 2,
  });
  fc.assert(
    fc.property(fc.oneof(fc.constant({}), tree), layers, fc.boolean(), (init, chosen, ignoreEmpty) => {
      const sources = chosen.map(([source, tree], index) => {
        const json = JSON.stringify(tree);
        // Without quotes, these are numbers whose digits count, or YAML's plain scalars.
        const bare = source === kinds.yaml ? /"(0x1F|\.inf|1\.10|007|a|null)"/g : /"(1\.10)"/g;
        writeFiles(folder, { [index]: json.replace(bare, " $1") });
        return source(tree, join(folder, String(index)));
      });
      const quick = outcome({ ignoreEmpty }, sources, init);
      const full = outcome({ ignoreEmpty }, [needsBinder, initSource(), ...sources], init);
      if (quick.isDirect) direct++;
      expect(full.isDirect).toBe(false);
      expect(quick.told).toEqual(full.told);
    }),
    { seed: 1, numRuns: 1000 },
  );
  expect(direct).toBeGreaterThan(150);
});

test("values from code are copied, and explain tells of them as they were", () => {
  const given = { sizes: [2], db: { poolSize: 3 } as { poolSize?: number } };
  const settings = Settings(fields).load(given, { env: {} });
  expect(tookShortCut(settings)).toBe(true);
  given.sizes.push(4);
  delete given.db.poolSize;
  expect(settings.sizes).toEqual([2]);
  expect(explain(settings).entries.find(({ path }) => path[1] === "poolSize")?.origin).toMatchObject({
    source: "init",
  });
});

test("explain tells of the environment as it was when it was read", () => {
  const env: Record<string, string> = { NAME: "first" };
  const settings = Settings(fields).load({}, { env });
  expect(tookShortCut(settings)).toBe(true);
  env.PORT = "1";
  delete env.NAME;
  const origins = Object.fromEntries(
    explain(settings).entries.map(({ path, origin }) => [path.join("."), origin]),
  );
  expect(origins).toMatchObject({ name: { source: "env", name: "NAME" }, port: { source: "default" } });
});

test("validators run once, also when the load fails", () => {
  let calls = 0;
  const App = Settings({ a: t.int().check(() => ++calls > 0), b: t.int() });
  expect(App.safeLoad({}, { env: { A: "1", B: "x" } }).error?.issues).toMatchObject([
    { origin: { name: "B" } },
  ]);
  expect(calls).toBe(1);
});
