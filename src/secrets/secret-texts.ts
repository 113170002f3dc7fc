import { isObject } from "../base/objects.js";
import { Secret } from "./secret.js";

/** Every piece of text that a secret value could show up as in a message. */
export function textsOf(root: unknown): Set<string> {
  const texts = new Set<string>();
  const pending = new Set([root]);
  for (const value of pending) {
    if (value instanceof Secret) pending.add(value.reveal());
    else if (value instanceof Uint8Array) texts.add(new TextDecoder().decode(value)).add(value.join());
    else if (value instanceof Date) texts.add(String(value)).add(value.toJSON() ?? "");
    else if (value instanceof RegExp) texts.add(value.source);
    else if (isObject(value))
      for (const item of value instanceof Set ? value : Object.values(value)) pending.add(item);
    else if (typeof value === "string" || typeof value === "number" || typeof value === "bigint")
      texts.add(String(value));
  }
  return texts;
}
