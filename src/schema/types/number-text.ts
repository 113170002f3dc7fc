import type { FAILED, Run } from "../core/run.js";

/** The message for what is no whole number. */
export const WHOLE = "expected a whole number";

/** Drops the underscores of `1_000`. One that is not between two digits stays, and spoils the number. */
export function withoutGrouping(text: string): string {
  return text.includes("_") ? text.replace(/(?<=\d)_(?=\d)/g, "") : text;
}

/** The digits of `2.097152e+06`, which is how Helm writes a large integer, if it is exactly one. */
export function exponentDigits(text: string): string | undefined {
  const [, fraction = "", exponent] = /^-?\d(?:\.(\d+))?e\+(\d\d)$/.exec(text.trim()) ?? [];
  return fraction.length <= Number(exponent) && Number.isSafeInteger(Number(text))
    ? String(Number(text))
    : undefined;
}

/** The sign and digits of a whole number in text, which may end in `.0`. */
export function wholeDigits(text: string): string | undefined {
  const trimmed = text.trim();
  const digits = withoutGrouping(trimmed.includes(".") ? trimmed.replace(/\.0+$/, "") : trimmed);
  return /^[+-]?\d+$/.test(digits) ? digits : exponentDigits(text);
}

/** The number that decimal text stands for. */
export function numberFromText(text: string): number | undefined {
  const digits = withoutGrouping(text.trim());
  return /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i.test(digits) ? Number(digits) : undefined;
}

/** Records why a number is not a whole one that can be held exactly. */
export function failUnsafe(input: unknown, run: Run): typeof FAILED {
  if (typeof input === "number" && !Number.isInteger(input)) {
    return run.fail(Number.isFinite(input) ? "int_from_float" : "finite_number", WHOLE, input);
  }
  return run.fail("int_parsing_size", "is too large to hold exactly as a number (past 2^53)", input);
}

/** Validates any input as a whole number. */
export function readInteger(input: unknown, run: Run): unknown {
  // Adding zero turns -0 into 0.
  if (typeof input === "number") return Number.isSafeInteger(input) ? input + 0 : failUnsafe(input, run);
  if ((typeof input !== "string" && typeof input !== "bigint") || !run.mayConvert(typeof input === "bigint"))
    return run.fail("int_type", WHOLE, input);
  const digits = wholeDigits(String(input));
  if (digits === undefined) return run.fail("int_parsing", WHOLE, input);
  return Number.isSafeInteger(Number(digits)) ? Number(digits) + 0 : failUnsafe(input, run);
}

function specialNumber(text: string): number | undefined {
  const [, sign, word] = /^([+-]?)(inf|infinity|nan)$/.exec(text.trim().toLowerCase()) ?? [];
  if (word === undefined) return undefined;
  return word === "nan" ? NaN : sign === "-" ? -Infinity : Infinity;
}

/** Validates any input as a number. */
export function readNumber(input: unknown, allowInfNan: boolean, run: Run): unknown {
  let value: number | undefined;
  if (typeof input === "number") value = input;
  else if (typeof input === "bigint" && run.mayConvert(true)) value = Number(input);
  else if (typeof input === "string" && run.mayConvert(specialNumber(input) !== undefined)) {
    value = numberFromText(input) ?? specialNumber(input);
  } else return run.fail("float_type", "expected a number", input);
  if (value === undefined) return run.fail("float_parsing", "expected a number", input);
  return allowInfNan || Number.isFinite(value)
    ? value
    : run.fail("finite_number", "expected a finite number", input);
}
