import { DefinitionError } from "../../base/definition-error.js";
import { getOwn, isObject } from "../../base/objects.js";
import type { ObjectType } from "../core/definition.js";
import { schemasOf } from "../core/field.js";
import type { Schema } from "../core/schema.js";

function hasGetter(prototype: unknown, name: string): boolean {
  if (!isObject(prototype)) return false;
  const property = Object.getOwnPropertyDescriptor(prototype, name);
  return property ? property.get !== undefined : hasGetter(Object.getPrototypeOf(prototype), name);
}

function declaredOn(model: unknown): Record<string, Schema> {
  if (typeof model !== "function" || !("computed" in model)) return {};
  return { ...declaredOn(Object.getPrototypeOf(model)), ...schemasOf(model.computed) };
}

/** The getters that a model's dumps include: those that it and its ancestors name in `static computed`. */
export function computedOf({ model, fields }: ObjectType): [string, Schema][] {
  if (!model?.computed) return [];
  const computed = Object.entries(declaredOn(model));
  const owner = model.name || "The model";
  for (const [name] of computed) {
    if (getOwn(fields, name))
      throw new DefinitionError("duplicate_name", `${owner} has "${name}" both as a field and as computed.`);
    if (!hasGetter(model.prototype, name))
      throw new DefinitionError("unknown_field", `${owner} has no getter for the computed field "${name}".`);
  }
  return computed;
}
