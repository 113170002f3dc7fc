import { ipBytes } from "./ip-bytes.js";

// The syntax of host names and IP addresses.

/** Whether the text names a host. Underscores pass, since container and service names have them. */
export function isHostname(text: string): boolean {
  const name = text.endsWith(".") ? text.slice(0, -1) : text;
  if (name.length > 253) return false;
  const labels = name.split(".");
  // Resolvers take a name that ends in a number for an address.
  if (text.includes(":") || /^(?:\d+|0x[\da-f]+)$/i.test(labels.at(-1) ?? ""))
    return ipBytes(text) !== undefined;
  return labels.every(
    (label) => /^(?!-)[\w\u00c0-\u1fff\u3040-\ud7ff-]{1,63}$/.test(label) && !label.endsWith("-"),
  );
}
