// Overrides for the length of one call. They travel with its asynchronous context, and change nothing shared.

import { checkOptions } from "../base/check-options.js";
import { DefinitionError } from "../base/definition-error.js";
import { isObject, isPlainObject } from "../base/objects.js";
import { builtin, type Environment } from "../base/platform.js";
import { quote } from "../base/text.js";
import { schemaOfInstance } from "../schema/model/instance.js";
import { isLoadable } from "../settings/loader.js";
import { currentScope, overlayVariables, type Scope, scopeStore } from "../settings/read/scope.js";
import type { AnySettings, InitOf } from "../settings/settings-class.js";

/** The options of `withEnv` and `withSettings`. */
export interface OverrideOptions {
  /** Hides the real environment and every file, remote and custom source. A nested call inherits it. */
  isolate?: boolean | undefined;
}

function refuse(owner: string, reason: string): never {
  throw new DefinitionError("invalid_option", `${owner}: ${reason}`);
}

function runWith<Result>(
  owner: string,
  { env = {}, values = [] }: Partial<Pick<Scope, "env" | "values">>,
  fn: () => Result,
  options: OverrideOptions | undefined,
): Result {
  if (typeof fn !== "function") refuse(owner, "expected a function to run with the overrides");
  checkOptions(owner, options, { isolate: "boolean" });
  const outer = currentScope();
  const scope: Scope = {
    env: overlayVariables(outer?.env ?? {}, env),
    values: [...values, ...(outer?.values ?? [])],
    isIsolated: options?.isolate ?? outer?.isIsolated ?? false,
    cache: new WeakMap(),
  };
  return scopeStore(() => new (builtin("async_hooks").AsyncLocalStorage)<Scope>()).run(scope, fn);
}

/**
 * Runs `fn` with these variables laid over the environment of every load in it, and returns what it
 * returns. `undefined` unsets a variable. `process.env` is not touched.
 *
 * @example
 * await withEnv({ APP_PORT: "0" }, () => startServer());
 */
export function withEnv<Result>(variables: Environment, fn: () => Result, options?: OverrideOptions): Result {
  if (!isObject(variables) || Symbol.iterator in variables)
    refuse("withEnv", "expected an object of variables");
  for (const [name, value] of Object.entries(variables)) {
    if (value !== undefined && typeof value !== "string")
      refuse("withEnv", `the variable ${quote(name)} must be a string, or undefined to unset it`);
  }
  return runWith("withEnv", { env: variables }, fn, options);
}

/**
 * Runs `fn` with these values on top of every source of a class, its subclasses or a `oneOf` loader,
 * and returns what it returns. The values are validated by each load.
 *
 * @example
 * await withSettings(AppSettings, { db: { poolSize: 1 } }, () => startServer());
 */
export function withSettings<Class extends AnySettings, Result>(
  settings: Class,
  init: NoInfer<InitOf<Class>>,
  fn: () => Result,
  options?: OverrideOptions,
): Result {
  if (!isLoadable(settings))
    throw new DefinitionError("not_a_schema", "withSettings: expected a Settings class or a oneOf loader");
  if (!isPlainObject(init) && !schemaOfInstance(init)) refuse("withSettings", "expected an object of values");
  return runWith("withSettings", { values: [{ target: settings, tree: init }] }, fn, options);
}
