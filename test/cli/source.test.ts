import { env, explain, Model, Settings, t, values } from "basesettings";
import { cli } from "basesettings/cli";
import { withEnv } from "basesettings/testing";
import { Command } from "commander";
import { describe, expect, onTestFinished, test } from "vitest";
import { errorOf, withArgs } from "./support.js";

class Server extends Model({ host: t.string().default("localhost"), maxConns: t.int().default(1) }) {}

class App extends Settings(
  {
    port: t.port().default(8080).flag({ short: "p" }),
    name: t.string().default("app").flag({ short: "n" }),
    offset: t.number().default(0),
    debug: t.boolean().default(false).flag({ short: "d" }),
    color: t.boolean().default(true).flag({ short: "c" }),
    tags: t.array(t.string()).default(["default"]),
    labels: t.record(t.string()).default({}).flag({ short: "D" }),
    features: t.record(t.boolean()).default({}),
    limit: t.int().nullable().default(1),
    db: t.object({
      poolSize: t
        .int()
        .default(10)
        .flag({ names: ["pool"] }),
      ssl: t.boolean().default(true),
    }),
    servers: t.array(Server).default([]),
    regions: t.record(Server).default({}),
  },
  { envPrefix: "APP_" },
) {}

describe("flags", () => {
  test.each([
    ["--port 80", { port: 80 }],
    ["--port=80", { port: 80 }],
    ["--port 1 -p 2", { port: 2 }],
    ["-p80", { port: 80 }],
    ["-p=80", { port: 80 }],
    ["--port=", { port: 8080 }],
    ["--name 007", { name: "007" }],
    ["--name=", { name: "" }],
    ["--name=a=b", { name: "a=b" }],
    ["--name=--debug", { name: "--debug", debug: false }],
    ["--name -", { name: "-" }],
    ["-n-x", { name: "-x" }],
    ["--offset -5", { offset: -5 }],
    ["--offset -.5 -d", { offset: -0.5, debug: true }],
    ["--offset=-1e3", { offset: -1000 }],
    ["--limit null", { limit: null }],
    ["--debug", { debug: true }],
    ["--no-color", { color: false }],
    ["--color=false", { color: false }],
    ["--debug=yes", { debug: true }],
    ["--debug --no-debug", { debug: false }],
    ["-c=false", { color: false }],
    ["-dd", { debug: true }],
    ["-dcd=no", { debug: false, color: true }],
    ["-dnd", { debug: true, name: "d" }],
    ["-dp80", { debug: true, port: 80 }],
    ["-dp 80", { debug: true, port: 80 }],
    ["-dc=no", { debug: true, color: false }],
    ["--no-db.ssl", { db: { ssl: false } }],
    ["--db.pool-size 5", { db: { poolSize: 5, ssl: true } }],
    ["--pool 5", { db: { poolSize: 5 } }],
    ['--db {"pool_size":5,"ssl":false}', { db: { poolSize: 5, ssl: false } }],
    ['--db.pool-size 6 --db {"poolSize":5}', { db: { poolSize: 6 } }],
    ['--db {"poolSize":5} --db {"ssl":false}', { db: { poolSize: 5, ssl: false } }],
    ["--tags a --tags b", { tags: ["a", "b"] }],
    ["--tags a,b", { tags: ["a", "b"] }],
    ['--tags ["a,b"] --tags c,d', { tags: ["a,b", "c", "d"] }],
    ["--tags=", { tags: [] }],
    ["--tags.1 b", { tags: ["default", "b"] }],
    ["--labels a=1,b=2 --labels a=3", { labels: { a: "3", b: "2" } }],
    ['--labels {"a":"1"} -Db=2', { labels: { a: "1", b: "2" } }],
    ["--labels.Team-Name x --labels.a.b y", { labels: { "Team-Name": "x", "a.b": "y" } }],
    ["--features.new --no-features.old", { features: { new: true, old: false } }],
    ["--servers.0.max-conns 2 --servers.1.host b", { servers: [{ maxConns: 2 }, { host: "b" }] }],
    ['--servers {"host":"a"} --servers {"host":"b"}', { servers: [{ host: "a" }, { host: "b" }] }],
    ["--regions.EU.max-conns 2", { regions: { EU: { maxConns: 2 } } }],
    ['--. {"port":1,"name":"x"} --port 2', { port: 2, name: "x" }],
    ["--debug --", { debug: true }],
  ])("%s", (line, expected) => {
    expect(App.load({}, withArgs(line))).toMatchObject(expected);
  });

  test("merge with the sources below them", () => {
    const variables = { APP_PORT: "1", APP_DB__SSL: "no", APP_SERVERS: '[{"host":"a"}]' };
    const settings = App.load({}, withArgs("--port 2 --pool 3 --servers.0.max-conns 4", {}, variables));
    expect(settings).toMatchObject({
      port: 2,
      db: { poolSize: 3, ssl: false },
      servers: [{ host: "a", maxConns: 4 }],
    });
  });

  test("a switch that is not given overrides nothing", () => {
    expect(App.load({}, withArgs("", {}, { APP_DEBUG: "1" })).debug).toBe(true);
  });

  test("are the origin of their values, as they were written", () => {
    const { entries } = explain(App.load({}, withArgs("-p 2", {}, { APP_PORT: "1" })));
    expect(entries[0]).toMatchObject({
      origin: { source: "cli", name: "-p" },
      overridden: expect.arrayContaining([{ source: "env", name: "APP_PORT" }]),
    });
  });

  test("come from the process by default, when the source is read", () => {
    const sources = [cli()];
    const { argv } = process;
    onTestFinished(() => {
      process.argv = argv;
    });
    process.argv = ["node", "app.js", "--port", "81"];
    expect(App.load({}, { sources }).port).toBe(81);
  });

  test("reach no prototype", () => {
    const { labels } = App.load({}, withArgs("--labels.__proto__ x --labels constructor=y"));
    expect(Object.entries(labels).sort()).toEqual([
      ["__proto__", "x"],
      ["constructor", "y"],
    ]);
    expect(errorOf(App.safeLoad({}, withArgs("--__proto__.x 1 --constructor"))).issues).toHaveLength(2);
  });

  test("answer to aliases, of groups too", () => {
    const Aliased = Settings({ db: t.object({ poolSize: t.int().alias("maxConns") }).alias("database") });
    for (const flag of ["--database.max-conns", "--db.max-conns", "--db.pool-size"])
      expect(Aliased.load({}, withArgs([flag, "3"])).db.poolSize).toBe(3);
  });

  test("go as deep as a recursive schema does", () => {
    const node = t.object({ id: t.int().default(0), next: t.lazy(() => node).optional() });
    const { list } = Settings({ list: node }).load({}, withArgs("--list.next.next.id 3"));
    expect(list).toEqual({ id: 0, next: { id: 0, next: { id: 3 } } });
  });

  test("give a .before() every repeat, as one text", () => {
    const Raw = Settings({ ids: t.array(t.int()).before((text: string) => text.split(/[,|]/)) });
    expect(Raw.load({}, withArgs("--ids 1|2 --ids 3")).ids).toEqual([1, 2, 3]);
  });

  test("are converted for a strict class", () => {
    const Strict = Settings({ port: t.port(), debug: t.boolean() }, { strict: true });
    expect({ ...Strict.load({}, withArgs("--port 1 --debug")) }).toEqual({ port: 1, debug: true });
  });
});

