// A load as a series of reads, for those who run it in their own time or choose what to load as they go.
import { isThenable, trust } from "../base/objects.js";
import type { Layer, Source } from "../sources/source.js";
import type { Load } from "./load.js";
import { type Outcome, STEPS } from "./loader.js";
import type { LoadOptions } from "./options.js";
import { reportThrown, untilAborted } from "./source-errors.js";

/** A load as steps: each yields a source for the caller to read, now or asynchronously. */
export type Steps = Generator<[Load, Source], Outcome, void>;

/** A `Settings` class or a `oneOf` loader. */
export interface Loadable {
  [STEPS](init: unknown, options: LoadOptions | undefined): Steps;
}

/** Whether a value is a `Settings` class or a `oneOf` loader. */
export function isLoadable(value: unknown): value is Loadable {
  return STEPS in Object(value);
}

/** Reads every source of a load, then finishes it. */
export function* stepsOf(load: Load): Steps {
  for (const source of load.sources) yield [load, source];
  return { load, result: load.finish() };
}

/** Runs the steps with synchronous sources. */
export function runSteps(steps: Steps): Outcome {
  for (let next = steps.next(); ; next = steps.next()) {
    if (next.done) return next.value;
    next.value[0].read(next.value[1]);
  }
}

/** Reads one source, and stops waiting for it when the load's signal aborts. */
export async function readAsync(load: Load, source: Source): Promise<void> {
  if (load.isAborted) return;
  const ctx = load.begin(source);
  const { signal } = load.options;
  try {
    const layers = source.read(ctx);
    load.accept(
      isThenable(layers) ? await untilAborted(trust<PromiseLike<Layer>>(layers), signal) : layers,
      ctx,
    );
  } catch (error) {
    load.isAborted = signal?.aborted === true;
    reportThrown(error, source, load);
  }
}

/** Runs the steps, waiting for each source in turn, since a later one may depend on what an earlier has set. */
export async function runStepsAsync(steps: Steps): Promise<Outcome> {
  for (let next = steps.next(); ; next = steps.next()) {
    if (next.done) return next.value;
    await readAsync(...next.value);
  }
}
