import { canonicalText, isSameText } from "./equality.js";
import { MASK } from "./mask.js";

/** The method that Node's `util.inspect` and `console.log` look for. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

const revealed = (value: unknown): unknown => (value instanceof Secret ? revealed(value.reveal()) : value);

/** A text that is the same for equal values, whatever the order of their keys, and secret or not. */
export function fingerprint(value: unknown): string {
  return canonicalText(value, revealed);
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
    return isSameText(fingerprint(this.#value), fingerprint(other));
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
