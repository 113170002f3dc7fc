// The Vault source against real servers.
import { vault } from "basesettings/vault";
import { afterAll, beforeAll, beforeEach, describe, expect, onTestFinished, test } from "vitest";
import { App, issueOf } from "./support/load.js";
import { eventually } from "./support/real-server.js";
import { describeWithVault, initialize, type Node, standBy, startNode } from "./support/real-vault.js";
import { hurryRetries, serve } from "./support/servers.js";
import { safeIssueOf } from "./support/vault.js";

beforeEach(hurryRetries);

const load = ({ address, token }, options = {}) =>
  App.loadAsync({}, { sources: [vault({ address, path: "shop", auth: { token }, ...options })], env: {} });
const passwordOf = async (settings) => (await settings).db.password.reveal();
/** The issue of a load that fails whatever `missing` says. */
const failureOf = (node, options = {}) => safeIssueOf(load(node, { missing: "ok", ...options }));

/** Gives a node the secret `shop`, a policy that reads only that, and the AppRole method. */
async function furnish(node: Node) {
  await initialize(node);
  await node.put("shop", { db__password: "p" });
  await node.call("sys/policies/acl/shop", { policy: 'path "secret/data/shop" { capabilities = ["read"] }' });
  await node.call("sys/auth/approle", { type: "approle" });
}

let roles = 0;
async function newAppRole(node: Node, settings = {}) {
  const route = `auth/approle/role/r${roles++}`;
  await node.call(route, { token_policies: ["shop"], ...settings });
  const roleId = (await node.call(`${route}/role-id`)).data.role_id;
  return { roleId, secretId: (await node.call(`${route}/secret-id`, {})).data.secret_id };
}

