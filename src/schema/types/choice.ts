import { DefinitionError } from "../../base/definition-error.js";
import { isObject } from "../../base/objects.js";
import { alternatives, quote } from "../../base/text.js";
import type { Choice } from "../core/definition.js";
import type { Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { booleanFromText } from "./boolean.js";
import { numberFromText, wholeDigits } from "./number-text.js";

/** The one choice that an inexact input stands for, if exactly one does. */
export function looseChoice(values: readonly Choice[], input: unknown): Choice | undefined {
  if (typeof input !== "string" && typeof input !== "number") return undefined;
  const text = String(input).trim();
  if (typeof input === "string" && values.includes(text)) return text;
  const fitting = values.filter((value) => {
    if (Number.isSafeInteger(value)) return value === Number(wholeDigits(text));
    if (typeof value === "number") return value === numberFromText(text);
    if (typeof value === "bigint") return String(value) === text;
    if (typeof input !== "string") return false;
    return typeof value === "boolean"
      ? value === booleanFromText(text)
      : String(value).toLowerCase() === text.toLowerCase();
  });
  return fitting.length === 1 ? fitting[0] : undefined;
}

/** `"a", "b" or 3`. */
export function listChoices(values: readonly Choice[]): string {
  return alternatives(values.map((value) => (typeof value === "string" ? quote(value) : String(value))));
}

/** Converts an input that is none of the choices as it stands, or records why it cannot. */
export function convertChoice(
  kind: "enum" | "literal",
  values: readonly Choice[],
  input: unknown,
  run: Run,
): unknown {
  const choice = looseChoice(values, input);
  // A literal string is spelt exactly, unless a person typed it into a text source.
  const isAllowed = kind === "enum" || typeof choice !== "string" || run.form() === "text";
  if (choice !== undefined && isAllowed && run.mayConvert(typeof choice === "bigint")) return choice;
  // One of the values that a secret may have is the secret.
  const expected = run.secretDepth > 0 ? "another value" : listChoices(values);
  return run.fail(kind === "enum" ? "enum" : "literal_error", `expected ${expected}`, input);
}

/** Whether a value is of a type that `t.literal` and `t.enum` can hold. */
export function isChoice(value: unknown): value is Choice {
  return value === null || ["string", "number", "bigint", "boolean"].includes(typeof value);
}

function choiceSchema<T>(kind: "enum" | "literal", values: readonly unknown[]): Schema<T, T> {
  if (values.length === 0 || !values.every(isChoice)) {
    throw new DefinitionError(
      "invalid_option",
      `t.${kind} takes strings, numbers, bigints, booleans or null, at least one`,
    );
  }
  const choices = [...new Set(values)];
  const known: readonly unknown[] = choices;
  return new Schema(
    { kind, values: choices },
    () => (input, run) => (known.includes(input) ? input : convertChoice(kind, choices, input, run)),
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
