// Whether a schema can do without input.
import type { Step } from "./definition.js";
import type { Schema } from "./schema.js";

/** Whether the schema has a modifier of this kind. */
export function hasStep(schema: Schema, kind: Step["kind"]): boolean {
  return schema.modifiers.steps?.some((step) => step.kind === kind) ?? false;
}

/** The schema that a `secret`, `json` or `lazy` wraps. */
export function innerOf({ type }: Schema): Schema | undefined {
  if (type.kind === "lazy") return type.get();
  return type.kind === "secret" || type.kind === "json" ? type.inner : undefined;
}

/** Whether the schema may have something to give when there is no input. Only running it tells for sure. */
export function acceptsAbsence(schema: Schema): boolean {
  const { type } = schema;
  if (schema.modifiers.default || hasStep(schema, "optional") || type.kind === "standard") return true;
  if (type.kind === "union") return type.branches.some(acceptsAbsence);
  const inner = innerOf(schema);
  return inner !== undefined && acceptsAbsence(inner);
}
