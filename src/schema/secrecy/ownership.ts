// Settings freeze and mark only what the load made. What may be the caller's is borrowed as it is, or copied.

import { type Dictionary, isDate, isMap, isObject, isSet, keysOf, setOwn } from "../../base/objects.js";
import { noteOn, notesOf, REBUILD } from "../core/notes.js";
import type { Run } from "../core/run.js";
import { concealAlike } from "./conceal.js";
import { hasParts, partsOf, secretsIn } from "./secrets-in.js";

/** Leaves a value to its owner: it is neither frozen nor marked. */
export function borrow<Value>(value: Value, run: Run): Value {
  if (run.isForSettings && isObject(value)) {
    run.borrowed ??= new Set();
    run.borrowed.add(value);
  }
  return value;
}

/** A deep copy of data and models, with their marks. What holds itself is shared from there on. */
export function ownCopy(value: unknown, run: Run, above: readonly unknown[] = []): unknown {
  if (isDate(value)) return new Date(value);
  if (!hasParts(value) || above.includes(value)) return borrow(value, run);
  const copyOf = (part: unknown): unknown => ownCopy(part, run, [...above, value]);
  let copy: object;
  if (Array.isArray(value)) copy = value.map(copyOf);
  else if (isSet(value)) copy = new Set(Array.from(value, copyOf));
  else if (isMap(value)) copy = new Map(Array.from(value, ([key, item]) => [key, copyOf(item)]));
  else {
    const fields: Dictionary = {};
    for (const key of keysOf(value)) setOwn(fields, key, copyOf(Reflect.get(value, key)));
    const rebuild: unknown = Reflect.get(value, REBUILD);
    copy = typeof rebuild === "function" ? rebuild.call(value, fields) : fields;
    const unset = notesOf(value)?.unset;
    if (unset) noteOn(copy).unset = unset;
  }
  concealAlike(copy, value);
  return copy;
}

/** Takes into settings a value that may be the caller's. It is copied only if it has something to mask. */
export function adopt(value: unknown, run: Run): unknown {
  if (!run.isForSettings || !isObject(value)) return value;
  const needsMask =
    run.secretDepth === 0 &&
    !notesOf(value)?.isDeeplyFrozen &&
    secretsIn(value).some(({ kind }) => kind !== "secret");
  return needsMask ? ownCopy(value, run) : borrow(value, run);
}

/** Whether a model can still be assigned to, or has one inside that can. */
export function hasMutable(value: unknown, above: readonly unknown[] = []): boolean {
  if (!hasParts(value) || above.includes(value) || notesOf(value)?.isDeeplyFrozen) return false;
  return (
    notesOf(value)?.isMutable === true ||
    partsOf(value).some(([, part]) => hasMutable(part, [...above, value]))
  );
}
