import { checkOptions, type OptionRules } from "../base/check-options.js";
import { DefinitionError } from "../base/definition-error.js";
import { trust } from "../base/objects.js";
import { workingDirectory } from "../base/platform.js";
import { duration } from "../schema/types/duration.js";
import { isSettingsClass, targetOf } from "../settings/base-settings.js";
import { isLoadable, START_LOAD } from "../settings/loader.js";
import { LOAD_RULES } from "../settings/plan/options.js";
import type { AnySettings, InitOf, SettingsOf } from "../settings/settings-class.js";
import { Publisher } from "./publisher.js";
import { Reloader } from "./reloader.js";
import type { Watcher, WatchOptions } from "./types.js";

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
    pollInterval: millisecondsOf("pollInterval", pollInterval),
    debounce: millisecondsOf("debounce", debounce),
  };
  const inherited = isSettingsClass(settings) ? targetOf(settings).options : undefined;
  // Fixed now, so that a later change of directory does not lead to other files.
  if (inherited && inherited.baseDir === undefined) loadOptions.baseDir ??= workingDirectory();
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
    begin: () => settings[START_LOAD](init, { ...loadOptions, signal }),
    refuse: (error) => lifetime.abort(error),
    publisher,
    signal,
  });
  await reloader.reload();
  signal.throwIfAborted();

  return Object.freeze({
    get current(): SettingsOf<Class> {
      return trust(publisher.current);
    },
    on: (event: unknown, listener: unknown) => publisher.on(event, listener),
    reload: () => reloader.reload().then(() => trust<SettingsOf<Class>>(publisher.current)),
    close,
    [Symbol.dispose]: close,
    [Symbol.asyncDispose]: async () => close(),
  });
}
