import { DefinitionError } from "../../base/definition-error.js";
import { isSet } from "../../base/objects.js";
import type { ListOptions } from "../core/definition.js";
import { schemaOf } from "../core/field.js";
import type { Field, Infer, Input } from "../core/infer.js";
import { FAILED, type Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { checkLength, checkLimits, LENGTH_RULES } from "./bounds.js";
import { failShape, runPart } from "./container.js";

/** Throws if the options of a list, a set or a tuple are bad. */
export function checkListOptions(owner: string, options: ListOptions): void {
  checkLimits(owner, options, { ...LENGTH_RULES, separator: "string", failFast: "boolean" });
  if (options.separator === "")
    throw new DefinitionError("invalid_option", `${owner}: "separator" must not be empty`);
}

/** Validates `count` items, each against `items` or against the schema at its index there. */
export function runItems(
  items: Schema | readonly Schema[],
  input: readonly unknown[],
  count: number,
  { failFast }: ListOptions,
  run: Run,
): unknown[] | typeof FAILED {
  const values: unknown[] = [];
  let hasFailed = false;
  for (let index = 0; index < count && !(hasFailed && (failFast || run.isFull())); index++) {
    const schema = items instanceof Schema ? items : items[index];
    const value = schema && runPart(schema, index, input[index], run, values);
    if (value === FAILED) hasFailed = true;
    values.push(value);
  }
  return hasFailed ? FAILED : values;
}

/** A list. From a text source: JSON, or items split at `separator`. */
export function array<F extends Field>(
  field: F,
  options: ListOptions = {},
): Schema<Infer<F>[], readonly Input<F>[]> {
  checkListOptions("t.array", options);
  const item = schemaOf(field, "The item of t.array");
  return new Schema({ kind: "array", item, options }, (schema) => (input, run) => {
    const list = isSet(input) && run.mayConvert() ? [...input] : input;
    if (!Array.isArray(list)) return failShape(schema, "list_type", "expected a list", input, run);
    // As in pydantic, a list that is too long is not read, and one with bad items is not also too short.
    const values =
      list.length > (options.maxLength ?? Infinity) ? list : runItems(item, list, list.length, options, run);
    return values !== FAILED && checkLength(list.length, options, "item", list, run) ? values : FAILED;
  });
}