describeWithVault("with a real server", () => {
  let node: Node;
  beforeAll(async () => {
    node = await startNode("inmem");
    await furnish(node);
  });
  afterAll(() => node?.stop());

  const newToken = async (settings = {}) =>
    (await node.call("auth/token/create", { policies: ["shop"], ...settings })).auth.client_token;

  describe("reading", () => {
    test("gives the newest version, or the one that is asked for", async () => {
      for (const password of ["first", "second"])
        await node.put(encodeURIComponent("a #1?"), { db: { password } });
      expect(await passwordOf(load(node, { path: "a #1?" }))).toBe("second");
      expect(await passwordOf(load(node, { path: "a #1?", version: 1 }))).toBe("first");
    });

    test("a secret or a version that was never there is absent, and an error by default", async () => {
      expect((await issueOf(load(node, { version: 3 }))).message).toBe(
        "version 3 of the secret secret/shop does not exist in Vault",
      );
      expect(await issueOf(load(node, { path: "secret/data/shop" }))).toMatchObject({
        message: "the secret secret/secret/data/shop does not exist in Vault",
        hint: expect.stringContaining("without data/"),
      });
    });

    test.each([
      ["delete", "deleted"],
      ["destroy", "destroyed"],
    ])("after %s, no older version stands in", async (action, state) => {
      for (const password of ["first", "second"]) await node.put(state, { db: { password } });
      await node.call(`secret/${action}/${state}`, { versions: [2] });
      for (const version of [undefined, 2])
        expect((await failureOf(node, { path: state, version })).message).toContain(`version 2 is ${state}`);
    });

    test("a version that will be deleted later loads", async () => {
      await node.call("secret/metadata/expiring", { delete_version_after: "24h" });
      expect((await node.put("expiring", { db__password: "p" })).data.deletion_time).not.toBe("");
      expect(await passwordOf(load(node, { path: "expiring" }))).toBe("p");
    });

    test("a mount that is not there, is too long or has another engine is an error", async () => {
      await node.call("sys/mounts/transit", { type: "transit" });
      for (const mount of ["kv", "secret/team", "transit"])
        expect((await failureOf(node, { mount })).message).toContain("no KV 2 engine");
    });

    test("a KV 1 engine answers as if the secret were absent", async () => {
      await node.call("sys/mounts/old", { type: "kv" });
      await node.call("old/shop", { db__password: "p" });
      expect(await issueOf(load(node, { mount: "old" }))).toMatchObject({
        message: "the secret old/shop does not exist in Vault",
        hint: expect.stringContaining("a KV engine of version 2"),
      });
    });
  });

  describe("a token", () => {
    test("needs only to read the path, and the hint names one that its policy lacks", async () => {
      const auth = { token: await newToken() };
      expect(await passwordOf(load(node, { auth }))).toBe("p");
      expect(await failureOf(node, { auth, mount: "kv" })).toMatchObject({
        message: expect.stringContaining("access was denied"),
        hint: expect.stringContaining('"read" on kv/data/shop'),
      });
    });

    test("that has expired is not blamed on its policy", async () => {
      const auth = { token: await newToken({ ttl: "1s" }) };
      await eventually(async () =>
        expect((await failureOf(node, { auth })).message).toContain("the token has expired or is not valid"),
      );
    });
  });

  describe("AppRole", () => {
    test("logs in once for each token that is revoked, until the secret ID is used up", async () => {
      const auth = { appRole: await newAppRole(node, { secret_id_num_uses: 2 }) };
      for (let logins = 0; logins < 2; logins++) {
        for (let loads = 0; loads < 2; loads++) expect(await passwordOf(load(node, { auth }))).toBe("p");
        await node.call("sys/leases/revoke-prefix/auth/approle/login", { sync: true });
      }
      expect((await failureOf(node, { auth })).message).toMatch(
        /access was denied .* and then the login .* was refused: invalid role or secret ID/,
      );
    });

    test.each([
      [{ roleId: "hunter2" }, "auth/approle/login was refused: invalid role or secret ID (HTTP 400)"],
      [{ secretId: undefined }, "refused: missing secret_id"],
      [{ mount: "other" }, "auth/other/login was refused (HTTP 403)"],
    ])("a login with %o is refused", async (change, reason) => {
      const auth = { appRole: { ...(await newAppRole(node)), ...change } };
      expect((await failureOf(node, { auth })).message).toContain(reason);
    });

    test("five failed logins lock a role out, which the hint says", async () => {
      const appRole = await newAppRole(node);
      const auth = { appRole: { ...appRole, secretId: "hunter2" } };
      for (let logins = 0; logins < 5; logins++)
        expect((await failureOf(node, { auth })).hint).not.toContain("locks");
      expect((await failureOf(node, { auth: { appRole } })).hint).toContain("locks a role out");
    });
  });

  describe("Kubernetes", () => {
    const part = (json) => Buffer.from(JSON.stringify(json)).toString("base64url");
    const account = (namespace, name) => ({
      "kubernetes.io": { namespace, serviceaccount: { name, uid: "1" } },
    });
    /** Vault leaves the signature to the cluster's TokenReview. */
    function authWith(changes = {}, role = "shop") {
      const claims = { aud: ["vault"], nbf: 1e9, exp: 4e9, ...account("prod", "shop"), ...changes };
      return { kubernetes: { role, jwt: `${part({ alg: "RS256" })}.${part(claims)}.${part("signed")}` } };
    }

    async function reviewAs(authenticated: boolean) {
      const user = { username: "system:serviceaccount:prod:shop", uid: "1" };
      const { port } = await serve({}, () => [
        201,
        { status: { authenticated, user, audiences: ["vault"] } },
      ]);
      const config = { kubernetes_host: `http://127.0.0.1:${port}`, disable_local_ca_jwt: true };
      await node.call("auth/kubernetes/config", config);
    }

    beforeAll(async () => {
      await node.call("sys/auth/kubernetes", { type: "kubernetes" });
      await node.call("auth/kubernetes/role/shop", {
        bound_service_account_names: ["shop"],
        bound_service_account_namespaces: ["prod"],
        audience: "vault",
        token_policies: ["shop"],
      });
    });

    test("logs in only with a token that the cluster vouches for", async () => {
      await reviewAs(true);
      expect(await passwordOf(load(node, { auth: authWith() }))).toBe("p");
      await reviewAs(false);
      expect((await failureOf(node, { auth: authWith() })).message).toContain("was refused (HTTP 403)");
    });

    test.each([
      ["invalid role name", authWith({}, "blog")],
      ["service account name not authorized", authWith(account("prod", "blog"))],
      ["namespace not authorized", authWith(account("test", "shop"))],
      ["invalid audience", authWith({ aud: ["other"] })],
      ["token is expired", authWith({ exp: 1.1e9 })],
      ["token not yet valid", authWith({ nbf: 3.9e9 })],
    ])("a refusal says: %s", async (reason, auth) => {
      await reviewAs(true);
      expect((await failureOf(node, { auth })).message).toContain(`was refused: ${reason}`);
    });
  });

  test.each([false, true])("a used-up quota fails the load; with Retry-After: %s", async (hasHeaders) => {
    await node.call("sys/quotas/config", { enable_rate_limit_response_headers: hasHeaders });
    await node.call("sys/quotas/rate-limit/reads", { path: "secret/", rate: 1, interval: "1h" });
    onTestFinished(() => node.call("sys/quotas/rate-limit/reads", undefined, "DELETE"));
    expect(await passwordOf(load(node))).toBe("p");
    expect(await failureOf(node)).toMatchObject({
      message: expect.stringContaining("throttled"),
      hint: expect.stringContaining("rate limit quota"),
    });
  });

  test("a sealed server is named, and not blamed on the credentials", async () => {
    const auth = { appRole: await newAppRole(node) };
    await node.call("sys/seal", {});
    onTestFinished(node.unseal);
    for (const options of [{}, { auth }])
      expect((await failureOf(node, options)).message).toContain("it is sealed (HTTP 503)");
  });
});

describeWithVault("with a real standby", () => {
  let active: Node;
  let standby: Node;
  beforeAll(async () => {
    active = await startNode("raft");
    standby = await startNode("raft");
    await furnish(active);
    await standBy(standby, active);
  });
  afterAll(() => Promise.all([active?.stop(), standby?.stop()]));

  /** A way to the standby that asks it to redirect, as it does by itself when it cannot forward. */
  async function unforwarded() {
    const { port } = await serve({}, async (_, { url, method }, body) => {
      const headers = { "x-vault-no-request-forwarding": "true" };
      const init = { method, headers, body: body || undefined, redirect: "manual" };
      const reply = await fetch(standby.address + url, init);
      return [reply.status, await reply.text(), { location: reply.headers.get("location") ?? "" }];
    });
    return { address: `http://127.0.0.1:${port}`, token: standby.token };
  }

  test("a request that it forwards needs no option", async () => {
    expect(await passwordOf(load(standby))).toBe("p");
  });

  test("its redirect of a login and of a read is followed once the active node is allowed", async () => {
    const server = await unforwarded();
    await active.put("shop", { db__password: "newer" });
    onTestFinished(() => active.put("shop", { db__password: "p" }));
    const options = { auth: { appRole: await newAppRole(active) }, version: 1 };
    expect((await failureOf(server, options)).message).toContain(`redirects to ${active.address}`);
    expect(await passwordOf(load(server, { ...options, allowRedirects: [`${active.address}/`] }))).toBe("p");
  });
});
