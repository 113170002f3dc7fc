// The hook by which `basesettings/testing` overrides loads without touching `process.env`.
import type { Environment } from "../base/platform.js";

/** The overrides in force for the code that is running. */
export interface Scope {
  /** Laid over the environment. `undefined` unsets a variable. */
  env: Environment;
  /** Values on top of every source, for a class or a `oneOf` loader; the innermost comes first. */
  values: readonly { target: object; tree: unknown }[];
  /** Hides the real environment, and every source that reads files or the network. */
  isIsolated: boolean;
  /** What `get()` has cached in this scope. */
  cache: WeakMap<object, object>;
}

let findScope: (() => Scope | undefined) | undefined;

/** Sets how the current scope is found. */
export function provideScope(find: () => Scope | undefined): void {
  findScope = find;
}

/** The overrides in force, if there are any. */
export function currentScope(): Scope | undefined {
  return findScope?.();
}
