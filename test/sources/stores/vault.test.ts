// What is particular to Vault, on an imitation: the requests that are sent, and replies that are hard to provoke.
// A real server's replies are in vault-server.test.ts, and the rules of all stores in stores.test.ts.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { inspect } from "node:util";
import { env, explain, Secret, Settings, t } from "basesettings";
import { vault } from "basesettings/vault";
import { watch } from "basesettings/watch";
import { beforeEach, describe, expect, onTestFinished, test, vi } from "vitest";
import { folderWith } from "../../support/files.js";
import { App, issueOf } from "./support/load.js";
import { hurryRetries, keyVault, LEAK } from "./support/servers.js";
import { APP_ROLE, errors, JWT, safeIssueOf, TOKEN, vaultServer } from "./support/vault.js";

beforeEach(hurryRetries);

const SHOP = '{"db__password": "p"}';
const start = (shop = SHOP) => vaultServer({ shop });
const sourceFor = ({ address }, options = {}) =>
  vault({ address, path: "shop", auth: { token: TOKEN }, ...options });
const loadFrom = (source, more = {}, Class = App) =>
  Class.loadAsync({}, { sources: [source], env: {}, ...more });
const load = (server, options = {}, Class = App) => loadFrom(sourceFor(server, options), {}, Class);
const passwordOf = async (settings) => (await settings).db.password.reveal();
const actionsOf = ({ requests }) => requests.map(({ action }) => action).join(" ");

describe("reading", () => {
  test("the mount, the path, the version and the namespace make the request", async () => {
    const server = await vaultServer({ "shop/prod #1?": { versions: { 2: SHOP } } });
    server.mounts.kv = "teams/kv";
    const options = { mount: "/teams/kv/", path: "/shop/{profile} #1?", version: 2, namespace: "admin/eu/" };
    const source = sourceFor(server, { ...options, address: new URL(`${server.address}/proxy/`) });
    const { entries } = explain(await loadFrom(source, { profile: "prod" }));
    expect(entries[1].origin).toEqual({ source: "Vault", name: "admin/eu/teams/kv/shop/prod #1?" });
    expect(server.requests.map(({ input }) => input)).toMatchObject([
      {
        url: "/proxy/v1/teams/kv/data/shop/prod%20%231%3F?version=2",
        headers: { "x-vault-token": TOKEN, "x-vault-namespace": "admin/eu/", "x-vault-request": "true" },
      },
    ]);
  });

  test.each([
    '{"db": {"password": 12}}',
    '{"db--password": "12"}',
    '{"DB__PASSWORD": 12}',
    '{"db.password": "12"}',
  ])("%s sets db.password", async (secret) => expect(await passwordOf(load(await start(secret)))).toBe("12"));

  test.each([
    ["db", '{"password": "p", "engine": "postgres"}'],
    ["db.password", '{"value": "p"}'],
    ["db.password", '{"username": "u", "PASSWORD": "p"}'],
  ])("into %s takes %s", async (into, secret) => {
    expect(await passwordOf(load(await start(secret), { into }))).toBe("p");
  });

  test("into a record takes every key, even if there is only one", async () => {
    const Class = Settings({ limits: t.record(t.int()) });
    expect((await load(await start('{"a": 1}'), { into: "limits" }, Class)).limits).toEqual({ a: 1 });
  });

  test("into one field does not guess among keys, and into no field is a mistake", async () => {
    const server = await start('{"a": "hunter2", "b": "hunter2"}');
    expect(await safeIssueOf(load(server, { into: "db.password" }))).toMatchObject({
      message: "could not read secret/shop from Vault: it has 2 keys",
      hint: expect.stringContaining("one key called password"),
    });
    await expect(load(server, { into: "db.pasword" })).rejects.toMatchObject({ code: "unknown_field" });
  });

  test.each(["../sys", "a/./b", "/"])("the path %s is refused before any request", async (path) => {
    const server = await start();
    expect((await issueOf(load(server, { path, auth: { appRole: APP_ROLE } }))).message).toContain(
      '"path" must be',
    );
    expect(server.requests).toEqual([]);
  });

  test.each([
    [errors(503, "Vault is sealed"), "it is sealed (HTTP 503)", 1],
    [errors(503, "no active Vault instance found"), "the cluster has no active node", 5],
    [errors(412, LEAK), "has not caught up", 5],
    [errors(429, LEAK), "throttled", 5],
    [[502, LEAK], "unavailable (HTTP 502)", 5],
    [errors(400, LEAK), "the request failed (HTTP 400)", 1],
    [[404, `<html>${LEAK}`], "could not be parsed (HTTP 404)", 1],
    [[404, { message: LEAK }], "could not be parsed (HTTP 404)", 1],
    [[204, ""], "could not be parsed (HTTP 204)", 1],
    [[200, { data: { db__password: LEAK } }], "not that of a KV 2 engine", 1],
  ])("the reply %j fails the load, even with missing: ok", async (reply, reason, attempts) => {
    const server = await start();
    server.fault = () => reply;
    expect((await safeIssueOf(load(server, { missing: "ok" }))).message).toContain(reason);
    expect(server.requests).toHaveLength(attempts);
  });
});

