import { type Dictionary, isObject, setOwn, trust } from "../../base/objects.js";
import type { ModelConstructor, ObjectType } from "../core/definition.js";
import { SCHEMA } from "../core/field.js";
import { noteOn, notesOf } from "../core/notes.js";
import type { Run } from "../core/run.js";
import type { Schema } from "../core/schema.js";
import { runCheck } from "../core/validators.js";
import { defineMutable } from "./mutable.js";

// Makes instances of `Model` classes from fields that are already valid.

/** The schema of the class that made a value, if a `Model` class did. */
export function schemaOfInstance(value: unknown): Schema | undefined {
  const maker: unknown = isObject(value) ? Object.getPrototypeOf(value)?.constructor : undefined;
  return typeof maker === "function" && SCHEMA in maker ? trust(maker[SCHEMA]) : undefined;
}

/** Puts valid fields on a new instance. */
export function fill(instance: object, values: Dictionary, schema: Schema): void {
  noteOn(instance);
  for (const key in values) if (Object.hasOwn(values, key)) setOwn(trust(instance), key, values[key]);
  if (trust<ObjectType>(schema.type).options.mutable) defineMutable(instance, values, schema);
}

let validFields: Dictionary | undefined;

/** For a `Model` constructor: the fields that `construct` is handing to it, if that is who called. */
export function takeValidFields(): Dictionary | undefined {
  const values = validFields;
  validFields = undefined;
  return values;
}

function construct(model: ModelConstructor, values: Dictionary): object {
  // A subclass's constructor may parse another model before it calls `super`.
  const outer = validFields;
  validFields = values;
  try {
    return new model(values);
  } finally {
    validFields = outer;
  }
}

function hasAny(values: Dictionary, keys: readonly string[]): boolean {
  return keys.some((key) => Object.hasOwn(values, key));
}

/** Makes the result of an object or a model from its valid fields, and runs its rule across fields. */
export function finishObject(
  schema: Schema,
  values: Dictionary,
  unset: readonly string[] | undefined,
  run: Run,
): unknown {
  const { model, options } = trust<ObjectType>(schema.type);
  const result = model ? construct(model, values) : values;
  if (!model && options.mutable) defineMutable(result, values, schema);
  // Of plain data from `parse`, only defaults need a note, since what is absent is in no dump anyway.
  if (unset && (model || options.mutable || run.origins || hasAny(values, unset)))
    noteOn(result).unset = unset;
  // Frozen here and not in the constructor, so that a subclass can still add fields of its own.
  if (model) Object.freeze(result);
  return options.check ? runCheck(schema, result, run, options.check) : result;
}

/**
 * Freezes an instance from inside the base constructor. Properties that a subclass declares are left
 * writable, since its own constructor has yet to set them.
 */
function freezeEarly(instance: object, { fields, options }: ObjectType): void {
  if (options.extra === "allow" || options.mutable) Object.freeze(instance);
  else {
    for (const key of Object.keys(instance))
      if (Object.hasOwn(fields, key))
        Object.defineProperty(instance, key, { writable: false, configurable: false });
    Object.preventExtensions(instance);
  }
}

/** Makes an instance that came from `new` the same as one that was parsed or loaded for it. */
export function fillFromNew(instance: object, created: object, schema: Schema): void {
  fill(instance, { ...created }, schema);
  Object.assign(noteOn(instance), notesOf(created));
  freezeEarly(instance, trust(schema.type));
}
