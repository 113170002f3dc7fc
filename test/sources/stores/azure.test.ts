import { Settings, t } from "basesettings";
import { azureKeyVault } from "basesettings/azure";
import { expect, test } from "vitest";
import { clients } from "./support/clients.mjs";
import { App, issueOf } from "./support/load.js";
import { keyVault, LEAK } from "./support/servers.js";

const load = ({ client }, options = {}, more = {}) =>
  App.loadAsync({ db: { password: "set" } }, { sources: [azureKeyVault({ client, ...options })], ...more });

test.each(["db--pool-size", "Db--PoolSize", "DB--POOL-SIZE", "app-db--pool-size"])(
  "%s sets db.poolSize",
  async (name) => {
    const settings = await load(
      await keyVault({ [name]: "3" }),
      {},
      { envPrefix: "APP_", caseSensitive: true },
    );
    expect(settings.db.poolSize).toBe(3);
  },
);

test("a name given with .env() matches with hyphens", async () => {
  const { client } = await keyVault({ "DATABASE-URL": "u" });
  const Class = Settings({ db: t.object({ url: t.string().env("DATABASE_URL") }) });
  expect((await Class.loadAsync({}, { sources: [azureKeyVault({ client })] })).db.url).toBe("u");
});

test.each([true, false])("a disabled secret is skipped (listing allowed: %s)", async (mayList) => {
  const server = await keyVault({ port: { value: "1", state: "disabled" }, "db--pool-size": "3" });
  server.fault = ({ action }) => !mayList && action === "list" && "denied";
  expect(await load(server)).toMatchObject({ port: 80, db: { poolSize: 3 } });
  expect(server.fetched.includes("port")).toBe(!mayList);
});

test.each([
  ["shop", "shop-port"],
  ["SHOP_", "SHOP-port"],
  ["shop--", "shop--port"],
])("with the prefix %s, the usual name is %s", async (prefix, name) => {
  const server = await keyVault({ [name]: "1" });
  server.fault = ({ action }) => action === "list" && "denied";
  expect((await load(server, { prefix })).port).toBe(1);
});

test("an empty vault is fine by default", async () => {
  expect((await load(await keyVault())).port).toBe(80);
});

test("a denial gives the vault's inner code", async () => {
  const server = await keyVault({ port: "1" });
  server.fault = ({ action }) => action === "get" && "denied";
  expect((await issueOf(load(server))).message).toBe(
    "could not read port from Azure Key Vault: access was denied (ForbiddenByRbac, HTTP 403)",
  );
});

test.each([
  ["ForbiddenByFirewall", "firewall"],
  ["ForbiddenByConnection", "private endpoint"],
])("%s is blamed on the network and not on a role", async (code, cure) => {
  const server = await keyVault({ port: "1" });
  server.fault = () => ({ code });
  const { message, hint } = await issueOf(load(server));
  expect(message).toContain(`the vault's network rules refused the request (${code})`);
  expect(hint).toContain(cure);
  expect((await issueOf(load(server, { list: false }))).hint).toBe(hint);
});

test.each([true, false])("a secret outside its dates loads with a warning (list: %s)", async (list) => {
  const [past, future] = [Date.UTC(2020, 0) / 1000, Date.UTC(2200, 0) / 1000];
  const warningsFor = async (dates) => {
    const warnings = [];
    const server = await keyVault({
      port: { value: "1", ...dates },
      "db--password": { value: "lost", exp: past },
    });
    expect((await load(server, { list }, { onWarning: (issue) => warnings.push(issue) })).port).toBe(1);
    return warnings;
  };
  const warning = (text) => [
    { code: "suspicious_value", path: ["port"], message: expect.stringContaining(text) },
  ];
  expect(await warningsFor({ exp: past })).toMatchObject(warning("expired on 2020-01-01"));
  expect(await warningsFor({ nbf: future })).toMatchObject(warning("is not valid before 2200-01-01"));
  expect(await warningsFor({ nbf: past, exp: future })).toEqual([]);
});

test.each([true, false])(
  "a certificate sets a field of its name, but no group or record (list: %s)",
  async (list) => {
    const certificate = { value: "MIIKQQ==", managed: true };
    const server = await keyVault({
      api: certificate,
      "api--port": "1",
      labels: certificate,
      tls: certificate,
    });
    const Class = Settings({
      api: t.object({ port: t.port() }),
      labels: t.record(t.string()).default({}),
      tls: t.string(),
    });
    const settings = await Class.loadAsync({}, { sources: [azureKeyVault({ client: server.client, list })] });
    expect({ ...settings }).toEqual({ api: { port: 1 }, labels: {}, tls: "MIIKQQ==" });
    expect(server.fetched).not.toContain("api");
  },
);

test("a credential that gives no token, and a certificate that is not trusted, are named", async () => {
  const server = await keyVault();
  const noToken = () =>
    Promise.reject(Object.assign(new Error(LEAK), { name: "CredentialUnavailableError" }));
  expect((await issueOf(load({ client: clients.keyVault(server, noToken) }))).message).toMatch(
    /the credentials .*\(CredentialUnavailableError\)$/,
  );
  expect((await issueOf(load({ client: clients.keyVault({ port: server.port }) }))).message).toContain(
    "SELF_SIGNED_CERT",
  );
});

test("aborting one listing leaves another on the same client alone, and the client as it was", async () => {
  const server = await keyVault({ a: "", b: "", port: "1" });
  const policies = () => server.client.client.pipeline.getOrderedPolicies().map(({ name }) => name);
  const before = policies();
  const controller = new AbortController();
  const waiting = [];
  server.fault = ({ token }) =>
    token === "1" &&
    new Promise((release) => {
      if (waiting.push(release) === 2) controller.abort();
    });
  const [aborted, other] = [load(server, { signal: controller.signal }), load(server)];
  expect((await issueOf(aborted)).message).toContain("aborted");
  for (const release of waiting) release();
  expect((await other).port).toBe(1);
  expect(policies()).toEqual(before);
});
