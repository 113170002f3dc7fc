import { isDate, isMap, isObject, isPlainObject, isSet, isUrl } from "../../base/objects.js";
import { maskUrls } from "../../secrets/mask.js";
import { Secret } from "../../secrets/secret.js";
import { noteOn, notesOf } from "../core/notes.js";
import { maskWhenPrinted } from "../output/print.js";
import { schemaOfInstance } from "./instance.js";

/** `Object.freeze` does not stop the methods of a set, a map or a date, so these are shadowed. */
export function lockMethods(target: object): void {
  const refuse = (): never => {
    throw new TypeError("Settings are frozen and cannot be changed");
  };
  for (const name of Object.getOwnPropertyNames(
    isDate(target) ? Date.prototype : Object.getPrototypeOf(target),
  )) {
    if (/^(?:set|add|delete|clear)/.test(name)) Object.defineProperty(target, name, { value: refuse });
  }
}

const hasPassword = (value: object): boolean => isUrl(value) && value.password !== "";

/** Freezes the items of a list, a set or a map, and says whether any needs a mask. */
function freezeItems(items: Iterable<unknown>, isInSecret: boolean, skipped: unknown[]): boolean {
  let needsMask = false;
  for (const item of items) if (freeze(item, isInSecret, skipped)) needsMask = true;
  return needsMask;
}

/** As `freeze`, for an object that has no fields. */
function freezeOther(value: object, isInSecret: boolean, skipped: unknown[]): boolean {
  const isList = Array.isArray(value);
  const hasItems = isList || isSet(value) || isMap(value);
  if (!hasItems && !isDate(value)) return hasPassword(value);
  skipped.push(value);
  const needsMask = hasItems && freezeItems(value.values(), isInSecret, skipped);
  skipped.pop();
  if (!isList && Object.isExtensible(value)) lockMethods(value);
  return seal(value, needsMask, isInSecret);
}

/** Freezes an object whose contents are frozen, and says whether it needs a mask. */
function seal(value: object, holdsMasked: boolean, isInSecret: boolean): boolean {
  const notes = holdsMasked ? noteOn(value) : notesOf(value);
  if (notes) notes.isDeeplyFrozen = true;
  const needsMask = holdsMasked || notes?.concealed !== undefined;
  // A model has frozen itself, and masks itself.
  if (schemaOfInstance(value)) return needsMask;
  // What `reveal()` gives is left able to serialize truthfully.
  if (needsMask && !isInSecret) maskWhenPrinted(value);
  Object.freeze(value);
  return needsMask;
}

/** Freezes a value, and says whether printing it as it is would show something secret. */
function freeze(value: unknown, isInSecret: boolean, skipped: unknown[]): boolean {
  if (typeof value === "string") return maskUrls(value) !== value;
  if (!isObject(value)) return false;
  if (skipped.includes(value)) return hasPassword(value);
  if (value instanceof Secret) {
    freeze(value.reveal(), true, skipped);
    return false;
  }
  if (!isPlainObject(value) && !schemaOfInstance(value)) return freezeOther(value, isInSecret, skipped);
  let needsMask = false;
  // Skipped while inside it, in case it holds itself.
  skipped.push(value);
  for (const key in value)
    if (freeze(value[key], isInSecret, skipped) || maskUrls(key) !== key) needsMask = true;
  skipped.pop();
  return seal(value, needsMask, isInSecret);
}

/**
 * Freezes all the data in a value, and makes each part that holds a URL's password or a concealed
 * key print masked. What is `borrowed`, instances of other classes, regular expressions and bytes
 * are left as they are.
 */
export function deepFreeze(value: unknown, borrowed: readonly unknown[] = []): void {
  freeze(value, false, borrowed.slice());
}
