import type { Schema } from "../schema.js";
import { isHostname } from "./address.js";
import { checkNoOptions } from "./bounds.js";
import { format } from "./format.js";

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
