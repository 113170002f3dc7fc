import type { NumberOptions } from "../core/definition.js";
import type { Run } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { boundRules, checkLimits } from "./bounds.js";
import { constrained } from "./number.js";
import { failUnsafe, WHOLE, wholeDigits } from "./number-text.js";

/** Converting digits takes more than linear time, so text for a bigint is limited, as it is in pydantic. */
const MAX_DIGITS = 4300;
function parseBigint(input: unknown, run: Run): unknown {
  if (typeof input === "bigint") return input;
  if ((typeof input !== "string" && typeof input !== "number") || !run.mayConvert(true))
    return run.fail("int_type", WHOLE, input);
  if (typeof input === "number") return Number.isSafeInteger(input) ? BigInt(input) : failUnsafe(input, run);
  const digits = wholeDigits(input);
  if (digits === undefined) return run.fail("int_parsing", WHOLE, input);
  if (digits.replace(/^[+-]/, "").length <= MAX_DIGITS) return BigInt(digits);
  return run.fail("int_parsing_size", `must have at most ${MAX_DIGITS} digits`, input);
}

/** A whole number that may be past 2^53. */
export function bigint(options: NumberOptions<bigint | number> = {}): Schema<bigint, bigint | number> {
  checkLimits("t.bigint", options, { ...boundRules("bigint|number"), multipleOf: "bigint|number" });
  return new Schema({ kind: "bigint", options }, () => constrained("t.bigint", parseBigint, options));
}
