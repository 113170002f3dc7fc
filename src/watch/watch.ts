/// <reference lib="esnext.disposable" preserve="true" />

import { checkOptions, type OptionRules } from "../base/check-options.js";
import { DefinitionError } from "../base/definition-error.js";
import { trust } from "../base/objects.js";
import { workingDirectory } from "../base/platform.js";
import { duration } from "../schema/types/duration.js";
import { isSettingsClass, targetOf } from "../settings/base-settings.js";
import { isLoadable, START_LOAD } from "../settings/loader.js";
import { LOAD_RULES, type LoadOptions } from "../settings/plan/options.js";
import type { SettingsError } from "../settings/report/errors.js";
import type { AnySettings, InitOf, SettingsOf } from "../settings/settings-class.js";
import { Publisher } from "./publisher.js";
import { Reloader } from "./reloader.js";

/** The options of `watch`: those of a load, and these. */
export interface WatchOptions<Values = never> extends LoadOptions {
  /** Values from code, as the first argument of `load`. They apply to every reload. */
  init?: Values | undefined;
  /** How often to read remote and custom sources again, in milliseconds or as `"5m"`. `"1m"` by default; 0 is never. */
  pollInterval?: number | string | undefined;
  /** How long changed files must stay as they are before they are read. `"100ms"` by default. */
  debounce?: number | string | undefined;
  /** Closes the watcher. */
  signal?: AbortSignal | undefined;
}

/** What a `"change"` listener gets. */
export interface Change<Value> {
  /** The new settings. */
  readonly current: Value;
  /** The settings that they replace. */
  readonly previous: Value;
  /** The path of each value that differs, such as `"db.password"`. A list or a secret counts as one value. */
  readonly changed: readonly string[];
}

/** Settings that follow their sources. */
export interface Watcher<Value> extends Disposable, AsyncDisposable {
  /** The newest valid settings. They never change in place, so keep them for the length of a piece of work. */
  readonly current: Value;
  /** Listens for new settings. Returns a function that stops listening. */
  on(event: "change", listener: (change: Change<Value>) => unknown): () => void;
  /** Listens for failed reloads, which are warnings while nobody does. Returns a function that stops listening. */
  on(event: "error", listener: (error: SettingsError) => unknown): () => void;
  /** Reads every source now, and gives `current` after that. It never rejects: a failure is an `"error"` event. */
  reload(): Promise<Value>;
  /** Stops watching. No event follows, and `current` stays as it is. */
  close(): void;
}

const WATCH_RULES: OptionRules = { init: "object", pollInterval: "number|string", debounce: "number|string" };

/** The longest time that a timer can wait. With more, it fires at once. */
const MAX_DELAY = 2 ** 31 - 1;

function millisecondsOf(option: string, value: number | string): number {
  const result = duration({ min: 0 }).safeParse(
    typeof value === "number" ? Math.min(value, MAX_DELAY) : value,
  );
  if (result.ok) return Math.min(result.value, MAX_DELAY);
  throw new DefinitionError(
    "invalid_option",
    `watch: "${option}" must be milliseconds, 0 or more, or a duration such as "30s"`,
  );
}

/**
 * Loads the settings, and again whenever a file or a remote source changes. Rejects if the first load
 * fails. The watcher does not keep the process alive.
 *
 * @example
 * const watcher = await watch(AppSettings);
 * watcher.on("change", ({ current, changed }) => {
 *   if (changed.includes("db.password")) reconnect(current.db);
 * });
 */
export async function watch<Class extends AnySettings>(
  settings: Class,
  options: WatchOptions<NoInfer<InitOf<Class>>> = {},
): Promise<Watcher<SettingsOf<Class>>> {
  if (!isLoadable(settings))
    throw new DefinitionError("not_a_schema", "watch: expected a Settings class or a oneOf loader");
  checkOptions("watch", options, { ...LOAD_RULES, ...WATCH_RULES });
  const { init, pollInterval = "1m", debounce = "100ms", signal: given, ...loadOptions } = options;
  const timing = {
    pollInterval: pollInterval === Infinity ? 0 : millisecondsOf("pollInterval", pollInterval),
    debounce: millisecondsOf("debounce", debounce),
  };
  const inherited = isSettingsClass(settings) ? targetOf(settings).options : undefined;
  // Fixed now, so that a later change of directory does not lead to other files.
  const cwd = workingDirectory();
  const outer = given ?? inherited?.signal;
  outer?.throwIfAborted();

  const lifetime = new AbortController();
  const { signal } = lifetime;
  const close = (): void => lifetime.abort();
  const abort = (): void => lifetime.abort(outer?.reason);
  outer?.addEventListener("abort", abort);
  signal.addEventListener("abort", () => outer?.removeEventListener("abort", abort));

  const publisher = new Publisher(signal);
  const reloader = new Reloader({
    ...timing,
    begin: () => settings[START_LOAD](init, { ...loadOptions, signal }, cwd),
    refuse: (error) => lifetime.abort(error),
    publisher,
    signal,
  });
  await reloader.reload();
  signal.throwIfAborted();

  const current = (): SettingsOf<Class> => trust(publisher.current);
  return Object.freeze({
    get current(): SettingsOf<Class> {
      return current();
    },
    on: (event: unknown, listener: unknown) => publisher.on(event, listener),
    reload: () => reloader.reload().then(current),
    close,
    [Symbol.dispose]: close,
    [Symbol.asyncDispose]: async () => close(),
  });
}
