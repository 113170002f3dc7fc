// The hook by which `basesettings/testing` overrides loads without touching `process.env`.
import { trust } from "../base/objects.js";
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

/** Where the current scope is kept: an `AsyncLocalStorage`, of which loads need only this. */
export interface ScopeStore {
  getStore(): Scope | undefined;
}

// Global, so that it still reaches the copy of the library that a test runner imports after resetting modules.
const STORE: unique symbol = Symbol.for("basesettings.scope");

function installedStore<Store extends ScopeStore>(): Store | undefined {
  return trust<{ [STORE]?: Store }>(globalThis)[STORE];
}

/** The one store of scopes, which `create` makes if there is none yet. */
export function scopeStore<Store extends ScopeStore>(create: () => Store): Store {
  const store = installedStore<Store>() ?? create();
  Object.defineProperty(globalThis, STORE, { value: store });
  return store;
}

/** The overrides in force, if there are any. */
export function currentScope(): Scope | undefined {
  return installedStore()?.getStore();
}
