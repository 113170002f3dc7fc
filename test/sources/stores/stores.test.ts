// What holds for every store, with each real client against its server.
import { getEventListeners } from "node:events";
import { inspect } from "node:util";
import { env, explain, Settings, t } from "basesettings";
import { awsParameterStore, awsSecretsManager } from "basesettings/aws";
import { azureKeyVault } from "basesettings/azure";
import { gcpSecretManager } from "basesettings/gcp";
import { vault } from "basesettings/vault";
import { watch } from "basesettings/watch";
import { beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { App, errorOf, issueOf } from "./support/load.js";
import {
  googleGrpc,
  googleRest,
  hurryRetries,
  keyVault,
  LEAK,
  parameterStore,
  secretsManager,
} from "./support/servers.js";
import { TOKEN, vaultServer } from "./support/vault.js";

beforeEach(hurryRetries);

const renamed = (nameOf) => (values) =>
  Object.fromEntries(Object.entries(values).map(([path, value]) => [nameOf(path), value]));

const google = {
  store: "Google Secret Manager",
  create: (options) => gcpSecretManager({ project: "shop", ...options }),
  nameOf: (path) => path.replace("/", "__"),
};

/** `nameOf` gives the usual name for a path such as `db/pool_size`. */
const STORES = [
  {
    title: "awsSecretsManager",
    store: "AWS Secrets Manager",
    start: secretsManager,
    create: (options) => awsSecretsManager({ secretId: "shop", ...options }),
    nameOf: () => "shop",
    stock: (values) => ({ shop: JSON.stringify(renamed((path) => path.replace("/", "--"))(values)) }),
  },
  {
    title: "vault",
    store: "Vault",
    start: vaultServer,
    create: ({ client, ...options }, { address }) =>
      vault({ address, path: "shop", auth: { token: TOKEN }, ...options }),
    nameOf: () => "secret/shop",
    stock: (values) => ({ shop: JSON.stringify(renamed((path) => path.replace("/", "__"))(values)) }),
  },
  {
    title: "awsParameterStore",
    store: "AWS Parameter Store",
    start: parameterStore,
    create: (options) => awsParameterStore({ path: "/shop", ...options }),
    nameOf: (path) => `/shop/${path}`,
  },
  {
    title: "azureKeyVault",
    store: "Azure Key Vault",
    start: keyVault,
    create: azureKeyVault,
    nameOf: (path) => path.replace("/", "--").replace("_", "-"),
  },
  { title: "gcpSecretManager over REST", start: googleRest, ...google },
  { title: "gcpSecretManager over gRPC", start: googleGrpc, ...google },
].map((store) => ({ stock: renamed(store.nameOf), ...store }));

const VALUES = { "db/password": "hunter2", "db/pool_size": "4242" };

async function setUp({ start, stock, create }, values = VALUES, options = {}) {
  const server = await start(values ? stock(values) : {});
  const source = create({ client: server.client, ...options }, server);
  return {
    server,
    source,
    load: (init = {}, more = {}) => App.loadAsync(init, { sources: [source], ...more }),
  };
}

describe.each(STORES)("$title", (kind) => {
  const { title, store, nameOf, stock } = kind;

  test("sets fields, and their origin names the secret", async () => {
    const settings = await (await setUp(kind)).load();
    expect([settings.port, settings.db.password.reveal(), settings.db.poolSize]).toEqual([
      80,
      "hunter2",
      4242,
    ]);
    expect(explain(settings).entries.at(-1).origin).toEqual({ source: store, name: nameOf("db/pool_size") });
  });

  test("every value counts as secret", async () => {
    const settings = await (await setUp(kind)).load();
    expect(inspect([settings, explain(settings), String(explain(settings))], { depth: 9 })).not.toMatch(
      /hunter2|4242\b/,
    );
    const error = await errorOf((await setUp(kind, { ...VALUES, port: "hunter3" })).load());
    expect(error.issues).toMatchObject([{ code: "int_parsing", path: ["port"] }]);
    expect(inspect([error, error.issues], { depth: 9 })).not.toContain("hunter");
  });

  test("load() refuses it before any request", async () => {
    const { server, source, load } = await setUp(kind);
    expect(() => App.load({}, { sources: [source] })).toThrow(/loadAsync/);
    await load({ port: 1, db: { password: "a", poolSize: 1 } });
    expect(server.requests).toEqual([]);
  });

  test("earlier sources win", async () => {
    const { source, load } = await setUp(kind);
    const { db } = await load({}, { env: { DB__POOL_SIZE: "2" }, sources: [env(), source] });
    expect([db.password.reveal(), db.poolSize]).toEqual(["hunter2", 2]);
  });

  test("a missing value's hint says what to create", async () => {
    const issue = await issueOf((await setUp(kind, { port: "1" })).load());
    expect(issue).toMatchObject({
      code: "missing",
      hint: expect.stringContaining(`${nameOf("db/password")} in ${store}`),
    });
  });

  test("absence follows the missing option", async () => {
    const warnings = [];
    const load = async (missing) =>
      Settings({ port: t.port().default(80) }).loadAsync(
        {},
        {
          sources: [(await setUp(kind, null, { missing })).source],
          onWarning: (issue) => warnings.push(issue),
        },
      );
    const absence = {
      code: "source_failed",
      message: expect.stringMatching(new RegExp(`(not exist|nothing).* in ${store}`)),
    };
    expect(explain(await load("ok")).sources.at(-1).files).toMatchObject([{ found: false }]);
    expect(await issueOf(load("error"))).toMatchObject(absence);
    expect(warnings).toEqual([]);
    expect((await load("warn")).port).toBe(80);
    expect(warnings).toMatchObject([absence]);
  });

  const faults = [
    ["denied", "access was denied"],
    ["throttled", "throttled"],
    ["expired", title === "vault" ? "expired" : "credentials"],
    ["down", "unavailable"],
    ...(title.endsWith("gRPC") ? [] : [["garbled", "could not be parsed"]]),
  ];
  test.each(faults)(
    "%s: one issue names the store and the cause, and quotes no response",
    async (fault, cause) => {
      const { server, load } = await setUp(kind, VALUES, { missing: "ok" });
      server.fault = () => fault;
      const error = await errorOf(load({ db: { password: "set" } }));
      expect(error.issues).toMatchObject([{ code: "source_failed", origin: { source: store } }]);
      expect(error.issues[0].message).toMatch(new RegExp(`${store}: .*${cause}`));
      expect(inspect([error, error.issues], { depth: 9, showHidden: true })).not.toContain(LEAK.slice(0, 7));
    },
  );

  test("a server that is not there is a failure", async () => {
    const { server, load } = await setUp(kind, VALUES, { missing: "ok" });
    server.stop();
    expect((await issueOf(load())).message).toMatch(/ECONNREFUSED|UNAVAILABLE/);
  });

  test("no answer is a time-out", async () => {
    const { server, load } = await setUp(kind, VALUES, { timeout: 50 });
    server.fault = () => "stalled";
    expect(await issueOf(load())).toMatchObject({
      code: "source_failed",
      message: expect.stringMatching(new RegExp(`${store}: .*timed out`)),
    });
  });

  test.each(["load", "source"])("the signal of the %s aborts a request under way", async (owner) => {
    const controller = new AbortController();
    const { signal } = controller;
    const { server, load } = await setUp(kind, VALUES, owner === "source" ? { signal } : {});
    server.fault = () => controller.abort(new Error(LEAK)) ?? "stalled";
    const { message } = await issueOf(load({}, owner === "load" ? { signal } : {}));
    expect(message).toMatch(new RegExp(`${store}( failed)?: the load was aborted$`));
    expect(getEventListeners(signal, "abort")).toEqual([]);
  });

  test("a signal that has already aborted lets no request out", async () => {
    const { server, load } = await setUp(kind);
    expect((await issueOf(load({}, { signal: AbortSignal.abort() }))).message).toContain("aborted");
    expect(server.requests).toEqual([]);
  });

  test("watch follows rotation, and keeps the last good settings while the store refuses", async () => {
    const { server, source } = await setUp(kind);
    const watcher = await watch(App, { sources: [source], pollInterval: 10, debounce: 0 });
    onTestFinished(() => watcher.close());
    const next = (event) => new Promise((done) => watcher.on(event, done));
    server.fault = () => "denied";
    expect((await next("error")).issues[0].code).toBe("source_failed");
    expect(watcher.current.db.password.reveal()).toBe("hunter2");
    server.secrets = stock({ ...VALUES, "db/password": "rotated" });
    server.fault = () => undefined;
    const { current, changed } = await next("change");
    expect([current.db.password.reveal(), changed]).toEqual(["rotated", ["db.password"]]);
  });

  test("each load sees the current value", async () => {
    const { server, load } = await setUp(kind);
    await load();
    server.secrets = stock({ "db/password": "rotated" });
    expect((await load()).db.password.reveal()).toBe("rotated");
  });
});

describe.each(STORES.slice(2))("$title, with one secret for each field", (kind) => {
  const { store, nameOf } = kind;
  const denyListing = ({ action }) => action === "list" && "denied";

  test("reads every page, past empty ones", async () => {
    const { server, load } = await setUp(kind, { a: "1", b: "2", c: "3", d: "4", ...VALUES });
    expect((await load()).db.poolSize).toBe(4242);
    const tokens = server.requests.filter(({ action }) => action === "list").map(({ token }) => token);
    expect(tokens).toEqual([undefined, "1", "2", "3", "4"]);
  });

  test("a later page that fails is not taken for the end", async () => {
    const { server, load } = await setUp(kind, { ...VALUES, port: "1" });
    server.fault = ({ token }) => token === "2" && "down";
    expect((await issueOf(load())).message).toContain("unavailable");
  });

  test("where listing is denied, asks for the usual name of each field that is not set", async () => {
    const { server, load } = await setUp(kind, { "db/pool_size": "4" });
    server.fault = denyListing;
    expect(await load({ db: { password: "set" } })).toMatchObject({ port: 80, db: { poolSize: 4 } });
    expect(server.fetched).toEqual([nameOf("db/pool_size"), nameOf("port")]);
  });

  test("with list: false, asks for the usual names and for no listing", async () => {
    const { server, load } = await setUp(kind, { "db/pool_size": "4" }, { list: false });
    expect(await load({ db: { password: "set" } })).toMatchObject({ port: 80, db: { poolSize: 4 } });
    expect(server.requests.map(({ name }) => name).sort()).toEqual([nameOf("db/pool_size"), nameOf("port")]);
  });

  test("with list: false, a role that may read nothing is one issue", async () => {
    const { server, load } = await setUp(kind, VALUES, { list: false });
    server.fault = () => "denied";
    const { message, hint } = await issueOf(load());
    expect(message).toContain(`) for ${nameOf("db/password")}, `);
    expect(hint).toContain("it needs");
  });

  test("a usual name that is denied does not fall back to the default", async () => {
    const { server, load } = await setUp(kind);
    server.fault = (request) => denyListing(request) || (request.name === nameOf("port") && "denied");
    expect(await issueOf(load())).toMatchObject({
      code: "source_failed",
      path: ["port"],
      origin: { source: store, name: nameOf("port") },
    });
  });

  test("where listing is denied, absence still follows the missing option", async () => {
    const { server, load } = await setUp(kind, {}, { missing: "error" });
    server.fault = denyListing;
    expect((await issueOf(load())).message).toContain("nothing that matches a setting");
  });

  test("fetches a few at a time", async () => {
    const keys = [..."abcdefghijklmnopq"];
    const { server, source } = await setUp(kind, Object.fromEntries(keys.map((key) => [key, key])));
    let [open, most] = [0, 0];
    let resolve: () => void;
    const overlap = new Promise((done) => {
      resolve = done;
    });
    const hold = async () => {
      most = Math.max(most, ++open);
      if (open === 5) setTimeout(resolve, 30);
      await overlap;
      open--;
    };
    server.fault = (request) => denyListing(request) || hold();
    const settings = await Settings(Object.fromEntries(keys.map((key) => [key, t.string()]))).loadAsync(
      {},
      { sources: [source] },
    );
    expect(Object.values(settings)).toEqual(keys);
    expect(most).toBe(5);
  });

  test("names reach into records and lists, and a group takes JSON", async () => {
    const { source } = await setUp(kind, {
      "keys/stripe": "s",
      "hosts/0": "a",
      db: '{"password":"p"}',
      "db/pool_size": "2",
    });
    const Wide = App.extend({ keys: t.record(t.string()), hosts: t.array(t.string()) });
    const { keys, hosts, db } = await Wide.loadAsync({}, { sources: [source] });
    expect([keys.stripe, hosts, db.password.reveal(), db.poolSize]).toEqual(["s", ["a"], "p", 2]);
  });
});

describe.each(STORES.slice(3))("$title, which lists only names", (kind) => {
  const { nameOf } = kind;

  test("fetches neither unrelated secrets nor those that are already set", async () => {
    const { server, load } = await setUp(kind, { ...VALUES, other: "x", "db/other": "x" });
    server.fault = ({ action, name }) => action === "get" && name !== nameOf("db/pool_size") && "denied";
    expect((await load({ db: { password: "set" } })).db.poolSize).toBe(4242);
    expect(server.fetched).toEqual([nameOf("db/pool_size")]);
  });

  test("a needed secret that is denied is one issue at its field", async () => {
    const { server, load } = await setUp(kind);
    server.fault = ({ name }) => name === nameOf("db/password") && "denied";
    expect(await issueOf(load())).toMatchObject({
      code: "source_failed",
      path: ["db", "password"],
      hint: expect.stringContaining("it needs"),
    });
  });

  test("a fetch that stays throttled fails the load", async () => {
    const { server, load } = await setUp(kind, VALUES, { timeout: 1500 });
    server.fault = ({ action }) => action === "get" && "throttled";
    const { message, hint } = await issueOf(load());
    expect(`${message} ${hint}`).toContain("throttled");
  });

  test("with a prefix, other apps' secrets are left alone", async () => {
    const { server, load } = await setUp(kind, {}, { prefix: "shop" });
    server.secrets = {
      [`Shop-${nameOf("db/password")}`]: "ours",
      port: "1",
      shopport: "2",
      "blog-port": "3",
    };
    const { port, db } = await load();
    expect([port, db.password.reveal(), server.fetched.length]).toEqual([80, "ours", 1]);
  });

  test("two spellings that differ in value are a conflict", async () => {
    const { server, load } = await setUp(kind, {}, { prefix: "shop" });
    for (const names of [
      ["shop-port", "shop--port"],
      [`shop-${nameOf("db/pool_size")}`, `shop-${nameOf("db/poolSize")}`],
    ]) {
      server.secrets = { [names[0]]: "1", [names[1]]: "2" };
      expect(await issueOf(load({ db: { password: "set" } }))).toMatchObject({ code: "conflict" });
    }
  });
});
