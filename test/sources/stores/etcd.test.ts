import { once } from "node:events";
import { inspect } from "node:util";
import { DefinitionError, env, explain, Settings, t } from "basesettings";
import { etcd } from "basesettings/etcd";
import { watch } from "basesettings/watch";
import { Etcd3 } from "etcd3";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { followPrefix } from "../../../src/sources/stores/etcd-client.js";
import { folderWith } from "../../support/files.js";
import { linkProject, runNode } from "../../support/project.js";
import { gate, stopClock } from "../../watch/support.js";
import { type Cluster, describeWithEtcd, putAll, startCluster } from "./support/etcd.js";
import { eventually, freeHosts } from "./support/real-server.js";

const App = Settings(
  {
    port: t.port().default(8080),
    db: t.object({ poolSize: t.int().default(10), password: t.secret().optional() }),
  },
  { env: {} },
);

const load = (options, Class = App, more = {}) =>
  Class.loadAsync({}, { sources: [env(), etcd(options)], ...more });
const failure = (...args) =>
  load(...args).then(
    () => expect.unreachable(),
    (error) => error,
  );

async function watching(options, Class = App, more = {}) {
  const watcher = await watch(Class, { sources: [env(), etcd(options)], pollInterval: 0, ...more });
  onTestFinished(watcher.close);
  return watcher;
}

describe("with no server", () => {
  async function lostClient() {
    const client = new Etcd3({ hosts: await freeHosts(1) });
    onTestFinished(() => client.close());
    return client;
  }

  test.each([
    [() => undefined, '"prefix" must be given'],
    [() => ({ prefix: "/a" }), '"client" must be an Etcd3 client'],
    [() => ({ prefix: "/a", client: {} }), '"client" must be'],
    [(client) => ({ client }), '"prefix" must be given'],
    [(client) => ({ client, prefix: "/a", secret: "no" }), '"secret"'],
    [(client) => ({ client, prefix: "/a", timeout: 0 }), '"timeout" must be'],
  ])("a wrong option is refused: %#", async (optionsWith, message) => {
    const options = optionsWith(await lostClient());
    expect(() => etcd(options)).toThrow(DefinitionError);
    expect(() => etcd(options)).toThrow(message);
  });

  test("the load fails, and does not fall back on defaults", async () => {
    const { issues } = await failure({ client: await lostClient(), prefix: "/a", missing: "ok" });
    expect(issues).toMatchObject([{ code: "source_failed", hint: expect.stringContaining('"hosts"') }]);
    expect(issues[0].message).toContain("could not read /a/ from etcd: the connection failed");
  });

  test("a closed client is named as the cause", async () => {
    const client = await lostClient();
    client.close();
    expect((await failure({ client, prefix: "/a" })).message).toContain("ClientClosedError");
  });

  test("nothing is asked if earlier sources have set everything", async () => {
    const options = { client: await lostClient(), prefix: "/a" };
    expect((await load(options, Settings({ port: t.port() }), { env: { PORT: "1" } })).port).toBe(1);
  });
});

