// Decides when to load and whether to believe the result. One load runs at a time.
import { builtin } from "../base/platform.js";
import type { Outcome, PendingLoad } from "../settings/load.js";
import { SettingsError } from "../settings/report/errors.js";
import { Monitor } from "./monitor.js";
import type { Publisher } from "./publisher.js";
import { Reader, type Streams } from "./reader.js";
import { holdsNews, type Survey, timeToSettle } from "./survey.js";

/** What a reloader works with. Times are in milliseconds. */
export interface Job {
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
/** Files that do not come to rest in this time, on top of the debounce, are an error. */
const PATIENCE = 10_000;

function restlessError(): SettingsError {
  const message = "the files keep changing, and have not stayed as they are long enough to be read";
  return new SettingsError([{ code: "file_unreadable", path: [], message }], "the settings");
}

/** Loads when asked to, when a file has changed, and when remote sources are due. */
export class Reloader {
  readonly #job: Job;
  readonly #monitor: Monitor;
  readonly #streams: Streams = new Map();
  /** Loads keep the context of the call to `watch`, and so its overrides, whatever sets them off. */
  readonly #inContext = builtin("async_hooks").AsyncLocalStorage.snapshot();
  /** The files as the last load that counted read them. */
  #believed: Survey | undefined;
  /** Callers of `reload` who are waiting, oldest first. */
  readonly #waiters: (() => void)[] = [];
  #isDue = false;
  #isRunning = false;
  #isReading = false;
  #poll: NodeJS.Timeout | undefined;
  #wake: (() => void) | undefined;

  constructor(job: Job) {
    this.#job = job;
    this.#monitor = new Monitor(Math.min(job.pollInterval || STAT_INTERVAL, STAT_INTERVAL), () => {
      // A load ends with a look of its own, which tells a change that it missed from one that it read.
      if (!this.#isReading) this.#schedule();
    });
    job.signal.addEventListener("abort", () => this.#close());
  }

  /** Resolves after a load that began no earlier than this call, or when the reloader stops. */
  reload(): Promise<void> {
    if (this.#job.signal.aborted) return Promise.resolve();
    return new Promise((resolve) => {
      this.#waiters.push(resolve);
      this.#schedule();
    });
  }

  #close(): void {
    this.#monitor.close();
    clearTimeout(this.#poll);
    this.#wake?.();
    this.#release(this.#waiters.length);
  }

  #release(count: number): void {
    for (const resolve of this.#waiters.splice(0, count)) resolve();
  }

  #schedule(): void {
    this.#isDue = true;
    this.#wake?.();
    if (!this.#isRunning) void this.#inContext(() => this.#run());
  }

  async #run(): Promise<void> {
    this.#isRunning = true;
    let waited = 0;
    while (this.#isDue && !this.#job.signal.aborted) {
      const callers = this.#waiters.length;
      const wait = await this.#tryToLoad(callers);
      // The wait does not hold for a caller who has come since.
      if (this.#waiters.length > callers) continue;
      if (wait === 0) waited = 0;
      else if (waited < PATIENCE + this.#job.debounce) waited += await this.#pause(wait);
      else {
        this.#fail(restlessError(), callers, false);
        waited = 0;
      }
    }
    this.#isRunning = false;
  }

  /** Loads, if the files are at rest before and after. If they are not, gives the time to wait. */
  async #tryToLoad(callers: number): Promise<number> {
    const quiet = callers > 0 ? 0 : this.#job.debounce;
    this.#monitor.check();
    const early = timeToSettle(this.#monitor.survey, this.#believed, quiet);
    if (early > 0) return early;
    this.#isDue = false;
    const reader = new Reader(this.#monitor.survey, this.#streams, this.#believed === undefined);
    try {
      const reading = await this.#read(reader);
      if (this.#job.signal.aborted) return 0;
      this.#monitor.adopt(reader.survey);
      const late = reader.isTorn ? RETRY : timeToSettle(reader.survey, this.#believed, quiet);
      if (late > 0) {
        this.#isDue = true;
        return late;
      }
      this.#conclude(reading, reader, callers);
    } catch (error) {
      this.#pollLater(true);
      this.#fail(error, callers, false);
    }
    return 0;
  }

  async #read(reader: Reader): Promise<Outcome> {
    clearTimeout(this.#poll);
    this.#isReading = true;
    try {
      return await reader.run(this.#job.begin(), this.#job.signal);
    } finally {
      this.#isReading = false;
    }
  }

  #conclude(reading: Outcome, { survey, hasRemote }: Reader, callers: number): void {
    const { result } = reading;
    const isNews = holdsNews(survey, this.#believed);
    this.#believed = survey;
    // A failure may pass with no change to a file, as when the process is out of descriptors.
    this.#pollLater(hasRemote || !result.ok);
    this.#job.publisher.warnOf(reading);
    if (result.ok) {
      this.#job.publisher.accept(result.value, reading);
      this.#release(callers);
    } else this.#fail(result.error, callers, isNews);
  }

  #fail(error: unknown, callers: number, isNews: boolean): void {
    const { publisher, refuse, signal } = this.#job;
    if (signal.aborted) return;
    if (!publisher.current) refuse(error);
    else if (error instanceof SettingsError) publisher.fail(error, isNews || callers > 0);
    else {
      const issue = publisher.describe("source_failed", "the load could not run", error);
      publisher.fail(new SettingsError([issue], "the settings"), isNews || callers > 0);
    }
    this.#release(callers);
  }

  #pollLater(isNeeded: boolean): void {
    const { pollInterval, signal } = this.#job;
    clearTimeout(this.#poll);
    if (isNeeded && pollInterval > 0 && !signal.aborted)
      this.#poll = setTimeout(() => this.#schedule(), pollInterval).unref();
  }

  /** Waits until the time is up or something happens, and gives the time that it took. */
  async #pause(time: number): Promise<number> {
    if (this.#job.signal.aborted) return 0;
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
