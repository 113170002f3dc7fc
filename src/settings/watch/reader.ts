// Runs one load for a watcher, and notes what each file held as it was read.
import type { Issue } from "../../base/issue.js";
import { builtin } from "../../base/platform.js";
import { showWarning } from "../../schema/render.js";
import { type FileContent, type ReadHook, reads } from "../../sources/read-hook.js";
import type { Source } from "../../sources/source.js";
import type { Load } from "../load.js";
import type { Outcome } from "../loader.js";
import type { Steps } from "../steps.js";
import { readAsync } from "../steps.js";
import { look, type Sighting } from "./sighting.js";
import { resurvey, type Survey, wasTouched } from "./survey.js";

/** What each pipe or device gave when it was read. A second read could block for ever. */
export type Streams = Map<string, FileContent>;

/** A finished load. Its warnings are held back, as the load may yet be thrown away. */
export interface Reading extends Outcome {
  warnings: readonly Issue[];
  /** Where the load would have sent them. */
  onWarning(warning: Issue): void;
}

const LATE_STREAM: FileContent = {
  code: "file_unreadable",
  message: "the file is now a pipe or a device, which only the first load may read",
};

/** The clock that stamps files may be this many milliseconds behind `Date.now()`. */
const CLOCK_LAG = 10;

/** One attempt to load. */
export class Reader implements ReadHook {
  /** Every path that the load has depended on, as it was just before it was read. */
  readonly survey: Map<string, Sighting> = new Map();
  /** Whether a file changed while the files were being read, so that they may never have stood together. */
  isTorn = false;
  /** Whether a source was read that can change without a sign in any file. */
  hasRemote = false;
  readonly #known: Survey;
  readonly #streams: Streams;
  readonly #isFirst: boolean;

  constructor(known: Survey, streams: Streams, isFirst: boolean) {
    this.#known = known;
    this.#streams = streams;
    this.#isFirst = isFirst;
  }

  /** Runs the load. Gives nothing if the signal aborts it. */
  async run(steps: Steps, signal: AbortSignal): Promise<Reading | undefined> {
    const warnings: Issue[] = [];
    let latest: Load | undefined;
    let onWarning = showWarning;
    for (let next = steps.next(); ; next = steps.next()) {
      if (next.done) return { ...next.value, warnings, onWarning };
      const [load, source] = next.value;
      if (load !== latest) {
        // Not passed in as an option, which would hide the handler of whichever class is loaded.
        onWarning = load.options.onWarning ?? showWarning;
        Object.assign(load, { options: { ...load.options, onWarning: warnings.push.bind(warnings) } });
        warnings.length = 0;
        latest = load;
      }
      await this.#read(load, source);
      if (signal.aborted) return undefined;
    }
  }

  file(path: string, read: () => FileContent): FileContent {
    const { kind } = this.#sight(path);
    if (this.#streams.has(path) && (kind === "stream" || kind === "missing")) return this.#streams.get(path);
    if (kind !== "stream") return read();
    if (!this.#isFirst) return LATE_STREAM;
    this.#streams.set(path, read());
    return this.#streams.get(path);
  }

  folder(path: string): void {
    this.#sight(path);
  }

  #sight(path: string): Sighting {
    const sighting = look(path, this.#known.get(path));
    if (!this.survey.has(path)) this.survey.set(path, sighting);
    return sighting;
  }

  async #read(load: Load, source: Source): Promise<void> {
    const startedAt = Date.now();
    const paths = this.survey.size;
    const outer = reads.hook;
    reads.hook = this;
    // This runs all of a synchronous source, and never throws before it has returned.
    const pending = readAsync(load, source);
    reads.hook = outer;
    if (this.survey.size > paths) this.isTorn ||= wasTouched(resurvey(this.survey), this.survey);
    await pending;
    if (source.reads !== undefined) return;
    this.hasRemote = true;
    for (const { location } of load.contexts.at(-1)?.attempts ?? []) this.#sightAfter(location, startedAt);
  }

  /** A custom source reads its files unseen. One written meanwhile gets a stamp that the next look will not match. */
  #sightAfter(location: string, startedAt: number): void {
    if (!builtin("path").isAbsolute(location) || this.survey.has(location)) return;
    const sighting = this.#sight(location);
    if (sighting.changedAt >= startedAt - CLOCK_LAG && sighting.changedAt <= Date.now() + 1)
      this.survey.set(location, { ...sighting, stamp: "unsure" });
  }
}
