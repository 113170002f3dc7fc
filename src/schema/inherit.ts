import { isThenable } from "../base/objects.js";
import type { ModelOptions } from "./definition.js";
import { FAILED } from "./run.js";

/** A subclass's options. Validators add up, and a title and a description belong to one class. */
export function inherit(
  { title, description, ...parent }: ModelOptions<unknown>,
  own: ModelOptions<unknown>,
): ModelOptions<unknown> {
  const given = Object.fromEntries(Object.entries(own).filter(([, value]) => value !== undefined));
  const options: ModelOptions<unknown> = { ...parent, ...given };
  const { before, check } = own;
  if (parent.strings && own.strings) options.strings = { ...parent.strings, ...own.strings };
  if (parent.messages && own.messages) options.messages = { ...parent.messages, ...own.messages };
  if (parent.before && before) {
    options.before = (input, ctx) => {
      const reshaped = before(input, ctx);
      return reshaped === FAILED || isThenable(reshaped) ? reshaped : parent.before?.(reshaped, ctx);
    };
  }
  if (parent.check && check) {
    options.check = (value, ctx) => {
      const verdict = parent.check?.(value, ctx);
      return verdict === undefined || (verdict && !isThenable(verdict)) ? check(value, ctx) : verdict;
    };
  }
  return options;
}
