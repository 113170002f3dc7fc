// The `include` and `exclude` of a dump.
import { DefinitionError } from "../../base/definition-error.js";
import { getOwn, isPlainObject, isSet, type Key } from "../../base/objects.js";

/**
 * Some keys of a value: a list of them, or an object in which `true` takes a whole key and anything
 * else selects inside it. `"*"` stands for every item of a list or record.
 */
export type Selection =
  | readonly (string | number)[]
  | ReadonlySet<string | number>
  | { readonly [key: string | number]: boolean | Selection | undefined };

/** What is no list, set or object of keys is refused once it is looked into. */
const isSelection = (part: unknown): part is Selection => part !== true;

function partsOf(selection: Selection, key: Key): unknown[] {
  if (Array.isArray(selection) || isSet(selection))
    return [[...selection].some((name) => name === "*" || String(name) === String(key))];
  if (!isPlainObject(selection)) {
    throw new DefinitionError(
      "invalid_option",
      'dump: "include" and "exclude" hold lists of keys, objects and booleans',
    );
  }
  const own = getOwn(selection, key);
  return own === false ? [] : [own, getOwn(selection, "*")];
}

/** What some selections together say of a key: all of it, none of it, or these selections inside it. */
export function select(selections: readonly Selection[], key: Key): boolean | readonly Selection[] {
  const parts = selections.flatMap((selection) => partsOf(selection, key)).filter(Boolean);
  return parts.includes(true) || (parts.length > 0 && parts.filter(isSelection));
}
