// Notices that the files of a load have changed.
import { Notifier } from "./notifier.js";
import { resurvey, type Survey, wasTouched } from "./survey.js";

/** The events of one burst share a look at the files. */
const BURST = 5;

/** Keeps a survey up to date, by the system's events and by a poll behind them. */
export class Monitor {
  /** The files as they were last seen. */
  survey: Survey = new Map();
  readonly #notifier: Notifier = new Notifier(() => this.#checkSoon());
  readonly #onChange: () => void;
  readonly #poll: NodeJS.Timeout;
  #burst: NodeJS.Timeout | undefined;

  constructor(interval: number, onChange: () => void) {
    this.#onChange = onChange;
    this.#poll = setInterval(() => this.check(), interval).unref();
  }

  /** Takes over what a load has seen, and finds what has changed since it did. */
  adopt(survey: Survey): void {
    this.survey = survey;
    this.#notifier.follow(survey.keys());
    this.check();
  }

  /** Looks at the files now. */
  check(): void {
    const earlier = this.survey;
    this.survey = resurvey(earlier);
    if (wasTouched(this.survey, earlier)) this.#onChange();
  }

  /** Releases the timers and watches. */
  close(): void {
    clearInterval(this.#poll);
    clearTimeout(this.#burst);
    this.#notifier.close();
  }

  #checkSoon(): void {
    this.#burst ??= setTimeout(() => {
      this.#burst = undefined;
      // The event may be that of a new folder or link on the way to a file.
      this.adopt(this.survey);
    }, BURST).unref();
  }
}
