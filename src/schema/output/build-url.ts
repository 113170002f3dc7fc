import { checkOptions } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { type Secret, unwrapped } from "../../secrets/secret.js";

/** A part of a URL, as it is meant and not yet encoded. */
type Part<T = string> = T | Secret<T>;

/** What `buildUrl` takes. A part that is `undefined` or `null` is left out. */
export interface UrlParts {
  /** Such as `"postgres"`. */
  scheme: string;
  user?: Part | null | undefined;
  password?: Part | null | undefined;
  /** A name, an IPv4 or IPv6 address, or the path of a socket. */
  host: Part;
  port?: Part<number> | Part | null | undefined;
  /** With or without its leading slash. Slashes inside it stay. */
  path?: Part | null | undefined;
  query?: Readonly<Record<string, Part<string | number | boolean> | null | undefined>> | undefined;
}

function textOf(part: unknown): string {
  return String(unwrapped(part) ?? "");
}

/** As `encodeURIComponent`, which leaves five characters that some drivers and shells give a meaning. */
function encode(part: unknown): string {
  return encodeURIComponent(textOf(part)).replace(
    /[!'()*]/g,
    (char) => `%${char.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

function hostOf(host: string): string {
  const address = /^\[?((?:[\da-f.]*:){2,}[\da-f.]*)\]?$/i.exec(host)?.[1];
  // Letters outside ASCII stay, as in an international domain name.
  return address ? `[${address}]` : host.replace(/[^\w.\u00c0-\uffff-]+/g, encode);
}

/**
 * A URL from its parts, each percent-encoded. Any part may be a `Secret`; the result is plain text.
 *
 * @example
 * buildUrl({ scheme: "postgres", user: "app", password: db.password, host: db.host, path: "shop" });
 */
export function buildUrl(parts: UrlParts): string {
  const any = "any";
  checkOptions("buildUrl", parts, {
    scheme: "string",
    user: any,
    password: any,
    host: any,
    port: any,
    path: any,
    query: "object",
  });
  const scheme = /^([a-z][a-z\d+.-]*)(?::(?:\/\/)?)?$/i.exec(parts.scheme ?? "")?.[1];
  if (!scheme || parts.host === undefined)
    throw new DefinitionError("invalid_option", 'buildUrl needs a "scheme", such as "https", and a "host"');
  const [user, password, port] = [parts.user, parts.password, parts.port].map(encode);
  const login = user || password ? `${user}${password && `:${password}`}@` : "";
  const path = textOf(parts.path)
    .split("/")
    .map(encode)
    .join("/")
    .replace(/^(?=[^/])/, "/");
  const query = Object.entries(parts.query ?? {})
    .filter(([, value]) => value !== undefined && value !== null)
    .map(([name, value]) => `${encode(name)}=${encode(value)}`)
    .join("&");
  return `${scheme}://${login}${hostOf(textOf(parts.host))}${port && `:${port}`}${path}${query && `?${query}`}`;
}