describe("unions", () => {
  const Stored = Settings({
    store: t.taggedUnion("kind", [
      t.object({ kind: t.literal("s3"), bucket: t.string(), retries: t.int().default(1) }),
      t.object({ kind: t.literal("disk"), dir: t.string(), retries: t.int().default(2) }),
    ]),
    hosts: t.union([t.literal("all"), t.array(t.string())]).default("all"),
  });

  test("have the flags of every variant", () => {
    expect(Stored.load({}, withArgs("--store.kind s3 --store.bucket b")).store).toEqual({
      kind: "s3",
      bucket: "b",
      retries: 1,
    });
    const { store } = Stored.load(
      {},
      withArgs("--store.dir d --store.retries 5", {}, { STORE__KIND: "disk" }),
    );
    expect(store).toEqual({ kind: "disk", dir: "d", retries: 5 });
  });

  test("with a list among their branches take repeats", () => {
    const load = (line: string) => Stored.load({ store: { kind: "s3", bucket: "b" } }, withArgs(line)).hosts;
    expect(load("--hosts all")).toBe("all");
    expect(load("--hosts a --hosts b")).toEqual(["a", "b"]);
  });

  test("a comma in double quotes does not split a list", () => {
    const App = Settings({ pairs: t.array(t.string()) });
    expect(App.load({}, withArgs(["--pairs", '"2,2","3,3"'])).pairs).toEqual(["2,2", "3,3"]);
  });

  test("Settings.oneOf picks its class by a flag, and reads that class's flags", () => {
    const Local = Settings({ mode: t.literal("local").default("local"), dir: t.string().default(".") });
    const Prod = Settings({ mode: t.literal("prod").flag({ short: "m" }), replicas: t.int() });
    const loader = Settings.oneOf("mode", [Local, Prod]);
    expect(loader.load({}, withArgs("--replicas 2 --mode prod"))).toMatchObject({ replicas: 2 });
    expect(loader.load({}, withArgs("-m prod --replicas 3"))).toMatchObject({ replicas: 3 });
    expect(loader.load({}, withArgs("--dir d"))).toMatchObject({ mode: "local", dir: "d" });
    expect(errorOf(loader.safeLoad({}, withArgs("--replicas 2"))).message).toContain(
      "unknown flag --replicas",
    );
    expect(() => loader.load({}, withArgs("--mode prod --help"))).toThrow("--replicas");
    expect(() => Settings.oneOf("mode", [Prod]).load({}, withArgs("--help"))).toThrow("--mode <string>");
  });
});

