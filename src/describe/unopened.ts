// Version 0.1.0 described another library's object as one value. `--check` still accepts the files that it wrote.
import { mapValues } from "../base/objects.js";
import type { Type } from "../schema/core/definition.js";
import { childrenOf, holdsSecret } from "../schema/core/inspect.js";
import { Schema } from "../schema/core/schema.js";
import type { Subject } from "./subject.js";

function withParts(type: Type, change: (part: Schema) => Schema): Type {
  if (type.kind === "standard") return { kind: type.kind, schema: type.schema };
  if (type.kind === "lazy") return { ...type, get: () => change(type.get()) };
  if ("inner" in type) return { ...type, inner: change(type.inner) };
  if ("item" in type) return { ...type, item: change(type.item) };
  if ("items" in type) return { ...type, items: type.items.map(change) };
  if ("value" in type) return { ...type, value: change(type.value) };
  if ("fields" in type) return { ...type, fields: mapValues(type.fields, change) };
  if ("branches" in type) return { ...type, branches: type.branches.map(change) };
  return "variants" in type ? { ...type, variants: type.variants.map(change) } : type;
}

/** The same settings, to be described with no look inside the schemas of other libraries. */
export function unopened({ schema: top, classes }: Subject): Subject {
  const schemas = new Map<Schema, Schema>();
  // Schemas that share a type must go on sharing it, or it would be defined twice.
  const types = new Map<Type, Type>();
  const close = (schema: Schema): Schema => {
    // Only its outline says which parts of a foreign schema are secret.
    if (childrenOf(schema.type).length === 0 || (schema.type.kind === "standard" && holdsSecret(schema)))
      return schema;
    const type = types.get(schema.type) ?? withParts(schema.type, close);
    const closed =
      schemas.get(schema) ?? new Schema(type, () => (input, run) => schema.run(input, run), schema.modifiers);
    types.set(schema.type, type);
    schemas.set(schema, closed);
    return closed;
  };
  return {
    schema: close(top),
    classes: classes.map(({ schema, options }) => ({ schema: close(schema), options })),
  };
}
