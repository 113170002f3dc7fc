// The URL class is not used: it rewrites what it is given, takes `localhost:5432` as a URL with
// the scheme `localhost`, and refuses connection strings that list several hosts.
import { checkOptions, DefinitionError } from "../../base/definition-error.js";
import { alternatives } from "../../base/text.js";
import type { Runner } from "../run.js";
import { Schema } from "../schema.js";
import { isHostname } from "./address.js";
import { checkNoOptions } from "./bounds.js";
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
  if (hosts === "") return !isWeb && end >= 0;
  // Browsers and `fetch` end the host at a backslash, and so would go to another one.
  if (isWeb) return !authority.includes("\\") && isHostAndPort(hosts, true);
  return hosts.split(",").every((host) => host !== "" && isHostAndPort(host, false));
}

/** Whether `scheme:rest`, with no `//`, is a URL. `redis:6379` is a host and a port. */
function isOpaque(scheme: string, rest: string, isListed: boolean): boolean {
  if (rest === "" || (scheme !== "tel" && /^\d{1,5}(?:$|\/)/.test(rest))) return false;
  const needsHost =
    WEB_SCHEMES.includes(scheme) || DATABASE_SCHEME.test(scheme) || BROKER_SCHEME.test(scheme);
  return OPAQUE_SCHEMES.includes(scheme) || (isListed && !needsHost);
}

function urlRunner(schemes: readonly string[] | undefined, allowsDriver: boolean): Runner {
  const expected = (): string =>
    `expected a URL that starts with ${alternatives((schemes ?? ["a scheme, such as https"]).map((name) => `${name}://`))}`;
  return (input, run) => {
    const text = input instanceof URL && run.mayConvert() ? input.href : input;
    if (typeof text !== "string") return run.fail("url_type", "expected a URL", input);
    const url = text.trim();
    const scheme = /^[a-z][a-z\d+.-]*(?=:)/i.exec(url)?.[0].toLowerCase();
    if (scheme === undefined) return run.fail("url_parsing", expected(), text);
    if (schemes && !schemes.includes(allowsDriver ? scheme.replace(/\+.+/, "") : scheme)) {
      return run.fail("url_scheme", expected(), text);
    }
    const rest = url.slice(scheme.length + 1);
    if (!rest.startsWith("//")) {
      if (!isOpaque(scheme, rest, schemes !== undefined)) return run.fail("url_parsing", expected(), text);
    } else if (!isHierarchy(scheme, rest.slice(2))) {
      const message = "expected a URL with a valid host and port, and a percent-encoded password";
      return run.fail("url_parsing", message, text);
    }
    return /[^!-~\u00a1-\uffff]|\s/.test(url)
      ? run.fail("url_parsing", "expected a URL with no spaces or control characters", text)
      : url;
  };
}

/** `allowsDriver` lets a scheme carry a suffix, as in `postgresql+asyncpg`. */
function urlSchema(schemes: readonly string[] | undefined, allowsDriver: boolean): Schema<string, string> {
  return new Schema({ kind: "url", options: { schemes } }, () => urlRunner(schemes, allowsDriver));
}

/** A URL, as written. Its password is masked wherever the library prints it. */
export function url(options?: { schemes?: readonly string[] | undefined }): Schema<string, string> {
  checkOptions("t.url", options, { schemes: "object" });
  const schemes = options?.schemes;
  const isScheme = (name: unknown): boolean =>
    typeof name === "string" && /^[a-z][a-z\d+.-]*(?::|:\/\/)?$/i.test(name);
  if (schemes && !(Array.isArray(schemes) && schemes.length > 0 && schemes.every(isScheme))) {
    throw new DefinitionError("invalid_option", 't.url: "schemes" must be a list such as ["https", "s3"]');
  }
  return urlSchema(
    schemes?.map((name) => name.toLowerCase().replace(/:.*/, "")),
    false,
  );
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
