// The URL class is not used: it rewrites what it is given, takes `localhost:5432` as a URL with
// the scheme `localhost`, and refuses connection strings that list several hosts.
import { checkOptions } from "../../base/definition-error.js";
import { alternatives } from "../../base/text.js";
import type { Runner } from "../run.js";
import { Schema } from "../schema.js";
import { ipBytes, isHostname } from "./address.js";

const WEB_SCHEMES = ["http", "https", "ws", "wss", "ftp"];
/** Schemes that need no `//`. Any other needs none only if `schemes` lists it. */
const OPAQUE_SCHEMES = ["data", "file", "mailto", "tel", "urn"];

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
function isHierarchy(rest: string, isWeb: boolean): boolean {
  const end = rest.search(/[/?#]/);
  const authority = end < 0 ? rest : rest.slice(0, end);
  const hosts = authority.slice(authority.lastIndexOf("@") + 1);
  if (hosts === "") return !isWeb && end >= 0;
  return isWeb
    ? isHostAndPort(hosts, true)
    : hosts.split(",").every((host) => host !== "" && isHostAndPort(host, false));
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
    if (
      schemes &&
      !schemes.includes(scheme) &&
      !(allowsDriver && schemes.includes(scheme.split("+")[0] ?? ""))
    ) {
      return run.fail("url_scheme", expected(), text);
    }
    const rest = url.slice(scheme.length + 1);
    const isWeb = WEB_SCHEMES.includes(scheme);
    if (!rest.startsWith("//")) {
      const mayBeOpaque =
        OPAQUE_SCHEMES.includes(scheme) || (schemes !== undefined && !isWeb && !allowsDriver);
      if (!mayBeOpaque || rest === "") return run.fail("url_parsing", expected(), text);
    } else if (!isHierarchy(rest.slice(2), isWeb)) {
      return run.fail(
        "url_parsing",
        "expected a URL with a valid host and port, and a percent-encoded password",
        text,
      );
    }
    return /[^!-~\u00a1-\uffff]/.test(url)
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
  return urlSchema(
    options?.schemes?.map((scheme) => scheme.toLowerCase().replace(/:(?:\/\/)?$/, "")),
    false,
  );
}

/** An `http://` or `https://` URL. */
export function httpUrl(): Schema<string, string> {
  return urlSchema(["http", "https"], false);
}

/** A `postgres://` or `postgresql://` connection string, which may name several hosts or a socket. */
export function postgresUrl(): Schema<string, string> {
  return urlSchema(["postgres", "postgresql"], true);
}

/** A `mysql://` or `mariadb://` connection string. */
export function mysqlUrl(): Schema<string, string> {
  return urlSchema(["mysql", "mariadb"], true);
}

/** A `redis://` or `rediss://` connection string. */
export function redisUrl(): Schema<string, string> {
  return urlSchema(["redis", "rediss"], true);
}

/** An `amqp://` or `amqps://` connection string. */
export function amqpUrl(): Schema<string, string> {
  return urlSchema(["amqp", "amqps"], true);
}

/** A `mongodb://` or `mongodb+srv://` connection string. */
export function mongoUrl(): Schema<string, string> {
  return urlSchema(["mongodb", "mongodb+srv"], true);
}
