import { DefinitionError } from "../../base/definition-error.js";
import { type Dictionary, isPlainObject, setOwn } from "../../base/objects.js";
import { MASK } from "../../secrets/mask.js";
import type { LengthOptions } from "../core/definition.js";
import { schemaOf } from "../core/field.js";
import type { Field, Infer, Input } from "../core/infer.js";
import { FAILED, type Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import type { StandardSchema } from "../core/standard.js";
import { checkLength, checkLimits, LENGTH_RULES } from "./bounds.js";
import { failShape, keepSecrecy, runOrMiss, runPart } from "./container.js";

interface RecordOptions<Keys> extends LengthOptions {
  /** Validates each key. */
  keys?: Keys | undefined;
  /** With `false`, the highest layer that sets the record replaces those below it. */
  merge?: boolean | undefined;
}

type KeyOf<Keys> = Extract<Infer<Keys>, string | number>;

/** With a fixed set of keys, any of them may be absent. */
type RecordOf<K extends string | number, V> = string extends K
  ? Record<string, V>
  : number extends K
    ? Record<number, V>
    : { [P in K]?: V };

function runKey(keys: Schema, key: string, run: Run): string | typeof FAILED {
  const { strict, issues } = run;
  const before = issues.length;
  // A key is always text, so even a strict record converts it.
  run.strict = false;
  const value = runPart(keys, key, key, run, {});
  run.strict = strict;
  for (const rawIssue of issues.slice(before)) rawIssue.message = `bad key: ${rawIssue.message}`;
  return value === FAILED ? value : String(value);
}

function runEntries(
  value: Schema,
  keys: Schema | undefined,
  input: Dictionary,
  run: Run,
): Dictionary | typeof FAILED {
  const result: Dictionary = {};
  let hasFailed = false;
  for (const written of Object.keys(input)) {
    const before = run.issues.length;
    // So that a union does not prefer an object, which would drop some of these keys.
    run.fieldsSet++;
    let key = keys ? runKey(keys, written, run) : written;
    if (keys && key !== FAILED && Object.hasOwn(result, key)) {
      key = run.report({ code: "conflict", message: "is the same key as an earlier one" }, [written]);
    }
    run.path.push(written);
    const item = runOrMiss(value, input[written], run);
    run.path.pop();
    keepSecrecy(result, key === FAILED ? written : key, item, run);
    if (key !== FAILED && item !== FAILED) {
      if (item !== undefined) setOwn(result, key, item);
      continue;
    }
    hasFailed = true;
    // The keys of a secret record are part of the secret.
    if (run.secretDepth > 0)
      for (const rawIssue of run.issues.slice(before)) rawIssue.path[run.path.length] = MASK;
    if (run.isFull()) break;
  }
  return hasFailed ? FAILED : result;
}

/** An object with any keys and values of one type. From a text source: JSON, or `a=1,b=2`. */
export function record<
  F extends Field,
  Keys extends StandardSchema<string | number> = Schema<string, string>,
>(
  field: F,
  given: RecordOptions<Keys> = {},
): Schema<RecordOf<KeyOf<Keys>, Infer<F>>, RecordOf<KeyOf<Keys>, Input<F>>> {
  if ("~standard" in Object(given)) {
    throw new DefinitionError(
      "invalid_option",
      't.record takes the schema of the values first. That of the keys goes in the "keys" option: t.record(value, { keys }).',
    );
  }
  checkLimits("t.record", given, { ...LENGTH_RULES, keys: "any", merge: "boolean" });
  const { keys: keyField, ...options } = given;
  const value = schemaOf(field, "The value of t.record");
  const keys = keyField && schemaOf(keyField, 'The "keys" of t.record');
  return new Schema({ kind: "record", value, keys, options }, (schema) => (input, run) => {
    if (!isPlainObject(input)) return failShape(schema, "dict_type", "expected an object", input, run);
    const result = runEntries(value, keys, input, run);
    return result === FAILED || checkLength(Object.keys(result).length, options, "item", input, run)
      ? result
      : FAILED;
  });
}
