// An imitation of Vault's HTTP API on loopback, which records requests and misbehaves on demand.
import { inspect } from "node:util";
import { expect } from "vitest";
import { errorOf } from "./load.js";
import { LEAK, type Stored, serve } from "./servers.js";

/** A token that the server accepts from the start. */
export const TOKEN = "hvs.given-token";
export const APP_ROLE = { roleId: "role-id", secretId: "secret-id" };
export const JWT = "service.account.jwt";

export const errors = (status, ...messages) => [status, { errors: messages }];

const FAULTS = {
  denied: errors(403, `1 error occurred:\n\t* permission denied\n\n${LEAK}`),
  expired: errors(403, "2 errors occurred:\n\t* permission denied\n\t* invalid token\n\n", LEAK),
  throttled: errors(429, `request path "${LEAK}": rate limit quota exceeded`),
  down: errors(500, LEAK),
  garbled: [200, `{"data": ${LEAK}`],
};

function logIn(server, method, body) {
  const isKnown =
    method === server.mounts.appRole
      ? body.role_id === APP_ROLE.roleId && body.secret_id === APP_ROLE.secretId
      : method === "kubernetes" && body.role === "shop" && body.jwt.startsWith(JWT);
  if (!isKnown) return FAULTS.denied;
  const token = `hvs.login-${server.requests.length}`;
  server.tokens.add(token);
  return [200, { data: null, auth: { client_token: token, lease_duration: 3600, renewable: true } }];
}

function read(server, route, version) {
  const { value } = server.find(route.replace(`${server.mounts.kv}/data/`, ""), version) ?? {};
  // Put together as text, so that numbers arrive as they are written.
  return value === undefined
    ? errors(404)
    : [200, `{"data": {"data": ${value}, "metadata": {}}, "auth": null}`];
}

/** Each secret is JSON text. `fault` may also give a whole reply, as `[status, body, headers]`. */
export async function vaultServer(secrets: Record<string, Stored> = {}) {
  const backend = await serve(secrets, async (server, { url, method, headers }, text) => {
    const { pathname, searchParams } = new URL(url, "http://127.0.0.1");
    const route = decodeURIComponent(pathname.replace(/^.*?\/v1\//, ""));
    const [version, body] = [searchParams.get("version"), text && JSON.parse(text)];
    const action = method === "POST" ? "login" : "get";
    const token = headers["x-vault-token"];
    const fault = await server.receive({ action, name: route, token, input: { url, headers, body } });
    if (fault) return Array.isArray(fault) ? fault : FAULTS[fault];
    if (action === "login") return logIn(server, /^auth\/(.*)\/login$/.exec(route)[1], body);
    return server.tokens.has(token) ? read(server, route, version) : FAULTS.expired;
  });
  return Object.assign(backend, {
    kind: "vault",
    address: `http://127.0.0.1:${backend.port}`,
    tokens: new Set([TOKEN]),
    mounts: { kv: "secret", appRole: "approle" },
  });
}

/** The one issue of a load, which must show no credential and nothing of a reply. */
export async function safeIssueOf(loading) {
  const error = await errorOf(loading);
  expect(inspect([error, error.issues], { depth: 9, showHidden: true })).not.toMatch(
    /hunter2|hvs\.|secret-id|account\.jwt/,
  );
  expect(error.issues).toMatchObject([{ code: "source_failed" }]);
  return error.issues[0];
}