describe("rate limits", () => {
  const limited = (seconds) => [...errors(429, "rate limit quota exceeded"), { "retry-after": seconds }];

  test("a login and a read are each retried", async () => {
    const server = await start();
    server.fault = () => server.requests.length % 2 === 1 && limited("0");
    expect(await passwordOf(load(server, { auth: { appRole: APP_ROLE } }))).toBe("p");
    expect(actionsOf(server)).toBe("login login get get");
  });

  test("the pause is as long as Retry-After says, and an abort ends it", async () => {
    const server = await start();
    server.fault = () => limited("77");
    const controller = new AbortController();
    const realTimeout = setTimeout;
    let pause: NodeJS.Timeout;
    vi.stubGlobal("setTimeout", (fire, delay, ...rest) => {
      const timer = realTimeout(fire, delay, ...rest);
      if (Math.floor(delay) === 77_000) {
        pause = timer;
        setImmediate(() => controller.abort());
      }
      return timer;
    });
    onTestFinished(() => vi.unstubAllGlobals());
    const { message } = await issueOf(load(server, { timeout: 100_000, signal: controller.signal }));
    expect([message, pause._destroyed, actionsOf(server)]).toEqual([
      expect.stringContaining("aborted"),
      true,
      "get",
    ]);
  });

  test("a pause that would pass the time-out is not waited for", async () => {
    const server = await start();
    server.fault = () => limited("3600");
    expect((await issueOf(load(server))).message).toContain("throttled");
    expect(actionsOf(server)).toBe("get");
  });
});

describe("the address and the token", () => {
  test("come from the load's environment, where they are no unknown variables", async () => {
    const { address } = await start();
    const more = { sources: [env(), vault({ path: "shop" })], envPrefix: "VAULT_", extra: "forbid" };
    const variables = { VAULT_ADDR: address, VAULT_TOKEN: `${TOKEN}\n` };
    expect(await passwordOf(App.loadAsync({}, { ...more, env: variables }))).toBe("p");
  });

  test("given as options beat the environment, and the token may be a Secret", async () => {
    const [server, other] = [await start(), await start()];
    const source = sourceFor(server, { auth: { token: new Secret(TOKEN) } });
    expect(
      await passwordOf(loadFrom(source, { env: { VAULT_ADDR: other.address, VAULT_TOKEN: "other" } })),
    ).toBe("p");
    expect(other.requests).toEqual([]);
    expect(inspect(sourceFor(server), { depth: 9, showHidden: true })).not.toContain(TOKEN);
  });

  test.each([
    [(url) => ({ BAO_ADDR: url, VAULT_TOKEN: TOKEN }), "no address is set"],
    [(url) => ({ VAULT_ADDR: url, BAO_TOKEN: TOKEN }), "no token is set"],
    [
      (url) => ({ VAULT_ADDR: url.replace("//", "//me:hunter2@"), VAULT_TOKEN: TOKEN }),
      "VAULT_ADDR must be an http:",
    ],
    [
      (url) => ({ VAULT_ADDR: url, VAULT_TOKEN: "hunter2\nmore" }),
      "VAULT_TOKEN has a character that no token has",
    ],
  ])("have no other default, and are checked before any request: %#", async (variablesFor, reason) => {
    const server = await start();
    const source = vault({ path: "shop", missing: "ok" });
    expect((await safeIssueOf(loadFrom(source, { env: variablesFor(server.address) }))).message).toContain(
      reason,
    );
    expect(server.requests).toEqual([]);
  });

  test("a certificate that is not trusted is named, with the cure", async () => {
    const { port } = await keyVault();
    expect(await safeIssueOf(load({ address: `https://127.0.0.1:${port}` }))).toMatchObject({
      message: expect.stringContaining("SELF_SIGNED_CERT"),
      hint: expect.stringContaining("NODE_EXTRA_CA_CERTS"),
    });
  });

  test("a token that is refused is not tried again", async () => {
    const server = await start();
    server.tokens.clear();
    await safeIssueOf(load(server));
    expect(actionsOf(server)).toBe("get");
  });
});

