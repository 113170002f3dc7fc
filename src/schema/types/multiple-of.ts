import { DefinitionError } from "../../base/definition-error.js";
import { trust } from "../../base/objects.js";
import { FAILED, type Runner } from "../run.js";

function isMultiple(value: number | bigint, step: number | bigint): boolean {
  if (typeof value === "bigint") return value % BigInt(step) === 0n;
  if (Number.isInteger(value) && Number.isInteger(step)) return value % Number(step) === 0;
  // 0.3 is a multiple of 0.1, although not in binary.
  const quotient = value / Number(step);
  return Math.abs(quotient - Math.round(quotient)) <= Math.abs(quotient) * 4 * Number.EPSILON;
}

/** Adds `multipleOf` to a runner. */
export function withStep(owner: string, parse: Runner, step: number | bigint): Runner {
  const needsWhole = owner === "t.bigint";
  if (step <= 0 || step === Infinity || (needsWhole && typeof step === "number" && !Number.isInteger(step))) {
    const wanted = needsWhole ? "a whole number" : "a number";
    throw new DefinitionError("invalid_option", `${owner}: "multipleOf" must be ${wanted} above zero`);
  }
  return (input, run) => {
    const value = parse(input, run);
    if (value === FAILED || isMultiple(trust(value), step)) return value;
    return run.fail("multiple_of", `must be a multiple of ${step}`, value);
  };
}
