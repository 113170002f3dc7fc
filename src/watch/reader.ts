// Runs one load for a watcher, and notes what each file held as it was read.
import { builtin } from "../base/platform.js";
import type { Outcome, PendingLoad } from "../settings/load.js";
import { finishAsync } from "../settings/loader.js";
import type { Context, FileObserver } from "../settings/read/context.js";
import { readAsync } from "../settings/read/read.js";
import type { FileContent } from "../sources/source.js";
import { look, type Sighting } from "./sighting.js";
import { resurvey, type Survey, wasTouched } from "./survey.js";

/** What each pipe or device gave when it was read. A second read could block for ever. */
export type Streams = Map<string, FileContent>;

const LATE_STREAM: FileContent = {
  code: "file_unreadable",
  message: "the file is now a pipe or a device, which only the first load may read",
};

/** The clock that stamps files may be this many milliseconds behind `Date.now()`. */
const CLOCK_LAG = 10;

/** One attempt to load. */
export class Reader implements FileObserver {
  /** Every path that the load has depended on, as it was just before it was read. */
  readonly survey: Map<string, Sighting> = new Map();
  /** Whether a file changed while the files were being read, so that they may never have stood together. */
  isTorn = false;
  /** Whether a source was read that can change without a sign in any file. */
  hasRemote = false;
  #checkedPaths = 0;
  readonly #known: Survey;
  readonly #streams: Streams;
  readonly #isFirst: boolean;

  constructor(known: Survey, streams: Streams, isFirst: boolean) {
    this.#known = known;
    this.#streams = streams;
    this.#isFirst = isFirst;
  }

  /** Runs the load. No source is read once the signal has aborted. */
  async run(pending: PendingLoad, signal: AbortSignal): Promise<Outcome> {
    const outcome = await finishAsync(pending, async (ctx) => (signal.aborted ? undefined : this.#read(ctx)));
    this.#checkTorn();
    return outcome;
  }

  readFile(path: string, read: () => FileContent): FileContent {
    const { kind } = this.#sight(path);
    if (this.#streams.has(path) && (kind === "stream" || kind === "missing")) return this.#streams.get(path);
    if (kind !== "stream") return read();
    if (!this.#isFirst) return LATE_STREAM;
    this.#streams.set(path, read());
    return this.#streams.get(path);
  }

  willRead(path: string): void {
    this.#sight(path);
  }

  #sight(path: string): Sighting {
    const sighting = look(path, this.#known.get(path));
    if (!this.survey.has(path)) this.survey.set(path, sighting);
    return sighting;
  }

  /** Looks again at all the paths, if any has been added since the last time. */
  #checkTorn(): void {
    if (this.survey.size > this.#checkedPaths) this.isTorn ||= wasTouched(resurvey(this.survey), this.survey);
    this.#checkedPaths = this.survey.size;
  }

  async #read(ctx: Context): ReturnType<typeof readAsync> {
    const startedAt = Date.now();
    ctx.observer = this;
    // This runs all of a synchronous source.
    const layers = readAsync(ctx);
    this.#checkTorn();
    await layers;
    if (ctx.source.reads === undefined) {
      this.hasRemote = true;
      for (const { location } of ctx.attempts) this.#sightAfter(location, startedAt);
      this.#checkedPaths = this.survey.size;
    }
    return layers;
  }

  /** A custom source reads its files unseen. One written meanwhile gets a stamp that the next look will not match. */
  #sightAfter(location: string, startedAt: number): void {
    if (!builtin("path").isAbsolute(location) || this.survey.has(location)) return;
    const sighting = this.#sight(location);
    if (sighting.changedAt >= startedAt - CLOCK_LAG && sighting.changedAt <= Date.now() + 1)
      this.survey.set(location, { ...sighting, stamp: "unsure" });
  }
}
