// Decides when to load and whether the result counts. One load runs at a time.
import { builtin } from "../base/platform.js";
import type { Outcome, PendingLoad } from "../settings/load.js";
import { SettingsError } from "../settings/report/errors.js";
import { FileMonitor } from "./file-monitor.js";
import { type FileStates, hasNewContent, timeToSettle } from "./file-states.js";
import { LoadAttempt, type Streams } from "./load-attempt.js";
import { Poller } from "./poller.js";
import type { Publisher } from "./publisher.js";
import { Subscriptions } from "./subscriptions.js";

/** What a reloader works with. Times are in milliseconds. */
export interface ReloaderOptions {
  /** Begins a load. */
  begin(): PendingLoad;
  /** Gets what made the first load fail. */
  refuse(error: unknown): void;
  publisher: Publisher;
  /** Stops the reloader for good. */
  signal: AbortSignal;
  debounce: number;
  /** 0 is never. */
  pollInterval: number;
}

/** Files are looked at this often, or at `pollInterval` if that is shorter. */
const STAT_INTERVAL = 1000;
/** The pause before files are read again that changed while they were read. */
const RETRY = 5;
/** Files that are still changing after this time, on top of the debounce, are an error. */
const PATIENCE = 10_000;

function keepsChangingError(): SettingsError {
  const message = "the files keep changing, and have not stayed as they are long enough to be read";
  return new SettingsError([{ code: "file_unreadable", path: [], message }], "the settings");
}

/** Loads when asked to, when a file has changed, when a source says so, and when remote sources are due. */
export class Reloader {
  readonly #options: ReloaderOptions;
  readonly #monitor: FileMonitor;
  readonly #poller: Poller;
  readonly #subscriptions: Subscriptions;
  readonly #streams: Streams = new Map();
  /** Loads keep the context of the call to `watch`, and so its overrides, whatever sets them off. */
  readonly #inContext = builtin("async_hooks").AsyncLocalStorage.snapshot();
  /** The files as the last load that counted read them. */
  #loaded: FileStates | undefined;
  /** Callers of `reload` who are waiting, oldest first. */
  readonly #waiters: (() => void)[] = [];
  #isDue = false;
  #isRunning = false;
  #isReading = false;
  #wake: (() => void) | undefined;

  constructor(options: ReloaderOptions) {
    this.#options = options;
    this.#monitor = new FileMonitor(Math.min(options.pollInterval || STAT_INTERVAL, STAT_INTERVAL), () => {
      // A load ends with a look of its own, which tells a change that it missed from one that it read.
      if (!this.#isReading) this.#schedule();
    });
    this.#poller = new Poller(options.pollInterval, () => {
      if (!this.#isRunning) this.#schedule();
    });
    this.#subscriptions = new Subscriptions(
      () => this.#onNotified(),
      (subject, error) => options.publisher.warnOfThrown("subscription_failed", subject, error),
    );
    options.signal.addEventListener("abort", () => this.#close());
  }

  /** Resolves after a load that began no earlier than this call, or when the reloader stops. */
  reload(): Promise<void> {
    if (this.#options.signal.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      this.#waiters.push(resolve);
      this.#schedule();
    });
  }

  #close(): void {
    this.#monitor.close();
    this.#poller.close();
    this.#subscriptions.close();
    this.#wake?.();
    this.#release(this.#waiters.length);
  }

  #release(count: number): void {
    for (const resolve of this.#waiters.splice(0, count)) resolve();
  }

  #onNotified(): void {
    this.#poller.expectChange();
    this.#schedule();
  }

  #schedule(): void {
    this.#isDue = true;
    this.#wake?.();
    if (!this.#isRunning) void this.#inContext(() => this.#run());
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    let waited = 0;
    while (this.#isDue && !this.#options.signal.aborted) {
      const callers = this.#waiters.length;
      const wait = await this.#tryToLoad(callers);
      // The wait does not hold for a caller who has come since.
      if (this.#waiters.length > callers) continue;
      if (wait === 0) waited = 0;
      else if (waited < PATIENCE + this.#options.debounce) waited += await this.#pause(wait);
      else {
        this.#fail(keepsChangingError(), callers, false);
        waited = 0;
      }
    }
    this.#isRunning = false;
  }

  /** Loads, unless a file has changed too recently or changes meanwhile. Then it gives the time to wait. */
  async #tryToLoad(callers: number): Promise<number> {
    const quiet = callers > 0 ? 0 : this.#options.debounce;
    this.#monitor.check();
    const early = timeToSettle(this.#monitor.files, this.#loaded, quiet);
    if (early > 0) return early;
    this.#isDue = false;
    const attempt = new LoadAttempt(this.#monitor.files, this.#streams, this.#loaded === undefined);
    try {
      const outcome = await this.#read(attempt);
      if (this.#options.signal.aborted) return 0;
      this.#monitor.adopt(attempt.files);
      const late = attempt.sawChange ? RETRY : timeToSettle(attempt.files, this.#loaded, quiet);
      if (late > 0) {
        this.#isDue = true;
        return late;
      }
      this.#conclude(outcome, attempt, callers);
    } catch (error) {
      this.#poller.afterLoad("unreadable");
      this.#fail(error, callers, false);
    }
    return 0;
  }

  async #read(attempt: LoadAttempt): Promise<Outcome> {
    this.#poller.beforeLoad();
    this.#isReading = true;
    try {
      return await attempt.run(this.#options.begin(), this.#options.signal);
    } finally {
      this.#isReading = false;
    }
  }

  #conclude(outcome: Outcome, { files, hasRemote }: LoadAttempt, callers: number): void {
    const { publisher } = this.#options;
    const { result } = outcome;
    const isEdited = hasNewContent(files, this.#loaded);
    this.#loaded = files;
    publisher.warnOf(outcome);
    if (!result.ok) {
      const isUnreadable = result.error.issues.some(({ code }) => code === "source_failed");
      this.#poller.afterLoad(isUnreadable ? "unreadable" : "invalid");
      this.#fail(result.error, callers, isEdited);
      return;
    }
    this.#poller.afterLoad(hasRemote ? "remote" : "local");
    publisher.accept(result.value, outcome);
    // What changed between a read and its subscription was told to nobody, so callers wait for one more load.
    if (this.#subscriptions.update(outcome.provenance.contexts)) this.#onNotified();
    else this.#release(callers);
  }

  #fail(error: unknown, callers: number, isEdited: boolean): void {
    const { publisher, refuse, signal } = this.#options;
    if (signal.aborted) return;
    if (!publisher.current) refuse(error);
    else if (error instanceof SettingsError) publisher.fail(error, isEdited || callers > 0);
    else {
      const issue = publisher.describe("source_failed", "the load could not run", error);
      publisher.fail(new SettingsError([issue], "the settings"), isEdited || callers > 0);
    }
    this.#release(callers);
  }

  /** Waits until the time is up or something happens, and gives the time that it took. */
  async #pause(time: number): Promise<number> {
    if (this.#options.signal.aborted) return 0;
    const start = performance.now();
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
      timer = setTimeout(resolve, Math.ceil(time));
      // The process must not end under a caller who awaits the result.
      if (this.#waiters.length === 0) timer.unref();
    });
    clearTimeout(timer);
    this.#wake = undefined;
    return performance.now() - start;
  }
}
