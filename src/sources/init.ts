import { isPlainObject } from "../base/objects.js";
import type { Source } from "./source.js";

/** The one source that `init()` gives, so that the loader can tell whether it is listed. */
export const INIT: Source = {
  name: "init",
  reads: "process",
  read: ({ init: tree }) =>
    tree === undefined || (isPlainObject(tree) && Object.keys(tree).length === 0)
      ? []
      : { tree, code: "init" },
};

/** The values passed to `load`. They come first unless this is listed in `sources`. */
export function init(): Source {
  return INIT;
}
