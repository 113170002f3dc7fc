// The hook by which `basesettings/testing` overrides loads without touching `process.env`.
import { trust } from "../../base/objects.js";
import { type Environment, processEnvironment } from "../../base/platform.js";
import { INIT } from "../../sources/code.js";
import type { Source } from "../../sources/source.js";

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

function overrideSource(tree: unknown): Source {
  return { name: "withSettings", reads: "process", read: () => ({ tree, isCode: true, forbidsExtra: true }) };
}

/** The sources in order of precedence. An override applies to `owners` and is inherited by subclasses. */
export function sourcesIn(
  scope: Scope | undefined,
  listed: readonly Source[],
  owners: readonly object[],
): readonly Source[] {
  if (!scope) return listed;
  const applies = (target: object): boolean =>
    owners.some((owner) => owner === target || Object.prototype.isPrototypeOf.call(target, owner));
  const overrides = scope.values
    .filter(({ target }) => applies(target))
    .map(({ tree }) => overrideSource(tree));
  const kept = scope.isIsolated ? listed.filter(({ reads }) => reads === "process") : listed;
  // What the call itself passes is still more specific than what the test has set around it.
  return kept[0] === INIT ? [INIT, ...overrides, ...kept.slice(1)] : [...overrides, ...kept];
}

/** The environment that every source sees. An isolated test hides the real one, even if the options name it. */
export function environmentIn(scope: Scope | undefined, chosen: Environment): Environment {
  if (!scope) return chosen;
  const isHidden = scope.isIsolated && chosen === processEnvironment();
  return overlayVariables(isHidden ? {} : chosen, scope.env);
}

/** Variables laid over others. Each hides those of its name in any letter case, since loads ignore that. */
export function overlayVariables(lower: Environment, upper: Environment): Environment {
  const hidden = new Set(Object.keys(upper).map((name) => name.toUpperCase()));
  const kept = Object.entries(lower).filter(([name]) => !hidden.has(name.toUpperCase()));
  return { ...Object.fromEntries(kept), ...upper };
}
