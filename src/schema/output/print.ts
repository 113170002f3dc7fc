import { MAX_DEPTH } from "../../base/limits.js";
import { isMap, isObject, isPlainObject, isSet, isUrl, setOwn } from "../../base/objects.js";
import { MASK, maskText } from "../../secrets/mask.js";
import { INSPECT } from "../../secrets/secret.js";
import { notesOf } from "../core/notes.js";
import type { Schema } from "../core/schema.js";
import { schemaOfInstance } from "../model/instance.js";
import { dump } from "./dump.js";
import { cautionOf } from "./dump-scope.js";
import { isMadeOfSecret, schemaWithin } from "./reshaped-secrets.js";

// How models and settings look to `console.log` and `JSON.stringify`.

/** A copy of a value for printing, of the same classes, with URL passwords and concealed keys masked. */
export function maskedView(
  value: unknown,
  depth: number = 0,
  declared?: Schema,
  isInSettings: boolean = false,
): unknown {
  const isSettings = isInSettings || (isObject(value) && notesOf(value)?.isDeeplyFrozen === true);
  const maskUrls = (text: string): string => maskText(text, cautionOf(isSettings));
  if (typeof value === "string") return maskUrls(value);
  if (!isObject(value) || depth > MAX_DEPTH) return value;
  if (isUrl(value)) return maskUrls(value.href);
  const concealed = notesOf(value)?.concealed;
  const schema = schemaOfInstance(value) ?? declared;
  const view = (item: unknown, key: string | number): unknown => {
    const part = schemaWithin(schema, value, key);
    return concealed?.has(key) || (part && isMadeOfSecret(part, item))
      ? MASK
      : maskedView(item, depth + 1, part, isSettings);
  };
  if (Array.isArray(value)) return value.map(view);
  if (isSet(value)) return new Set([...value].map(view));
  if (isMap(value))
    return new Map(
      [...value].map(([key, item]) => [
        maskedView(key, depth + 1, undefined, isSettings),
        maskedView(item, depth + 1, undefined, isSettings),
      ]),
    );
  if (!isPlainObject(value) && !schemaOfInstance(value)) return value;
  // Some printers ask the copy for a view of itself in turn, without end, unless it has no way to give one.
  const prototype = Object.getPrototypeOf(value);
  const copy = Object.create(prototype?.[INSPECT] ? Object.create(prototype, { [INSPECT]: {} }) : prototype);
  for (const key of Object.keys(value)) setOwn(copy, maskUrls(key), view(value[key], key));
  return copy;
}

/** Makes a plain object, list or set print masked, as a model does. Its keys and contents stay as they are. */
export function maskWhenPrinted(container: object): void {
  if (!Object.isExtensible(container)) return;
  Object.defineProperty(container, INSPECT, { value: () => maskedView(container) });
  if (Object.hasOwn(container, "toJSON")) return;
  Object.defineProperty(container, "toJSON", { value: () => dump(container, { mode: "json" }) });
}
