import { isObject, isPlainObject } from "../base/objects.js";
import { schemaOfInstance } from "./instance.js";
import { maskUrls } from "./mask.js";
import { notesOf } from "./notes.js";
import { maskWhenPrinted } from "./print.js";
import { Secret } from "./secret.js";

/** `Object.freeze` does not stop the methods of a set, a map or a date, so these are shadowed. */
function lockMethods(target: object): void {
  const refuse = (): never => {
    throw new TypeError("Settings are frozen and cannot be changed");
  };
  for (const name of Object.getOwnPropertyNames(
    target instanceof Date ? Date.prototype : Object.getPrototypeOf(target),
  )) {
    if (/^(?:set|add|delete|clear)/.test(name)) Object.defineProperty(target, name, { value: refuse });
  }
}

/** Freezes a value, and says whether printing it as it is would show something secret. */
function freeze(value: unknown, isInSecret: boolean, ancestors: object[]): boolean {
  if (typeof value === "string") return maskUrls(value) !== value;
  if (!isObject(value) || ancestors.includes(value)) return false;
  if (value instanceof Secret) {
    freeze(value.reveal(), true, ancestors);
    return false;
  }
  const isData = Array.isArray(value) || isPlainObject(value);
  const isCollection = value instanceof Set || value instanceof Map;
  const isModel = !isData && schemaOfInstance(value) !== undefined;
  if (!isData && !isModel && !isCollection && !(value instanceof Date))
    return value instanceof URL && value.password !== "";
  let needsMask = notesOf(value)?.concealed !== undefined;
  ancestors.push(value);
  for (const item of isCollection ? value.values() : Object.values(value)) {
    if (freeze(item, isInSecret, ancestors)) needsMask = true;
  }
  ancestors.pop();
  if (isModel || Object.isFrozen(value)) return needsMask;
  if (!isData) lockMethods(value);
  // What `reveal()` gives is left able to serialize truthfully.
  if (needsMask && !isInSecret) maskWhenPrinted(value);
  Object.freeze(value);
  return needsMask;
}

/**
 * Freezes all the data in a value, and makes each part that holds a URL's password or a concealed
 * key print masked. Instances of other classes, regular expressions and bytes are left as they are.
 */
export function deepFreeze(value: unknown): void {
  freeze(value, false, []);
}