describe("logging in", () => {
  test("AppRole takes Secrets, a mount and the namespace, and sends no token of the environment", async () => {
    const server = await start();
    server.mounts.appRole = "ci/approle";
    const appRole = {
      roleId: new Secret("role-id"),
      secretId: new Secret("secret-id\n"),
      mount: "ci/approle",
    };
    const source = sourceFor(server, { auth: { appRole }, namespace: "eu" });
    expect(await passwordOf(loadFrom(source, { env: { VAULT_TOKEN: TOKEN } }))).toBe("p");
    expect(server.requests.map(({ token, input }) => [token, input.headers["x-vault-namespace"]])).toEqual([
      [undefined, "eu"],
      ["hvs.login-1", "eu"],
    ]);
  });

  test("Kubernetes reads the token's file on each load, and logs in again when it has rotated", async () => {
    const server = await start();
    const baseDir = folderWith({ token: `${JWT}\n` });
    const source = sourceFor(server, { auth: { kubernetes: { role: "shop", tokenFile: "token" } } });
    await loadFrom(source, { baseDir });
    await loadFrom(source, { baseDir });
    writeFileSync(join(baseDir, "token"), `${JWT}2`);
    await loadFrom(source, { baseDir });
    expect(server.requests.flatMap(({ input }) => input.body.jwt ?? [])).toEqual([JWT, `${JWT}2`]);
  });

  test("a watcher outlives its token", async () => {
    const server = await start();
    const source = sourceFor(server, { auth: { kubernetes: { role: "shop", tokenFile: "token" } } });
    const watcher = await watch(App, {
      sources: [source],
      baseDir: folderWith({ token: JWT }),
      pollInterval: 0,
    });
    onTestFinished(() => watcher.close());
    server.tokens.clear();
    server.secrets.shop = '{"db__password": "rotated"}';
    await watcher.reload();
    expect(await passwordOf(watcher.current)).toBe("rotated");
    expect(server.requests.filter(({ action }) => action === "login")).toHaveLength(2);
  });

  test("Kubernetes looks for the pod's token by default, and says so if it is not there", async () => {
    const source = sourceFor(await start(), { auth: { kubernetes: { role: "shop" } } });
    const withNoFiles = (ctx) =>
      new Proxy(ctx, { get: (_, key) => (key === "readFile" ? () => undefined : ctx[key]) });
    expect(
      (await issueOf(loadFrom({ ...source, read: (ctx) => source.read(withNoFiles(ctx)) }))).message,
    ).toContain("no service account token in /var/run/secrets/kubernetes.io/serviceaccount/token");
  });

  test("a refused login is not repeated, and a reason that quotes a credential is left out", async () => {
    const server = await start();
    server.fault = ({ input }) => errors(400, `invalid secret_id "${input.body.secret_id}"`);
    const { message } = await safeIssueOf(load(server, { auth: { appRole: APP_ROLE } }));
    expect(message).toContain("auth/approle/login was refused (HTTP 400)");
    expect(actionsOf(server)).toBe("login");
  });

  test("loads and sources with the same auth share one login, and one new login when it expires", async () => {
    const server = await start();
    const auth = { appRole: APP_ROLE };
    const loadTwice = () => Promise.all([load(server, { auth }), load(server, { auth })]);
    const logins = () => server.requests.filter(({ action }) => action === "login").length;
    await loadTwice();
    await loadTwice();
    expect(logins()).toBe(1);
    server.tokens.clear();
    await loadTwice();
    expect(logins()).toBe(2);
  });

  test("a read that stays denied leads to one more login and no third", async () => {
    const server = await start();
    server.fault = ({ action }) => action === "get" && "denied";
    expect((await safeIssueOf(load(server, { auth: { appRole: APP_ROLE } }))).message).toContain(
      "access was denied",
    );
    expect(actionsOf(server)).toBe("login get login get");
  });

  test("a new login that fails gives both causes, and the next load tries afresh", async () => {
    const server = await start();
    const source = sourceFor(server, { auth: { appRole: APP_ROLE } });
    await loadFrom(source);
    server.fault = () => "denied";
    expect((await safeIssueOf(loadFrom(source))).message).toMatch(
      /access was denied .* and then the login at .* was refused/,
    );
    server.fault = () => undefined;
    expect(await passwordOf(loadFrom(source))).toBe("p");
  });

  test("a load that is aborted while it logs in does not fail another", async () => {
    const server = await start();
    const source = sourceFor(server, { auth: { appRole: APP_ROLE } });
    const controller = new AbortController();
    server.fault = () => server.requests.length === 1 && (controller.abort() ?? "stalled");
    const [aborted, other] = [loadFrom(source, { signal: controller.signal }), loadFrom(source)];
    expect((await issueOf(aborted)).message).toContain("aborted");
    expect(await passwordOf(other)).toBe("p");
  });

  test("one server's token never goes to another that a later load names", async () => {
    const source = vault({ path: "shop", auth: { appRole: APP_ROLE } });
    for (const server of [await start(), await start()]) {
      await loadFrom(source, { env: { VAULT_ADDR: server.address } });
      expect(actionsOf(server)).toBe("login get");
    }
  });
});

