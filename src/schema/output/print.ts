// How models and settings look to `console.log` and `JSON.stringify`.

import { MAX_DEPTH } from "../../base/limits.js";
import { isMap, isSet, isUrl, type Key, setOwn } from "../../base/objects.js";
import { MASK, maskText } from "../../secrets/mask.js";
import { INSPECT } from "../../secrets/secret.js";
import { notesOf } from "../core/notes.js";
import { hasParts, isConcealed, partsOf } from "../secrecy/secrets-in.js";
import { dump } from "./dump.js";
import { cautionOf } from "./dump-scope.js";

/**
 * A prototype with the name of a model's class and none of its members. Bun would list those, and some
 * printers would ask the copy for a view of itself, without end.
 */
function bareKind(prototype: { [INSPECT]?: unknown } | null): object | null {
  if (!prototype?.[INSPECT]) return prototype;
  const { name } = prototype.constructor;
  if (!name) return bareKind(Object.getPrototypeOf(prototype));
  // Node reads the constructor's name, and Bun the tag.
  const namesake = Object.defineProperty(class {}, "name", { value: name });
  return Object.defineProperty(namesake.prototype, Symbol.toStringTag, { value: name });
}

/** A copy of a value for printing, with its classes' names, and with credentials and concealed parts masked. */
export function maskedView(value: unknown, depth: number = 0, isInSettings: boolean = false): unknown {
  if (typeof value === "string" || isUrl(value)) return maskText(String(value), cautionOf(isInSettings));
  if (!hasParts(value) || depth > MAX_DEPTH) return value;
  const notes = notesOf(value);
  if (notes?.hasSecretKeys) return MASK;
  const view = (part: unknown): unknown => maskedView(part, depth + 1, isInSettings || notes?.isDeeplyFrozen);
  const viewAt = (part: unknown, key: Key): unknown => (isConcealed(value, key) ? MASK : view(part));
  if (Array.isArray(value)) return value.map(viewAt);
  if (isSet(value)) return new Set(Array.from(value, viewAt));
  if (isMap(value))
    return new Map(Array.from(value, ([key, item]) => [view(key), viewAt(item, String(key))]));
  const copy = Object.create(bareKind(Object.getPrototypeOf(value)));
  for (const [key, part] of partsOf(value)) setOwn(copy, String(view(key)), viewAt(part, key));
  return copy;
}

/** Makes a plain object, list or set print masked, as a model does. Its keys and contents stay as they are. */
export function maskWhenPrinted(container: object): void {
  Object.defineProperty(container, INSPECT, { value: () => maskedView(container) });
  if (Object.hasOwn(container, "toJSON")) return;
  Object.defineProperty(container, "toJSON", { value: () => dump(container, { mode: "json" }) });
}
