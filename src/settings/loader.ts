// The ways to run a load, shared by `Settings` classes and `Settings.oneOf`.
import { exitWith } from "../base/runtime.js";
import type { Result } from "../schema/errors.js";
import type { Source } from "../sources/source.js";
import { EarlyExit, SettingsError } from "./errors.js";
import type { Load } from "./load.js";
import type { LoadOptions } from "./options.js";
import { currentScope } from "./scope.js";

/** The outcome of a load, with the load itself. */
export interface Outcome {
  load: Load;
  result: Result<object, SettingsError>;
}

/** A load as steps: each yields a source for the caller to read, now or asynchronously. */
export type Steps = Generator<[Load, Source], Outcome, void>;

/** The method by which a class or a `oneOf` loader gives the steps of a load. */
export const STEPS: unique symbol = Symbol.for("basesettings.steps");

/** A `Settings` class or a `oneOf` loader. */
export interface Loadable {
  [STEPS](init: unknown, options: LoadOptions | undefined): Steps;
}

/** Whether a value is a `Settings` class or a `oneOf` loader. */
export function isLoadable(value: unknown): value is Loadable {
  return STEPS in Object(value);
}

/** Reads every source of a load, then finishes it. */
export function* stepsOf(load: Load): Steps {
  for (const source of load.sources) yield [load, source];
  return { load, result: load.finish() };
}

/** Runs the steps with synchronous sources. */
export function runSteps(steps: Steps): Outcome {
  for (let next = steps.next(); ; next = steps.next()) {
    if (next.done) return next.value;
    next.value[0].read(next.value[1]);
  }
}

/** Runs the steps, waiting for each source in turn, since a later one may depend on what an earlier has set. */
export async function runStepsAsync(steps: Steps): Promise<Outcome> {
  for (let next = steps.next(); ; next = steps.next()) {
    if (next.done) return next.value;
    await next.value[0].readAsync(next.value[1]);
  }
}

/** The settings of an outcome, or its error thrown with a stack that starts where `caller` was called. */
export function settingsOf({ result }: Outcome, caller: (...args: never[]) => unknown): object {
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
