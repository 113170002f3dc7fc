import { MAX_DEPTH } from "../../base/limits.js";
import { isObject, isPlainObject } from "../../base/objects.js";
import { schemaOfInstance } from "../instance.js";
import { fingerprint, Secret } from "../secret.js";

/** Whether all of a value can be seen. A function or an instance of some class may hide what sets it apart. */
function isData(value: unknown, depth: number): boolean {
  if (!isObject(value)) return typeof value !== "function" && typeof value !== "symbol";
  if (depth > MAX_DEPTH) return false;
  if (value instanceof Secret) return isData(value.reveal(), depth + 1);
  if (value instanceof Date || value instanceof RegExp || value instanceof Uint8Array) return true;
  const isList = Array.isArray(value) || value instanceof Set;
  if (!isList && !isPlainObject(value) && !schemaOfInstance(value)) return false;
  return (isList ? [...value] : Object.values(value)).every((item) => isData(item, depth + 1));
}

/** The values without repeats. Data is compared by its content, and anything else by identity. */
export function distinct(values: readonly unknown[]): Set<unknown> {
  const seen = new Set<string>();
  const isNew = (content: string): boolean => seen.size < seen.add(content).size;
  return new Set(
    values.filter((value) => !isObject(value) || !isData(value, 0) || isNew(fingerprint(value))),
  );
}
