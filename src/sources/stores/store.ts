// What every secret store shares: its options, its deadline, and how it reports.

import { checkOptions, type OptionRules } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { getOwn } from "../../base/objects.js";
import { MISSING_RULE, type Missing, reportMissing, withProfile } from "../missing.js";
import type { Layer, SourceContext } from "../source.js";
import { detailOf, Failure, problemOf } from "./failure.js";

/** Declared as a method, so that a caller may give the parameter the type of its own settings. */
interface Identifying {
  from(earlier: Readonly<Record<string, unknown>>): string | undefined;
}

/**
 * A name that may hold `{profile}`, or a function from what earlier sources have set (not yet
 * validated) to such a name. With no profile, or if the function gives `undefined`, the source is skipped.
 */
export type Identifier = string | Identifying["from"];

/** The options of every secret store. */
export interface StoreOptions {
  /** What it means when something is absent. `"error"` by default for what an option names, else `"ok"`. */
  missing?: Missing | undefined;
  /** The milliseconds that all requests of one load may take together, retries included. 10,000 by default. */
  timeout?: number | undefined;
  /** Aborts the read, as the load's own `signal` does. */
  signal?: AbortSignal | undefined;
}

/** The options of a store that has one secret for each field. */
export interface ListingOptions extends StoreOptions {
  /** With `false`, the store is not listed, and each field is asked for by its usual name alone. */
  list?: boolean | undefined;
}

/** What differs from one store to the next. */
export interface Store {
  /** The source's name. */
  readonly name: string;
  /** Says what an error of its SDK means. */
  diagnose(error: unknown): Failure;
}

const DEFAULT_TIMEOUT = 10_000;
/** Past this, `setTimeout` fires at once. */
const MAX_TIMEOUT = 2 ** 31 - 1;

/** Throws for a bad option of `owner`. */
export function refuseOption(owner: string, option: string, wanted: string): never {
  throw new DefinitionError("invalid_option", `${owner}: "${option}" must be ${wanted}`);
}

/** Throws unless a store's options are sound. `rules` lists its own. `method` is one of its client's, if it takes one. */
export function checkStoreOptions(
  owner: string,
  options: (StoreOptions & { client?: object | undefined }) | undefined,
  rules: OptionRules,
  method: string | undefined,
  required?: string,
): void {
  const common = { missing: MISSING_RULE, timeout: "number", signal: "object" };
  checkOptions(owner, options, { ...rules, ...(method ? { client: "object" } : {}), ...common });
  const { client, timeout = DEFAULT_TIMEOUT, signal } = options ?? {};
  if (required && getOwn(options, required) === undefined) refuseOption(owner, required, "given");
  for (const name of Object.keys(rules)) {
    if (name !== "prefix" && getOwn(options, name) === "") refuseOption(owner, name, "more than empty text");
  }
  if (client && method && typeof detailOf(client, method) !== "function")
    refuseOption(owner, "client", `a client of the store's SDK, with the method ${method}`);
  if (timeout <= 0 || timeout > MAX_TIMEOUT)
    refuseOption(owner, "timeout", `a number of milliseconds, above 0 and at most ${MAX_TIMEOUT}`);
  if (signal && typeof signal.addEventListener !== "function")
    refuseOption(owner, "signal", "an AbortSignal");
}

/** The name that an identifying option stands for in this load, or nothing if the source is to be skipped. */
export function identify(option: string, identifier: Identifier, ctx: SourceContext): string | undefined {
  const name: unknown = typeof identifier === "function" ? identifier(ctx.earlier) : identifier;
  if (name === undefined) return undefined;
  if (typeof name === "string" && name !== "") return withProfile(name, ctx);
  throw new Error(`the function given as "${option}" must return a name, or undefined to skip the source`);
}

/** The same name for a hint, which must not throw. */
export function nameForHint(identifier: Identifier, ctx: SourceContext): string | undefined {
  try {
    return identify("", identifier, ctx);
  } catch {
    return undefined;
  }
}

/** Whether earlier sources have left nothing for a store to add. */
export function isAllSet({ fields }: SourceContext): boolean {
  return fields.every(({ isSet }) => isSet);
}

/** One read of a store. */
export class Visit {
  readonly store: Store;
  readonly ctx: SourceContext;
  /** The milliseconds that it may take. */
  readonly timeout: number;
  /** The secret, path, vault or project that is read, once that is known. */
  subject: string | undefined;
  readonly #options: StoreOptions;
  readonly #controller = new AbortController();
  #deadline = Infinity;

  constructor(store: Store, options: StoreOptions, ctx: SourceContext, subject: string | undefined) {
    this.store = store;
    this.ctx = ctx;
    this.timeout = options.timeout ?? DEFAULT_TIMEOUT;
    this.subject = subject;
    this.#options = options;
  }

  /** Aborts when the read ends in any way. Every request must heed it. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  /** The milliseconds until it times out. */
  get timeLeft(): number {
    return this.#deadline - performance.now();
  }

  /** Anything thrown, as a failure that is safe to print. */
  explain(error: unknown): Failure {
    return error instanceof Failure ? error : this.store.diagnose(error);
  }

  /** Says whether the store had anything, for reports and `explain`. */
  noteFound(found: boolean): void {
    this.signal.throwIfAborted();
    this.ctx.tried(this.subject ? `${this.subject} in ${this.store.name}` : this.store.name, found);
  }

  /** Reports an absence as `missing` says, or else as `byDefault` does. */
  reportAbsent(
    what: string,
    byDefault: Missing,
    name: string | undefined = this.subject,
    hint?: string,
  ): void {
    this.signal.throwIfAborted();
    const problem = {
      code: "source_failed",
      message: `${what} in ${this.store.name}`,
      hint,
      origin: { name },
    };
    reportMissing(this.#options.missing ?? byDefault, problem, this.ctx);
  }

  /** Loads the SDK and reads with it. The deadline starts once it is loaded, and holds even if it ignores `signal`. */
  async run<Sdk>(load: () => Promise<Sdk>, read: (sdk: Sdk) => Promise<Layer[]>): Promise<Layer[]> {
    const signals = [this.ctx.signal, this.#options.signal];
    let stop: (failure: Failure) => void = () => {};
    const stopped = new Promise<never>((_, reject) => {
      stop = reject;
    });
    const abort = (): void => stop(new Failure("unknown", "the load was aborted"));
    let timer: ReturnType<typeof setTimeout> | undefined;
    for (const signal of signals) signal?.addEventListener("abort", abort);
    if (signals.some((signal) => signal?.aborted)) abort();
    try {
      const sdk = await Promise.race([stopped, load()]);
      this.#deadline = performance.now() + this.timeout;
      timer = setTimeout(() => stop(this.#timedOut()), this.timeout);
      return await Promise.race([stopped, read(sdk)]);
    } catch (error) {
      // The loader reports the abort of its own signal, and then reads no further source.
      if (this.ctx.signal?.aborted) throw this.explain(error);
      const problem = problemOf(this.store.name, this.subject, this.explain(error));
      this.ctx.fail({ ...problem, origin: { name: this.subject } });
      return [];
    } finally {
      clearTimeout(timer);
      for (const signal of signals) signal?.removeEventListener("abort", abort);
      this.#controller.abort();
    }
  }

  #timedOut(): Failure {
    const hint =
      'the "timeout" option sets this limit, which includes the retries of a request that is throttled';
    return new Failure("timeout", `timed out after ${this.timeout} ms`, hint);
  }
}
