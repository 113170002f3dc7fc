import { alternatives } from "../../base/text.js";
import type { Run } from "../run.js";
import { isHostname } from "./address.js";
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
  const text = input instanceof URL && run.mayConvert() ? input.href : input;
  if (typeof text !== "string") return run.fail("url_type", "expected a URL", input);
  const url = text.trim();
  const scheme = /^[a-z][a-z\d+.-]*(?=:)/i.exec(url)?.[0].toLowerCase();
  if (scheme === undefined) return fail("url_parsing");
  if (schemes && !schemes.includes(allowsDriver ? scheme.replace(/\+.+/, "") : scheme))
    return fail("url_scheme");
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
