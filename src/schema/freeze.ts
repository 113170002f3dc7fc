import { type Dictionary, isObject, isPlainObject, trust } from "../base/objects.js";
import { schemaOfInstance } from "./instance.js";
import { lockMethods } from "./lock.js";
import { maskUrls } from "./mask.js";
import { notesOf } from "./notes.js";
import { maskWhenPrinted } from "./print-hooks.js";
import { Secret } from "./secret.js";

/** Freezes a value, and says whether printing it as it is would show something secret. */
function freeze(value: unknown, isInSecret: boolean, skipped: unknown[]): boolean {
  if (typeof value === "string") return maskUrls(value) !== value;
  if (!isObject(value)) return false;
  if (value instanceof Secret) {
    freeze(value.reveal(), true, skipped);
    return false;
  }
  const isData = isPlainObject(value) || Array.isArray(value);
  const isModel = !isData && schemaOfInstance(value) !== undefined;
  const isCollection = !isData && (value instanceof Set || value instanceof Map);
  if (!isData && !isModel && !isCollection && !(value instanceof Date))
    return value instanceof URL && value.password !== "";
  if (skipped.includes(value)) return false;
  const notes = notesOf(value);
  if (notes) notes.isDeeplyFrozen = true;
  let needsMask = notes?.concealed !== undefined;
  // Skipped while inside it, in case it holds itself.
  skipped.push(value);
  if (isCollection || Array.isArray(value)) {
    for (const item of value.values()) if (freeze(item, isInSecret, skipped)) needsMask = true;
  } else {
    for (const key in value) {
      if (freeze(trust<Dictionary>(value)[key], isInSecret, skipped) || maskUrls(key) !== key)
        needsMask = true;
    }
  }
  skipped.pop();
  if (isModel || Object.isFrozen(value)) return needsMask;
  if (!isData && Object.isExtensible(value)) lockMethods(value);
  // What `reveal()` gives is left able to serialize truthfully.
  if (needsMask && !isInSecret) maskWhenPrinted(value);
  Object.freeze(value);
  return needsMask;
}

/**
 * Freezes all the data in a value, and makes each part that holds a URL's password or a concealed
 * key print masked. What is `borrowed`, instances of other classes, regular expressions and bytes
 * are left as they are.
 */
export function deepFreeze(value: unknown, borrowed: readonly unknown[] = []): void {
  freeze(value, false, [...borrowed]);
}
