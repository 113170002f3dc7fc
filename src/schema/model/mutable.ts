// Validated assignment, for models with the option `mutable`.
import { type Dictionary, setOwn, trust } from "../../base/objects.js";
import type { ObjectType } from "../core/definition.js";
import { membersOf } from "../core/members.js";
import { noteOn } from "../core/notes.js";
import { execute } from "../core/parse.js";
import { FAILED, type Run } from "../core/run.js";
import type { Schema } from "../core/schema.js";
import { runCheck } from "../core/validators.js";
import { unwrap } from "../errors/errors.js";
import { runPart } from "../types/container.js";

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
export function defineMutable(instance: object, given: Dictionary, schema: Schema): void {
  const values = { ...given };
  const notes = noteOn(instance);
  for (const { key } of membersOf(trust(schema.type))) {
    Object.defineProperty(instance, key, {
      enumerable: true,
      configurable: true,
      get: () => values[key],
      set(input: unknown): void {
        if (notes.isDeeplyFrozen) throw new TypeError("Settings are frozen and cannot be changed");
        unwrap(
          execute(
            (value, run) => runAssignment(instance, values, schema, key, value, run),
            input,
            { byName: true },
            schema,
          ),
        );
        notes.unset = notes.unset?.filter((name) => name !== key);
      },
    });
  }
}
