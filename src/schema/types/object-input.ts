// Reads the input of an object where that takes more than looking a key up.
import { type Dictionary, isObject, isPlainObject, trust } from "../../base/objects.js";
import { processEnvironment } from "../../base/platform.js";
import type { ObjectType } from "../definition.js";
import { schemaOfInstance } from "../instance.js";
import { type Member, membersOf } from "../members.js";
import { readAttributes, readMember } from "../read-member.js";
import { FAILED, type Run } from "../run.js";
import type { Schema } from "../schema.js";
import { callValidator } from "../validators.js";
import { failShape } from "./container.js";
import { warnIfDeprecated } from "./deprecated.js";

function hasFields(input: unknown, { options }: ObjectType): input is Dictionary {
  if (isPlainObject(input)) return true;
  if (!isObject(input) || Array.isArray(input)) return false;
  return (
    options.fromAttributes === true || schemaOfInstance(input) !== undefined || input === processEnvironment()
  );
}

/** What an object's fields are read from, once its `before` has run. */
export function fieldsIn(schema: Schema, given: unknown, run: Run): Dictionary | typeof FAILED {
  const type = trust<ObjectType>(schema.type);
  const { before, fromAttributes } = type.options;
  const input = before ? callValidator(schema, given, run, (ctx) => before(given, ctx)) : given;
  if (hasFields(input, type)) return fromAttributes ? readAttributes(membersOf(type), input, run) : input;
  return input === FAILED ? FAILED : failShape(schema, "model_type", "expected an object", input, run);
}

/** The input for a field that is not plain. */
export function inputOf(member: Member, input: Dictionary, run: Run): unknown {
  const value = readMember(member, input, run);
  if (value !== undefined) warnIfDeprecated(member, run);
  return value;
}
