import type { Step, Type } from "./definition.js";
import type { Schema } from "./schema.js";

// Whether a schema can do without input.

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

// Questions that can be answered from a schema's description alone.

/** Whether a validator may have replaced the value with one of another type. */
export function isReshaped(schema: Schema): boolean {
  return hasStep(schema, "transform") || hasStep(schema, "wrap");
}

/** The schema inside any number of `secret`, `json` and `lazy`. */
export function coreOf(schema: Schema): Schema {
  const inner = innerOf(schema);
  return inner ? coreOf(inner) : schema;
}

/** The schemas directly inside a type. */
export function childrenOf(type: Type): readonly Schema[] {
  switch (type.kind) {
    case "secret":
    case "json":
      return [type.inner];
    case "lazy":
      return [type.get()];
    case "array":
    case "set":
      return [type.item];
    case "tuple":
      return type.items;
    case "record":
      return [type.value];
    case "object":
      return Object.values(type.fields);
    case "union":
      return type.branches;
    case "taggedUnion":
      return type.variants;
    default:
      return [];
  }
}

/** The search for a secret gives up, and assumes one, if `lazy` keeps making new schemas. */
const MAX_SCHEMAS = 10_000;
const secretHolders = new WeakMap<Type, boolean>();

/** Whether the schema is a secret or has one anywhere inside it. */
export function holdsSecret({ type: root }: Schema): boolean {
  let holds = secretHolders.get(root);
  if (holds !== undefined) return holds;
  const types = new Set([root]);
  for (const type of types) {
    holds = type.kind === "secret" || types.size > MAX_SCHEMAS;
    if (holds) break;
    for (const child of childrenOf(type)) types.add(child.type);
  }
  secretHolders.set(root, holds === true);
  return holds === true;
}

/** The name of a model: its title, or else its class's name. */
export function titleOf({ type }: Schema): string | undefined {
  return type.kind === "object" ? (type.options.title ?? (type.model?.name || undefined)) : undefined;
}
