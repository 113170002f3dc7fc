import { DefinitionError } from "../../base/definition-error.js";
import { isObject, trust } from "../../base/objects.js";
import type { Choice } from "../definition.js";
import { Schema } from "../schema.js";
import { convertChoice } from "./loose-choice.js";

function choiceSchema<T>(kind: "enum" | "literal", values: readonly unknown[]): Schema<T, T> {
  const isChoice = (value: unknown): boolean =>
    value === null || ["string", "number", "bigint", "boolean"].includes(typeof value);
  if (values.length === 0 || !values.every(isChoice)) {
    throw new DefinitionError(
      "invalid_option",
      `t.${kind} takes strings, numbers, bigints, booleans or null, at least one`,
    );
  }
  const choices = trust<Choice[]>(Array.from(new Set(values)));
  return new Schema(
    { kind, values: choices },
    () => (input, run) => (choices.includes(trust(input)) ? input : convertChoice(kind, choices, input, run)),
  );
}

function membersOfEnum(given: unknown): unknown[] {
  const members = isObject(given) ? given : {};
  // A numeric enum also maps each number back to its name.
  const isReverse = (key: string, name: unknown): boolean =>
    typeof name === "string" && typeof members[name] === "number" && String(members[name]) === key;
  return Object.entries(members).flatMap(([key, value]) => (isReverse(key, value) ? [] : [value]));
}

/** Exactly one value. */
export function literal<const T extends Choice>(value: T): Schema<T, T> {
  return choiceSchema("literal", [value]);
}

/** One of a list of values. Letter case is ignored when only one member fits. */
export function enumOf<const T extends Choice>(values: readonly T[]): Schema<T, T>;
/** One of the values of a TypeScript enum or a constant object. */
export function enumOf<const E extends Record<string, string | number>>(
  values: E,
): Schema<E[keyof E], E[keyof E]>;
export function enumOf(values: readonly Choice[] | Record<string, string | number>): Schema {
  return choiceSchema("enum", Array.isArray(values) ? values : membersOfEnum(values));
}
