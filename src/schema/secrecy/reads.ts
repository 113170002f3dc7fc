// Tells whether the user's code has read a secret. `Secret.reveal` counts its own calls. A concealed value is
// plain data, so code that might read one is handed a view that counts.

import { type Dictionary, getOwn, isPlainObject, keysOf } from "../../base/objects.js";
import { countSecretRead } from "../../secrets/secret.js";
import { concealAlike } from "./conceal.js";
import { hasConcealed, isConcealed } from "./secrets-in.js";

/** An object whose properties are read through a function. */
export function viewOf(
  keys: readonly string[],
  read: (key: string) => unknown,
  prototype: object | null = Object.prototype,
): Dictionary {
  const view: Dictionary = Object.create(prototype);
  for (const key of keys) Object.defineProperty(view, key, { enumerable: true, get: () => read(key) });
  return view;
}

/** A stand-in for a group or a model, which counts each read of a concealed part. */
export function countingView(holder: object): Dictionary {
  const view = viewOf(keysOf(holder), (key) => countedPart(holder, key), Object.getPrototypeOf(holder));
  concealAlike(view, holder);
  return view;
}

/** One part of `holder`, as the user's code is handed it. */
export function countedPart(holder: object, key: string): unknown {
  const part = getOwn(holder, key);
  const isSecret = isConcealed(holder, key);
  if (!isSecret && !hasConcealed(part)) return part;
  if (!isSecret && isPlainObject(part)) return countingView(part);
  // A list or a model has methods that a view would break, so to take one is to read all of it.
  countSecretRead();
  return part;
}
