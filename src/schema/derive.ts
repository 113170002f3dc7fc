// What `pick`, `omit` and `partial` make a class from.
import { DefinitionError } from "../base/definition-error.js";
import { mapValues } from "../base/objects.js";
import { OPTIONS, RULES } from "./class-keys.js";
import type { ModelOptions } from "./definition.js";
import type { BaseModel } from "./model.js";
import type { Schema } from "./schema.js";

type Derived = [parent: typeof BaseModel, fields: Record<string, Schema>, options: ModelOptions<unknown>];

/** A class of the same kind with other fields. What may rely on the original's fields is left behind. */
function derived(model: typeof BaseModel, fields: Record<string, Schema>): Derived {
  const { check, serialize, title, description, ...options } = model[OPTIONS];
  let root = model;
  while (!Object.hasOwn(root, RULES)) root = Object.getPrototypeOf(root);
  return [root, fields, options];
}

function selected(model: typeof BaseModel, names: readonly string[], keepsNamed: boolean): Derived {
  const stranger = names.find((name) => !Object.hasOwn(model.fields, name));
  if (stranger !== undefined)
    throw new DefinitionError("unknown_field", `${model.name || "The model"} has no field "${stranger}".`);
  const kept = Object.entries(model.fields).filter(([name]) => names.includes(name) === keepsNamed);
  return derived(model, Object.fromEntries(kept));
}

/** With only the named fields. */
export function picked(model: typeof BaseModel, names: readonly string[]): Derived {
  return selected(model, names, true);
}

/** With all but the named fields. */
export function omitted(model: typeof BaseModel, names: readonly string[]): Derived {
  return selected(model, names, false);
}

/** With every field optional, and no defaults. */
export function partial(model: typeof BaseModel): Derived {
  return derived(
    model,
    mapValues(model.fields, (schema) => schema.modified({ default: undefined }).optional()),
  );
}
