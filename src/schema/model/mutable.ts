// Validated assignment, for models with the option `mutable`.
import { type Dictionary, setOwn } from "../../base/objects.js";
import { checkConditions } from "../core/field-rules.js";
import { type Member, membersOf } from "../core/members.js";
import { noteOn } from "../core/notes.js";
import { execute } from "../core/parse.js";
import { FAILED, type Run } from "../core/run.js";
import type { ObjectSchema } from "../core/schema.js";
import { runCheck } from "../core/validators.js";
import { unwrap } from "../errors/errors.js";
import { concealAlike } from "../secrecy/conceal.js";
import { SecretsWithin } from "../secrecy/secrets-in.js";
import { runReplacement } from "../types/container.js";

/** What any change to settings does. */
export function refuseChange(): never {
  throw new TypeError("Settings are frozen and cannot be changed");
}

function runAssignment(
  instance: object,
  values: Dictionary,
  schema: ObjectSchema,
  { key, schema: field }: Member,
  input: unknown,
  run: Run,
): unknown {
  const { options } = schema.type;
  run.model = options;
  run.data = values;
  run.secrets.push(new SecretsWithin(instance));
  concealAlike(values, instance);
  if (field.modifiers.frozen)
    return run.report({ code: "frozen_field", message: "cannot be assigned" }, [key]);
  const value = runReplacement(field, key, input, run, instance);
  if (value === FAILED) return FAILED;
  const previous = values[key];
  setOwn(values, key, value);
  const isValid =
    checkConditions(schema, values, run) &&
    (!options.check || runCheck(schema, instance, run, options.check) !== FAILED);
  if (isValid) return value;
  setOwn(values, key, previous);
  return FAILED;
}

/** Turns an object's fields into accessors that validate each assignment, and leave it whole if one is bad. */
export function defineMutable(instance: object, schema: ObjectSchema): void {
  const values: Dictionary = { ...instance };
  const notes = noteOn(instance);
  notes.isMutable = true;
  for (const member of membersOf(schema.type)) {
    const { key } = member;
    Object.defineProperty(instance, key, {
      enumerable: true,
      configurable: true,
      get: () => values[key],
      set(input: unknown): void {
        if (notes.isDeeplyFrozen) refuseChange();
        const assign = (value: unknown, run: Run): unknown =>
          runAssignment(instance, values, schema, member, value, run);
        unwrap(execute(assign, input, { byName: true }, schema));
        notes.unset = notes.unset?.filter((name) => name !== key);
      },
    });
  }
}
