import { type Environment, processEnvironment } from "../base/platform.js";
import type { LoadOptions } from "./options.js";
import { environmentIn } from "./overrides.js";
import { currentScope } from "./scope.js";

/** The environment of the running load, if a path needs it to expand `~`. */
export function environmentFor(path: string, options: LoadOptions): Environment | undefined {
  if (!path.startsWith("~")) return undefined;
  const chosen = options.env ?? processEnvironment();
  const scope = currentScope();
  return scope ? environmentIn(scope, chosen) : chosen;
}
