import { checkOptions } from "../base/check-options.js";
import { DefinitionError } from "../base/definition-error.js";
import { isObject, isPlainObject, isThenable } from "../base/objects.js";
import type { Source } from "./source.js";

/** The one source that `init()` gives, so that the loader can tell whether it is listed. */
export const INIT: Source = {
  name: "init",
  reads: "process",
  read: ({ init: tree }) =>
    tree === undefined || (isPlainObject(tree) && Object.keys(tree).length === 0)
      ? []
      : { tree, isCode: true, forbidsExtra: true },
};

/** The values passed to `load`. They come first unless this is listed in `sources`. */
export function init(): Source {
  return INIT;
}

/** Values from code, such as another parser's options. `undefined` sets nothing. */
export function values(object: object, options?: { name?: string | undefined }): Source {
  checkOptions("values", options, { name: "string" });
  if (!isObject(object) || Symbol.iterator in object || isThenable(object)) {
    throw new DefinitionError(
      "invalid_option",
      "values takes an object of settings, not a list, a map or a promise",
    );
  }
  // Spread, since parsers often keep their options on an instance of a class.
  return {
    name: options?.name ?? "values",
    reads: "process",
    read: () => ({ tree: { ...object }, isCode: true }),
  };
}
