import { DefinitionError } from "../../base/definition-error.js";
import { nearest } from "../../base/nearest.js";
import { type Dictionary, getOwn, isObject, isPlainObject, setOwn, trust } from "../../base/objects.js";
import { Secret } from "../../secrets/secret.js";
import { branchOf } from "../core/branch.js";
import type { ObjectType } from "../core/definition.js";
import { coreOf, holdsSecret, isReshaped } from "../core/inspect.js";
import { membersOf } from "../core/members.js";
import { noteOn, notesOf } from "../core/notes.js";
import { execute } from "../core/parse.js";
import { FAILED, type Run } from "../core/run.js";
import type { Schema } from "../core/schema.js";
import { runCheck } from "../core/validators.js";
import { unwrap } from "../errors/errors.js";
import { failShape, runPart } from "../types/container.js";
import { deepFreeze } from "./freeze.js";
import { finishObject, schemaOfInstance } from "./instance.js";

/** New values for some fields. A group takes changes of its own, and a secret its bare value. */
export type Changes<T> = {
  readonly [K in keyof T as T[K] extends (...args: never[]) => unknown ? never : K]?:
    | Change<T[K]>
    | undefined;
};

type Change<T> =
  T extends Secret<infer Value>
    ? T | Value
    : T extends number | bigint | Date | RegExp | Uint8Array
      ? T | string
      : T extends ReadonlySet<infer Item> | readonly (infer Item)[]
        ? T | readonly Change<Item>[]
        : T extends string | boolean
          ? T
          : T extends object
            ? Changes<T>
            : T;

/** The object schema of a group that `change` can be laid over, as opposed to replacing it. */
function groupOf(schema: Schema, current: unknown, change: unknown): Schema | undefined {
  if (!isObject(current) || !isPlainObject(change) || isReshaped(schema)) return undefined;
  const { type } = schema;
  if (type.kind === "lazy") return groupOf(type.get(), current, change);
  if (type.kind === "object") return schemaOfInstance(current) ?? schema;
  const keepsTag =
    type.kind === "taggedUnion" && (change[type.tag] ?? current[type.tag]) === current[type.tag];
  const variant = keepsTag ? branchOf(schema, current) : undefined;
  return variant && groupOf(variant, current, change);
}

function runChange(schema: Schema, key: string, current: unknown, change: unknown, run: Run): unknown {
  const group = groupOf(schema, current, change);
  if (!group) return runPart(schema, key, change, run);
  const { strict } = run;
  if (schema.modifiers.strict || coreOf(schema).modifiers.strict) run.strict = true;
  run.path.push(key);
  let value = runChanges(group, trust(current), trust(change), run);
  for (const step of schema.modifiers.steps ?? []) {
    if (step.kind === "check" && value !== FAILED)
      value = runCheck(schema, value, run, step.fn, step.message);
  }
  run.path.pop();
  run.strict = strict;
  return value;
}

function copyExtras(
  type: ObjectType,
  original: Dictionary,
  changes: Dictionary,
  values: Dictionary,
  run: Run,
): void {
  const { fields, options, model } = type;
  for (const [key, value] of Object.entries({ ...original, ...changes })) {
    if (Object.hasOwn(fields, key) || value === undefined) continue;
    // An extra key may not take the place of a getter or a method.
    const isFree = options.extra === "allow" && !(model && key in model.prototype);
    if (isFree || Object.hasOwn(original, key)) setOwn(values, key, value);
    else {
      const near = nearest(key, Object.keys(fields));
      run.report(
        { code: "extra_forbidden", message: "is not a field", hint: near && `did you mean ${near}?` },
        [key],
      );
    }
  }
}

function runChanges(schema: Schema, original: Dictionary, changes: Dictionary, run: Run): unknown {
  const type = trust<ObjectType>(schema.type);
  const { unset, concealed } = notesOf(original) ?? {};
  const { model, data, issues } = run;
  const before = issues.length;
  const values: Dictionary = {};
  run.model = type.options;
  run.data = values;
  for (const { key, schema: field } of membersOf(type)) {
    const current = getOwn(original, key);
    if (current instanceof Secret || holdsSecret(field) || concealed?.has(key)) run.secrets.push(current);
    const value = Object.hasOwn(changes, key) ? runChange(field, key, current, changes[key], run) : current;
    if (value !== undefined && value !== FAILED) setOwn(values, key, value);
  }
  copyExtras(type, original, changes, values, run);
  const stillUnset = unset?.filter((key) => !Object.hasOwn(changes, key));
  const result = issues.length > before ? FAILED : finishObject(schema, values, stillUnset, run);
  if (concealed && isObject(result)) noteOn(result).concealed = concealed;
  run.model = model;
  run.data = data;
  return result;
}

/** A new instance with some fields changed. The changes are validated, and the rules across fields run again. */
export function copy<T extends object>(instance: T, changes: Changes<NoInfer<T>> = {}): T {
  const schema = schemaOfInstance(instance);
  if (!schema)
    throw new DefinitionError("not_a_schema", "copy takes an instance of a Model or Settings class.");
  const result = unwrap(
    execute<T>(
      (input, run) =>
        isPlainObject(input) || schemaOfInstance(input)
          ? runChanges(schema, trust(instance), trust(input), run)
          : failShape(schema, "model_type", "expected an object", input, run),
      changes,
      { byName: true },
      schema,
    ),
  );
  if (notesOf(instance)?.isDeeplyFrozen) {
    noteOn(result).isDeeplyFrozen = true;
    deepFreeze(result);
  }
  return result;
}
