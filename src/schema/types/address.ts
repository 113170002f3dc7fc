import { ipBytes } from "./ip-bytes.js";
import { ipv4Bytes } from "./ipv4.js";

function isLabelPart(code: number): boolean {
  const letter = code | 32;
  if ((letter >= 97 && letter <= 122) || (code >= 48 && code <= 57) || code === 45 || code === 95)
    return true;
  return (code >= 0xc0 && code <= 0x1fff) || (code >= 0x3040 && code <= 0xd7ff);
}

function isLabel(label: string): boolean {
  if (label === "" || label.length > 63 || label.startsWith("-") || label.endsWith("-")) return false;
  for (let at = 0; at < label.length; at++) if (!isLabelPart(label.charCodeAt(at))) return false;
  return true;
}

/** Whether the text names a host. Underscores pass, since container and service names have them. */
export function isHostname(text: string): boolean {
  const name = text.endsWith(".") ? text.slice(0, -1) : text;
  if (name.length > 253) return false;
  const labels = name.split(".");
  const last = labels.at(-1) ?? "";
  // Resolvers take a name that ends in a number for an address.
  if (text.includes(":")) return ipBytes(text) !== undefined;
  if (last < "A" && /^(?:\d+|0x[\da-f]+)$/i.test(last)) return ipv4Bytes(text) !== undefined;
  return labels.every(isLabel);
}
