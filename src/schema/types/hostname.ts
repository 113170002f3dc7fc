import type { Schema } from "../core/schema.js";
import { checkNoOptions } from "./bounds.js";
import { format } from "./format.js";
import { ipBytes, ipv4Bytes } from "./ip-bytes.js";

function isLabelPart(code: number): boolean {
  const letter = code | 32;
  if ((letter >= 97 && letter <= 122) || (code >= 48 && code <= 57) || code === 45 || code === 95)
    return true;
  return (code >= 0xc0 && code <= 0x1fff) || (code >= 0x3040 && code <= 0xd7ff);
}

/** Whether the text names a host. Underscores pass, since container and service names have them. */
export function isHostname(text: string): boolean {
  if (text.includes(":")) return ipBytes(text) !== undefined;
  const end = text.endsWith(".") ? text.length - 1 : text.length;
  let label = 0;
  for (let at = 0; at <= end; at++) {
    if (at < end && isLabelPart(text.charCodeAt(at))) continue;
    const isLabel = at > label && at - label <= 63 && text[label] !== "-" && text[at - 1] !== "-";
    if (!isLabel || (at < end && text[at] !== ".")) return false;
    if (at < end) label = at + 1;
  }
  // Resolvers take a name that ends in a number for an address.
  const endsInNumber = text.charCodeAt(label) <= 57 && /^(?:\d+|0x[\da-f]+)$/i.test(text.slice(label, end));
  return endsInNumber ? ipv4Bytes(text) !== undefined : end <= 253;
}

/** A host name or an IP address, with no scheme or port. */
export function hostname(...none: []): Schema<string, string> {
  checkNoOptions("t.hostname", none);
  return format(
    { kind: "hostname" },
    (text) => (isHostname(text) ? text : undefined),
    "a host name",
    "value_error",
  );
}
