import { DefinitionError } from "../../base/definition-error.js";
import type { ListOptions } from "../definition.js";
import { schemaOf } from "../field.js";
import type { Field, Infer, Input } from "../infer.js";
import { FAILED } from "../run.js";
import { Schema } from "../schema.js";
import { checkLength } from "./bounds.js";
import { failShape } from "./container.js";
import { distinct } from "./distinct.js";
import { checkListOptions, runItems } from "./list.js";

/** A `Set`, from a list or a set. Equal items count once. */
export function set<F extends Field>(
  field: F,
  options: ListOptions = {},
): Schema<Set<Infer<F>>, readonly Input<F>[] | ReadonlySet<Input<F>>> {
  checkListOptions("t.set", options);
  const item = schemaOf(field, "The item of t.set");
  return new Schema({ kind: "set", item, options }, (schema) => (input, run) => {
    if (!(input instanceof Set) && !(Array.isArray(input) && (run.findHost || run.mayConvert(true)))) {
      return failShape(schema, "set_type", "expected a set or a list", input, run);
    }
    const list = [...input];
    const values = runItems(item, list, list.length, options, run);
    if (values === FAILED) return values;
    const unique = distinct(values);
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