describeWithEtcd("with a real server", () => {
  let cluster: Cluster;
  let client: Etcd3;
  beforeAll(async () => {
    cluster = await startCluster(1);
    client = cluster.client();
  });
  afterAll(() => cluster?.stop());

  let count = 0;
  async function prefixWith(values) {
    const prefix = `/app${count++}/`;
    await putAll(client, prefix, values);
    return prefix;
  }
  const watchesAre = (expected) =>
    eventually(async () => expect(await cluster.members[0].watchCount()).toBe(expected));

  describe("a load", () => {
    test("nests keys at slashes, in any spelling, and ignores those of no field", async () => {
      const prefix = await prefixWith({ PORT: 1, "db/pool-size": 2, "db/password": "pw", "locks/a": "x" });
      const onWarning = vi.fn();
      const settings = await load({ client, prefix }, App, { onWarning });
      expect([settings.port, settings.db.poolSize, settings.db.password.reveal()]).toEqual([1, 2, "pw"]);
      expect(explain(settings).entries[1].origin).toEqual({ source: "etcd", name: `${prefix}db/pool-size` });
      expect(onWarning).not.toHaveBeenCalled();
    });

    test("takes JSON for a group, the keys of a record, the items of a list and raw bytes", async () => {
      const key = Buffer.of(0xff, 0, 0xfe);
      const prefix = await prefixWith({
        db: '{"a":1,"b":1}',
        "db/b": 2,
        "limits/eu": 3,
        "hosts/0": "x",
        key,
      });
      const db = t.object({ a: t.int(), b: t.int() });
      const Class = Settings({ db, limits: t.record(t.int()), hosts: t.array(t.string()), key: t.bytes() });
      const settings = await load({ client, prefix, secret: false }, Class, { env: {} });
      expect(settings).toMatchObject({ db: { a: 1, b: 2 }, limits: { eu: 3 }, hosts: ["x"] });
      expect([...settings.key]).toEqual([...key]);
    });

    test("does not take the keys of a longer prefix", async () => {
      await putAll(client, "", {
        "/shop/port": 1,
        "/shopdb/pool_size": 2,
        "/shop0/db/pool_size": 3,
        "shop:port": 4,
      });
      expect(await load({ client, prefix: "/shop" })).toMatchObject({ port: 1, db: { poolSize: 10 } });
      expect((await load({ client, prefix: "shop:" })).port).toBe(4);
    });

    test("fills in the profile, and skips a prefix that needs one if there is none", async () => {
      const prefix = `${await prefixWith({ "prod/port": 1 })}{profile}`;
      expect((await load({ client, prefix }, App, { profile: "prod" })).port).toBe(1);
      expect((await load({ client, prefix })).port).toBe(8080);
    });

    test("with an empty prefix reads the whole key space", async () => {
      await putAll(client, "", { "/top_level": 1 });
      const settings = await load({ client, prefix: "" }, Settings({ topLevel: t.int() }), { env: {} });
      expect(settings.topLevel).toBe(1);
    });

    test("prints no value, good or bad, unless secret is false", async () => {
      const [good, bad] = [await prefixWith({ port: 4321 }), await prefixWith({ port: "hunter2" })];
      const shown = async (secret) =>
        inspect([
          await load({ client, prefix: good, secret }),
          await failure({ client, prefix: bad, secret }),
        ]);
      expect(await shown(undefined)).not.toMatch(/4321|hunter2/);
      expect(await shown(false)).toMatch(/4321.*hunter2/s);
    });

    test("names a key that is not text, and two keys for one field", async () => {
      const prefix = await prefixWith({ port: Buffer.of(0xff), "db/pool_size": 1, "db/poolSize": 2 });
      const { message } = await failure({ client, prefix });
      expect(message).toContain(`${prefix}port from etcd: it is not valid UTF-8`);
      expect(message).toMatch(/db\.poolSize: .*set twice/);
    });

    test("fails for an empty prefix unless missing allows it, and then hints at the key", async () => {
      expect((await failure({ client, prefix: "/none" })).message).toContain("was found at /none/ in etcd");
      const Class = Settings({ apiKey: t.secret() }, { env: {} });
      const { message } = await failure({ client, prefix: "/none", missing: "ok" }, Class);
      expect(message).toContain("put /none/api_key in etcd");
    });

    test("names the client's limit on the size of an answer", async () => {
      const small = cluster.client({ grpcOptions: { "grpc.max_receive_message_length": 100 } });
      const prefix = await prefixWith({ port: "1".repeat(200) });
      expect((await failure({ client: small, prefix })).message).toContain("grpc.max_receive_message_length");
    });

    test("gives up on a server that hangs", async () => {
      const [member] = cluster.members;
      member.signal("SIGSTOP");
      onTestFinished(() => void member.signal("SIGCONT"));
      const { message } = await failure({ client: cluster.client(), prefix: "/a", timeout: 100 });
      expect(message).toMatch(/could not read \/a\/ from etcd: .*timed out/);
    });
  });

  describe("a watcher", () => {
    test("hears of puts and deletions with no poll, and ends its watch on close", async () => {
      const prefix = await prefixWith({ port: 1, "db/pool_size": 1 });
      const watcher = await watching({ client, prefix });
      await watchesAre(1);
      await client.put(`${prefix}port`).value(2);
      await eventually(() => expect(watcher.current.port).toBe(2));
      await client.delete().key(`${prefix}port`);
      await eventually(() => expect(watcher.current.port).toBe(8080));
      watcher.close();
      await watchesAre(0);
    });

    test("works in a namespace", async () => {
      const inner = client.namespace(await prefixWith({ port: 1 }));
      const watcher = await watching({ client: inner, prefix: "" });
      expect(watcher.current.port).toBe(1);
      await watchesAre(1);
      await inner.put("port").value(2);
      await eventually(() => expect(watcher.current.port).toBe(2));
    });

    test("moves with a prefix that an earlier source gives", async () => {
      const root = await prefixWith({ "blue/port": 1, "green/port": 2 });
      const variables = { COLOR: "blue" };
      const options = { client, prefix: ({ color }) => root + color };
      const watcher = await watching(options, App.extend({ color: t.string() }), { env: variables });
      variables.COLOR = "green";
      expect((await watcher.reload()).port).toBe(2);
      for (const port of [3, 4]) {
        await putAll(client, root, { "green/port": port });
        await eventually(() => expect(watcher.current.port).toBe(port));
      }
      await watchesAre(1);
    });

    test("follows the tag of a oneOf loader with one watch", async () => {
      const prefix = await prefixWith({ stage: "a", port: 1 });
      const classes = ["a", "b"].map((stage) => App.extend({ stage: t.literal(stage) }));
      const watcher = await watching({ client, prefix }, Settings.oneOf("stage", classes));
      for (const values of [{ stage: "b" }, { port: 2 }, { port: 3 }]) {
        await putAll(client, prefix, values);
        await eventually(() => expect(watcher.current).toMatchObject(values));
      }
      await watchesAre(1);
    });

    test("pings a quiet member without reading again, and leaves one that does not answer", async () => {
      const [own, [member], notify] = [cluster.client(), cluster.members, vi.fn()];
      const connect = vi.spyOn(own.watchClient, "watch");
      const pass = stopClock();
      onTestFinished(followPrefix(own, "/quiet/", notify));
      const stream = await connect.mock.results[0].value;
      await once(stream, "data");
      for (let pings = 0; pings < 3; pings++)
        await Promise.all([once(stream, "data"), vi.advanceTimersByTime(5000)]);
      expect([connect.mock.calls.length, notify.mock.calls.length]).toEqual([1, 1]);
      member.signal("SIGSTOP");
      onTestFinished(() => void member.signal("SIGCONT"));
      await pass(10_200);
      expect(connect).toHaveBeenCalledTimes(2);
      await pass(5200);
      expect(connect).toHaveBeenCalledTimes(3);
    });

    test("lets the process end once it is closed, even before its watch is set up", async () => {
      const prefix = await prefixWith({ port: 1 });
      const folder = folderWith({
        "main.js": `
          import { Settings, t } from "basesettings";
          import { etcd } from "basesettings/etcd";
          import { watch } from "basesettings/watch";
          import { Etcd3 } from "etcd3";
          const client = new Etcd3({ hosts: process.env.HOST });
          const App = Settings({ port: t.port() }, { sources: [etcd({ client, prefix: "${prefix}" })] });
          (await watch(App)).close();
          const watcher = await watch(App);
          watcher.on("change", ({ current }) => {
            console.log(current.port);
            watcher.close();
          });
          await client.put("${prefix}port").value(2);`,
      });
      linkProject(folder);
      const result = await runNode(["main.js"], folder, { HOST: cluster.hosts[0] });
      expect(result).toEqual({ stdout: "2\n", stderr: "", status: 0 });
    });
  });

  describe("with authentication", () => {
    const login = (username, password = "s3cret-pw") => cluster.client({ auth: { username, password } });
    beforeAll(async () => {
      await putAll(client, "/own/", { port: 1 });
      await (await client.user("root").create("s3cret-pw")).addRole("root");
      const role = await client.role("reader").create();
      await role.grant({ permission: "Read", range: client.range({ prefix: "/own/" }) });
      await (await client.user("app").create("s3cret-pw")).addRole(role);
      await client.auth.authEnable();
    });

    test.each([
      ["no login", () => cluster.client(), "/own", /credentials are missing.*"auth"/s],
      ["a wrong password", () => login("app", "s3cret-no"), "/own", /credentials are missing.*"auth"/s],
      ["another's prefix", () => login("app"), "/other", /access was denied.*read permission/s],
    ])("%s is named as the cause", async (_, makeClient, prefix, expected) => {
      const error = await failure({ client: makeClient(), prefix });
      expect(error.message).toMatch(expected);
      expect(inspect(error)).not.toContain("s3cret");
    });

    test("read permission on the prefix is enough to watch it, even if the token has become invalid", async () => {
      const [root, app] = [login("root"), login("app")];
      const connect = app.watchClient.watch.bind(app.watchClient);
      const { opened, open } = gate();
      vi.spyOn(app.watchClient, "watch").mockImplementationOnce((options) =>
        opened.then(() => connect(options)),
      );
      const watcher = await watching({ client: app, prefix: "/own" });
      await root.user("app").setPassword("s3cret-pw");
      open();
      await watchesAre(1);
      await root.put("/own/port").value(2);
      await eventually(() => expect(watcher.current.port).toBe(2));
    });
  });
});
