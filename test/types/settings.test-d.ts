import { copy, Model, type Secret, Settings, type SettingsError, t } from "basesettings";
import { describe, expectTypeOf, test } from "vitest";
import { z } from "zod";

class Database extends Model({ url: t.postgresUrl(), poolSize: t.int().default(10), password: t.secret() }) {}

class Cache extends Settings({ host: t.hostname() }, { envPrefix: "CACHE_" }) {
  get isLocal() {
    return this.host === "localhost";
  }
}

class App extends Settings({
  port: t.port().default(8080),
  logLevel: t.enum(["debug", "info"]).default("info"),
  timeout: t.duration().default("30s"),
  note: t.string().optional(),
  servers: t.array(t.object({ host: t.hostname(), ports: t.array(t.port()).default([]) })),
  limits: t.record(t.object({ max: t.int() })),
  roles: t.set(t.string()),
  pair: t.tuple([t.string(), t.int()]),
  log: t.object({ file: t.object({ path: t.path(), keep: t.int().optional() }) }),
  store: t.taggedUnion("kind", [
    t.object({ kind: t.literal("disk"), path: t.path() }),
    t.object({ kind: t.literal("s3"), bucket: t.string() }),
  ]),
  db: Database,
  cache: Cache,
  retry: z.object({ times: z.number() }),
}) {
  get verbose() {
    return this.logLevel === "debug";
  }
}

declare const settings: App;

describe("Settings", () => {
  test("every way to load gives the subclass, with its getters", () => {
    expectTypeOf(App.load().verbose).toEqualTypeOf<boolean>();
    expectTypeOf(App.load()).toEqualTypeOf<App>();
    expectTypeOf(App.loadOrExit()).toEqualTypeOf<App>();
    expectTypeOf(App.get()).toEqualTypeOf<App>();
    expectTypeOf(App.loadAsync()).toEqualTypeOf<Promise<App>>();
    const result = App.safeLoad();
    if (result.ok) expectTypeOf(result.value).toEqualTypeOf<App>();
    else expectTypeOf(result.error).toEqualTypeOf<SettingsError>();
  });

  test("fields have exact types", () => {
    expectTypeOf(settings.logLevel).toEqualTypeOf<"debug" | "info">();
    expectTypeOf(settings.timeout).toEqualTypeOf<number>();
    expectTypeOf(settings.note).toEqualTypeOf<string | undefined>();
    expectTypeOf(settings.db.password).toEqualTypeOf<Secret<string>>();
    expectTypeOf(settings.cache.isLocal).toEqualTypeOf<boolean>();
    expectTypeOf(settings.roles).toEqualTypeOf<ReadonlySet<string>>();
    expectTypeOf(settings.pair).toEqualTypeOf<readonly [string, number]>();
    expectTypeOf(settings.retry).toEqualTypeOf<{ readonly times: number }>();
    expectTypeOf(settings.servers).toEqualTypeOf<
      readonly { readonly host: string; readonly ports: readonly number[] }[]
    >();
    expectTypeOf(copy(settings, { log: { file: { keep: 1 } } })).toEqualTypeOf<App>();
  });

  test("init is a deep partial of the inputs", () => {
    App.load({
      timeout: "1m",
      note: null,
      db: { password: "p" },
      cache: settings.cache,
      log: { file: { keep: null } },
      limits: { a: {} },
      servers: [{ host: "a" }],
      store: { bucket: "b" },
    });
    App.load(settings);
  });

  test("init takes an instance for a group, whatever its fields were made from", () => {
    class Hosts extends Model({ list: t.string().transform((text) => text.split(",")) }) {}
    const Gateway = Settings({ hosts: t.field(Hosts).optional() });
    Gateway.load({ hosts: Hosts.parse({}) });
    // @ts-expect-error
    Gateway.load({ hosts: { list: 1 } });
  });

  test("a misspelt or mistyped init key does not compile, at any depth", () => {
    // @ts-expect-error
    App.load({ port: 1, prot: 1 });
    // @ts-expect-error
    App.load({ db: { url: "", poolsize: 1 } });
    // @ts-expect-error
    App.safeLoad({ cache: { hots: "a" } });
    // @ts-expect-error
    App.loadAsync({ log: { file: { path: "", kepe: 1 } } });
    // @ts-expect-error
    App.load({ servers: [{ host: "a", prots: [] }] });
    // @ts-expect-error
    App.load({ limits: { a: { max: 1, min: 1 } } });
    // @ts-expect-error
    App.load({ store: { kind: "disk", bucket: "b" } });
    // @ts-expect-error
    App.load({ verbose: true });
    // @ts-expect-error
    App.load({ logLevel: "loud" });
    // @ts-expect-error
    App.load({ port: null });
    // @ts-expect-error
    new App({ prot: 1 });
    // @ts-expect-error
    Settings({}).load({ port: 1 });
    // @ts-expect-error
    App.load({}, { envprefix: "A" });
  });

  test("an assignment does not compile, at any depth", () => {
    // @ts-expect-error
    settings.port = 1;
    // @ts-expect-error
    settings.db.poolSize = 1;
    // @ts-expect-error
    settings.log.file.path = "";
    // @ts-expect-error
    settings.limits.a = { max: 1 };
    // @ts-expect-error
    settings.servers[0] = { host: "", ports: [] };
    // @ts-expect-error
    settings.servers[0]?.ports.push(1);
    // @ts-expect-error
    settings.roles.add("a");
    // @ts-expect-error
    settings.pair[1] = 1;
    // @ts-expect-error
    Settings({}, { mutable: true });
  });

  test("extend, pick, omit and partial give classes that load", () => {
    class Worker extends App.extend({ queue: t.string() }, { check: ({ verbose }) => verbose }) {}
    expectTypeOf(Worker.load({ queue: "q", port: 1 }).verbose).toEqualTypeOf<boolean>();
    expectTypeOf(App.pick("port").load()).toEqualTypeOf<{ readonly port: number }>();
    expectTypeOf(App.partial().load().port).toEqualTypeOf<number | undefined>();
    // @ts-expect-error
    App.omit("port").load().port;
  });

  test("oneOf gives a union that narrows by its tag", () => {
    class Local extends Settings({ stage: t.literal("local"), debug: t.boolean() }) {}
    class Prod extends Settings({ stage: t.literal("prod"), dsn: t.url() }) {}
    const loader = Settings.oneOf("stage", [Local, Prod]);
    const picked = loader.load({ stage: "prod", dsn: "" });
    if (picked.stage === "prod") expectTypeOf(picked).toEqualTypeOf<Prod>();
    else expectTypeOf(picked).toEqualTypeOf<Local>();
    expectTypeOf(loader.loadAsync()).toEqualTypeOf<Promise<Local | Prod>>();
    // @ts-expect-error
    loader.load({ stage: "prod", debug: true });
    // @ts-expect-error
    Settings.oneOf("debug", [Local, Prod]);
    // @ts-expect-error
    Settings.oneOf("url", [Database]);
  });
});
