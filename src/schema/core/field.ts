// Turns anything that may stand as a field into a schema.
import { DefinitionError } from "../../base/definition-error.js";
import { isObject, mapValues } from "../../base/objects.js";
import { standardSchemaOf } from "../types/standard.js";
import type { Field, Infer, Input } from "./infer.js";
import { Schema } from "./schema.js";

/** The static property under which a `Model` class keeps its schema. */
export const SCHEMA: unique symbol = Symbol.for("basesettings.schema");

/** The schema of a schema, a `Model` class or a Standard Schema. `place` names it in the error. */
export function schemaOf(field: unknown, place: string = "The argument"): Schema {
  if (field instanceof Schema) return field;
  const own = typeof field === "function" && SCHEMA in field ? field[SCHEMA] : undefined;
  return own instanceof Schema ? own : standardSchemaOf(field, place);
}

/** The schema of each field. */
export function schemasOf(fields: unknown): Record<string, Schema> {
  if (!isObject(fields) || fields instanceof Schema || Array.isArray(fields))
    throw new DefinitionError("not_a_schema", "The fields must be an object of names to schemas.");
  return mapValues(fields, (field, name) => schemaOf(field, `The field "${name}"`));
}

/** Wraps a `Model` class or any Standard Schema, so that it takes modifiers. */
export function field<F extends Field>(schema: F): Schema<Infer<F>, Input<F>>;
export function field(schema: Field): Schema {
  return schemaOf(schema);
}
