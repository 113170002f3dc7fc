import { type Dictionary, isBytes, isDate, isMap, isRegExp, isSet, setOwn } from "../../base/objects.js";
import { Secret } from "../../secrets/secret.js";
import { hasParts, partsOf } from "./secrets-in.js";

type Callable = (...args: never[]) => unknown;
type Scalar = string | number | bigint | boolean | symbol | null | undefined;

/** The keys of a class's methods. */
type Methods<T> = { [K in keyof T]-?: T[K] extends Callable ? K : never }[keyof T];

/** What `reveal` gives for a `T`: writable at every depth, with each `Secret<V>` as its `V`. */
export type Revealed<T> = T extends Scalar | Callable | Date | RegExp | Uint8Array | URL
  ? T
  : T extends Secret<infer Value>
    ? Revealed<Value>
    : T extends ReadonlyMap<infer Key, infer Value>
      ? Map<Key, Revealed<Value>>
      : T extends ReadonlySet<infer Item>
        ? Set<Revealed<Item>>
        : T extends readonly unknown[] | Record<string, unknown>
          ? { -readonly [K in keyof T]: Revealed<T[K]> }
          : T extends object
            ? { -readonly [K in keyof T as Exclude<K, Methods<T>>]: Revealed<T[K]> }
            : T;

function revealed(value: unknown, copies: Map<object, unknown>): unknown {
  if (value instanceof Secret) return revealed(value.reveal(), copies);
  if (isDate(value)) return new Date(value);
  if (isRegExp(value)) return new RegExp(value);
  // Not `value.slice()`, which for a `Buffer` shares its memory.
  if (isBytes(value)) return Uint8Array.prototype.slice.call(value);
  if (!hasParts(value)) return value;
  if (copies.has(value)) return copies.get(value);
  const remember = <Copy>(copy: Copy): Copy => {
    copies.set(value, copy);
    return copy;
  };
  if (Array.isArray(value)) {
    const list = remember<unknown[]>([]);
    for (const item of value) list.push(revealed(item, copies));
  } else if (isSet(value)) {
    const set = remember(new Set());
    for (const item of value) set.add(revealed(item, copies));
  } else if (isMap(value)) {
    const map = remember(new Map());
    for (const [key, item] of value) map.set(key, revealed(item, copies));
  } else {
    const fields = remember<Dictionary>({});
    for (const [key, item] of partsOf(value)) setOwn(fields, key, revealed(item, copies));
  }
  return copies.get(value);
}

/**
 * A deep, plain, writable copy in which each `Secret` is its value and nothing is masked.
 * A model gives its fields, without its getters and methods. Instances of other classes are shared.
 *
 * @example
 * const client = new pg.Client(reveal(settings.db));
 */
export function reveal<T>(value: T): Revealed<T>;
export function reveal(value: unknown): unknown {
  return revealed(value, new Map());
}
