// Types that hand their input on to another schema or to the user's own code.

import { DefinitionError } from "../../base/definition-error.js";
import { MAX_DEPTH, TOO_DEEP } from "../../base/limits.js";
import { copyData, isBytes, isObject, isTooDeep } from "../../base/objects.js";
import type { ValidatorContext } from "../core/definition.js";
import { schemaOf } from "../core/field.js";
import type { Field, Infer, Input } from "../core/infer.js";
import { runJson } from "../core/json-text.js";
import { FAILED, type Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { callTransform, Validated } from "../core/validators.js";
import { borrow } from "../secrecy/ownership.js";

/** JSON text, parsed. */
export function json(): Schema<unknown, unknown>;
/** JSON text, parsed and then validated. A value that is no text is validated as it is. */
export function json<F extends Field>(inner: F): Schema<Infer<F>, string | Input<F>>;
export function json(field: Field = unknown()): Schema {
  const inner = schemaOf(field, "The argument of t.json");
  return new Schema({ kind: "json", inner }, (schema) => (input, run) => {
    if (input instanceof Validated) return input.resultFor(schema, run);
    const isParsed = typeof input !== "string" && !isBytes(input);
    return isParsed && (run.origins || run.mayConvert(true))
      ? inner.run(input, run)
      : runJson(inner, input, run);
  });
}

function failTooDeep(run: Run): typeof FAILED {
  if (!run.isHalted) run.report({ code: "limit_exceeded", message: `${TOO_DEEP}, or holds itself` });
  run.isHalted = true;
  return FAILED;
}

// Three type parameters, so that `t.lazy<Tree>` skips this overload: checking `Tree` against `Field` would be circular.
/** A schema that is looked up on first use. */
export function lazy<F extends Field, _Out, _In>(get: () => F): Schema<Infer<F>, Input<F>>;
/** A schema that refers to itself. Name its type, which cannot be inferred: `t.lazy<Tree>(() => Tree)`. */
export function lazy<Out, In = unknown>(get: () => void): Schema<Out, In>;
export function lazy(getField: () => unknown): Schema {
  if (typeof getField !== "function") throw new DefinitionError("invalid_option", "t.lazy takes a function");
  let found: Schema | undefined;
  const get = (): Schema => {
    found ??= schemaOf(getField(), "The result of t.lazy's function");
    return found;
  };
  // Only `lazy` lets a schema recurse, so only here can input go deeper than its schema is written.
  return new Schema(
    { kind: "lazy", get },
    () => (input, run) =>
      run.isHalted || (run.path.length >= MAX_DEPTH && isObject(input))
        ? failTooDeep(run)
        : get().run(input, run),
  );
}

/** An instance of a class, passed through as it is. */
export function instanceOf<T>(type: abstract new (...args: never[]) => T): Schema<T, T> {
  if (typeof type !== "function") throw new DefinitionError("invalid_option", "t.instanceOf takes a class");
  return new Schema({ kind: "instanceOf", class: type }, () => (input, run) => {
    if (!(input instanceof type))
      return run.fail("is_instance_of", `expected an instance of ${type.name}`, input);
    return borrow(input, run);
  });
}

/** Any value, passed through as it is. */
export function unknown(): Schema<unknown, unknown> {
  return new Schema({ kind: "unknown" }, () => (input, run) => {
    if (!isObject(input)) return input;
    if (isTooDeep(input)) return failTooDeep(run);
    // Settings are frozen, and the value may be the caller's.
    return run.isForSettings ? copyData(input) : input;
  });
}

/** Your own type. `parse` returns the value, and throws or calls `ctx.fail` to reject the input. */
export function custom<Out, In = unknown>(
  parse: (value: unknown, ctx: ValidatorContext) => Out,
): Schema<Out, In> {
  if (typeof parse !== "function") throw new DefinitionError("invalid_option", "t.custom takes a function");
  return new Schema(
    { kind: "custom" },
    (schema) => (input, run) =>
      input instanceof Validated
        ? input.value
        : callTransform(schema, input, run, (ctx) => parse(input, ctx)),
  );
}
