import { isObject } from "../base/objects.js";
import { MASK } from "./mask.js";

/** The method that Node's `util.inspect` and `console.log` look for. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

/** A text that is the same for equal values, whatever the order of their keys. */
export function fingerprint(value: unknown): string {
  if (value instanceof Secret) return fingerprint(value.reveal());
  if (typeof value === "string") return `"${value.length}:${value}`;
  if (!isObject(value)) return `${typeof value}:${String(value)}`;
  if (value instanceof Date) return `date:${value.getTime()}`;
  if (value instanceof RegExp || value instanceof URL) return `text:${fingerprint(String(value))}`;
  if (value instanceof Uint8Array) return `bytes:${value.join()}`;
  if (Array.isArray(value)) return `[${value.map(fingerprint).join()}]`;
  const parts: unknown[] = value instanceof Set || value instanceof Map ? [...value] : Object.entries(value);
  return `{${parts.map(fingerprint).sort().join()}}`;
}

/** A value that is never printed. `reveal()` is the only way to it. */
export class Secret<T = string> {
  readonly #value: T;

  constructor(value: T) {
    this.#value = value;
    Object.freeze(this);
  }

  /** The value itself. Call this where it is used, and do not keep the result. */
  reveal(): T {
    return this.#value;
  }

  /** Whether `other` is or holds an equal value. The time taken does not tell where they differ. */
  equals(other: T | Secret<T>): boolean {
    const own = fingerprint(this.#value);
    const given = fingerprint(other);
    let difference = own.length ^ given.length;
    for (let at = 0; at < given.length; at++)
      difference |= own.charCodeAt(at % own.length) ^ given.charCodeAt(at);
    return difference === 0;
  }

  /** The mask, `**********`. */
  toString(): string {
    return MASK;
  }

  /** The mask, `**********`. */
  toJSON(): string {
    return MASK;
  }

  /** @internal */
  [INSPECT](): string {
    return MASK;
  }
}
