// Makes instances of `Model` classes from fields that are already valid.
import { type Dictionary, isObject, setOwn, trust } from "../base/objects.js";
import type { ModelConstructor, ObjectType } from "./definition.js";
import { unwrap } from "./errors.js";
import { SCHEMA } from "./field.js";
import { membersOf } from "./members.js";
import { noteOn } from "./notes.js";
import { execute } from "./parse.js";
import { FAILED, type Run } from "./run.js";
import type { Schema } from "./schema.js";
import { runCheck } from "./steps.js";
import { runPart } from "./types/container.js";

/** The schema of the class that made a value, if a `Model` class did. */
export function schemaOfInstance(value: unknown): Schema | undefined {
  const maker: unknown = isObject(value) ? Object.getPrototypeOf(value)?.constructor : undefined;
  return typeof maker === "function" && SCHEMA in maker ? trust(maker[SCHEMA]) : undefined;
}

function runAssignment(
  instance: object,
  values: Dictionary,
  schema: Schema,
  key: string,
  input: unknown,
  run: Run,
): unknown {
  const { fields, options } = trust<ObjectType>(schema.type);
  const field = trust<Schema>(fields[key]);
  run.model = options;
  run.data = values;
  run.secrets.push(
    ...Object.keys(fields)
      .filter((name) => fields[name]?.type.kind === "secret")
      .map((name) => values[name]),
  );
  if (field.modifiers.frozen)
    return run.report({ code: "frozen_field", message: "cannot be assigned" }, [key]);
  const value = runPart(field, key, input, run);
  if (value === FAILED) return FAILED;
  const previous = values[key];
  setOwn(values, key, value);
  if (!options.check || runCheck(schema, instance, run, options.check) !== FAILED) return value;
  setOwn(values, key, previous);
  return FAILED;
}

/** Gives an object its fields as accessors that validate each assignment, and leave it whole if one is bad. */
function defineMutable(instance: object, given: Dictionary, schema: Schema): void {
  const values = { ...given };
  for (const { key } of membersOf(trust(schema.type))) {
    Object.defineProperty(instance, key, {
      enumerable: true,
      configurable: true,
      get: () => values[key],
      set(input: unknown): void {
        unwrap(
          execute(
            (value, run) => runAssignment(instance, values, schema, key, value, run),
            input,
            undefined,
            schema,
          ),
        );
        const notes = noteOn(instance);
        notes.unset = notes.unset?.filter((name) => name !== key);
      },
    });
  }
}

/** Puts valid fields on a new instance. */
export function fill(instance: object, values: Dictionary, schema: Schema): void {
  noteOn(instance);
  for (const key of Object.keys(values)) setOwn(trust(instance), key, values[key]);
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
  validFields = values;
  try {
    return new model(values);
  } finally {
    validFields = undefined;
  }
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
  if (unset) noteOn(result).unset = unset;
  // Frozen here and not in the constructor, so that a subclass can still add fields of its own.
  if (model) Object.freeze(result);
  return options.check ? runCheck(schema, result, run, options.check) : result;
}
