// Turns anything that may stand as a field into a schema.
import { DefinitionError } from "../base/definition-error.js";
import { readJson } from "../base/json.js";
import { isObject, type Key, mapValues, trust } from "../base/objects.js";
import type { Field, Infer, Input } from "./infer.js";
import { FAILED, type Run } from "./run.js";
import { Schema } from "./schema.js";
import type { StandardResult, StandardSchema } from "./standard.js";
import { callValidator } from "./steps.js";

/** The static property under which a `Model` class keeps its schema. */
export const SCHEMA: unique symbol = Symbol.for("basesettings.schema");

function asJson(text: string): unknown {
  try {
    return readJson(text).value;
  } catch {
    return undefined;
  }
}

/** Whether a result rejects the value's very type, by the marks of Zod, Valibot and ArkType. */
function rejectsType({ issues }: StandardResult<unknown>): boolean {
  const { path, code, kind } = trust<{ path?: unknown[]; code?: string; kind?: string }>(issues?.[0] ?? {});
  return !path?.length && (kind === "schema" || code === "invalid_type" || code === "domain");
}

function runStandard(foreign: StandardSchema, schema: Schema, input: unknown, run: Run): unknown {
  const validate = (value: unknown): StandardResult<unknown> | typeof FAILED =>
    trust(callValidator(schema, value, run, () => foreign["~standard"].validate(value)));
  let result = validate(input);
  // Another library does not know that the text of a variable may stand for a number or an object.
  if (result !== FAILED && result.issues && typeof input === "string" && run.form() === "text") {
    const decoded = asJson(input);
    const second = decoded === undefined ? result : validate(decoded);
    // If both readings fail, the one of the right type has the useful message.
    const isCloser = second !== FAILED && !rejectsType(second) && (isObject(decoded) || rejectsType(result));
    if (second === FAILED || !second.issues || isCloser) result = second;
  }
  if (result === FAILED) return FAILED;
  if (!result.issues) return result.value;
  if (input === undefined) return run.missing();
  if (result.issues.length === 0) return run.fail("value_error", "is not valid", input);
  for (const { message, path = [] } of result.issues) {
    // Some libraries subclass Array for paths, with a constructor that `map` cannot use.
    const keys = Array.from(path, (segment): Key => {
      const key = typeof segment === "object" ? segment.key : segment;
      return typeof key === "symbol" ? String(key) : key;
    });
    run.report(
      { code: "value_error", message, input: keys.length > 0 ? undefined : input, isForeign: true },
      keys,
    );
  }
  return FAILED;
}

/** The schema of a schema, a `Model` class or a Standard Schema. `place` names it in the error. */
export function schemaOf(field: unknown, place: string = "The argument"): Schema {
  if (field instanceof Schema) return field;
  if (typeof field === "function" && SCHEMA in field) return trust(field[SCHEMA]);
  if ((isObject(field) || typeof field === "function") && "~standard" in field) {
    const foreign = trust<StandardSchema>(field);
    return new Schema(
      { kind: "standard", schema: foreign },
      (schema) => (input, run) => runStandard(foreign, schema, input, run),
    );
  }
  const cure =
    typeof field === "function"
      ? "Call the type, as in t.string()."
      : "Use t, a Model class or a Standard Schema.";
  throw new DefinitionError("not_a_schema", `${place} is not a schema. ${cure}`);
}

/** The schema of each field. */
export function schemasOf(fields: unknown): Record<string, Schema> {
  if (!isObject(fields) || fields instanceof Schema || Array.isArray(fields)) {
    throw new DefinitionError("not_a_schema", "The fields must be an object of names to schemas.");
  }
  return mapValues(fields, (field, name) =>
    field instanceof Schema ? field : schemaOf(field, `The field "${name}"`),
  );
}

/** Wraps a `Model` class or any Standard Schema, so that it takes modifiers. */
export function field<F extends Field>(schema: F): Schema<Infer<F>, Input<F>> {
  return trust(schemaOf(schema));
}
