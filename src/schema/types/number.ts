import { DefinitionError, type OptionRules } from "../../base/definition-error.js";
import type { Bounds, NumberOptions } from "../definition.js";
import type { FAILED, Run, Runner } from "../run.js";
import { Schema } from "../schema.js";
import { boundRules, checkLimits, withBounds } from "./bounds.js";
import { withStep } from "./multiple-of.js";

const INT_RULES: OptionRules = { ...boundRules("number"), multipleOf: "number" };
/** The message for what is no whole number. */
export const WHOLE = "expected a whole number";

/** Drops the underscores of `1_000`. One that is not between two digits stays, and spoils the number. */
export function withoutGrouping(text: string): string {
  return text.includes("_") ? text.replace(/(?<=\d)_(?=\d)/g, "") : text;
}

/** The sign and digits of a whole number in text, which may end in `.0`. */
export function wholeDigits(text: string): string | undefined {
  return /^[+-]?\d+$/.exec(withoutGrouping(text.trim().replace(/\.0+$/, "")))?.[0];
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

function parseInteger(input: unknown, run: Run): unknown {
  // Adding zero turns -0 into 0.
  if (typeof input === "number") return Number.isSafeInteger(input) ? input + 0 : failUnsafe(input, run);
  if ((typeof input !== "string" && typeof input !== "bigint") || !run.mayConvert(typeof input === "bigint"))
    return run.fail("int_type", WHOLE, input);
  const value = Number(input);
  if (Number.isSafeInteger(value) && String(value) === input) return value;
  const digits = wholeDigits(String(input));
  if (digits === undefined) return run.fail("int_parsing", WHOLE, input);
  return Number.isSafeInteger(Number(digits)) ? Number(digits) + 0 : failUnsafe(input, run);
}

function specialNumber(text: string): number | undefined {
  const [, sign, word] = /^([+-]?)(inf|infinity|nan)$/.exec(text.trim().toLowerCase()) ?? [];
  if (word === undefined) return undefined;
  return word === "nan" ? NaN : sign === "-" ? -Infinity : Infinity;
}

/** Whether text is a finite number just as JavaScript would write it, which needs no pattern to read. */
function isPlainNumber(text: string): boolean {
  return Number.isFinite(Number(text)) && String(Number(text)) === text;
}

function numberParser(allowInfNan: boolean): Runner {
  return (input, run) => {
    let value: number | undefined;
    if (typeof input === "number") value = input;
    else if (typeof input === "bigint" && run.mayConvert(true)) value = Number(input);
    else if (typeof input === "string" && isPlainNumber(input) && run.mayConvert()) value = Number(input);
    else if (typeof input === "string" && run.mayConvert(specialNumber(input) !== undefined)) {
      value = numberFromText(input) ?? specialNumber(input);
    } else return run.fail("float_type", "expected a number", input);
    if (value === undefined) return run.fail("float_parsing", "expected a number", input);
    return allowInfNan || Number.isFinite(value)
      ? value
      : run.fail("finite_number", "expected a finite number", input);
  };
}

/** Adds the bounds and the step of a number to a runner. */
export function constrained(owner: string, parse: Runner, options: NumberOptions<number | bigint>): Runner {
  const { multipleOf } = options;
  return withBounds(multipleOf === undefined ? parse : withStep(owner, parse, multipleOf), options, options);
}

/** A whole number. One past 2^53 is an error, never rounded. */
export function int(options?: NumberOptions): Schema<number, number> {
  checkLimits("t.int", options, INT_RULES);
  return new Schema({ kind: "int", options: options ?? {} }, () =>
    options ? constrained("t.int", parseInteger, options) : parseInteger,
  );
}

/** A port: a whole number from 0 to 65535, or within narrower bounds. */
export function port(bounds?: Pick<Bounds<number>, "min" | "max">): Schema<number, number> {
  checkLimits("t.port", bounds, { min: "count", max: "count" });
  const options = { min: bounds?.min ?? 0, max: Math.min(bounds?.max ?? 65535, 65535) };
  if (options.min > 65535) throw new DefinitionError("invalid_option", 't.port: "min" must be at most 65535');
  return new Schema({ kind: "port", options }, () => withBounds(parseInteger, options, options));
}

/** A number, which must be finite unless `allowInfNan` is set. */
export function number(
  options: NumberOptions & { allowInfNan?: boolean | undefined } = {},
): Schema<number, number> {
  checkLimits("t.number", options, { ...INT_RULES, allowInfNan: "boolean" });
  return new Schema({ kind: "number", options }, () =>
    constrained("t.number", numberParser(options.allowInfNan === true), options),
  );
}
