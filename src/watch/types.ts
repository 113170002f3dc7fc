/// <reference lib="esnext.disposable" preserve="true" />

import type { LoadOptions } from "../settings/plan/options.js";
import type { SettingsError } from "../settings/report/errors.js";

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
  /** The newest valid settings. Each is a frozen whole, so keep one for the length of a piece of work. */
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
