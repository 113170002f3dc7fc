import { DefinitionError } from "../../base/definition-error.js";
import { readJson } from "../../base/json.js";
import { isObject, isPlainObject, type Key, trust } from "../../base/objects.js";
import { FAILED, type Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import type { StandardResult, StandardSchema } from "../core/standard.js";
import { callValidator, Validated } from "../core/validators.js";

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

/** Validates with a foreign schema. `schema` is the one of ours that wraps it. */
function runStandard(foreign: StandardSchema, schema: Schema, input: unknown, run: Run): unknown {
  if (input instanceof Validated) return input.value;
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
      { code: "value_error", message, input: keys.length > 0 ? undefined : input, mayQuoteSecrets: true },
      keys,
    );
  }
  return FAILED;
}

/** The schema that wraps a Standard Schema. Throws for anything else, which `place` names. */
export function standardSchemaOf(field: unknown, place: string): Schema {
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
      : isPlainObject(field)
        ? "For a group of fields, wrap it: t.object({ … })."
        : "Use t, a Model class or a Standard Schema.";
  throw new DefinitionError("not_a_schema", `${place} is not a schema. ${cure}`);
}
