// Which values a field would surely give back as they are, so that its schema need not run.
import type { ObjectType } from "../definition.js";
import { childrenOf } from "../inspect.js";
import { type Member, membersOf } from "../members.js";
import type { Schema } from "../schema.js";

/** The values that pass as they are. */
export interface Passing {
  takesBooleans: boolean;
  takesFractions: boolean;
  /** The numbers, and the lengths of strings, that pass. With `min` above `max`, none do. */
  min: number;
  max: number;
  minLength: number;
  maxLength: number;
  choices: readonly unknown[];
}

/** What passes for a field. For no field, nothing does. */
export function passingOf(member: Member | undefined): Passing {
  const type = member?.schema.type ?? { kind: "unknown" };
  const hasOnly = (...names: string[]): boolean =>
    "options" in type && Object.keys(type.options).every((name) => names.includes(name));
  const isNumber = type.kind === "int" || type.kind === "port" || type.kind === "number";
  const numbers = isNumber && hasOnly("min", "max") ? type.options : { min: 1, max: 0 };
  const isString =
    type.kind === "string" && !member?.owner.options.strings && hasOnly("minLength", "maxLength");
  const lengths = isString ? type.options : { minLength: 1, maxLength: 0 };
  return {
    takesBooleans: type.kind === "boolean",
    takesFractions: type.kind === "number",
    min: Math.max(numbers.min ?? -Infinity, Number.MIN_SAFE_INTEGER),
    max: Math.min(numbers.max ?? Infinity, Number.MAX_SAFE_INTEGER),
    // A code point takes one or two places in a string.
    minLength: 2 * (lengths.minLength ?? 0) - 1,
    maxLength: lengths.maxLength ?? 2 ** 30 - 1,
    choices: "values" in type ? type.values : [],
  };
}

/** Whether a field's schema would surely give the value back as it is. */
export function passes(range: Passing, value: unknown): boolean {
  if (typeof value === "string") {
    if (value.length >= range.minLength && value.length <= range.maxLength) return true;
  } else if (typeof value === "number") {
    // -0 is left to the schema, which makes it 0.
    if (value >= range.min && value <= range.max)
      return range.takesFractions === true || (Number.isInteger(value) && !Object.is(value, -0));
  } else if (range.takesBooleans === true) return value === true || value === false;
  // Over so few items, a loop is quicker than a call of `includes`.
  const { choices } = range;
  for (let at = 0; at < choices.length; at++) if (choices[at] === value) return true;
  return false;
}

/** Whether a validator could be shown this field's siblings, which here are not yet all valid. */
function seesSiblings({ type, modifiers }: Schema): boolean {
  if (modifiers.steps?.some((step) => "fn" in step) || type.kind === "custom" || type.kind === "lazy")
    return true;
  return type.kind === "object" ? type.options.before !== undefined : childrenOf(type).some(seesSiblings);
}

/** Whether an object's fields may be validated in any order, or not at all where they pass. */
export function allowsShortCut(type: ObjectType): boolean {
  return (
    !type.options.before && membersOf(type).every(({ isPlain, schema }) => isPlain && !seesSiblings(schema))
  );
}
