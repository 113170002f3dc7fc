import { checkOptions } from "../../base/check-options.js";
import { type Dictionary, isPlainObject } from "../../base/objects.js";
import { Schema } from "../core/schema.js";
import { checkNoOptions } from "./bounds.js";
import { format, formatRunner } from "./format.js";
import { isHostname } from "./hostname.js";
import { ipBytes } from "./ip-bytes.js";

interface IpOptions {
  /** Takes only IPv4 or only IPv6. */
  version?: 4 | 6 | undefined;
}

function addressOf(text: string, { version }: IpOptions): number[] | undefined {
  const bytes = ipBytes(text);
  return version === undefined || bytes?.length === (version === 4 ? 4 : 16) ? bytes : undefined;
}

/** An IP address, as written. */
export function ip(options: IpOptions = {}): Schema<string, string> {
  checkOptions("t.ip", options, { version: [4, 6] });
  const family = options.version && (`v${options.version}` as const);
  const code = `ip_${family ?? "any"}_address` as const;
  return format(
    { kind: "ip", options },
    (text) => addressOf(text, options) && text,
    `an IP${family ?? ""} address`,
    code,
    code,
  );
}

function readNetwork(text: string, options: IpOptions): string | undefined {
  const [address = "", prefix, surplus] = text.split("/", 3);
  const bytes = addressOf(address, options);
  if (!bytes || surplus !== undefined) return undefined;
  if (prefix === undefined) return `${address}/${bytes.length * 8}`;
  if (!/^\d{1,3}$/.test(prefix) || Number(prefix) > bytes.length * 8) return undefined;
  const hostBits = (index: number): number => 255 >> Math.min(Math.max(Number(prefix) - index * 8, 0), 8);
  return bytes.some((byte, index) => byte & hostBits(index)) ? undefined : text;
}

/** A network such as `10.0.0.0/8`. A lone address is a network of one. */
export function cidr(options: IpOptions = {}): Schema<string, string> {
  checkOptions("t.cidr", options, { version: [4, 6] });
  const family = options.version && (`v${options.version}` as const);
  const code = `ip_${family ?? "any"}_network` as const;
  const expected = `an IP${family ?? ""} network (address/prefix, with no host bits set)`;
  return format({ kind: "cidr", options }, (text) => readNetwork(text, options), expected, code, code);
}

function readUuid(text: string): string | undefined {
  const bare = text.toLowerCase().replace(/^urn:uuid:(.*)$|^\{(.*)\}$/, "$1$2");
  const match = /^([\da-f]{8})(-?)([\da-f]{4})\2([\da-f]{4})\2([\da-f]{4})\2([\da-f]{12})$/.exec(bare);
  return match ? [match[1], ...match.slice(3)].join("-") : undefined;
}

/** A UUID, given back in lower case with hyphens. */
export function uuid(...none: []): Schema<string, string> {
  checkNoOptions("t.uuid", none);
  return format({ kind: "uuid" }, readUuid, "a UUID", "uuid_parsing", "uuid_type");
}

function readEmail(text: string): string | undefined {
  const [local = "", domain = "", surplus] = text.split("@", 3);
  const isLocal =
    local.length <= 64 &&
    local.split(".").every((part) => /^[\w!#$%&'*+/=?^`{|}~\u00c0-\u1fff\u3040-\ud7ff-]+$/.test(part));
  const isDomain = isHostname(domain) && /\.[^.]+$/.test(domain) && !ipBytes(domain);
  return isLocal && isDomain && surplus === undefined ? `${local}@${domain.toLowerCase()}` : undefined;
}

/** An email address, given back with its domain in lower case. */
export function email(...none: []): Schema<string, string> {
  checkNoOptions("t.email", none);
  return format({ kind: "email" }, readEmail, "an email address", "value_error");
}

interface NameEmail {
  name: string;
  email: string;
}

function readNameEmail(text: string): NameEmail | undefined {
  const open = text.endsWith(">") ? text.lastIndexOf("<") : -1;
  const address = readEmail(open < 0 ? text : text.slice(open + 1, -1).trim());
  const written = text.slice(0, Math.max(open, 0)).trim();
  // A line break in a name would start a new mail header.
  if (address === undefined || /[\r\n]/.test(written)) return undefined;
  const name = /^".*"$/s.test(written) ? written.slice(1, -1).replace(/\\(.)/gs, "$1") : written;
  return { name: name || address.slice(0, address.indexOf("@")), email: address };
}

/** The text that `t.nameEmail` reads back as this name and address. */
export function formatNameEmail(name: string, address: string): string {
  const isBare = /^[^\s",<>@\\](?:[^",<>@\\]*[^\s",<>@\\])?$/.test(name);
  return `${isBare ? name : `"${name.replace(/["\\]/g, "\\$&")}"`} <${address}>`;
}

/** `Name <address>`, or an address alone, whose name is then the part before the `@`. */
export function nameEmail(
  ...none: []
): Schema<{ name: string; email: string }, string | { name: string; email: string }> {
  checkNoOptions("t.nameEmail", none);
  const toJson = ({ name, email: address }: Dictionary): string =>
    formatNameEmail(String(name), String(address));
  return new Schema({ kind: "nameEmail", toJson }, () => {
    const parse = formatRunner(readNameEmail, "Name <address> or an email address", "value_error");
    return (input, run) => {
      const { name, email: address }: Dictionary = isPlainObject(input) ? input : {};
      if (typeof name !== "string" || typeof address !== "string") return parse(input, run);
      if (!readEmail(address.trim())) return run.fail("value_error", "expected an email address", address);
      return parse(formatNameEmail(name, address), run);
    };
  });
}