describe("positional fields", () => {
  const Copy = Settings({
    level: t.int().flag({ positional: true }),
    files: t.array(t.string()).default(["-"]).flag({ positional: true }),
    force: t.boolean().default(false).flag({ short: "f" }),
  });

  test.each([
    ["1", { level: 1, files: ["-"] }],
    ["-1 a -f b", { level: -1, files: ["a", "b"], force: true }],
    ["1 a,b [id].tsx", { files: ["a,b", "[id].tsx"] }],
    ["1 -- -f --help --", { files: ["-f", "--help", "--"], force: false }],
    ["--level 1 --files a,b", { level: 1, files: ["a", "b"] }],
  ])("%s", (line, expected) => {
    expect(Copy.load({}, withArgs(line))).toMatchObject(expected);
  });

  test("fall back on other sources, and replace their lists", () => {
    const variables = { LEVEL: "3", FILES: "x,y,z" };
    expect(Copy.load({}, withArgs("", {}, variables))).toMatchObject({ level: 3, files: ["x", "y", "z"] });
    expect(Copy.load({}, withArgs("1 a", {}, variables)).files).toEqual(["a"]);
  });

  test("are named in errors and hints", () => {
    expect(errorOf(Copy.safeLoad({}, withArgs("x"))).issues[0].origin).toEqual({
      source: "cli",
      name: "<level>",
    });
    expect(errorOf(Copy.safeLoad({}, withArgs(""))).issues[0].hint).toBe("pass <level>, or set LEVEL");
  });

  test("cannot also be given by flag", () => {
    expect(errorOf(Copy.safeLoad({}, withArgs("--level 1 2"))).issues).toMatchObject([
      { code: "conflict", message: "--level and <level> cannot be given together" },
    ]);
  });
});

describe("ignoreUnknown", () => {
  const Tool = Settings({
    file: t.string().optional().flag({ positional: true }),
    port: t.port().default(1).flag({ short: "p" }),
  });
  const load = (line: string) => ({ ...Tool.load({}, withArgs(line, { ignoreUnknown: true })) });

  test("leaves an unknown flag and its value", () => {
    expect(load("--other x --port 2 -zfoo")).toEqual({ port: 2 });
    expect(load("--other -p3")).toEqual({ port: 3 });
    expect(load("--other=x a surplus")).toEqual({ port: 1, file: "a" });
    expect(load("--other -- a")).toEqual({ port: 1, file: "a" });
  });

  test("does not change the arguments", () => {
    const args = Object.freeze(["--other", "x", "--port", "2"]);
    expect(Tool.load({}, { sources: [cli({ args, ignoreUnknown: true })] }).port).toBe(2);
  });

  test("still reports what is wrong with known flags", () => {
    expect(() => load("--other --port")).toThrow("--port needs a value");
  });
});

describe("commander's options, through values()", () => {
  const load = (...args: string[]) => {
    const program = new Command().option("--port <port>").option("--debug").option("--name <name>");
    const options = program.parse(args, { from: "user" }).opts();
    const sources = [values(options, { name: "commander" }), env()];
    return App.load({}, { sources, env: { APP_PORT: "1", APP_DEBUG: "true", APP_NAME: "from-env" } });
  };

  test("win where they are given", () => {
    expect(load("--port", "2")).toMatchObject({ port: 2, debug: true, name: "from-env" });
  });

  test("override nothing where they are not", () => {
    expect(load()).toMatchObject({ port: 1, debug: true, name: "from-env" });
  });

  test("can be limited to those given, when commander has defaults of its own", () => {
    const program = new Command().option("--no-color").option("--port <port>", "", "3");
    program.parse([], { from: "user" });
    const given = Object.entries(program.opts()).filter(
      ([key]) => program.getOptionValueSource(key) === "cli",
    );
    const sources = [values(Object.fromEntries(given)), env()];
    expect(App.load({}, { sources, env: { APP_COLOR: "no" } })).toMatchObject({ color: false, port: 8080 });
  });
});

test("an isolated test does not see the arguments of the process", () => {
  const { argv } = process;
  onTestFinished(() => {
    process.argv = argv;
  });
  process.argv = ["node", "runner", "--port", "7"];
  const App = Settings({ port: t.port().default(80) }, { sources: [cli()] });
  expect([false, true].map((isolate) => withEnv({}, () => App.load().port, { isolate }))).toEqual([7, 80]);
});
