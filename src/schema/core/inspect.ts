// Questions that can be answered from a schema's description alone.

import { type Key, listOf } from "../../base/objects.js";
import { isConcealable } from "../secrecy/conceal.js";
import type { Step, Type } from "./definition.js";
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

/** The schema of ours that shows the structure of another library's, if that is known. */
export function outlineIn({ type }: Schema, evenIfScalar: boolean = false): Schema | undefined {
  return type.kind === "standard" ? type.outline?.(evenIfScalar) : undefined;
}

/** Whether the schema may have something to give when there is no input. Only running it tells for sure. */
export function acceptsAbsence(schema: Schema): boolean {
  const { type } = schema;
  if (schema.modifiers.default || hasStep(schema, "optional") || type.kind === "standard") return true;
  if (type.kind === "union") return type.branches.some(acceptsAbsence);
  const inner = innerOf(schema);
  return inner !== undefined && acceptsAbsence(inner);
}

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
  if (type.kind === "lazy") return [type.get()];
  if (type.kind === "standard") return listOf(type.outline?.() ?? []);
  if ("inner" in type) return [type.inner];
  if ("item" in type) return [type.item];
  if ("items" in type) return type.items;
  if ("value" in type) return [type.value];
  if ("fields" in type) return Object.values(type.fields);
  if ("branches" in type) return type.branches;
  if ("variants" in type) return type.variants;
  return noChildren(type);
}

/** Does not compile for a type that keeps a schema under a key which `childrenOf` does not know. */
function noChildren<Leaf>(_: Leaf & (SchemasIn<Leaf> extends never ? unknown : never)): readonly Schema[] {
  return [];
}

type SchemasIn<Leaf> = Leaf extends unknown ? Extract<Leaf[keyof Leaf], Schema | readonly Schema[]> : never;

/** The schema of one field, value or item of a type. */
export function partSchema(type: Type | undefined, key: Key): Schema | undefined {
  if (type?.kind === "object") return Object.hasOwn(type.fields, key) ? type.fields[key] : undefined;
  if (type?.kind === "record") return type.value;
  if (type?.kind === "tuple") return type.items[Number(key)];
  return type && "item" in type ? type.item : undefined;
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

/** Whether a value is an instance of the schema's own model, which masks itself. */
export function isOwnInstance({ type }: Schema, value: unknown): boolean {
  return type.kind === "object" && type.model !== undefined && value instanceof type.model;
}

/** For a result that no holder has marked: whether one of the schema's validators may have made it from a secret. */
export function isMadeOfSecret(schema: Schema, value: unknown): boolean {
  if (!isConcealable(value) || !holdsSecret(schema)) return false;
  if (isReshaped(schema)) return !isOwnInstance(schema, value);
  const { type } = schema;
  // Which branch gave such a value cannot be told from the value.
  if (type.kind === "union") return type.branches.some((branch) => isMadeOfSecret(branch, value));
  const inner = type.kind === "taggedUnion" ? type.variantOf(value) : innerOf(schema);
  return inner !== undefined && isMadeOfSecret(inner, value);
}

/** The name of a model: its title, or else its class's name. */
export function titleOf({ type }: Schema): string | undefined {
  return type.kind === "object" ? (type.options.title ?? (type.model?.name || undefined)) : undefined;
}