describe.each([
  ["a token", { token: TOKEN }],
  ["a login", { appRole: APP_ROLE }],
])("redirects, with %s", (_, auth) => {
  async function standbyOf({ address }) {
    const standby = await vaultServer();
    standby.fault = ({ input }) => [307, "", { location: address + input.url }];
    return standby;
  }

  test("nothing goes to an origin that is not allowed", async () => {
    const active = await start();
    expect(await safeIssueOf(load(await standbyOf(active), { auth, missing: "ok" }))).toMatchObject({
      message: expect.stringContaining(`redirects to ${active.address}, and no credentials were sent there`),
      hint: expect.stringContaining('"allowRedirects"'),
    });
    expect(active.requests).toEqual([]);
  });

  test("an allowed origin cannot pass it on to one that is not", async () => {
    const last = await start();
    const middle = await standbyOf(last);
    const options = { auth, allowRedirects: [middle.address] };
    expect((await issueOf(load(await standbyOf(middle), options))).message).toContain(last.address);
    expect(last.requests).toEqual([]);
  });

  test("the address's own origin is allowed, but not without end", async () => {
    const server = await start();
    server.fault = ({ input: { url } }) => url.startsWith("/v1") && [308, "", { location: `/moved${url}` }];
    expect(await passwordOf(load(server, { auth }))).toBe("p");
    server.fault = ({ input }) => [307, "", { location: input.url }];
    expect((await issueOf(load(server, { auth }))).message).toContain("more than 3 redirects");
  });
});

test.each([
  [{ path: undefined }, '"path" must be given'],
  [{ client: {} }, 'has no option "client"'],
  [{ address: "127.0.0.1:8200" }, '"address" must be an http: or https: URL'],
  [{ address: "https://me:hunter2@127.0.0.1" }, "with no login"],
  [{ version: 0 }, '"version" must be a whole number, 1 or more'],
  [{ namespace: "a\nb" }, '"namespace" must be'],
  [{ allowRedirects: true }, '"allowRedirects" must be'],
  [{ allowRedirects: ["https://*.example.com"] }, "a list of exact origins"],
  [{ allowRedirects: ["https://127.0.0.1/v1"] }, "a list of exact origins"],
  [{ auth: "hunter2" }, '"auth" must be of type object'],
  [{ auth: { approle: APP_ROLE } }, 'Did you mean "appRole"?'],
  [{ auth: { token: "hunter2", appRole: APP_ROLE } }, "only one of"],
  [{ auth: { token: new Secret(5) } }, "as text or as a Secret of text"],
  [{ auth: { appRole: { secretId: "hunter2" } } }, '"auth.appRole.roleId" must be given'],
  [{ auth: { kubernetes: {} } }, '"auth.kubernetes.role" must be given'],
  [{ auth: { kubernetes: { role: "r", jwt: "hunter2", tokenFile: "f" } } }, "not both"],
])("bad options are refused at once: %j", (options, message) => {
  const create = () => vault({ path: "shop", ...options });
  expect(create).toThrow(
    expect.objectContaining({ name: "DefinitionError", message: expect.stringContaining(message) }),
  );
  expect(create).not.toThrow(/hunter2/);
});
