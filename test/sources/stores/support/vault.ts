// An imitation of Vault's HTTP API on loopback: a KV 2 engine, and logins by AppRole and Kubernetes.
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
  if (method === server.mounts.appRole) {
    if (body.role_id !== APP_ROLE.roleId) return errors(400, "invalid role or secret ID");
    if (body.secret_id !== APP_ROLE.secretId) return errors(400, `invalid secret_id "${body.secret_id}"`);
  } else if (method !== server.mounts.kubernetes) return errors(403, "permission denied");
  else if (body.role !== "shop") return errors(400, `invalid role name "${body.role}"`);
  else if (!body.jwt.startsWith(JWT)) return errors(403, "service account name not authorized");
  const token = `hvs.login-${server.requests.length}`;
  server.tokens.add(token);
  return [200, { data: null, auth: { client_token: token, lease_duration: 3600, renewable: true } }];
}

function read(server, route, version) {
  const { kv } = server.mounts;
  if (!route.startsWith(`${kv}/`))
    return errors(404, `no handler for route "${route}". route entry not found.`);
  if (!route.startsWith(`${kv}/data/`))
    return [404, { data: null, warnings: ["Invalid path for a versioned K/V secrets engine."] }];
  const { value, state } = server.find(route.slice(`${kv}/data/`.length), version) ?? {};
  if (value === undefined && !state) return errors(404);
  const metadata = JSON.stringify({
    version: Number(version ?? 7),
    destroyed: state === "destroyed",
    deletion_time: { deleted: "2020-01-01T00:00:00Z", expiring: "2200-01-01T00:00:00Z" }[state] ?? "",
  });
  // Put together as text, so that numbers arrive as they are written.
  return [value ? 200 : 404, `{"data": {"data": ${value ?? null}, "metadata": ${metadata}}, "auth": null}`];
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
    return server.tokens.has(token) ? read(server, route, version) : errors(403, "permission denied");
  });
  return Object.assign(backend, {
    kind: "vault",
    address: `http://127.0.0.1:${backend.port}`,
    tokens: new Set([TOKEN]),
    mounts: { kv: "secret", appRole: "approle", kubernetes: "kubernetes" },
  });
}
