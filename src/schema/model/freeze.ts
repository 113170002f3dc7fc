// Freezes settings, and makes each part of them mask itself when it is printed on its own.

import { isDate, isMap, isObject, isRegExp, isSet } from "../../base/objects.js";
import { mayHoldCredentials } from "../../secrets/mask.js";
import { Secret } from "../../secrets/secret.js";
import { noteOn, notesOf } from "../core/notes.js";
import { maskWhenPrinted } from "../output/print.js";
import { concealPart, hideFromJson, isConcealable } from "../secrecy/conceal.js";
import { forEachPart, hasParts, secretsIn } from "../secrecy/secrets-in.js";
import { schemaOfInstance } from "./instance.js";
import { refuseChange } from "./mutable.js";

/** `Object.freeze` does not stop the methods of a set, a map or a date, so these are shadowed. */
function lockMethods(target: object, prototype: object): void {
  if (!Object.isExtensible(target)) return;
  for (const name of Object.getOwnPropertyNames(prototype))
    if (/^(?:set|add|delete|clear)/.test(name)) Object.defineProperty(target, name, { value: refuseChange });
  Object.freeze(target);
}

/** With the flag `g` or `y`, `test` would go on from where its last caller stopped. */
function testFromStart(pattern: RegExp): void {
  if (!(pattern.global || pattern.sticky) || !Object.isExtensible(pattern)) return;
  Object.defineProperty(pattern, "test", { value: (text: string) => String(text).search(pattern) >= 0 });
}

/** Where a value lies: in the open, under a concealed key, or inside a `Secret`. */
type Surroundings = "open" | "concealed" | "secret";

class Freezer {
  /** What is not the load's own, or has been seen. */
  readonly #skipped: Set<unknown>;

  constructor(borrowed: Iterable<unknown>) {
    this.#skipped = new Set(borrowed);
  }

  /** Freezes a value, and says whether printing it as it is might show something secret. */
  freeze(value: unknown, within: Surroundings): boolean {
    if (typeof value === "string") return mayHoldCredentials(value);
    if (!isObject(value)) return false;
    if (!this.#skipped.has(value)) {
      if (value instanceof Secret) {
        this.freeze(value.reveal(), "secret");
        return false;
      }
      if (isDate(value)) lockMethods(value, Date.prototype);
      else if (isRegExp(value)) testFromStart(value);
      else if (hasParts(value)) return this.#freezeHolder(value, within);
    }
    return secretsIn(value).some(({ kind }) => kind !== "secret");
  }

  #freezeHolder(holder: object, within: Surroundings): boolean {
    this.#skipped.add(holder);
    const concealed = notesOf(holder)?.concealed;
    let needsMask = notesOf(holder)?.hasSecretKeys === true;
    forEachPart(holder, (part, key) => {
      const isConcealed = within === "concealed" ? isConcealable(part) : concealed?.has(key) === true;
      if (isConcealed) concealPart(holder, key);
      const showsSecret = this.freeze(part, isConcealed && within === "open" ? "concealed" : within);
      if (isConcealed || showsSecret || this.freeze(key, within)) needsMask = true;
    });
    // What `reveal()` gives is left able to serialize truthfully.
    if (needsMask && within !== "secret") maskOnItsOwn(holder);
    const notes = notesOf(holder);
    if (notes) notes.isDeeplyFrozen = true;
    if (isSet(holder) || isMap(holder)) lockMethods(holder, isSet(holder) ? Set.prototype : Map.prototype);
    Object.freeze(holder);
    return needsMask;
  }
}

/** Has an object print masked, whatever holds it. */
export function maskOnItsOwn(holder: object): void {
  noteOn(holder);
  if (!Object.isExtensible(holder)) return;
  if (Object.hasOwn(holder, "toJSON")) hideFromJson(holder);
  // A model has the methods already.
  if (!schemaOfInstance(holder)) maskWhenPrinted(holder);
}

/** Freezes all the data in a value, but for what is `borrowed`, instances of other classes and bytes. */
export function deepFreeze(value: unknown, borrowed: Iterable<unknown> = []): void {
  new Freezer(borrowed).freeze(value, "open");
}
