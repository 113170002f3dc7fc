import { MAX_DEPTH } from "./limits.js";

/** One step of a path: a field name, a record key or a list index. */
export type Key = string | number;

/** An object whose keys are only known at run time. */
export type Dictionary = Record<string, unknown>;

/** Gives a value the type that a run-time check has established but the compiler cannot follow. */
export function trust<T>(value: unknown): T {
  return value as T;
}

/** Whether the value is any object, including lists and class instances. */
export function isObject(value: unknown): value is Dictionary {
  return typeof value === "object" && value !== null;
}

/** Branded, so that the compiler does not take an object that is not plain for no object at all. */
type PlainObject = Dictionary & { readonly "~plain": true };

/** Whether the value is an object literal or has no prototype, from this realm or another. */
export function isPlainObject(value: unknown): value is PlainObject {
  if (!isObject(value)) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === Object.prototype || prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Whether a value is an instance of another realm's built-in class, as in Jest's sandbox or a `vm` context. */
function isOfOtherRealm(value: unknown, name: string): boolean {
  return (
    isObject(value) &&
    !(value instanceof Object) &&
    Object.prototype.toString.call(value) === `[object ${name}]`
  );
}

/** Whether the value is a `Date` of any realm. */
export function isDate(value: unknown): value is Date {
  return value instanceof Date || isOfOtherRealm(value, "Date");
}

/** Whether the value is a `Set` of any realm. */
export function isSet(value: unknown): value is Set<unknown> {
  return value instanceof Set || isOfOtherRealm(value, "Set");
}

/** Whether the value is a `Map` of any realm. */
export function isMap(value: unknown): value is Map<unknown, unknown> {
  return value instanceof Map || isOfOtherRealm(value, "Map");
}

/** Whether the value is a `RegExp` of any realm. */
export function isRegExp(value: unknown): value is RegExp {
  return value instanceof RegExp || isOfOtherRealm(value, "RegExp");
}

/** Whether the value is a `Uint8Array` or a `Buffer` of any realm. */
export function isBytes(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array || isOfOtherRealm(value, "Uint8Array");
}

/** Whether the value is a `URL` of any realm. */
export function isUrl(value: unknown): value is URL {
  return value instanceof URL || isOfOtherRealm(value, "URL");
}

/** Whether the value is a promise or acts as one. */
export function isThenable(value: unknown): value is PromiseLike<unknown> {
  return isObject(value) && typeof value.then === "function";
}

/** Reads a key without looking at prototypes. */
export function getOwn(target: unknown, key: Key): unknown {
  return isObject(target) && Object.hasOwn(target, key) ? target[key] : undefined;
}

/** An object's own keys. One with a field called `toJSON` hides some from `JSON.stringify`, and those count too. */
export function keysOf(target: object): string[] {
  const hidesKeys = Object.hasOwn(target, "toJSON") && typeof getOwn(target, "toJSON") !== "function";
  return hidesKeys ? Object.getOwnPropertyNames(target) : Object.keys(target);
}

function defineOwn(target: object, key: Key, value: unknown): void {
  Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

/** Writes a key without reaching a prototype, even if it is called `__proto__`. */
export function setOwn(target: object, key: Key, value: unknown): void {
  if (key in target || !isObject(target)) defineOwn(target, key, value);
  else target[key] = value;
}

/** A new object with the same keys and each value replaced. */
export function mapValues<From, To>(
  source: Readonly<Record<string, From>>,
  replace: (value: From, key: string) => To,
): Record<string, To> {
  const result: Record<string, To> = {};
  for (const [key, value] of Object.entries(source)) setOwn(result, key, replace(value, key));
  return result;
}

/** One item or a list of them, as a list. */
export function listOf<T>(items: T | readonly T[]): readonly T[] {
  const isList = (given: T | readonly T[]): given is readonly T[] => Array.isArray(given);
  return isList(items) ? items : [items];
}

/** Adds an item to the list that a map holds under a key. */
export function append<K, V>(lists: Map<K, V[]>, key: K, item: V): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

/** A deep copy of the lists, sets and plain objects in a value. Everything else is shared. */
export function copyData(value: unknown, depth: number = 0): unknown {
  if (!isObject(value) || depth > MAX_DEPTH) return value;
  const copy = (item: unknown): unknown => copyData(item, depth + 1);
  if (Array.isArray(value)) return value.map(copy);
  if (isSet(value)) return new Set([...value].map(copy));
  if (isMap(value)) return new Map([...value].map(([key, item]) => [key, copy(item)]));
  if (isDate(value)) return new Date(value);
  return isPlainObject(value) ? mapValues(value, copy) : value;
}

/** Whether `path` is `prefix` or lies under it. */
export function startsWithPath(path: readonly Key[], prefix: readonly Key[]): boolean {
  return prefix.length <= path.length && prefix.every((key, index) => key === path[index]);
}

/** Whether the data in a value nests past the limit, as data that holds itself does. */
export function isTooDeep(root: unknown): boolean {
  const deepestVisit = new Map<object, number>();
  const visit = (value: unknown, depth: number): boolean => {
    const isCollection = Array.isArray(value) || isSet(value) || isMap(value);
    if (!isCollection && !isPlainObject(value)) return false;
    if (depth > MAX_DEPTH) return true;
    if ((deepestVisit.get(value) ?? 0) >= depth) return false;
    deepestVisit.set(value, depth);
    for (const item of isCollection ? value.values() : Object.values(value)) {
      if (visit(item, depth + 1)) return true;
    }
    return false;
  };
  return visit(root, 1);
}
