// Vault's HTTP API, which OpenBao shares. A reply may quote a credential, so none of its text goes further.
import { DocumentError } from "../../base/document.js";
import { readJson } from "../../base/json.js";
import { commonFailure, detailOf, Failure, failureOf } from "./failure.js";
import type { Json } from "./payload.js";
import { withRetries } from "./requests.js";
import type { Visit } from "./store.js";

/** The server that one load talks to. */
export interface VaultServer {
  readonly address: URL;
  readonly namespace: string | undefined;
  /** The other origins to which a redirect may lead. */
  readonly redirectOrigins: readonly string[];
  readonly visit: Visit;
}

/** A request: a GET, or with a body a POST. */
export interface VaultRequest {
  /** What follows `/v1/`, encoded. */
  readonly route: string;
  readonly token?: string;
  readonly body?: string;
}

/** A reply, whose value is `undefined` if it is not JSON. */
export interface Reply extends Json {
  readonly status: number;
}

/** A standby needs one redirect. More allow for a proxy, or for a change of leader meanwhile. */
const MAX_REDIRECTS = 3;
const REDIRECTS: readonly number[] = [301, 302, 307, 308];
/** A node that lags behind, a rate limit, and a cluster or a proxy with no leader to turn to. */
const PASSING: readonly number[] = [412, 429, 502, 503, 504];

/** A refusal that may pass. */
class Busy extends Failure {
  /** The milliseconds that the server asks a client to wait. */
  readonly retryAfter: number;

  constructor({ kind, message, hint }: Failure, headers: Headers) {
    super(kind, message, hint);
    this.retryAfter = Math.max(Number(headers.get("retry-after")) || 0, 0) * 1000;
  }
}

/** An `http:` or `https:` URL with no login, query or fragment, or else nothing. */
export function parseAddress(address: unknown): URL | undefined {
  const url = URL.canParse(String(address)) ? new URL(String(address)) : undefined;
  const isPlain = url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname;
  return isPlain ? url : undefined;
}

/** The parts of a path, without empty ones. */
export function segmentsOf(path: string): string[] {
  return path.split("/").filter(Boolean);
}

/** A path for a URL. Throws if it is empty or would lead out of its mount. */
export function encodePath(option: string, path: string): string {
  const segments = segmentsOf(path);
  if (segments.length === 0 || segments.some((segment) => segment === "." || segment === ".."))
    throw new Failure("unknown", `"${option}" must be names with slashes between them, and no "." or ".."`);
  return segments.map(encodeURIComponent).join("/");
}

/** Whether text can be the value of a header. `fetch` quotes one that cannot. */
export function fitsHeader(text: string): boolean {
  return /^[!-~]+$/.test(text);
}

/** Whether one of the errors or warnings of a reply has a phrase in it. */
export function says({ value }: Reply, phrase: string): boolean {
  const messages = [detailOf(value, "errors"), detailOf(value, "warnings")].flat();
  return messages.some((message) => typeof message === "string" && message.includes(phrase));
}

/** Whether a reply has the form of Vault's, and is not a proxy's own. */
export function isFromVault({ value }: Reply): boolean {
  return Array.isArray(detailOf(value, "errors")) || detailOf(value, "data") !== undefined;
}

/** What a reply means that is neither a success nor particular to its request. */
export function failureOfReply(reply: Reply): Failure {
  const label = `HTTP ${reply.status}`;
  if (says(reply, "is sealed"))
    return new Failure("unavailable", `it is sealed (${label})`, "an operator must unseal it");
  if (says(reply, "no active") || says(reply, "node is not active"))
    return new Failure("unavailable", `the cluster has no active node (${label})`);
  if (reply.status === 429)
    return failureOf("throttled", [label], "raise the server's rate limit quota, or load less often");
  if (reply.status === 412)
    return new Failure("unavailable", `the node has not caught up with its cluster (${label})`);
  if (reply.status >= 500) return failureOf("unavailable", [label]);
  if (isFromVault(reply)) return failureOf(reply.status < 300 ? "malformed" : "unknown", [label]);
  return failureOf(
    "malformed",
    [label],
    "check that the address is Vault's own, with its scheme and port, and without /v1 or /ui",
  );
}

/** Says what an error of `fetch` means. The system's own error is its cause. */
export function diagnoseFetch(error: unknown): Failure {
  const { kind, message } = commonFailure(detailOf(error, "cause") ?? error, undefined, undefined);
  const isUntrusted = /SELF_SIGNED|UNABLE_TO_(?:VERIFY|GET_ISSUER)/.test(message);
  return new Failure(
    kind,
    message,
    isUntrusted ? "name your certificate authority's file in NODE_EXTRA_CA_CERTS" : undefined,
  );
}

/** Where a redirect leads. Throws unless credentials may go there. */
function redirectTarget({ address, redirectOrigins }: VaultServer, location: string, from: string): string {
  const target = URL.canParse(location, from) ? new URL(location, from) : undefined;
  if (!target || !/^https?:$/.test(target.protocol))
    throw new Failure("malformed", "a redirect leads to no HTTP address");
  const { origin, pathname, search } = target;
  if (origin === address.origin || redirectOrigins.includes(origin)) return origin + pathname + search;
  const hint = 'if that is a node of your cluster, add it to "allowRedirects"';
  throw new Failure("unknown", `the server redirects to ${origin}, and no credentials were sent there`, hint);
}

/** Makes a request. Left to itself, `fetch` would take the token and the body wherever a redirect leads. */
async function follow(server: VaultServer, { route, token, body }: VaultRequest): Promise<Response> {
  // Vault Agent and Vault Proxy can be set to require this header.
  const headers: Record<string, string> = { "x-vault-request": "true" };
  if (token !== undefined) headers["x-vault-token"] = token;
  if (server.namespace !== undefined) headers["x-vault-namespace"] = server.namespace;
  if (body !== undefined) headers["content-type"] = "application/json";
  const method = body === undefined ? "GET" : "POST";
  let url = `${server.address.href.replace(/\/$/, "")}/v1/${route}`;
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await fetch(url, {
      method,
      headers,
      body,
      redirect: "manual",
      signal: server.visit.signal,
    });
    const location = response.headers.get("location");
    if (location === null || !REDIRECTS.includes(response.status)) return response;
    await response.body?.cancel();
    url = redirectTarget(server, location, url);
  }
  throw new Failure(
    "unavailable",
    `there were more than ${MAX_REDIRECTS} redirects`,
    "check the nodes' api_addr",
  );
}

function parseReply(status: number, text: string): Reply {
  try {
    const { value, positions } = readJson(text);
    return { status, value, position: positions() };
  } catch (error) {
    if (error instanceof DocumentError) return { status, value: undefined };
    throw error;
  }
}

/** The server's reply to a request, after any redirects and retries. */
export function send(server: VaultServer, request: VaultRequest): Promise<Reply> {
  const attempt = async (): Promise<Reply> => {
    const response = await follow(server, request);
    const reply = parseReply(response.status, await response.text());
    // Unsealing takes an operator, and so longer than any load waits.
    if (PASSING.includes(reply.status) && !says(reply, "is sealed"))
      throw new Busy(failureOfReply(reply), response.headers);
    return reply;
  };
  return withRetries(server.visit, attempt, (error) =>
    error instanceof Busy ? error.retryAfter : undefined,
  );
}
