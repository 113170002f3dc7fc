import { DefinitionError } from "../../base/definition-error.js";
import { MAX_DEPTH } from "../../base/limits.js";
import { isBytes, isDate, isObject, isPlainObject, isRegExp, isSet } from "../../base/objects.js";
import { fingerprint, Secret } from "../../secrets/secret.js";
import type { ListOptions } from "../core/definition.js";
import { schemaOf } from "../core/field.js";
import type { Field, Infer, Input } from "../core/infer.js";
import { notesOf } from "../core/notes.js";
import { FAILED } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { schemaOfInstance } from "../model/instance.js";
import { checkLength } from "./bounds.js";
import { failShape } from "./container.js";
import { checkListOptions, runItems } from "./list.js";

/** Whether all of a value can be seen. A function or an instance of some class may hide what sets it apart. */
function isData(value: unknown, depth: number): boolean {
  if (!isObject(value)) return typeof value !== "function" && typeof value !== "symbol";
  if (depth > MAX_DEPTH) return false;
  if (value instanceof Secret) return isData(value.reveal(), depth + 1);
  if (isDate(value) || isRegExp(value) || isBytes(value)) return true;
  const isList = Array.isArray(value) || isSet(value);
  if (!isList && !isPlainObject(value) && !schemaOfInstance(value)) return false;
  return (isList ? [...value] : Object.values(value)).every((item) => isData(item, depth + 1));
}

/** The values without repeats. Data is compared by its content, and anything else by identity. */
export function distinct(values: readonly unknown[]): Set<unknown> {
  const seen = new Set<string>();
  const isNew = (content: string): boolean => seen.size < seen.add(content).size;
  return new Set(
    values.filter((value) => !isObject(value) || !isData(value, 0) || isNew(fingerprint(value))),
  );
}

/** A `Set`, from a list or a set. Equal items count once. */
export function set<F extends Field>(
  field: F,
  options: ListOptions = {},
): Schema<Set<Infer<F>>, readonly Input<F>[] | ReadonlySet<Input<F>>> {
  checkListOptions("t.set", options);
  const item = schemaOf(field, "The item of t.set");
  return new Schema({ kind: "set", item, options }, (schema) => (input, run) => {
    if (!isSet(input) && !(Array.isArray(input) && (run.origins || run.mayConvert(true)))) {
      return failShape(schema, "set_type", "expected a set or a list", input, run);
    }
    const list = [...input];
    const values = runItems(item, list, list.length, options, run);
    if (values === FAILED) return values;
    const unique = distinct(values);
    // Its items have no keys to be marked by.
    if (notesOf(values)?.concealed) run.concealResult(unique);
    return checkLength(unique.size, options, "item", list, run) ? unique : FAILED;
  });
}

/** A list with a fixed number of items, each of its own type. */
export function tuple<const F extends readonly Field[]>(
  fields: F,
  options: ListOptions = {},
): Schema<{ -readonly [K in keyof F]: Infer<F[K]> }, { readonly [K in keyof F]: Input<F[K]> }> {
  checkListOptions("t.tuple", options);
  if (!Array.isArray(fields)) throw new DefinitionError("not_a_schema", "t.tuple takes a list of schemas");
  const items = fields.map((field, index) => schemaOf(field, `Item ${index} of t.tuple`));
  const limits = {
    minLength: options.minLength,
    maxLength: Math.min(options.maxLength ?? Infinity, items.length),
  };
  return new Schema({ kind: "tuple", items, options }, (schema) => (input, run) => {
    if (!Array.isArray(input)) return failShape(schema, "tuple_type", "expected a list", input, run);
    if (!checkLength(input.length, limits, "item", input, run)) return FAILED;
    return runItems(items, input, items.length, options, run);
  });
}
