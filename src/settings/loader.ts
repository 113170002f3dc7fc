// The ways to run a load, shared by `Settings` classes and `Settings.oneOf`.
import { exitWith } from "../base/runtime.js";
import type { Result } from "../schema/errors.js";
import { EarlyExit, SettingsError } from "./errors.js";
import type { Load } from "./load.js";
import { currentScope } from "./scope.js";

/** The outcome of a load, with the load itself. */
export interface Outcome {
  load: Load;
  result: Result<object, SettingsError>;
}

/** The method by which a class or a `oneOf` loader runs a load with synchronous sources. */
export const LOAD_NOW: unique symbol = Symbol("loadNow");

/** The method by which a class or a `oneOf` loader gives the steps of a load. */
export const STEPS: unique symbol = Symbol.for("basesettings.steps");

/** The settings of a result, or its error thrown with a stack that starts where `caller` was called. */
export function settingsOf(result: Outcome["result"], caller: (...args: never[]) => unknown): object {
  if (result.ok) return result.value;
  Error.captureStackTrace?.(result.error, caller);
  throw result.error;
}

/** Loads, or prints the report and exits 1. Help is printed to stdout, with exit status 0. */
export function loadOrExit(load: () => object): object {
  try {
    return load();
  } catch (error) {
    if (error instanceof EarlyExit) exitWith(error.message, 0);
    if (error instanceof SettingsError) exitWith(String(error), 1);
    throw error;
  }
}

const sharedCache = new WeakMap<object, object>();

/** Where `get()` keeps settings. Each scope of a test has a cache of its own. */
export function cache(): WeakMap<object, object> {
  return currentScope()?.cache ?? sharedCache;
}

/** The cached settings of a class or a loader, loaded if there are none. */
export function cached(owner: object, load: () => object): object {
  const settings = cache().get(owner) ?? load();
  cache().set(owner, settings);
  return settings;
}
