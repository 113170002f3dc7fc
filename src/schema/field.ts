// Turns anything that may stand as a field into a schema.
import { DefinitionError } from "../base/definition-error.js";
import { isObject, mapValues, trust } from "../base/objects.js";
import type { Field, Infer, Input } from "./infer.js";
import { Schema } from "./schema.js";
import type { StandardSchema } from "./standard.js";
import { runStandard } from "./standard-field.js";

/** The static property under which a `Model` class keeps its schema. */
export const SCHEMA: unique symbol = Symbol.for("basesettings.schema");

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
