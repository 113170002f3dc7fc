// The ways to run a load, shared by `Settings` classes and `Settings.oneOf`.

import { DefinitionError } from "../base/definition-error.js";
import type { Issue } from "../base/issue.js";
import { exitWith } from "../base/runtime.js";
import { showWarning } from "../schema/errors/render.js";
import type { Outcome, PendingLoad } from "./load.js";
import type { LoadOptions } from "./plan/options.js";
import type { Context } from "./read/context.js";
import { EarlyExit, readAsync, readNow } from "./read/read.js";
import { currentScope } from "./read/scope.js";
import { SettingsError } from "./report/errors.js";
import { withWarnings } from "./report/report.js";

/** The method by which a class or a `oneOf` loader starts a load. */
export const START_LOAD: unique symbol = Symbol.for("basesettings.startLoad");

/** A `Settings` class or a `oneOf` loader. */
export interface Loadable {
  [START_LOAD](init: unknown, options: LoadOptions | undefined, cwd?: string): PendingLoad;
}

/** Whether a value is a `Settings` class or a `oneOf` loader. */
export function isLoadable(value: unknown): value is Loadable {
  return START_LOAD in Object(value);
}

/** What a static method was called on. Throws if the method was taken off its class. */
export function receiverOf(receiver: unknown, method: string): Loadable {
  if (isLoadable(receiver)) return receiver;
  throw new DefinitionError(
    "not_a_schema",
    `${method}() was called without its class. Pass () => AppSettings.${method}() in place of AppSettings.${method}.`,
  );
}

/** Runs a load whose sources are all synchronous. */
export function finishNow(pending: PendingLoad): Outcome {
  let next = pending.next();
  while (!next.done) next = pending.next(readNow(next.value));
  return next.value;
}

/** Runs a load, waiting for each source in turn, since a later one may depend on what an earlier has set. */
export async function finishAsync(
  pending: PendingLoad,
  read: (ctx: Context) => ReturnType<typeof readAsync> = readAsync,
): Promise<Outcome> {
  let isAborted = false;
  let next = pending.next();
  while (!next.done) {
    if (isAborted) next = pending.next(undefined);
    else {
      const layers = await read(next.value);
      isAborted = layers === undefined;
      next = pending.next(layers ?? []);
    }
  }
  return next.value;
}

/** Node shows a warning on its next tick, which a process that exits at once never has. */
const unseenWarnings = new WeakMap<SettingsError, readonly Issue[]>();

/** Hands out the warnings of a load, and gives its result. */
export function resultOf({ result, warnings, provenance }: Outcome): Outcome["result"] {
  const { onWarning = showWarning } = provenance.inputs.options;
  for (const warning of warnings) onWarning(warning);
  if (result.error && onWarning === showWarning) unseenWarnings.set(result.error, warnings);
  return result;
}

/** What to print before exiting for an error: its report, and the warnings of its load, which often hold the cause. */
export function exitReport(
  error: SettingsError,
  warnings: readonly Issue[] = unseenWarnings.get(error) ?? [],
): string {
  return withWarnings(error, warnings);
}

/** The settings of a load, or its error thrown with a stack that starts where `caller` was called. */
export function settingsOf(outcome: Outcome, caller: (...args: never[]) => unknown): object {
  const result = resultOf(outcome);
  if (result.ok) return result.value;
  Error.captureStackTrace?.(result.error, caller);
  throw result.error;
}

/** Loads, or prints the report and exits 1. Help is printed to stdout, with exit status 0. */
export function loadOrExit(load: () => object): object {
  try {
    return load();
  } catch (error) {
    if (error instanceof EarlyExit) exitWith(error.message, 0, error);
    if (error instanceof SettingsError) exitWith(exitReport(error), 1, error);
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
