import type { OptionRules } from "../../base/check-options.js";
import { DefinitionError } from "../../base/definition-error.js";
import type { Bounds, NumberOptions } from "../definition.js";
import type { Run, Runner } from "../run.js";
import { Schema } from "../schema.js";
import { boundRules, checkLimits, withBounds } from "./bounds.js";
import { withStep } from "./multiple-of.js";
import { readInteger, readNumber } from "./number-text.js";

const INT_RULES: OptionRules = { ...boundRules("number"), multipleOf: "number" };
const NUMBER_RULES: OptionRules = { ...INT_RULES, allowInfNan: "boolean" };
const MAX_PORT = 65535;

/** A number, or text just as JavaScript would write one where text may be converted. Else `NaN`. */
function plainNumber(input: unknown, run: Run): number {
  if (typeof input === "number") return input;
  return typeof input === "string" && String(Number(input)) === input && run.mayConvert()
    ? Number(input)
    : NaN;
}

function parseInteger(input: unknown, run: Run): unknown {
  const value = plainNumber(input, run);
  return Number.isSafeInteger(value) ? value + 0 : readInteger(input, run);
}

function parseFinite(input: unknown, run: Run): unknown {
  const value = plainNumber(input, run);
  return Number.isFinite(value) ? value : readNumber(input, false, run);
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
  return new Schema({ kind: "port", options }, () => withBounds(parseInteger, options, options));
}

/** A number, which must be finite unless `allowInfNan` is set. */
export function number(
  options?: NumberOptions & { allowInfNan?: boolean | undefined },
): Schema<number, number> {
  checkLimits("t.number", options, NUMBER_RULES);
  const parse: Runner = options?.allowInfNan ? (input, run) => readNumber(input, true, run) : parseFinite;
  return new Schema({ kind: "number", options: options ?? {} }, () =>
    options ? constrained("t.number", parse, options) : parse,
  );
}
