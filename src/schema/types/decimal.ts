import { checkOptions } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import { countOf } from "../../base/text.js";
import type { DecimalOptions } from "../core/definition.js";
import { FAILED, type Run, type Runner } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { boundRules, naturally, parseBounds, withBounds } from "./bounds.js";
import { withoutGrouping } from "./number-text.js";

/** An exponent is written out as zeros, so it must not be huge. */
const MAX_EXPONENT = 1000;

/** Decimal text with no exponent, plus sign or leading zeros. Trailing zeros stay. */
function normalize(text: string): string | undefined {
  const match = /^([+-]?)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(withoutGrouping(text.trim()));
  const [, sign, whole = "", fraction = "", exponent = "0"] = match ?? [];
  if (whole + fraction === "" || Math.abs(Number(exponent)) > MAX_EXPONENT) return undefined;
  const point = whole.length + Number(exponent);
  const digits = point < 0 ? "0".repeat(-point) + whole + fraction : (whole + fraction).padEnd(point, "0");
  const before = digits.slice(0, Math.max(point, 0)).replace(/^0+/, "") || "0";
  const after = digits.slice(Math.max(point, 0));
  return (sign === "-" ? sign : "") + before + (after && `.${after}`);
}

function parseDecimal(input: unknown, run: Run): unknown {
  const isNumber = typeof input === "number" || typeof input === "bigint";
  if (typeof input !== "string" && !(isNumber && run.mayConvert(true))) {
    return run.fail("decimal_type", "expected a decimal number", input);
  }
  // JSON's own digits are exact.
  const text =
    (typeof input === "number" ? run.numeralAt?.(run.path, input) : undefined) ?? String(input).trim();
  const code = /^[+-]?(?:inf|infinity|nan)$/i.test(text) ? "finite_number" : "decimal_parsing";
  return normalize(text) ?? run.fail(code, "expected a decimal number", input);
}

/** Two decimals as whole numbers of the same scale. */
function scaled(a: string, b: string): [bigint, bigint] {
  const [wholeA, fractionA = ""] = a.split(".");
  const [wholeB, fractionB = ""] = b.split(".");
  const places = Math.max(fractionA.length, fractionB.length);
  return [BigInt(wholeA + fractionA.padEnd(places, "0")), BigInt(wholeB + fractionB.padEnd(places, "0"))];
}

const compare = (a: string, b: string): number => naturally(...scaled(a, b));

function checkDigits(value: string, { maxDigits, decimalPlaces }: DecimalOptions, run: Run): unknown {
  const [whole = "", fraction = ""] = value.replace(/^-?0?/, "").split(".");
  let places = fraction.length;
  while (fraction[places - 1] === "0") places--;
  if (maxDigits !== undefined && whole.length + places > maxDigits) {
    return run.fail("decimal_max_digits", `must have at most ${countOf(maxDigits, "digit")}`, value);
  }
  if (decimalPlaces === undefined) return value;
  if (places > decimalPlaces) {
    return run.fail(
      "decimal_max_places",
      `must have at most ${countOf(decimalPlaces, "decimal place")}`,
      value,
    );
  }
  const room = Math.max((maxDigits ?? Infinity) - decimalPlaces, 0);
  if (whole.length <= room) return value;
  return run.fail(
    "decimal_whole_digits",
    `must have at most ${countOf(room, "digit")} before the point`,
    value,
  );
}

function decimalRunner(options: DecimalOptions): Runner {
  const step = options.multipleOf === undefined ? undefined : (normalize(String(options.multipleOf)) ?? "0");
  if (step !== undefined && !(Number(step) > 0)) {
    throw new DefinitionError("invalid_option", 't.decimal: "multipleOf" must be a number above zero');
  }
  const parse: Runner = (input, run) => {
    const value = parseDecimal(input, run);
    if (typeof value !== "string" || checkDigits(value, options, run) === FAILED) return FAILED;
    if (step === undefined) return value;
    const [amount, size] = scaled(value, step);
    return amount % size === 0n ? value : run.fail("multiple_of", `must be a multiple of ${step}`, value);
  };
  return withBounds(parse, parseBounds("t.decimal", options, parseDecimal, compare), options, compare);
}

/** A decimal number, held exactly as a string such as `"19.90"`. */
export function decimal(options: DecimalOptions = {}): Schema<string, string | number> {
  const types = "string|number";
  checkOptions("t.decimal", options, {
    ...boundRules(types),
    multipleOf: types,
    maxDigits: "count",
    decimalPlaces: "count",
  });
  return new Schema({ kind: "decimal", options }, () => decimalRunner(options));
}
