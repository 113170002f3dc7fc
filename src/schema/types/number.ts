import type { OptionRules } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import type { Bounds, NumberOptions } from "../core/definition.js";
import type { Runner } from "../core/run.js";
import { Schema } from "../core/schema.js";
import { boundRules, checkLimits, withBounds } from "./bounds.js";
import { readInteger, readNumber } from "./number-text.js";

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
    if ((typeof value !== "number" && typeof value !== "bigint") || isMultiple(value, step)) return value;
    return run.fail("multiple_of", `must be a multiple of ${step}`, value);
  };
}

const INT_RULES: OptionRules = { ...boundRules("number"), multipleOf: "number" };
const NUMBER_RULES: OptionRules = { ...INT_RULES, allowInfNan: "boolean" };
const MAX_PORT = 65535;

/** Adds the bounds and the step of a number to a runner. */
export function constrained(owner: string, parse: Runner, options: NumberOptions<number | bigint>): Runner {
  const { multipleOf } = options;
  return withBounds(multipleOf === undefined ? parse : withStep(owner, parse, multipleOf), options, options);
}

/** A whole number. One past 2^53 is an error, never rounded. */
export function int(options?: NumberOptions): Schema<number, number> {
  checkLimits("t.int", options, INT_RULES);
  return new Schema({ kind: "int", options: options ?? {} }, () =>
    options ? constrained("t.int", readInteger, options) : readInteger,
  );
}

type PortBounds = Pick<Bounds<number>, "min" | "max">;

function narrowed(bounds: PortBounds): PortBounds {
  checkLimits("t.port", bounds, { min: "count", max: "count" });
  const min = bounds.min ?? 0;
  if (min > MAX_PORT) throw new DefinitionError("invalid_option", 't.port: "min" must be at most 65535');
  return { min, max: Math.min(bounds.max ?? MAX_PORT, MAX_PORT) };
}

/** A port: a whole number from 0 to 65535, or within narrower bounds. */
export function port(bounds?: PortBounds): Schema<number, number> {
  const options = bounds === undefined ? { min: 0, max: MAX_PORT } : narrowed(bounds);
  return new Schema({ kind: "port", options }, () => withBounds(readInteger, options, options));
}

/** A number, which must be finite unless `allowInfNan` is set. */
export function number(
  options?: NumberOptions & { allowInfNan?: boolean | undefined },
): Schema<number, number> {
  checkLimits("t.number", options, NUMBER_RULES);
  const parse: Runner = (input, run) => readNumber(input, options?.allowInfNan === true, run);
  return new Schema({ kind: "number", options: options ?? {} }, () =>
    options ? constrained("t.number", parse, options) : parse,
  );
}
