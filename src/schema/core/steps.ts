import { copyData, isThenable } from "../../base/objects.js";
import type { Step } from "./definition.js";
import type { Run, Runner } from "./run.js";
import type { Schema } from "./schema.js";
import { refusePromise, withValidator } from "./validators.js";

function withStep(inner: Runner, step: Step, schema: Schema): Runner {
  if ("fn" in step) return withValidator(inner, step, schema);
  const passed = step.kind === "optional" ? undefined : null;
  return (input, run) => (input === passed ? input : inner(input, run));
}

function runWithStrictness(strict: boolean, inner: Runner, input: unknown, run: Run): unknown {
  const outer = run.strict;
  run.strict = strict;
  const value = inner(input, run);
  run.strict = outer;
  return value;
}

/** A fresh copy of a schema's default, which it must have. */
export function defaultOf(schema: Schema, run: Run): unknown {
  const value = schema.modifiers.default?.get();
  if (isThenable(value)) refusePromise(value, run);
  return copyData(value);
}

/** The runner of a schema's type, wrapped in its modifiers. */
export function withModifiers(base: Runner, schema: Schema): Runner {
  const { steps, strict, default: fallback } = schema.modifiers;
  const stepped = steps ? steps.reduce((inner, step) => withStep(inner, step, schema), base) : base;
  const given: Runner = strict ? (input, run) => runWithStrictness(true, stepped, input, run) : stepped;
  if (!fallback) return given;
  // A default is the program's own, so `"30s"` is a good default for a strict duration.
  return (input, run) =>
    input === undefined ? runWithStrictness(false, stepped, defaultOf(schema, run), run) : given(input, run);
}
