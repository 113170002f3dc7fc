// Keeps a watcher's settings, and tells listeners what each load has brought.
import { DefinitionError } from "../base/definition-error.js";
import type { Issue } from "../base/issue.js";
import { isObject, isThenable } from "../base/objects.js";
import { buildIssues } from "../schema/errors/issues.js";
import { renderIssue, showWarning } from "../schema/errors/render.js";
import { secretsIn } from "../schema/secrecy/secrets-in.js";
import type { Outcome } from "../settings/load.js";
import type { SettingsError } from "../settings/report/errors.js";
import { keepProvenance } from "../settings/report/provenance.js";
import { secretValues } from "../settings/report/secret-values.js";
import { changesBetween, isMaskedAlike, type Snapshot } from "./changes.js";

type Listener = (detail: unknown) => unknown;
type EventName = "change" | "error";

/** A warning about a failed reload lists this many of its problems. */
const MAX_LISTED = 10;

/** A warning is still the same one when an edit has moved it to another line. */
function identityOf({ code, path, message, origin }: Issue): string {
  return JSON.stringify([code, path, message, origin?.source, origin?.name, origin?.file]);
}

function failureWarning({ issues }: SettingsError): Issue {
  const listed = issues.slice(0, MAX_LISTED).map((issue) => renderIssue(issue).replaceAll("\n  ", ", "));
  if (issues.length > MAX_LISTED) listed.push(`and ${issues.length - MAX_LISTED} more`);
  return {
    code: "reload_failed",
    path: [],
    message: `a reload failed, so the last good settings stay in use: ${listed.join("; ")}`,
  };
}

/** A listener sees the secrets of the settings, and a source sees them as they were read. */
function secretsOf({ settings, load }: Snapshot): unknown[] {
  return [secretsIn(settings).map(({ value }) => value), secretValues(load.merged, load.candidates)];
}

/** The settings, the listeners, and what has been said already. */
export class Publisher {
  #current: Snapshot | undefined;
  #previous: Snapshot | undefined;
  #onWarning: (warning: Issue) => void = showWarning;
  #warned: ReadonlySet<string> = new Set();
  #lastFailure: string | undefined;
  readonly #listeners: Record<EventName, Set<Listener>> = { change: new Set(), error: new Set() };
  readonly #signal: AbortSignal;

  /** Nothing is said or changed once the signal has aborted. */
  constructor(signal: AbortSignal) {
    this.#signal = signal;
  }

  /** The newest valid settings, once there are any. */
  get current(): object | undefined {
    return this.#current?.settings;
  }

  /** Adds a listener, and gives the function that removes it. */
  on(event: unknown, listener: unknown): () => void {
    if ((event !== "change" && event !== "error") || typeof listener !== "function")
      throw new DefinitionError("invalid_option", 'watch: on() takes "change" or "error", and a function');
    // Wrapped, so that a function that is added twice is also removed twice.
    const entry: Listener = (detail) => listener(detail);
    this.#listeners[event].add(entry);
    return () => void this.#listeners[event].delete(entry);
  }

  /** Hands out the warnings that the load before this one did not have. */
  warnOf({ warnings, provenance }: Outcome): void {
    const { onWarning = showWarning } = provenance.inputs.options;
    for (const warning of warnings) {
      if (!this.#warned.has(identityOf(warning))) this.#warn(warning, onWarning);
    }
    this.#warned = new Set(warnings.map(identityOf));
  }

  /** Takes valid settings. They replace the current ones only if a value differs, or has become or ceased to be secret. */
  accept(settings: object, { provenance: load }: Outcome): void {
    if (this.#signal.aborted) return;
    const previous = this.#current;
    const changed = previous ? changesBetween(previous, { settings, load }) : [];
    this.#lastFailure = undefined;
    this.#onWarning = load.inputs.options.onWarning ?? showWarning;
    if (previous && changed.length === 0) {
      const kept = isMaskedAlike(previous.settings, settings) ? previous.settings : settings;
      keepProvenance(kept, load);
      this.#current = { settings: kept, load };
      return;
    }
    this.#previous = previous;
    this.#current = { settings, load };
    const change = { current: settings, previous: previous?.settings, changed: Object.freeze(changed) };
    if (previous) this.#emit("change", Object.freeze(change));
  }

  /** Reports a failed reload. The same failure as the last is left out, unless it is worth repeating. */
  fail(error: SettingsError, isWorthRepeating: boolean): void {
    if (!isWorthRepeating && error.message === this.#lastFailure) return;
    this.#lastFailure = error.message;
    if (this.#listeners.error.size > 0) this.#emit("error", error);
    else this.#warn(failureWarning(error));
  }

  /** What other code threw, as an issue with no secret in it. */
  describe(code: string, subject: string, error: unknown): Issue {
    const reason = isObject(error) ? error.message : error;
    const message = `${subject}: ${typeof reason === "string" ? reason : "it threw something that is no error"}`;
    const secrets = [this.#current, this.#previous].map((snapshot) => snapshot && secretsOf(snapshot));
    const [issue] = buildIssues([{ code, path: [], message, mayQuoteSecrets: true }], secrets);
    return issue ?? { code, path: [], message: subject };
  }

  /** Warns of what other code threw. */
  warnOfThrown(code: string, subject: string, error: unknown): void {
    this.#warn(this.describe(code, subject, error));
  }

  #emit(event: EventName, detail: unknown): void {
    const listeners = this.#listeners[event];
    const complain = (error: unknown): void =>
      this.warnOfThrown("listener_failed", `a listener for "${event}" failed`, error);
    for (const listener of [...listeners]) {
      if (!this.#signal.aborted && listeners.has(listener)) callSafely(() => listener(detail), complain);
    }
  }

  #warn(warning: Issue, onWarning: (warning: Issue) => void = this.#onWarning): void {
    if (!this.#current) onWarning(warning);
    else
      callSafely(
        () => onWarning(warning),
        () => showWarning(warning),
      );
  }
}

/** Calls code of the user's, and hands on what it throws or rejects with. */
export function callSafely(call: () => unknown, onError: (error: unknown) => void): void {
  try {
    const result = call();
    if (isThenable(result)) result.then(undefined, onError);
  } catch (error) {
    onError(error);
  }
}
