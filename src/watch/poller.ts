// The loads that time alone sets off: regular polls, and retries for a change that could not be read.

/**
 * How a load ended: well, from `"local"` sources only or from `"remote"` ones too; with `"invalid"` input;
 * or with a source that was `"unreadable"`.
 */
export type LoadEnd = "local" | "remote" | "invalid" | "unreadable";

/** The pause before a retry doubles from the first of these times to the second, in milliseconds. */
const FIRST_RETRY = 250;
const LAST_RETRY = 30_000;

/** Between half of a time and all of it, so that processes that start or fail together drift apart. */
function spread(time: number): number {
  return Math.ceil(time * (1 - Math.random() / 2));
}

/** Says when a load is due although nothing has told of a change. It keeps no process alive. */
export class Poller {
  readonly #onDue: () => void;
  #poll: NodeJS.Timeout | undefined;
  #retry: NodeJS.Timeout | undefined;
  #isPollNeeded = false;
  #isClosed = false;
  /** The pause before the next retry, for as long as a source has told of a change that no load has read. */
  #retryPause: number | undefined;
  #isToldDuringLoad = false;

  /** An `interval` of 0 is never. */
  constructor(interval: number, onDue: () => void) {
    this.#onDue = onDue;
    // Loads do not move the beat: a change that reaches a whole fleet at once would bring it into step.
    const beat = (): void => {
      this.#poll = setTimeout(beat, interval).unref();
      if (this.#isPollNeeded) onDue();
    };
    if (interval > 0) this.#poll = setTimeout(beat, spread(interval)).unref();
  }

  /** A source has told of a change. It will not do so again, so loads are retried until one can read it. */
  expectChange(): void {
    this.#retryPause ??= FIRST_RETRY;
    this.#isToldDuringLoad = true;
  }

  /** Call this as a load begins. */
  beforeLoad(): void {
    clearTimeout(this.#retry);
    this.#isToldDuringLoad = false;
  }

  /** Plans what follows a load. */
  afterLoad(end: LoadEnd): void {
    // A failure may pass with no change to a file, as when the process is out of descriptors.
    this.#isPollNeeded = end !== "local";
    if (this.#retryPause === undefined || this.#isToldDuringLoad || this.#isClosed) return;
    if (end === "unreadable") {
      this.#retry = setTimeout(this.#onDue, spread(this.#retryPause)).unref();
      this.#retryPause = Math.min(this.#retryPause * 2, LAST_RETRY);
    } else this.#retryPause = undefined;
  }

  /** Releases the timers. */
  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#poll);
    clearTimeout(this.#retry);
  }
}
