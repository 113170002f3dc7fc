import { nearest } from "../../base/nearest.js";
import { type Dictionary, getOwn, isObject, isPlainObject, setOwn, trust } from "../../base/objects.js";
import { processEnvironment } from "../../base/platform.js";
import { quote } from "../../base/text.js";
import type { ObjectType } from "../core/definition.js";
import { type Member, membersOf } from "../core/members.js";
import { inputPaths, readAttributes, readMember } from "../core/read-member.js";
import { FAILED, type Run } from "../core/run.js";
import type { Schema } from "../core/schema.js";
import { callValidator } from "../core/validators.js";
import { schemaOfInstance } from "../model/instance.js";
import { failShape } from "./container.js";

// Reads the input of an object where that takes more than looking a key up.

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
  // The loader of settings has already dealt with old names.
  const oldName = run.origins
    ? undefined
    : oldNamesOf(member).find((name) => getOwn(input, name) !== undefined);
  if (oldName === undefined) return value;
  const message = `was given as ${quote(oldName)}, which is its old name`;
  run.warnings.push({ code: "deprecated", path: [...run.path, member.key], message });
  return value === undefined ? input[oldName] : value;
}

const oldNamesOf = ({ schema }: Member): readonly string[] => schema.modifiers.renamedFrom?.names ?? [];

/** Warns that a deprecated field was set, if it is one. */
export function warnIfDeprecated({ key, schema }: Member, run: Run): void {
  const deprecated = schema.modifiers.meta?.deprecated;
  if (!deprecated) return;
  const message = deprecated === true ? "is deprecated" : `is deprecated: ${deprecated}`;
  run.warnings.push({ code: "deprecated", path: [...run.path, key], message });
}

/** Keeps, drops or refuses each key of the input that is no field. Says whether all is well. */
export function runExtras(type: ObjectType, input: Dictionary, values: Dictionary, run: Run): boolean {
  const before = run.issues.length;
  const known = new Set(
    membersOf(type).flatMap((member) => [
      ...inputPaths(member, run).map(([head]) => String(head)),
      ...oldNamesOf(member),
    ]),
  );
  for (const key of Object.keys(input)) {
    if (known.has(key) || input[key] === undefined) continue;
    const keeps = run.origins?.keepsExtra(run, key);
    // An extra key may not take the place of a field, a getter or a method.
    const isTaken =
      Object.hasOwn(type.fields, key) || (type.model !== undefined && key in type.model.prototype);
    if ((keeps ?? type.options.extra === "allow") && !isTaken) setOwn(values, key, input[key]);
    else if (keeps === undefined && type.options.extra === "forbid") {
      const near = nearest(key, known);
      run.report(
        { code: "extra_forbidden", message: "is not a field", hint: near && `did you mean ${near}?` },
        [key],
      );
    }
  }
  return run.issues.length === before;
}
