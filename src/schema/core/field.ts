// Turns anything that may stand as a field into a schema.
import { DefinitionError } from "../../base/definition-error.js";
import { type Dictionary, isObject, trust } from "../../base/objects.js";
import { standardSchemaOf } from "../types/standard.js";
import type { Field, Infer, Input } from "./infer.js";
import { Schema } from "./schema.js";

/** The static property under which a `Model` class keeps its schema. */
export const SCHEMA: unique symbol = Symbol.for("basesettings.schema");

/** The schema of a schema, a `Model` class or a Standard Schema. `place` names it in the error. */
export function schemaOf(field: unknown, place: string = "The argument"): Schema {
  if (field instanceof Schema) return field;
  return typeof field === "function" && SCHEMA in field
    ? trust(field[SCHEMA])
    : standardSchemaOf(field, place);
}

/** The schema of each field. */
export function schemasOf(fields: unknown): Record<string, Schema> {
  if (!isObject(fields) || fields instanceof Schema || Array.isArray(fields))
    throw new DefinitionError("not_a_schema", "The fields must be an object of names to schemas.");
  const schemas: Dictionary = { ...fields };
  for (const name in schemas) {
    if (!(schemas[name] instanceof Schema) && Object.hasOwn(schemas, name))
      schemas[name] = schemaOf(schemas[name], `The field "${name}"`);
  }
  return trust(schemas);
}

/** Wraps a `Model` class or any Standard Schema, so that it takes modifiers. */
export function field<F extends Field>(schema: F): Schema<Infer<F>, Input<F>> {
  return trust(schemaOf(schema));
}
