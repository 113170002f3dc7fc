// Keeps a watcher subscribed to those of its sources that can tell of changes.
import { isThenable } from "../base/objects.js";
import type { Context } from "../settings/read/context.js";
import type { Source } from "../sources/source.js";
import { callSafely } from "./publisher.js";

interface Subscription {
  /** The settings that it was made for. Under `oneOf` they may change, and the context with them. */
  readonly schema: object;
  /** What `subscribe` returned. */
  stop?: unknown;
}

/** The subscriptions of one watcher. No mistake of a source gets past it. */
export class Subscriptions {
  readonly #active = new Map<Source, Subscription>();
  /** The sources whose failure to subscribe has been reported. */
  readonly #failing = new Set<Source>();
  readonly #onChange: () => void;
  readonly #onError: (subject: string, error: unknown) => void;
  #burst: NodeJS.Timeout | undefined;
  #isClosed = false;

  constructor(onChange: () => void, onError: (subject: string, error: unknown) => void) {
    this.#onChange = onChange;
    this.#onError = onError;
  }

  /** Follows the sources of a successful load and no others. Says whether a subscription has begun. */
  update(contexts: readonly Context[]): boolean {
    for (const [source, { schema }] of this.#active) {
      if (!contexts.some((ctx) => ctx.source === source && ctx.schema === schema)) this.#end(source);
    }
    let hasBegun = false;
    for (const ctx of contexts) {
      const isWanted = ctx.source.subscribe && !this.#active.has(ctx.source) && !this.#isClosed;
      if (isWanted && this.#begin(ctx)) hasBegun = true;
    }
    return hasBegun;
  }

  /** Ends every subscription for good. */
  close(): void {
    this.#isClosed = true;
    clearTimeout(this.#burst);
    for (const source of this.#active.keys()) this.#end(source);
  }

  #begin(ctx: Context): boolean {
    const { source, schema } = ctx;
    const subscription: Subscription = { schema };
    // What a source says while it subscribes is covered by the load that follows.
    const notify = (): void => {
      if (this.#active.get(source) === subscription) this.#notifySoon();
    };
    try {
      subscription.stop = source.subscribe?.(notify, ctx);
    } catch (error) {
      this.#complain(source, error);
      return false;
    }
    this.#active.set(source, subscription);
    this.#failing.delete(source);
    if (typeof subscription.stop !== "function") {
      if (isThenable(subscription.stop)) subscription.stop.then(undefined, () => {});
      this.#complain(source, "subscribe must be synchronous, and return a function that stops");
    }
    if (this.#isClosed) this.#end(source);
    return true;
  }

  #complain(source: Source, error: unknown): void {
    if (!this.#failing.has(source)) this.#onError(`could not subscribe to ${source.name}`, error);
    this.#failing.add(source);
  }

  #end(source: Source): void {
    const stop = this.#active.get(source)?.stop;
    this.#active.delete(source);
    if (typeof stop !== "function") return;
    callSafely(
      () => stop(),
      (error) => this.#onError(`could not end the subscription to ${source.name}`, error),
    );
  }

  /** A turn later, so that a burst leads to one load and a source is never read from inside its own call. */
  #notifySoon(): void {
    this.#burst ??= setTimeout(() => {
      this.#burst = undefined;
      this.#onChange();
    });
  }
}
