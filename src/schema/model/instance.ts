// Makes instances of `Model` classes from fields that are already valid.

import { type Dictionary, getOwn, isObject, keysOf, setOwn } from "../../base/objects.js";
import type { ModelConstructor, ObjectType } from "../core/definition.js";
import { SCHEMA } from "../core/field.js";
import { noteOn, notesOf } from "../core/notes.js";
import type { Run } from "../core/run.js";
import { type ObjectSchema, Schema } from "../core/schema.js";
import { runCheck } from "../core/validators.js";
import { concealAlike, hideFromJson } from "../secrecy/conceal.js";
import { borrow } from "../secrecy/ownership.js";
import { defineMutable } from "./mutable.js";

/** Whether a schema is that of `t.object` or of a `Model` class. */
export function isObjectSchema(schema: unknown): schema is ObjectSchema {
  return schema instanceof Schema && schema.type.kind === "object";
}

/** The schema of the class that made a value, if a `Model` class did. */
export function schemaOfInstance(value: unknown): ObjectSchema | undefined {
  const maker: unknown = isObject(value) ? Object.getPrototypeOf(value)?.constructor : undefined;
  const schema = typeof maker === "function" && SCHEMA in maker ? maker[SCHEMA] : undefined;
  return isObjectSchema(schema) ? schema : undefined;
}

/** Puts valid fields on a new instance. */
export function fill(instance: object, values: object, schema: ObjectSchema): void {
  noteOn(instance);
  for (const key of keysOf(values)) setOwn(instance, key, getOwn(values, key));
  concealAlike(instance, values);
  if (schema.type.options.mutable) defineMutable(instance, schema);
}

/**
 * Calls a class's constructor with valid fields. They wait on the class's own type, and are not only the
 * argument, since a subclass may pass anything to `super`.
 */
export function construct(type: ObjectType, model: ModelConstructor, values: Dictionary): object {
  const outer = type.validFields;
  type.validFields = values;
  try {
    return new model(values);
  } finally {
    type.validFields = outer;
  }
}

/** Frozen here and not in the constructor, so that a subclass can still add fields of its own. */
function freezeInstance(instance: object, isForSettings: boolean): void {
  if (!Object.hasOwn(instance, "toJSON")) Object.freeze(instance);
  // What settings must hide is known only once the load is over, which then freezes them.
  else if (!isForSettings) {
    hideFromJson(instance);
    Object.freeze(instance);
  }
}

/** Makes the result of an object or a model from its valid fields, and runs its rule across fields. */
export function finishObject(
  schema: ObjectSchema,
  values: Dictionary,
  unset: readonly string[] | undefined,
  run: Run,
): unknown {
  const { model, options } = schema.type;
  const result = model ? construct(schema.type, model, values) : values;
  if (!model && options.mutable) defineMutable(result, schema);
  // Of plain data from `parse`, only defaults need a note, since what is absent is in no dump anyway.
  if (unset && (model || options.mutable || run.origins || unset.some((key) => Object.hasOwn(values, key))))
    noteOn(result).unset = unset;
  if (model) freezeInstance(result, run.isForSettings);
  // What a subclass's constructor has added is its own.
  if (model && run.isForSettings)
    for (const [key, part] of Object.entries(result)) if (!Object.hasOwn(values, key)) borrow(part, run);
  return options.check ? runCheck(schema, result, run, options.check) : result;
}

/**
 * Makes an instance that came from `new` the same as one that was parsed or loaded for it. Properties that a
 * subclass declares are left writable, since its own constructor has yet to set them.
 */
export function fillFromNew(instance: object, created: object, schema: ObjectSchema): void {
  const { fields, options } = schema.type;
  fill(instance, created, schema);
  Object.assign(noteOn(instance), notesOf(created));
  if (Object.hasOwn(instance, "toJSON")) hideFromJson(instance);
  if (options.extra === "allow" || options.mutable) Object.freeze(instance);
  else {
    for (const key of keysOf(instance))
      if (Object.hasOwn(fields, key))
        Object.defineProperty(instance, key, { writable: false, configurable: false });
    Object.preventExtensions(instance);
  }
}
