import { explain, Settings, type Source, t } from "basesettings";
import fc from "fast-check";
import { expect, test } from "vitest";
import { loadOf } from "../../src/settings/explain.js";

const fields = {
  port: t.port().default(80).env("PORT", "HTTP_PORT"),
  name: t.string().default("app"),
  note: t.string().nullable().optional(),
  hosts: t.array(t.url()).default([]),
  sizes: t.array(t.int(), { separator: " " }).default([1]),
  key: t.secret().optional(),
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

function outcome(options: object, sources: Source[]) {
  const warnings: unknown[] = [];
  const result = Settings(fields, options).safeLoad(
    {},
    { sources, onWarning: (warning) => warnings.push(warning) },
  );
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
