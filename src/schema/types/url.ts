import { checkOptions } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { isUrl } from "../../base/objects.js";
import { alternatives } from "../../base/text.js";
import type { Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { checkNoOptions } from "./bounds.js";
import { isHostname } from "./hostname.js";
import { ipBytes } from "./ip-bytes.js";

const WEB_SCHEMES = ["http", "https", "ws", "wss", "ftp"];
/** Schemes that need no `//`. */
const OPAQUE_SCHEMES = ["data", "file", "jdbc", "mailto", "sqlite", "tel", "unix", "urn"];
/** Schemes of databases, for which `scheme://` alone is more likely a slip than a wish for the defaults. */
const DATABASE_SCHEME = /^(?:postgres|mysql|mariadb|mongodb)/;
const BROKER_SCHEME = /^(?:redis|amqp)/;

function isHostAndPort(text: string, isWeb: boolean): boolean {
  const colon = text.lastIndexOf(":");
  const hasPort = colon > text.lastIndexOf("]");
  const host = hasPort ? text.slice(0, colon) : text;
  const port = hasPort ? text.slice(colon + 1) : "0";
  if (!/^\d{1,5}$/.test(port) || Number(port) > 65535) return false;
  if (host.startsWith("[")) return host.endsWith("]") && ipBytes(host.slice(1, -1))?.length === 16;
  if (isHostname(host)) return !host.includes(":");
  // A connection string may name a socket instead: percent-encoded, in brackets or in a parameter.
  return !isWeb && (host === "" || /^(?:\.{0,2}%2f[\w%.~-]+|\w*\(.*)$/i.test(host));
}

/** Whether what follows `scheme://` is sound. */
function isHierarchy(scheme: string, rest: string): boolean {
  const isWeb = WEB_SCHEMES.includes(scheme);
  if (rest === "") return !isWeb && !DATABASE_SCHEME.test(scheme);
  const end = rest.search(/[/?#]/);
  const authority = end < 0 ? rest : rest.slice(0, end);
  const hosts = authority.slice(authority.lastIndexOf("@") + 1);
  const isLibpq = scheme.startsWith("postgres");
  if (hosts === "") return !isWeb && (end >= 0 || isLibpq);
  // Browsers and `fetch` end the host at a backslash, and so would go to another one.
  if (isWeb) return !authority.includes("\\") && isHostAndPort(hosts, true);
  const isHost = (host: string): boolean =>
    isHostAndPort(host, false) || (isLibpq && isHostAndPort(libpqHost(host), false));
  return hosts.split(",").every((host) => host !== "" && isHost(host));
}

/** libpq takes an empty port for the default one, and an escape anywhere in a host, such as `%40` for an abstract socket. */
function libpqHost(text: string): string {
  return text.replace(/:$/, "").replace(/%[\da-f]{2}/gi, "x");
}

/** `sqlserver://host\instance:1433;user id=app`, as JDBC and Prisma write it. The properties may hold anything. */
function isSqlServer(url: string): boolean {
  const [, host = "", port = ""] =
    /^sqlserver:\/\/([^;\\]*?)(?:\\[\w$]+)?(:\d+)?;[ -~\u00a1-\uffff]*$/i.exec(url) ?? [];
  return host !== "" && isHostAndPort(host + port, true);
}

/** Whether `scheme:rest`, with no `//`, is a URL. `redis:6379` is a host and a port. */
function isOpaque(scheme: string, rest: string, isListed: boolean): boolean {
  if (rest === "" || (scheme !== "tel" && /^\d{1,5}(?:$|\/)/.test(rest))) return false;
  const needsHost =
    WEB_SCHEMES.includes(scheme) || DATABASE_SCHEME.test(scheme) || BROKER_SCHEME.test(scheme);
  return OPAQUE_SCHEMES.includes(scheme) || (isListed && !needsHost);
}

/** Validates any input as a URL. `allowsDriver` lets a scheme carry a suffix, as in `postgresql+asyncpg`. */
export function parseUrl(
  input: unknown,
  schemes: readonly string[] | undefined,
  allowsDriver: boolean,
  run: Run,
): unknown {
  const fail = (code: "url_parsing" | "url_scheme"): unknown => {
    const starts = (schemes ?? ["a scheme, such as https"]).map((name) => `${name}://`);
    return run.fail(code, `expected a URL that starts with ${alternatives(starts)}`, text);
  };
  const text = isUrl(input) && run.mayConvert() ? input.href : input;
  if (typeof text !== "string") return run.fail("url_type", "expected a URL", input);
  const url = text.trim();
  const scheme = /^[a-z][a-z\d+.-]*(?=:)/i.exec(url)?.[0].toLowerCase();
  if (scheme === undefined) return fail("url_parsing");
  if (schemes && !schemes.includes(allowsDriver ? scheme.replace(/\+.+/, "") : scheme))
    return fail("url_scheme");
  if (scheme === "sqlserver" && isSqlServer(url)) return url;
  const rest = url.slice(scheme.length + 1);
  if (!rest.startsWith("//")) {
    if (!isOpaque(scheme, rest, schemes !== undefined)) return fail("url_parsing");
  } else if (!isHierarchy(scheme, rest.slice(2))) {
    const message = "expected a URL with a valid host and port, and a percent-encoded password";
    return run.fail("url_parsing", message, text);
  }
  return /[^!-~\u00a1-\uffff]|\s/.test(url)
    ? run.fail("url_parsing", "expected a URL with no spaces or control characters", text)
    : url;
}

function urlSchema(schemes: readonly string[] | undefined, allowsDriver: boolean): Schema<string, string> {
  return new Schema(
    { kind: "url", options: { schemes } },
    () => (input, run) => parseUrl(input, schemes, allowsDriver, run),
  );
}

interface UrlOptions {
  schemes?: readonly string[] | undefined;
}

function schemesOf(options: UrlOptions): string[] | undefined {
  checkOptions("t.url", options, { schemes: "object" });
  const { schemes } = options;
  const isScheme = (name: unknown): boolean =>
    typeof name === "string" && /^[a-z][a-z\d+.-]*(?::|:\/\/)?$/i.test(name);
  if (schemes && !(Array.isArray(schemes) && schemes.length > 0 && schemes.every(isScheme))) {
    throw new DefinitionError("invalid_option", 't.url: "schemes" must be a list such as ["https", "s3"]');
  }
  return schemes?.map((name) => name.toLowerCase().replace(/:.*/, ""));
}

/** A URL, as written. Its password is masked wherever the library prints it. */
export function url(options?: UrlOptions): Schema<string, string> {
  return urlSchema(options === undefined ? undefined : schemesOf(options), false);
}

/** An `http://` or `https://` URL. */
export function httpUrl(...none: []): Schema<string, string> {
  checkNoOptions("t.httpUrl", none);
  return urlSchema(["http", "https"], false);
}

/** A `postgres://` or `postgresql://` connection string, which may name several hosts or a socket. */
export function postgresUrl(...none: []): Schema<string, string> {
  checkNoOptions("t.postgresUrl", none);
  return urlSchema(["postgres", "postgresql"], true);
}

/** A `mysql://` or `mariadb://` connection string. */
export function mysqlUrl(...none: []): Schema<string, string> {
  checkNoOptions("t.mysqlUrl", none);
  return urlSchema(["mysql", "mariadb"], true);
}

/** A `redis://` or `rediss://` connection string. */
export function redisUrl(...none: []): Schema<string, string> {
  checkNoOptions("t.redisUrl", none);
  return urlSchema(["redis", "rediss"], true);
}

/** An `amqp://` or `amqps://` connection string. */
export function amqpUrl(...none: []): Schema<string, string> {
  checkNoOptions("t.amqpUrl", none);
  return urlSchema(["amqp", "amqps"], true);
}

/** A `mongodb://` or `mongodb+srv://` connection string. */
export function mongoUrl(...none: []): Schema<string, string> {
  checkNoOptions("t.mongoUrl", none);
  return urlSchema(["mongodb", "mongodb+srv"], false);
}
