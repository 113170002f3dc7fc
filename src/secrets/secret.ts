import { canonicalText, isSameText } from "./equality.js";
import { MASK } from "./mask.js";

/** The method that Node's `util.inspect` and `console.log` look for. */
export const INSPECT: unique symbol = Symbol.for("nodejs.util.inspect.custom");

const revealed = (value: unknown): unknown => (value instanceof Secret ? revealed(value.reveal()) : value);

/** A text that is the same for equal values, whatever the order of their keys, and secret or not. */
export function fingerprint(value: unknown): string {
  return canonicalText(value, revealed);
}

let reads = 0;

/** How often a secret has been read. What a function returns is secret if this has grown during the call. */
export function secretReads(): number {
  return reads;
}

/** Counts one read of a secret. */
export function countSecretRead(): void {
  reads++;
}

/** The secrets with one value, among those that something has asked for a tag. It lives only as long as they do. */
interface EqualSecrets {
  fingerprint: string;
  number: number;
}

let knownValues: WeakRef<EqualSecrets>[] = [];
let lastNumber = 0;

function equalsOf(value: unknown): EqualSecrets {
  let text: string;
  try {
    text = fingerprint(value);
  } catch {
    // It holds itself, and so equals nothing else.
    return { fingerprint: "", number: ++lastNumber };
  }
  knownValues = knownValues.filter((known) => known.deref());
  const known = knownValues
    .map((each) => each.deref())
    .find((each) => each && isSameText(each.fingerprint, text));
  const equals = known ?? { fingerprint: text, number: ++lastNumber };
  if (!known) knownValues.push(new WeakRef(equals));
  return equals;
}

/** A value that is never printed. `reveal()` is the only way to it. */
export class Secret<T = string> {
  readonly #value: T;
  #equals: EqualSecrets | undefined;

  constructor(value: T) {
    this.#value = value;
    Object.freeze(this);
  }

  /** The value itself. Call this where it is used, and do not keep the result. */
  reveal(): T {
    countSecretRead();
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

  /**
   * Jest, Vitest and `node:assert` compare this, since they cannot see the value. It is a serial number
   * that equal secrets share, and tells nothing else.
   * @internal
   */
  get [Symbol.toStringTag](): string {
    // Printers also ask a proxy or a prototype, which have no value.
    if (!(#value in this)) return "Secret";
    this.#equals = equalsOf(this.#value);
    return `#${this.#equals.number}`;
  }

  /** @internal */
  [INSPECT](): string {
    return MASK;
  }
}

/** What a `Secret` holds, or any other value as it is. */
export function unwrapped(value: unknown): unknown {
  return value instanceof Secret ? value.reveal() : value;
}

/** A secret that is left blank is not set, whatever its source. */
export function isBlankSecret(given: unknown): boolean {
  const value = unwrapped(given);
  return typeof value === "string" && value.trim() === "";
}
