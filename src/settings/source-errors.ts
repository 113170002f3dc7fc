// What becomes of a source that throws, keeps a load waiting or breaks the interface.
import { DefinitionError } from "../base/definition-error.js";
import { isObject, type Key } from "../base/objects.js";
import { errorCode } from "../base/paths.js";
import type { Draft } from "../schema/run.js";
import type { Problem, Source } from "../sources/source.js";
import { tidyOrigin } from "./claim.js";
import type { Context } from "./context.js";
import { EarlyExit } from "./errors.js";
import type { Load } from "./load.js";

/** Throws for an asynchronous source in a synchronous load. Nobody will wait for what it has `promised`. */
export function refuseAsync({ name }: Source, promised?: PromiseLike<unknown>): never {
  promised?.then(undefined, () => {});
  throw new DefinitionError(
    "async_source",
    `The source "${name}" is asynchronous. Use loadAsync() in place of load().`,
  );
}

/** The error for a source that gave something other than layers. */
export function notALayerError({ name }: Source): DefinitionError {
  return new DefinitionError(
    "invalid_option",
    `The source "${name}" must return { variables }, { tree } or a list of them.`,
  );
}

/** Reports what a source threw. It is never chained, and a parser's message is dropped, as it may quote a value. */
export function reportThrown(error: unknown, { name }: Source, load: Load): void {
  if (error instanceof DefinitionError || error instanceof EarlyExit) throw error;
  const text = isObject(error) ? String(error.message || errorCode(error) || error.name) : String(error);
  const reason = isObject(error) && error.name === "SyntaxError" ? "it could not parse what it read" : text;
  load.issues.push({
    code: "source_failed",
    path: [],
    message: `${name} failed: ${reason}`,
    origin: { source: name },
    isForeign: true,
  });
  load.unreadable.push([]);
}

/** What a source promises, unless the signal aborts first. */
export function untilAborted<T>(promise: PromiseLike<T>, signal: AbortSignal | undefined): Promise<T> {
  return new Promise<T>((resolve, reject) => {
    // A turn later, so that a source that heeds the signal can say more itself.
    const stop = (): unknown => setTimeout(reject, 0, new Error("the load was aborted"));
    if (signal?.aborted) stop();
    signal?.addEventListener("abort", stop);
    Promise.resolve(promise)
      .finally(() => signal?.removeEventListener("abort", stop))
      .then((value) => signal?.aborted || resolve(value), reject);
  });
}

/** A problem that a source has reported, as an issue at a path. */
export function draftOf(
  path: readonly Key[],
  { code, message, hint, origin = {} }: Problem,
  ctx: Context,
): Draft {
  return { code, path: [...path], message, hint, origin: tidyOrigin(ctx.source.name, origin, ctx.baseDir) };
}
