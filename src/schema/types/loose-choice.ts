import { alternatives, quote } from "../../base/text.js";
import type { Choice } from "../definition.js";
import type { Run } from "../run.js";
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
