// Runs one load for a watcher, and notes what each file held as it was read.
import { builtin } from "../base/platform.js";
import type { Outcome, PendingLoad } from "../settings/load.js";
import { finishAsync } from "../settings/loader.js";
import type { Context, FileObserver } from "../settings/read/context.js";
import { readAsync } from "../settings/read/read.js";
import type { FileContent } from "../sources/source.js";
import { type FileState, type FileStates, look, lookAgain, wasTouched } from "./file-states.js";

/** What each pipe or device gave when it was read. A second read could block for ever. */
export type Streams = Map<string, FileContent>;

const LATE_STREAM: FileContent = {
  code: "file_unreadable",
  message: "the file is now a pipe or a device, which only the first load may read",
};

/** The clock that stamps files may be this many milliseconds behind `Date.now()`. */
const CLOCK_LAG = 10;

/** One attempt to load. */
export class LoadAttempt implements FileObserver {
  /** Every path that the load has depended on, as it was just before it was read. */
  readonly files: Map<string, FileState> = new Map();
  /** Whether a file changed while the files were being read, so that they may never have stood together. */
  sawChange = false;
  /** Whether a source was read that can change without a sign in any file. */
  hasRemote = false;
  #checkedPaths = 0;
  readonly #known: FileStates;
  readonly #streams: Streams;
  readonly #isFirst: boolean;

  constructor(known: FileStates, streams: Streams, isFirst: boolean) {
    this.#known = known;
    this.#streams = streams;
    this.#isFirst = isFirst;
  }

  /** Runs the load. No source is read once the signal has aborted. */
  async run(pending: PendingLoad, signal: AbortSignal): Promise<Outcome> {
    const outcome = await finishAsync(pending, async (ctx) => (signal.aborted ? undefined : this.#read(ctx)));
    this.#checkForChange();
    return outcome;
  }

  readFile(path: string, read: () => FileContent): FileContent {
    const { kind } = this.#note(path);
    if (this.#streams.has(path) && (kind === "stream" || kind === "missing")) return this.#streams.get(path);
    if (kind !== "stream") return read();
    if (!this.#isFirst) return LATE_STREAM;
    this.#streams.set(path, read());
    return this.#streams.get(path);
  }

  willRead(path: string): void {
    this.#note(path);
  }

  #note(path: string): FileState {
    const state = look(path, this.#known.get(path));
    if (!this.files.has(path)) this.files.set(path, state);
    return state;
  }

  /** Looks again at all the paths, if any has been added since the last time. */
  #checkForChange(): void {
    if (this.files.size > this.#checkedPaths)
      this.sawChange ||= wasTouched(lookAgain(this.files), this.files);
    this.#checkedPaths = this.files.size;
  }

  async #read(ctx: Context): ReturnType<typeof readAsync> {
    const startedAt = Date.now();
    ctx.observer = this;
    // This runs all of a synchronous source.
    const layers = readAsync(ctx);
    this.#checkForChange();
    await layers;
    if (ctx.source.reads === undefined) this.hasRemote = true;
    // A source may also read files after it has awaited something.
    this.#checkForChange();
    for (const { location } of ctx.attempts) this.#noteAfterRead(location, startedAt);
    this.#checkedPaths = this.files.size;
    return layers;
  }

  /** Notes a file that a source read by its own means. If it was written meanwhile, the next look finds it changed. */
  #noteAfterRead(location: string, startedAt: number): void {
    if (!builtin("path").isAbsolute(location) || this.files.has(location)) return;
    const state = this.#note(location);
    if (state.changedAt >= startedAt - CLOCK_LAG && state.changedAt <= Date.now() + 1)
      this.files.set(location, { ...state, stamp: "unsure" });
  }
}
