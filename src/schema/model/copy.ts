import { DefinitionError } from "../../base/definition-error.js";
import {
  copyData,
  type Dictionary,
  getOwn,
  isObject,
  isPlainObject,
  keysOf,
  setOwn,
} from "../../base/objects.js";
import type { Secret } from "../../secrets/secret.js";
import type { ObjectType } from "../core/definition.js";
import { coreOf, isReshaped } from "../core/inspect.js";
import type { Member } from "../core/members.js";
import { notesOf } from "../core/notes.js";
import { execute } from "../core/parse.js";
import { FAILED, type Run } from "../core/run.js";
import type { ObjectSchema, Schema } from "../core/schema.js";
import { runCheck } from "../core/validators.js";
import { unwrap } from "../errors/errors.js";
import { concealAlike, concealCopies, concealPart } from "../secrecy/conceal.js";
import { borrow } from "../secrecy/ownership.js";
import {
  hasConcealed,
  hasParts,
  isConcealed,
  partsOf,
  resolveSecrets,
  SecretsWithin,
} from "../secrecy/secrets-in.js";
import { failShape, runReplacement } from "../types/container.js";
import { failExtra, isFreeKey } from "../types/object-input.js";
import { type FieldReader, FieldSolver } from "./field-solver.js";
import { deepFreeze } from "./freeze.js";
import { finishObject, isObjectSchema, schemaOfInstance } from "./instance.js";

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
function groupOf(schema: Schema, current: Dictionary, change: Dictionary): ObjectSchema | undefined {
  if (isReshaped(schema)) return undefined;
  if (isObjectSchema(schema)) return schemaOfInstance(current) ?? schema;
  const { type } = schema;
  if (type.kind === "lazy") return groupOf(type.get(), current, change);
  const keepsTag =
    type.kind === "taggedUnion" && (change[type.tag] ?? current[type.tag]) === current[type.tag];
  const variant = keepsTag ? type.variantOf(current) : undefined;
  return variant && groupOf(variant, current, change);
}

/** Lays a change over a group. Gives nothing if the field is no group, or the change replaces it. */
function layOver({ key, schema }: Member, current: unknown, change: unknown, run: Run): unknown {
  if (!isObject(current) || !isPlainObject(change)) return undefined;
  const group = groupOf(schema, current, change);
  if (!group) return undefined;
  const { strict } = run;
  if (schema.modifiers.strict || coreOf(schema).modifiers.strict) run.strict = true;
  run.path.push(key);
  let value = runChanges(group, current, change, run);
  for (const step of schema.modifiers.steps ?? []) {
    if (step.kind === "check" && value !== FAILED)
      value = runCheck(schema, value, run, step.fn, step.message);
  }
  run.path.pop();
  run.strict = strict;
  return value;
}

/** Gives a result that another library has made anew the marks of the one that it stands for. */
function concealedAs(original: unknown, result: unknown): unknown {
  if (!hasParts(original) || !hasParts(result) || original === result) return result;
  concealAlike(result, original);
  for (const [key, item] of partsOf(result)) concealedAs(getOwn(original, key), item);
  return result;
}

/** Reads each field from the changes, or else keeps it. A derived default that nothing has set is worked out again. */
function changesReader(
  original: Dictionary,
  changes: Dictionary,
  unset: readonly string[],
  values: Dictionary,
  run: Run,
): FieldReader {
  return {
    isSet: ({ key }) => !unset.includes(key),
    read(member, hasRules) {
      const { key, schema } = member;
      const current = getOwn(original, key);
      const change = getOwn(changes, key);
      if (isConcealed(original, key)) concealPart(values, key);
      if (!Object.hasOwn(changes, key))
        return (hasRules ? layOver(member, current, {}, run) : undefined) ?? borrow(current, run);
      const earlier = isObject(current) && isPlainObject(change) ? notesOf(current)?.inputWith : undefined;
      if (earlier && schema.type.kind === "standard" && !isReshaped(schema))
        return concealedAs(current, runReplacement(schema, key, earlier(copyData(change)), run, values));
      // Another library's schema may hand back what it is given.
      const input = run.isForSettings && schema.type.kind === "standard" ? copyData(change) : change;
      const laidOver = layOver(member, current, change, run);
      if (laidOver !== undefined) return laidOver;
      const replacement = runReplacement(schema, key, input, run, values);
      // A list or a record may have been made from the old one, as by `[...settings.keys, key]`.
      if (hasConcealed(current)) concealCopies(replacement, resolveSecrets([new SecretsWithin(current)]));
      return replacement;
    },
  };
}

/** Adds the keys that are no field. Says whether all is well. */
function copyExtras(
  type: ObjectType,
  original: Dictionary,
  changes: Dictionary,
  values: Dictionary,
  run: Run,
): boolean {
  const before = run.issues.length;
  for (const key of new Set([...keysOf(original), ...keysOf(changes)])) {
    const isChanged = Object.hasOwn(changes, key);
    const value = isChanged ? changes[key] : borrow(original[key], run);
    if (Object.hasOwn(type.fields, key) || value === undefined) continue;
    if (isConcealed(original, key)) concealPart(values, key);
    if (Object.hasOwn(original, key) || (type.options.extra === "allow" && isFreeKey(type, key)))
      setOwn(values, key, isChanged && run.isForSettings ? copyData(value) : value);
    else failExtra(key, Object.keys(type.fields), run);
  }
  return run.issues.length === before;
}

function runChanges(schema: ObjectSchema, original: Dictionary, changes: Dictionary, run: Run): unknown {
  const { type } = schema;
  const earlier = notesOf(original)?.inputWith;
  if (earlier) return concealedAs(original, schema.run(earlier(copyData(changes)), run));
  const wasUnset = notesOf(original)?.unset;
  const unset = Object.keys(type.fields).filter((key) =>
    Object.hasOwn(changes, key)
      ? changes[key] === undefined
      : wasUnset?.includes(key) || !Object.hasOwn(original, key),
  );
  const outer = run.position();
  const found: Dictionary = {};
  run.model = type.options;
  run.enterData(found);
  const values = new FieldSolver(
    schema,
    found,
    changesReader(original, changes, unset, found, run),
    run,
  ).solve();
  const hasValidExtras = copyExtras(type, original, changes, values === FAILED ? found : values, run);
  const result = values !== FAILED && hasValidExtras ? finishObject(schema, values, unset, run) : FAILED;
  run.moveTo(outer);
  return result;
}

/**
 * A new instance with some fields changed. The changes are validated, derived defaults are worked out again,
 * and the rules across fields run again.
 */
export function copy<T extends object>(instance: T, changes: Changes<NoInfer<T>> = {}): T {
  const schema = schemaOfInstance(instance);
  if (!schema || !isObject(instance))
    throw new DefinitionError("not_a_schema", "copy takes an instance of a Model or Settings class.");
  const runCopy = (input: unknown, run: Run): unknown => {
    if (!isObject(input) || !(isPlainObject(input) || schemaOfInstance(input)))
      return failShape(schema, "model_type", "expected an object", input, run);
    run.isForSettings = notesOf(instance)?.isDeeplyFrozen === true;
    run.secrets.push(new SecretsWithin(instance));
    const result = runChanges(schema, instance, input, run);
    if (run.isForSettings) deepFreeze(result, run.borrowed);
    return result;
  };
  return unwrap(execute<T>(runCopy, changes, { byName: true }, schema));
}
