// Step 1: asks a source for its layers, and deals with one that throws, keeps the load waiting or breaks the interface.
import { DefinitionError } from "../../base/definition-error.js";
import { isObject, isThenable, listOf } from "../../base/objects.js";
import { errorCode } from "../../base/paths.js";
import type { AssignmentsLayer, Layer, Source } from "../../sources/source.js";
import type { Context } from "./context.js";

/** Thrown by a source to end a load with text for the user, such as help. `loadOrExit` prints it and exits 0. */
export class EarlyExit extends Error {}

/** A layer of any kind. */
export type AnyLayer = Layer | AssignmentsLayer;

/** A layer, with its source and its place in the order of precedence. */
export interface RankedLayer {
  /** Lower wins. */
  order: number;
  source: Source;
  layer: AnyLayer;
}

function isLayer(layer: unknown): boolean {
  return (
    isObject(layer) && ("tree" in layer || Array.isArray(layer.assignments) || isObject(layer.variables))
  );
}

function layersIn(given: AnyLayer | readonly AnyLayer[], ctx: Context): readonly AnyLayer[] {
  const layers = listOf(given ?? []);
  if (!layers.every(isLayer)) {
    const message = `The source "${ctx.source.name}" must return { variables }, { tree } or a list of them.`;
    throw new DefinitionError("invalid_option", message);
  }
  ctx.hasLayers = layers.length > 0;
  return layers;
}

/** Reports what a source threw. It is never chained, and a parser's message is dropped, as it may quote a value. */
export function reportThrown(error: unknown, ctx: Context): [] {
  if (error instanceof DefinitionError || error instanceof EarlyExit) throw error;
  const text = isObject(error) ? String(error.message || errorCode(error) || error.name) : String(error);
  ctx.crashed(isObject(error) && error.name === "SyntaxError" ? "it could not parse what it read" : text);
  return [];
}

/** Reads a source that must be synchronous. */
export function readNow(ctx: Context): readonly AnyLayer[] {
  const { source } = ctx;
  try {
    // An `async` function is not even called, as it would start a request that nobody waits for.
    if (source.read.constructor.name !== "AsyncFunction") {
      const given = source.read(ctx);
      if (!isThenable(given)) return layersIn(given, ctx);
      given.then(undefined, () => {});
    }
  } catch (error) {
    return reportThrown(error, ctx);
  }
  throw new DefinitionError(
    "async_source",
    `The source "${source.name}" is asynchronous. Use loadAsync() in place of load().`,
  );
}

/** What a source promises, unless the signal aborts first. */
function untilAborted<T>(promise: PromiseLike<T>, signal: AbortSignal | undefined): Promise<T> {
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

/** Reads a source of either kind. Gives nothing if the load's signal has ended the read. */
export async function readAsync(ctx: Context): Promise<readonly AnyLayer[] | undefined> {
  try {
    const given = ctx.source.read(ctx);
    return layersIn(isThenable(given) ? await untilAborted(given, ctx.signal) : given, ctx);
  } catch (error) {
    reportThrown(error, ctx);
    return ctx.signal?.aborted ? undefined : [];
  }
}
