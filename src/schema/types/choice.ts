import { DefinitionError } from "../../base/definition-error.js";
import { isObject, trust } from "../../base/objects.js";
import { alternatives, quote } from "../../base/text.js";
import type { Choice } from "../definition.js";
import type { Run, Runner } from "../run.js";
import { Schema } from "../schema.js";
import { checkNoOptions } from "./bounds.js";
import { numberFromText, wholeDigits } from "./number.js";

/** The boolean that a word such as `yes` or `off` stands for. */
export function booleanFromText(text: string): boolean | undefined {
  if (text === "true" || text === "false") return text === "true";
  const word = text.trim().toLowerCase();
  if (["true", "yes", "on", "y", "t", "1"].includes(word)) return true;
  return ["false", "no", "off", "n", "f", "0"].includes(word) ? false : undefined;
}

function parseBoolean(input: unknown, run: Run): unknown {
  if (typeof input === "boolean") return input;
  if ((typeof input !== "string" && !Number.isSafeInteger(input)) || !run.mayConvert()) {
    return run.fail("bool_type", "expected true or false", input);
  }
  return booleanFromText(String(input)) ?? run.fail("bool_parsing", "expected true or false", input);
}

/** A boolean. Also takes yes/no, on/off, y/n, t/f and 1/0, in any letter case. */
export function boolean(...none: []): Schema<boolean, boolean> {
  checkNoOptions("t.boolean", none);
  return new Schema({ kind: "boolean" }, () => parseBoolean);
}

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

function choiceRunner(kind: "enum" | "literal", values: readonly Choice[]): Runner {
  return (input, run) => {
    if (values.includes(trust(input))) return input;
    const choice = looseChoice(values, input);
    // A literal string is spelt exactly, unless a person typed it into a text source.
    const isAllowed = kind === "enum" || typeof choice !== "string" || run.form() === "text";
    if (choice !== undefined && isAllowed && run.mayConvert(typeof choice === "bigint")) return choice;
    return run.fail(kind === "enum" ? "enum" : "literal_error", `expected ${listChoices(values)}`, input);
  };
}

function choiceSchema<T>(kind: "enum" | "literal", values: readonly unknown[]): Schema<T, T> {
  const isChoice = (value: unknown): boolean =>
    value === null || ["string", "number", "bigint", "boolean"].includes(typeof value);
  if (values.length === 0 || !values.every(isChoice)) {
    throw new DefinitionError(
      "invalid_option",
      `t.${kind} takes strings, numbers, bigints, booleans or null, at least one`,
    );
  }
  const choices = trust<Choice[]>([...new Set(values)]);
  return new Schema({ kind, values: choices }, () => choiceRunner(kind, choices));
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
  if (Array.isArray(values)) return choiceSchema("enum", values);
  const members = isObject(values) ? trust<Record<string, unknown>>(values) : {};
  // A numeric enum also maps each number back to its name.
  const isReverse = (key: string, name: unknown): boolean =>
    typeof name === "string" && typeof members[name] === "number" && String(members[name]) === key;
  return choiceSchema(
    "enum",
    Object.entries(members).flatMap(([key, value]) => (isReverse(key, value) ? [] : [value])),
  );
}
