import { nearest } from "../../base/nearest.js";
import { type Dictionary, getOwn, isObject, isPlainObject, setOwn } from "../../base/objects.js";
import { processEnvironment } from "../../base/platform.js";
import { quote } from "../../base/text.js";
import type { ObjectType } from "../core/definition.js";
import { type Member, membersOf } from "../core/members.js";
import { hintAtAlias, inputPaths, readAttributes, readMember } from "../core/read-member.js";
import { FAILED, type Run } from "../core/run.js";
import type { ObjectSchema } from "../core/schema.js";
import { schemaOfInstance } from "../model/instance.js";
import { failShape, runPart } from "./container.js";

// Reads the input of an object where that takes more than looking a key up.

function hasFields(input: unknown, { options }: ObjectType): input is Dictionary {
  if (isPlainObject(input)) return true;
  if (!isObject(input) || Array.isArray(input)) return false;
  return (
    options.fromAttributes === true || schemaOfInstance(input) !== undefined || input === processEnvironment()
  );
}

/** What an object's fields are read from, where the input is no plain object. */
export function fieldsIn(schema: ObjectSchema, input: unknown, run: Run): Dictionary | typeof FAILED {
  const { type } = schema;
  if (!hasFields(input, type)) return failShape(schema, "model_type", "expected an object", input, run);
  return type.options.fromAttributes ? readAttributes(membersOf(type), input, run) : input;
}

/** Validates one field, and puts it in `values` if it is valid. */
export function runMember(member: Member, raw: unknown, values: Dictionary, run: Run): unknown {
  const value = runPart(member.schema, member.key, raw, run, values);
  if (value === FAILED) {
    if (raw === undefined) hintAtAlias(member, run);
  } else if (value !== undefined) {
    if (member.isPlain) values[member.key] = value;
    else setOwn(values, member.key, value);
  }
  return value;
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

/** An extra key may not take the place of a field, a getter or a method. */
export function isFreeKey({ fields, model }: ObjectType, key: string): boolean {
  return !Object.hasOwn(fields, key) && !(model && key in model.prototype);
}

/** Records that a key is none of the `known` ones. */
export function failExtra(key: string, known: Iterable<string>, run: Run): void {
  const near = nearest(key, known);
  run.report({ code: "extra_forbidden", message: "is not a field", hint: near && `did you mean ${near}?` }, [
    key,
  ]);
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
    if ((keeps ?? type.options.extra === "allow") && isFreeKey(type, key)) setOwn(values, key, input[key]);
    else if (keeps === undefined && type.options.extra === "forbid") failExtra(key, known, run);
    if (run.issues.length > before && run.isFull()) break;
  }
  return run.issues.length === before;
}
